"""A result as numbered subgoals, for people and for programs."""

import math
from dataclasses import asdict
from itertools import groupby
from typing import Any

from lightning_sketch.pddl.model import show
from lightning_sketch.pddl.plans import format_plan
from lightning_sketch.pddl.timed.plans import format_timed_plan
from lightning_sketch.solvers.result import BACKTRACKING, BEST_FIRST, Result

_FINDERS = {
    BACKTRACKING: "backtracking found these subgoals",
    BEST_FIRST: "the best-first search found the plan, without subgoals",
}


def trace_data(result: Result) -> dict[str, Any]:
    """Return plain data. The plan is the subgoals' actions, in order, without those not `kept`."""
    kept = iter(result.kept)
    return {
        "solved": result.solved,
        "status": result.status,
        "reason": result.reason,
        "explanation": result.explanation and asdict(result.explanation),
        "plan": None if result.plan is None else [show(action) for action in result.plan],
        "timed_plan": None if result.timed_plan is None else plan_text(result).splitlines(),
        "cost": defined(result.cost),
        "found_by": result.found_by,
        "backtracked": result.backtracked,
        "history": [[seconds, defined(cost)] for seconds, cost in result.history],
        "optimal": result.optimal,
        "subgoals": [
            {
                "actions": [show(action) for action in subgoal.actions],
                "kept": [next(kept, True) for _ in subgoal.actions],
                "added": [show(atom) for atom in sorted(subgoal.added)],
                "deleted": [show(atom) for atom in sorted(subgoal.deleted)],
                "values": {
                    show(term): [subgoal.old_values.get(term), value]
                    for term, value in subgoal.values.items()
                },
                "probability": subgoal.probability,
                "candidates": subgoal.candidates,
            }
            for subgoal in result.subgoals
        ],
    }


def defined(value: float | None) -> float | None:
    """Give None for NaN, which stands for an undefined metric, and which JSON lacks."""
    return value if value is not None and math.isfinite(value) else None


def format_trace(result: Result, most: int | None = None) -> str:
    """Write the first `most` subgoals. Brackets mark the actions that elimination removed."""
    subgoals = trace_data(result)["subgoals"]
    lines = []
    for number, subgoal in enumerate(subgoals[:most], 1):
        lines += _subgoal_lines(number, subgoal)
    if most is not None and len(subgoals) > most:
        lines.append(f"... and {len(subgoals) - most} more subgoals")
    removed = result.kept.count(False)
    if subgoals and removed:
        lines.append(f"Action elimination left the {removed} [bracketed] actions out of the plan.")

    found = _FINDERS.get(result.found_by, f"{result.found_by} found the plan, without subgoals")
    if result.backtracked:
        lines.append(f"The greedy run was not enough: {found}.")
    elif result.solved and not subgoals:
        lines.append(f"{found}.".capitalize())
    if result.history:
        lines.append(improvement(result))
    if not result.solved:
        lines.append(f"No plan: {why_no_plan(result)}")
    return "".join(f"{line}\n" for line in lines)


def why_no_plan(result: Result) -> str:
    """Write the reason for a result without a plan, with its explanation if it has one."""
    if result.explanation is None:
        return result.reason
    if result.status == "unsolvable":  # then the reason is the explanation's summary
        return f"unsolvable: {result.explanation}"
    return f"{result.reason}\n  {result.explanation}"


def cost_line(result: Result, has_metric: bool) -> str:
    """Write the last line of a plan file as Fast Downward does, for the scripts that read it."""
    cost = result.cost or 0
    number = f"{cost:.0f}" if cost % 1 == 0 else f"{cost:.15g}"
    is_length = not has_metric and result.timed_plan is None
    return f"; cost = {number} ({'unit' if is_length else 'general'} cost)\n"


def plan_text(result: Result) -> str:
    """Write the result's plan, with its times if it has them."""
    if result.timed_plan is not None:
        return format_timed_plan(result.timed_plan)
    return format_plan(result.plan or [])


def improvement(result: Result) -> str:
    """Say in a sentence or two what improving the plan has achieved."""
    _, first = result.history[0]
    seconds, last = result.history[-1]
    change = "Raised the metric" if last > first else "Lowered the cost"
    text = f"{change} from {first:.15g} to {last:.15g}, at {seconds:.2f} s."
    if len(result.history) == 1:
        text = f"Found no better plan than that of cost {first:.15g}."
    return f"{text} The plan is optimal." if result.optimal else text


def _subgoal_lines(number: int, subgoal: dict[str, Any]) -> list[str]:
    chance = "" if subgoal["probability"] is None else f"p = {subgoal['probability']:.2f}, "
    marked = zip(subgoal["actions"], subgoal["kept"], strict=True)
    lines = [
        f"Subgoal {number}: {chance}one of {subgoal['candidates']} candidates",
        "  do " + " ".join(_repeated(*run, len(list(times))) for run, times in groupby(marked)),
    ]
    for sign, atoms in ("+", subgoal["added"]), ("-", subgoal["deleted"]):
        if atoms:
            lines.append(f"  {sign}  {' '.join(atoms)}")
    for term, (old, new) in subgoal["values"].items():
        lines.append(f"  =  {term} {'undefined' if old is None else f'{old:.10g}'} -> {new:.10g}")
    return lines


def _repeated(action: str, is_kept: bool, times: int) -> str:
    text = action if times == 1 else f"{times} x {action}"
    return text if is_kept else f"[{text}]"
