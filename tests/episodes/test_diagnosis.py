from collections import Counter
from operator import ne
from random import Random

import numpy as np
import pytest
from puzzles import Puzzle
from support import files_of, open_task, pigeons, task_of

import lightning_sketch as ls
from lightning_sketch.episodes import verdicts
from lightning_sketch.runtime.errors import OutOfRoom, OutOfTime
from lightning_sketch.solvers.result import Result


def by_chance(task, state, candidates):
    return np.random.default_rng(state).normal(size=len(candidates))


def after(puzzle, state, actions):
    for action in actions:
        state = next(child for name, _, child in puzzle.successors(state) if name == action)
    return state


def living_states(puzzle):
    alive = {state for state in puzzle.lengths if state.at == puzzle.goal}
    children = {state: {x for *_, x in puzzle.successors(state)} for state in puzzle.lengths}
    while new := {state for state in children.keys() - alive if children[state] & alive}:
        alive |= new
    return alive


@pytest.fixture(scope="module")
def failed_runs(tmp_path_factory):
    """Each is a puzzle, its task, a run that failed, and the states of that run by brute force."""
    policy = ls.Policy.from_function(by_chance, width=1)
    runs = []
    for seed in range(60):
        puzzle = Puzzle(seed, adl=seed % 3 == 0)
        task = puzzle.load(tmp_path_factory.mktemp("puzzle"))
        rollout = policy.rollout(task, max_calls=16, cycle_prevention=seed % 2 == 0)
        states = [puzzle.init]
        for subgoal in rollout.subgoals:
            states.append(after(puzzle, states[-1], subgoal.actions))
        if not rollout.solved:
            runs.append((puzzle, task, rollout, states))
    return runs


def check_claims(puzzle, rollout, states, diagnosis):
    alive = living_states(puzzle)
    if diagnosis.kind == "unsolvable":
        assert puzzle.shortest is None
    if diagnosis.kind == "dead end":
        assert states[-1] not in alive
    if diagnosis.kind in ("cycle", "stall", "cut short"):
        assert states[-1] in alive
    if diagnosis.kind == "cycle":
        tree = rollout.ranking(len(states) - 1).candidates
        ways_on = {after(puzzle, states[-1], tree.path(i)) for i in range(len(tree))}
        assert states[-1] in states[:-1] or ways_on <= set(states)
    if diagnosis.kind == "stall":
        missing = [sum(map(ne, state.at, puzzle.goal)) for state in states]
        assert min(missing[-11:]) >= min(missing[:-11])  # a puzzle has five objects
    if diagnosis.jump:
        before = states[diagnosis.jump - 1]
        assert before in alive and states[diagnosis.jump] not in alive
        subgoal = rollout.subgoals[diagnosis.jump - 1]
        assert diagnosis.fatal.actions == subgoal.actions
        assert diagnosis.fatal.probability == pytest.approx(subgoal.probability, abs=1e-5)
    if diagnosis.safe:
        ranking = rollout.ranking(diagnosis.jump - 1)
        paths = map(ranking.candidates.path, range(len(ranking.candidates)))
        is_safe = [after(puzzle, before, path) in alive for path in paths]
        assert after(puzzle, before, diagnosis.safe.actions) in alive
        assert diagnosis.safe.probability == pytest.approx(ranking.probabilities[is_safe].max())


def test_a_diagnosis_agrees_with_brute_force(failed_runs):
    kinds = Counter()
    for puzzle, task, rollout, states in failed_runs:
        diagnosis = ls.diagnose(task, rollout, time_limit=None)
        check_claims(puzzle, rollout, states, diagnosis)
        if diagnosis.kind == "dead end":
            assert diagnosis.safe and f"Jump {diagnosis.jump} of" in str(diagnosis)
        kinds[diagnosis.kind] += 1
    assert "unknown" not in kinds
    assert min(kinds[kind] for kind in ("dead end", "unsolvable", "cycle", "stall")) >= 3


@pytest.mark.parametrize("cause", [OutOfRoom("full"), OutOfTime()])
def test_a_search_that_gives_up_leads_to_no_false_claim(failed_runs, monkeypatch, cause):
    """A search that had too little time is tried again, and so leaves nothing unknown."""
    rng = Random(0)

    def unreliable(task, **_):
        return Result.gave_up(cause) if rng.random() < 0.4 else ls.best_first(task)

    monkeypatch.setattr(verdicts, "best_first", unreliable)
    unknown = 0
    for puzzle, task, rollout, states in failed_runs:
        diagnosis = ls.diagnose(task, rollout, time_limit=None)
        check_claims(puzzle, rollout, states, diagnosis)
        unknown += str(diagnosis).count("unknown")
    assert unknown == 0 if isinstance(cause, OutOfTime) else unknown >= 5


def test_what_the_time_does_not_settle_is_unknown(tmp_path):
    """No plan exists, but only the last few states are proved dead in any time."""
    task = ls.load_task(*pigeons(tmp_path, 20))
    rollout = ls.Policy.from_function(by_chance, width=0).rollout(task)
    diagnosis = ls.diagnose(task, rollout, time_limit=0.5)
    assert (diagnosis.kind, diagnosis.jump) == ("dead end", None)
    assert "unknown, and so is whether the task has a plan" in str(diagnosis)
    assert ls.diagnose(task, rollout, time_limit=0).kind == "unknown"


def test_a_task_too_large_to_ground_is_judged_on_its_schemas(monkeypatch):
    hasty = ls.Policy.from_function(lambda task, state, candidates: candidates.depth, width=1)
    task = open_task(monkeypatch, "spanner", "test/test-01")
    ground = task_of("spanner", "test/test-01")
    found, expected = (ls.diagnose(x, hasty.rollout(x), time_limit=None) for x in (task, ground))
    assert (found.kind, found.jump) == ("dead end", expected.jump)


def test_a_run_that_was_doing_well_is_not_blamed():
    task = task_of("gripper", "train/train-04")
    policy = ls.load_policy("gripper_k1")
    assert ls.diagnose(task, policy.rollout(task)).kind == "solved"
    assert ls.diagnose(task, policy.rollout(task, max_calls=5)).kind == "cut short"
    task = task_of("spanner")  # where no goal is gained until the spanners are picked up
    early = ls.load_policy("spanner_k1").rollout(task, max_calls=3)
    assert ls.diagnose(task, early).kind == "cut short"


def test_a_run_of_another_task_is_refused():
    task = task_of("gripper", "train/train-04")
    policy = ls.load_policy("gripper_k1")
    with pytest.raises(ls.InputError, match="another start or goal"):
        ls.diagnose(task_of("gripper", "train/train-03"), policy.rollout(task))
    with pytest.raises(ls.InputError, match="policy.rollout"):
        ls.diagnose(task, policy.solve(task))


@pytest.mark.parametrize(("options", "code"), [([], 0), (["--no-backtracking"], 1)])
def test_a_trace_names_the_fatal_jump(cli, monkeypatch, options, code):
    hasty = ls.Policy.from_function(lambda task, state, candidates: candidates.depth, width=1)
    monkeypatch.setattr("lightning_sketch.policy.checkpoint.load_policy", lambda *_, **__: hasty)
    solve = "solve", *files_of("spanner"), "--ckpt", "spanner_k1", *options
    traced = cli(*solve, "--trace")
    assert traced.code == code and "The policy alone: Jump 1 of" in traced.err
    assert "fatal" not in cli(*solve).err
