"""This times reading and grounding ADL, beside Fast Downward's translator, as whole processes.

    python -m benchmarks.grounding_speed

The tasks are generated, and each has a formula that ranges over 10⁷ to 10¹² tuples.
"""

import subprocess
import sys
import tempfile
import time
from itertools import pairwise
from pathlib import Path

from lightning_sketch.experiments.study.tables import table

DOMAIN = """(define (domain links) (:requirements :adl)
  (:predicates (link ?a ?b) (cut ?a ?b) (marked ?a) (done) (paired ?a ?b))
  (:action cut :parameters (?a ?b) :precondition (link ?a ?b)
    :effect (and (not (link ?a ?b)) (cut ?a ?b) (marked ?a) (marked ?b)))
  {action})"""
NO_RING = """(:action end :parameters () :precondition
  (not (exists (?a ?b ?c ?d) (and (link ?a ?b) (link ?b ?c) (link ?c ?d) (link ?d ?a))))
  :effect (done))"""
MARKED_PATHS = """(:action end :parameters () :precondition
  (forall (?a ?b ?c) (imply (and (link ?a ?b) (link ?b ?c)) (or (marked ?a) (marked ?c))))
  :effect (done))"""
SHARED_UNIVERSAL = """(:action pair :parameters (?a ?b) :precondition (forall (?c) (marked ?c))
  :effect (and (paired ?a ?b) (done)))"""
TASKS = {  # the domain's last action, and the number of objects
    "No ring of four": (NO_RING, 1000),
    "Each path has a mark": (MARKED_PATHS, 1000),
    "One universal in n² actions": (SHARED_UNIVERSAL, 300),
}
OURS = ["-c", "import sys, lightning_sketch as ls; ls.load_task(*sys.argv[1:])"]
TRANSLATOR = ["-m", "fast_downward.translate", "--sas-file", "/dev/null"]


def problem_text(objects: int) -> str:
    """The objects form a chain, and the first four of them a ring."""
    names = [f"o{number}" for number in range(objects)]
    links = " ".join(f"(link {a} {b})" for a, b in [*pairwise(names), ("o3", "o0")])
    return f"""(define (problem chain) (:domain links) (:objects {" ".join(names)})
      (:init {links}) (:goal (done)))"""


def seconds(program: list[str], domain: Path, problem: Path) -> str:
    started = time.perf_counter()
    subprocess.run([sys.executable, *program, domain, problem], capture_output=True, check=True)
    return f"{time.perf_counter() - started:.1f}"


def race(action: str, objects: int) -> list[str]:
    with tempfile.TemporaryDirectory() as folder:
        domain = Path(folder, "domain.pddl")
        domain.write_text(DOMAIN.format(action=action))
        problem = Path(folder, "problem.pddl")
        problem.write_text(problem_text(objects))
        return [seconds(OURS, domain, problem), seconds(TRANSLATOR, domain, problem)]


if __name__ == "__main__":
    lines = [[name, *race(*task)] for name, task in TASKS.items()]
    print(table(["Task", "Ours (s)", "The translator's"], lines))
