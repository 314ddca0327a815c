"""A result as numbered subgoals, for people and for programs."""

from typing import Any

from lightning_sketch.pddl.model import show
from lightning_sketch.solvers.result import Result


def trace_data(result: Result) -> dict[str, Any]:
    """Plain data. The plan is the subgoals' actions, in order, without those not `kept`."""
    kept = iter(result.kept)
    return {
        "solved": result.solved,
        "reason": result.reason,
        "plan": None if result.plan is None else [show(action) for action in result.plan],
        "cost": result.cost,
        "found_by": result.found_by,
        "backtracked": result.backtracked,
        "history": [list(entry) for entry in result.history],
        "optimal": result.optimal,
        "subgoals": [
            {
                "actions": [show(action) for action in subgoal.actions],
                "kept": [next(kept, True) for _ in subgoal.actions],
                "added": [show(atom) for atom in sorted(subgoal.added)],
                "deleted": [show(atom) for atom in sorted(subgoal.deleted)],
                "probability": subgoal.probability,
                "candidates": subgoal.candidates,
            }
            for subgoal in result.subgoals
        ],
    }


def format_trace(result: Result, most: int | None = None) -> str:
    """The first `most` subgoals as text. Brackets mark the actions that elimination removed."""
    subgoals, lines = trace_data(result)["subgoals"], []
    for number, subgoal in enumerate(subgoals[:most], 1):
        chance = "" if subgoal["probability"] is None else f"p = {subgoal['probability']:.2f}, "
        how = f"one of {subgoal['candidates']} candidates" if subgoal["candidates"] else "by search"
        marked = zip(subgoal["actions"], subgoal["kept"], strict=True)
        lines += [
            f"Subgoal {number}: {chance}{how}",
            "  do " + " ".join(action if kept else f"[{action}]" for action, kept in marked),
            *(f"  {sign}  {' '.join(subgoal[key])}" for sign, key in _SIGNS if subgoal[key]),
        ]
    if most is not None and len(subgoals) > most:
        lines.append(f"... and {len(subgoals) - most} more subgoals")
    if subgoals and (removed := result.kept.count(False)):
        lines.append(f"Action elimination left the {removed} [bracketed] actions out of the plan.")
    if result.solved and (result.backtracked or not subgoals):
        found = _FINDERS.get(result.found_by, f"{result.found_by} found the plan, without subgoals")
        lines.append(
            f"The greedy run was not enough: {found}."
            if result.backtracked
            else f"{found}.".capitalize()
        )
    if result.history:
        lines.append(improvement(result))
    if not result.solved:
        lines.append(f"No plan: {result.reason}")
    return "".join(f"{line}\n" for line in lines)


def improvement(result: Result) -> str:
    (_, first), (seconds, last) = result.history[0], result.history[-1]
    text = f"Lowered the cost from {first:.15g} to {last:.15g}, at {seconds:.2f} s."
    if last == first:
        text = f"Found no plan below the cost of {first:.15g}."
    return text + " The plan is optimal." * result.optimal


_FINDERS = {
    "backtracking": "backtracking found these subgoals",
    "best-first": "the best-first search found the plan, without subgoals",
    "both": "the policy and the best-first search found the plan together",
}
_SIGNS = ("+", "added"), ("-", "deleted")
