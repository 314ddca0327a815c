import pytest
from support import write_task

from lightning_sketch import load_task, siw


@pytest.mark.parametrize("goal", ["(not (locked))", "(inside)"])
def test_it_takes_an_action_that_only_deletes(tmp_path, goal):
    domain = """(define (domain d) (:predicates (key) (locked) (inside))
        (:action find :effect (key)) (:action unlock :precondition (key) :effect (not (locked)))
        (:action enter :precondition (not (locked)) :effect (inside)))"""
    problem = f"(define (problem p) (:init (locked)) (:goal {goal}))"
    assert siw(load_task(*write_task(tmp_path, domain, problem))).plan[:2] == [
        ("find",),
        ("unlock",),
    ]
