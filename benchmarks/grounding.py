"""Reading and grounding ADL beside Fast Downward's translator: grounding.py ADL

The tasks are the largest file of each domain in ADL, and generated ones whose formulas range over
many tuples. Each side is a whole process, and they take turns.
"""

import sys
import tempfile
from itertools import pairwise
from pathlib import Path

from records import Records
from timing import seconds_to_succeed

from lightning_sketch.experiments.study.tables import table

DOMAIN = """(define (domain links) (:requirements :adl)
  (:predicates (link ?a ?b) (cut ?a ?b) (marked ?a) (done) (paired ?a ?b))
  (:action cut :parameters (?a ?b) :precondition (link ?a ?b)
    :effect (and (not (link ?a ?b)) (cut ?a ?b) (marked ?a) (marked ?b)))
  {})"""
END = "(:action end :parameters () :precondition {} :effect (done))"
GENERATED = {  # the last action, and the objects
    "No ring of four": (END.format(
        "(not (exists (?a ?b ?c ?d) (and (link ?a ?b) (link ?b ?c) (link ?c ?d) (link ?d ?a))))"
    ), 1000),
    "Each path has a mark": (END.format(
        "(forall (?a ?b ?c) (imply (and (link ?a ?b) (link ?b ?c)) (or (marked ?a) (marked ?c))))"
    ), 1000),
    "One universal in n² actions": (
        "(:action pair :parameters (?a ?b) :precondition (forall (?c) (marked ?c))"
        " :effect (and (paired ?a ?b) (done)))",
        300,
    ),
}  # fmt: skip


def race(domain: Path, problem: Path) -> list[object]:
    ours = ["-c", "import sys, lightning_sketch as ls; ls.load_task(*sys.argv[1:])"]
    sides = ours, ["-m", "fast_downward.translate"]
    return [seconds_to_succeed([sys.executable, *side, domain, problem]) for side in sides]


def generated(action: str, count: int) -> list[object]:
    names = [f"o{i}" for i in range(count)]
    links = " ".join(f"(link {a} {b})" for a, b in [*pairwise(names), ("o3", "o0")])
    with tempfile.TemporaryDirectory() as folder:
        domain, problem = Path(folder, "domain.pddl"), Path(folder, "problem.pddl")
        domain.write_text(DOMAIN.format(action))
        problem.write_text(
            f"(define (problem p) (:domain links) (:objects {' '.join(names)})"
            f" (:init {links}) (:goal (done)))"
        )
        return race(domain, problem)


if __name__ == "__main__":
    records = Records("grounding", ["task"], ["ours", "theirs"])
    for domain in sorted(Path(sys.argv[1]).resolve().glob("*/domain.pddl")):
        largest = max(domain.parent.glob("test/*"), key=lambda file: file.stat().st_size)
        records.measure([f"{domain.parent.name} `{largest.stem}`"], race, domain, largest)
    for name, (action, count) in GENERATED.items():
        records.measure([f"{name}, {count} objects"], generated, action, count)
    rows = [
        [x["task"], *(f"{float(x[s]):.1f}" if x[s] else "–" for s in ("ours", "theirs"))]
        for x in records.select()
    ]
    print(table(["Task", "Ours (s)", "The translator's"], rows))
