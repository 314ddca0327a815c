"""Dead ends and landmarks, against brute force."""

import numpy as np
from spaces import spaces
from support import task_of, write_task

from lightning_sketch import best_first, load_task
from lightning_sketch.pddl.plans import check_plan
from lightning_sketch.planner import first_plan
from lightning_sketch.search import styles
from lightning_sketch.search.best_first import BestFirst
from lightning_sketch.search.landmarks import find_landmarks
from lightning_sketch.search.pruning.dead_ends import DeadEnds
from lightning_sketch.search.pruning.mutexes import Mutexes
from lightning_sketch.search.task import make_search_task
from lightning_sketch.solvers.searches import whole_search_task
from lightning_sketch.tasks.successors import state_after

KINDS = [("exchanges", 60), ("adl", 30), ("strips", 30), ("puzzles", 6)]


def dead_ends_of(task):
    grounding = task.actions.grounding()
    mutexes = Mutexes(grounding, task.truth(task.init))
    while not mutexes.advance(100):
        pass
    dead_ends = DeadEnds(grounding, mutexes.atom_pairs(), task.goal_literals)
    while not dead_ends.advance(100):
        pass
    return dead_ends


def test_brute_force_solves_no_state_with_a_dead_pair_and_needs_no_pruned_action(tmp_path):
    pairs = pruned = 0
    for space in (x for kind, count in KINDS for x in spaces(tmp_path, kind, range(count))):
        task, solvable = space.task, space.solvable_states()
        dead_ends = dead_ends_of(task)
        dead = dead_ends.dead_pairs()
        actions = task.actions.grounding().actions
        useless = set(map(task.action_name, np.delete(actions, dead_ends.useful_actions(), axis=0)))
        for state in solvable:
            true = task.state(state)
            if len(dead.items):
                assert not any(np.isin(dead.of(atom), true).any() for atom in true)
            for action, child in space.reference.successors(state):
                assert action not in useless or child not in solvable
        pairs += bool(solvable) and len(dead.items) > 0
        pruned += bool(solvable and useless & space.applied)
    assert pairs >= 2 and pruned >= 2


def corridor(folder, rooms):
    """Each room must be varnished from the one before it, and can then no longer be entered."""
    domain = """(define (domain d) (:predicates (at ?r) (bare ?r) (varnished ?r) (next ?a ?b))
      (:action on :parameters (?a ?b) :precondition (and (at ?a) (next ?a ?b) (bare ?b))
        :effect (and (at ?b) (not (at ?a)) (bare ?a) (not (bare ?b))))
      (:action back :parameters (?a ?b) :precondition (and (at ?b) (next ?a ?b) (bare ?a))
        :effect (and (at ?a) (not (at ?b)) (bare ?b) (not (bare ?a))))
      (:action varnish :parameters (?a ?b) :precondition (and (at ?a) (next ?a ?b) (bare ?b))
        :effect (and (varnished ?b) (not (bare ?b)))))"""
    names = [f"r{i}" for i in range(rooms)]
    init = [f"(bare {b}) (next {a} {b})" for a, b in zip(names, names[1:], strict=False)]
    goal = [f"(varnished {name})" for name in names[1:]]
    problem = f"""(define (problem p) (:objects {" ".join(names)}) (:init (at r0) {" ".join(init)})
      (:goal (and {" ".join(goal)})))"""
    return load_task(*write_task(folder, domain, problem))


def test_it_sees_that_a_corridor_is_varnished_from_its_end(tmp_path):
    task = corridor(tmp_path, 6)
    dead = dead_ends_of(task).dead_pairs()
    (second,) = task.state([("varnished", "r2")])
    assert ("bare", "r5") in task.names(dead.of(second))
    assert ("bare", "r1") not in task.names(dead.of(second))


def test_the_searches_start_again_on_the_pruned_task(tmp_path, monkeypatch):
    started, make = [], first_plan.make_searches

    def make_idle_at_first(task, tables, seed):
        searches = make(task, tables, seed)
        for search in searches if not started else ():
            search.other_work = 10**15
        started.append(tables)
        return searches

    monkeypatch.setattr(first_plan, "make_searches", make_idle_at_first)
    assert len(best_first(corridor(tmp_path, 30)).plan) == 28 + 29 + 28
    assert [len(tables.dead_pairs.items) > 0 for tables in started] == [False, True]


def test_brute_force_finds_no_plan_that_avoids_a_landmark(tmp_path):
    checked = 0
    for space in (x for kind, count in KINDS for x in spaces(tmp_path, kind, range(count))):
        task = space.task
        tables = make_search_task(task, task.actions.grounding(), task.init, task.goal_literals)
        for landmark in np.setdiff1d(find_landmarks(tables).literals, tables.goals):
            assert not can_avoid(tables, landmark)
            checked += 1
    assert checked >= 20


def can_avoid(tables, landmark):
    """Search the states in which the landmark does not hold."""

    def holds(state, literal):
        return (literal >> 1 in state) == literal & 1

    start = np.flatnonzero(np.unpackbits(tables.start.view(np.uint8), bitorder="little"))
    queue = [tuple(start)]
    for state in queue:
        if holds(state, landmark):
            continue
        if all(holds(state, goal) for goal in tables.goals):
            return True
        for action in range(len(tables.grounding.actions)):
            child = tuple(
                state_after(tables.transitions, tables.atoms, np.array(state, int), [action])
            )
            if child not in queue:
                queue.append(child)
    return False


def test_a_goal_that_must_be_undone_is_no_progress():
    task = task_of("blocks", "test/test-40")
    by_goal_count = styles.Style(
        [styles.Queue(styles.NOVEL | styles.ALL, ["goal_count", "relaxed_atoms_left"])]
    )
    states = []
    for style in styles.SETTLING, by_goal_count:
        tables = whole_search_task(task)
        search = BestFirst(tables, style, 10**8)
        while (path := search.advance(10**6)) is None and search.work < 10**9:
            pass
        if style is styles.SETTLING:
            check_plan(
                task.domain,
                task.problem,
                list(map(task.action_name, tables.grounding.actions[path])),
            )
        states.append(search.states)
    assert 2 * states[0] < states[1]
