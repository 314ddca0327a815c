"""`diagnose` says why a policy's run failed, and claims only what a search has proved."""

from contextlib import suppress
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from lightning_sketch.config.settings import check_number
from lightning_sketch.episodes.verdicts import Frontier, Judge, Verdict
from lightning_sketch.pddl.model import Action, show
from lightning_sketch.policy.policy import Rollout
from lightning_sketch.runtime.clock import Budget, cut_short_by
from lightning_sketch.runtime.errors import GaveUp, InputError, OutOfRoom
from lightning_sketch.tasks.task import Task

IDLE_JUMPS_PER_OBJECT = 2  # a good run may have to move every object before it gains a goal


class Kind(StrEnum):
    """The kind says how a run ended. A state is dead if no plan reaches the goal from it."""

    SOLVED = "solved"
    UNSOLVABLE = "unsolvable"  # the start is dead, so no jump is to blame
    DEAD_END = "dead end"
    # After these three, the goal can still be reached.
    CYCLE = "cycle"
    STALL = "stall"
    CUT_SHORT = "cut short"
    UNKNOWN = "unknown"  # no search settled whether the last state is dead


@dataclass(frozen=True)
class Choice:
    """A choice is one candidate of the state before the fatal jump."""

    candidate: int
    actions: list[Action]
    probability: float

    def __str__(self) -> str:
        return " ".join(map(show, self.actions))


@dataclass(frozen=True)
class Diagnosis:
    """A diagnosis prints as its `text`. What was not settled is None."""

    kind: Kind
    text: str
    jump: int | None = None  # the fatal one, counted from 1; it starts at `states[jump - 1]`
    fatal: Choice | None = None
    safe: Choice | None = None  # the likeliest candidate from which the goal can be reached

    def __str__(self) -> str:
        return self.text


def diagnose(task: Task, rollout: Rollout, time_limit: float | None = 10) -> Diagnosis:
    """Find the jump after which the goal was out of reach, or else tell how the run failed."""
    _check_pair(task, rollout)
    check_number("time_limit", time_limit or 0, 0)
    jumps = len(rollout.subgoals)
    if rollout.solved:
        return Diagnosis(Kind.SOLVED, f"The run reached the goal at jump {jumps}.")

    budget = Budget(time_limit)
    judge = Judge(rollout.task)
    frontier = Frontier(judge, rollout.states)
    with cut_short_by(budget):
        frontier.narrow()
    if not frontier.is_settled:
        return _unsettled(rollout, frontier)
    if frontier.first_dead == 0:
        return Diagnosis(Kind.UNSOLVABLE, "The task has no plan, so no jump is to blame.")
    if frontier.last_alive == jumps:
        return _without_dead_end(rollout, Budget(budget.left))
    return _fatal_jump(rollout, frontier.first_dead, judge, Budget(budget.left))


def _check_pair(task: Task, rollout: Rollout) -> None:
    if not isinstance(rollout, Rollout):
        raise InputError(f"diagnose needs a run of policy.rollout, not a {type(rollout).__name__}")
    ours = task.problem
    theirs = rollout.task.problem
    if set(ours.init) != set(theirs.init) or task.goal != rollout.task.goal:
        raise InputError(f"{ours.file}: the rollout has another start or goal than this task")


def _unsettled(rollout: Rollout, frontier: Frontier) -> Diagnosis:
    jumps = len(rollout.subgoals)
    alive = frontier.last_alive
    dead = frontier.first_dead
    if dead > jumps:
        text = f"{_ending(rollout)} Whether it was in a dead end is unknown."
        if alive > 0:
            text += f" It was in none up to jump {alive}."
        return Diagnosis(Kind.UNKNOWN, text)
    if alive < 0:
        doubt = "and so is whether the task has a plan"
    else:
        doubt = f"but is one of {alive + 1} to {dead}"
    text = f"The run was in a dead end by jump {dead} of {jumps}."
    return Diagnosis(Kind.DEAD_END, f"{text} The fatal jump is unknown, {doubt}.")


def _ending(rollout: Rollout) -> str:
    cause = rollout.reason.removeprefix("gave up: ")
    return f"The run ended at jump {len(rollout.subgoals)}: {cause}."


def _without_dead_end(rollout: Rollout, budget: Budget) -> Diagnosis:
    """Tell why a run gave up in a state from which the goal can be reached."""
    jumps = len(rollout.subgoals)
    alive = "It met no dead end."
    if rollout.cause is not GaveUp:  # but a limit on time or memory
        return Diagnosis(Kind.CUT_SHORT, f"{_ending(rollout)} {alive}")

    *earlier, last = (state.tobytes() for state in rollout.states)
    if last in earlier:
        first = earlier.index(last)
        text = f"Jump {jumps} closed a cycle, back to the state before jump {first + 1}."
        return Diagnosis(Kind.CYCLE, f"{text} The run met no dead end.")

    ways_on: set[bytes] = set()  # it stays empty if IW passes a limit here
    with suppress(OutOfRoom), cut_short_by(budget):
        tree = rollout.ranking(jumps).candidates
        ways_on = {tree.state(candidate).tobytes() for candidate in range(len(tree))}
    if ways_on and ways_on.issubset(earlier):
        text = f"After jump {jumps}, every candidate would close a cycle."
        return Diagnosis(Kind.CYCLE, f"{text} The run met no dead end.")

    open_goals = [rollout.task.open_goals(state) for state in rollout.states]
    idle = jumps - int(np.argmin(open_goals))
    if idle > IDLE_JUMPS_PER_OBJECT * len(rollout.task.objects):
        text = f"Its last {idle} jumps never left fewer open goals than {min(open_goals)}."
        return Diagnosis(Kind.STALL, f"{_ending(rollout)} {text} {alive}")
    return Diagnosis(Kind.CUT_SHORT, f"{_ending(rollout)} {alive}")


def _fatal_jump(rollout: Rollout, jump: int, judge: Judge, budget: Budget) -> Diagnosis:
    ranking = rollout.ranking(jump - 1)
    tree = ranking.candidates

    def choice(candidate: int) -> Choice:
        return Choice(candidate, tree.path(candidate), float(ranking.probabilities[candidate]))

    fatal = choice(rollout.choices[jump - 1])
    by_rank = np.argsort(-ranking.logits, kind="stable").tolist()
    others = [candidate for candidate in by_rank if candidate != fatal.candidate]
    verdicts: dict[int, Verdict] = {}  # of the likeliest, up to the first that is alive
    with cut_short_by(budget):
        for _ in judge.rounds():  # each gives more time to the searches that ran out of it
            for candidate in others:
                verdicts[candidate] = judge.verdict(tree.state(candidate))
                if verdicts[candidate] is Verdict.ALIVE:
                    break

    text = f"Jump {jump} of {len(rollout.subgoals)} was fatal, with p = {fatal.probability:.2g}"
    text += f": {fatal}. "
    not_dead = [other for other in others if verdicts.get(other) is not Verdict.DEAD]
    alive = [other for other in others if verdicts.get(other) is Verdict.ALIVE]
    if not not_dead:
        return Diagnosis(Kind.DEAD_END, text + "No candidate was safe.", jump, fatal)
    if not alive:
        return Diagnosis(Kind.DEAD_END, text + "The best safe one is unknown.", jump, fatal)

    safe = choice(alive[0])
    described = f"{safe}, with p = {safe.probability:.2g}."
    if alive[0] != not_dead[0]:
        text += f"The best safe one is unknown, but this one is safe: {described}"
        return Diagnosis(Kind.DEAD_END, text, jump, fatal)
    text += f"The best safe one: {described}"
    if any(np.array_equal(tree.state(safe.candidate), state) for state in rollout.states[:jump]):
        text += " It leads back to an earlier state of the run."
    return Diagnosis(Kind.DEAD_END, text, jump, fatal, safe)
