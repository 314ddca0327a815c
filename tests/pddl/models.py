"""The tests of the reader and the checker need the lifted model alone, and no ground task."""

from lightning_sketch.pddl.reader import read_domain, read_problem


def model_of(folder, domain_body, problem_body):
    """Read a domain and a problem, each given by its sections."""
    domain_file = folder / "domain.pddl"
    problem_file = folder / "problem.pddl"
    domain_file.write_text(f"(define (domain d) {domain_body})")
    problem_file.write_text(f"(define (problem p) (:domain d) {problem_body})")
    domain = read_domain(domain_file)
    return domain, read_problem(problem_file, domain)
