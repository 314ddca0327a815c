"""Derived atoms that are worked out on demand equal those of a full fixed point."""

from itertools import product
from random import Random

from adl_reference import AdlReference, random_adl_files

from lightning_sketch.pddl.reader import read_domain, read_problem
from lightning_sketch.pddl.truth import World


def atoms_over(domain, problem, predicates):
    return [
        (name, *objects)
        for name in sorted(predicates)
        for objects in product(problem.objects, repeat=domain.predicates[name])
    ]


def test_any_order_of_questions_and_changes_gives_the_fixed_point(tmp_path):
    answers = []
    for seed in range(60):
        domain_file, problem_file = random_adl_files(tmp_path, seed)
        domain = read_domain(domain_file)
        problem = read_problem(problem_file, domain)
        derived = atoms_over(domain, problem, domain.strata)
        basic = atoms_over(domain, problem, domain.fluent - set(domain.strata))
        if not derived:
            continue
        rng = Random(seed)
        reference = AdlReference(domain, problem)
        world = World(domain, problem)
        state = reference.init
        for _ in range(8):
            # A few questions leave work unfinished, which the next change must not trip over.
            for atom in rng.choices(derived, k=3):
                answers.append(atom in state)
                assert (atom in world) == (atom in state), (seed, atom)
            added = rng.choices(basic, k=rng.randint(0, 2))
            deleted = rng.choices(basic, k=rng.randint(0, 2))
            world.change(added, deleted)
            state = reference.with_derived(state.difference(deleted).union(added))
        found = {atom for name in domain.strata for atom in world.atoms_of(name)}
        assert found == state.intersection(derived), seed
    assert min(answers.count(True), answers.count(False)) > 200
