"""A plan file is read as planners write it, and so is all that a known planner prints.

A name may look like a step's number, a duration, a list or a comment, as `1.`, `c[1]`, `x,y` and
`#a` do. So the domain's actions and their arities decide wherever a line has two readings.
"""

import re
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

from lightning_sketch.pddl.grammar import NAME, fold
from lightning_sketch.pddl.model import Action, Domain
from lightning_sketch.runtime.clock import check_time
from lightning_sketch.runtime.errors import InputError
from lightning_sketch.runtime.files import DEFAULT_MEGABYTES, read_text

_NAME = re.compile(NAME)
_NUMBER = r"(?:\d{1,99}(?:\.\d{0,99})?|\.\d{1,99})(?:e[+-]?\d{1,2})?"
_LABEL = re.compile(rf"(?:step\s+)?({_NUMBER})\s*(?:[:)]|(?<=\.)\s|\s(?=\())\s*")
# LPG's duration, [D:1.00; C:1.00], has lost its end as a comment. Some versions add a stray ')'.
_DURATION = r"\[[^\]]*(?:\]\)?|$)"
# LPG's own is not read, as it prints that one rounded, and with no gaps between the steps.
_PRINTED_DURATION = re.compile(rf"\[\s*(-?{_NUMBER})\s*\]\)?$")
_COST = rf"\({_NUMBER}\)"  # Fast Downward prints it after each step.
_AFTER_ACTION = rf"[\s,]*(?:{_DURATION}[\s,]*)?(?:{_COST}$)?"

_BARE = re.compile(rf"([^()]+?)(?:\s+{_COST})?")  # move a b (1)
_TIMED_BARE = re.compile(r"([^()]+?)\s*\[[^\[\]]*\]?")  # move a b [1.000]
_LISP = re.compile(rf"\(\s*([^\s()][^()]*)\){_AFTER_ACTION}")  # (move a b)
_CALL = re.compile(rf"([^\s()]+)\s*\(([^()]*)\){_AFTER_ACTION}")  # move(a, b)
_QUOTED_LENGTH = 60  # A message quotes no more characters than this.

_COLOUR = re.compile(r"\x1b\[[\d;]*m")  # as in a terminal's log
_DEFINITION = re.compile(r"^[ \t]*\(\s*define\s*\(", re.MULTILINE)
_LOGGED = r"\[t=[^\]]*\] "  # It starts each line of Fast Downward's own.
# These tell the output of Fast Downward, of FF and Metric-FF, of LPG and of ENHSP, in that order.
_BANNER = re.compile(
    rf"^(?:info +running translator|{_LOGGED}|ff: parsing|parsing domain file:|domain parsed$)",
    re.MULTILINE,
)
_ABOVE_PLAN = re.compile(
    rf"(?:{_LOGGED})?solution found!|ff: found legal plan|ff: goal can be simplified to true"
    r"|time: \(action\)|found plan:"
)
_BELOW_PLAN = re.compile(
    rf"(?:{_LOGGED})?plan[ -](?:length|cost) ?:|time spent:"
    r"|metric_value =|solution (?:found|number):|solved by \S+: "
)
# Fast Downward logs between "Solution found!" and the plan. The last is unified-planning's.
_REMARK = re.compile(rf"{_LOGGED}|actual search time:|sequentialplan:$")


class PlanLine(NamedTuple):
    """This is an action in a plan file, with the numbers that stand around it."""

    time: Fraction | None  # or the step's number
    action: Action
    duration: Fraction | None


def read_plan(
    path: str | Path, domain: Domain, megabytes: float = DEFAULT_MEGABYTES
) -> list[Action]:
    """Read the actions of a plan."""
    return [line.action for line in read_plan_lines(path, domain, megabytes)]


def read_plan_lines(
    path: str | Path, domain: Domain, megabytes: float = DEFAULT_MEGABYTES
) -> list[PlanLine]:
    """Read a plan. Where every line has a number or a time, those give the order."""
    plan: list[PlanLine] = []
    for number, line in _lines_of_plan(fold(read_text(path, megabytes)), domain, path):
        check_time()
        time, actions = _read_line(line, domain, f"{path}:{number}")
        duration = _PRINTED_DURATION.search(line)
        for action in actions:
            # FF ends with an action of its own where the goal is a formula.
            if action == ("reach-goal",) and not _is_declared(action, domain):
                continue
            plan.append(PlanLine(time, action, Fraction(duration[1]) if duration else None))
    if any(line.time is None for line in plan):
        return plan
    return sorted(plan, key=lambda line: line.time or 0)


def _lines_of_plan(text: str, domain: Domain, path: str | Path) -> list[tuple[int, str]]:
    """Return the numbered lines without comments. Of a planner's output, only its last plan's."""
    text = _COLOUR.sub("", text).replace("\N{NO-BREAK SPACE}", " ")
    if _DEFINITION.search(text):
        raise InputError(f"{path}: expected a plan, but this is a PDDL domain or problem")
    is_output = bool(_BANNER.search(text))
    plan: list[tuple[int, str]] | None = None if is_output else []
    is_in_plan = not is_output
    for number, whole_line in enumerate(text.split("\n"), 1):
        line = whole_line.partition(";")[0].strip()
        if _ABOVE_PLAN.match(line):
            plan = []
            is_in_plan = True
        elif _BELOW_PLAN.match(line) and not _declared_bare_action(line, domain):
            is_in_plan = False
        elif line and is_in_plan and plan is not None:
            plan.append((number, line))
    if plan is None:
        raise InputError(f"{path}: this is a planner's output, but it shows no plan")
    return plan


def _read_line(text: str, domain: Domain, where: str) -> tuple[Fraction | None, list[Action]]:
    """Return a line's step number or time, if it has one, and its actions."""
    if action := _declared_bare_action(text, domain):
        return None, [action]
    call = _CALL.match(text)
    if call and _is_declared(_called_action(call, domain), domain):
        return None, _read_actions(text, domain, where)
    if text.startswith(("#", "//")) or _REMARK.match(text):
        return None, []
    label = _LABEL.match(text)
    if label is None:
        return None, _read_actions(text, domain, where)
    return Fraction(label[1]), _read_actions(text[label.end() :], domain, where)


def _read_actions(text: str, domain: Domain, where: str) -> list[Action]:
    """Read the actions on a line. One that the domain lacks is left for the replay to refuse."""
    if action := _declared_bare_action(text, domain):
        return [action]
    actions = []
    while text:
        if found := _LISP.match(text):
            actions.append(tuple(found[1].split()))
        elif found := _CALL.match(text):
            actions.append(_called_action(found, domain))
        elif found := _TIMED_BARE.fullmatch(text) or _BARE.fullmatch(text):
            actions.append(tuple(found[1].split()))
        else:
            quoted = text[:_QUOTED_LENGTH]
            raise InputError(f"{where}: expected an action, as in (move a b), not {quoted}")
        text = text[found.end() :]
    return actions


def _declared_bare_action(text: str, domain: Domain) -> Action | None:
    """Take the words just as they stand, if they name an action and its number of objects."""
    found = _BARE.fullmatch(text)
    if found is None:
        return None
    action = tuple(found[1].split())
    return action if _is_declared(action, domain) else None


def _called_action(call: re.Match[str], domain: Domain) -> Action:
    """Read `move(a, b)` or `move(a,b)`. A comma parts a word only if the arity needs that."""
    name, arguments = call.groups()
    words = [word.rstrip(",") for word in arguments.split()]
    action = (name, *filter(None, words))
    if _is_declared(action, domain):
        return action
    return (name, *arguments.replace(",", " ").split())


def _is_declared(action: Action, domain: Domain) -> bool:
    name, *objects = action
    schemas = [domain.durative[name].start] if name in domain.durative else []
    schemas += domain.namesakes.get(name, [])
    has_arity = any(len(schema.parameters) == len(objects) for schema in schemas)
    return has_arity and all(_NAME.fullmatch(word) for word in action)
