"""A plan file is read as planners write it.

A name may look like a step's number, a duration, a list or a comment, as `1.`, `c[1]`, `x,y` and
`#a` do. So the domain's actions and their arities decide wherever a line has two readings.
"""

import re
from pathlib import Path

from lightning_sketch.pddl.grammar import NAME, fold
from lightning_sketch.pddl.model import Action, Domain
from lightning_sketch.runtime.errors import InputError
from lightning_sketch.runtime.files import DEFAULT_MEGABYTES, read_text

_NAME = re.compile(NAME)
_NUMBER = r"\d+(?:\.\d*)?"
_LABEL = re.compile(rf"(?:step\s+)?({_NUMBER})\s*(?:[:)]|(?<=\.)\s|\s(?=\())\s*")
# LPG's duration, [D:1.00; C:1.00], has lost its end as a comment. Some versions add a stray ')'.
_DURATION = r"\[[^\]]*(?:\]\)?|$)"
_COST = rf"\({_NUMBER}\)"  # Fast Downward prints it after each step.
_AFTER_ACTION = rf"[\s,]*(?:{_DURATION}[\s,]*)?(?:{_COST}$)?"

_BARE = re.compile(rf"([^()]+?)(?:\s+{_COST})?")  # move a b (1)
_TIMED_BARE = re.compile(r"([^()]+?)\s*\[[^\[\]]*\]?")  # move a b [1.000]
_LISP = re.compile(rf"\(\s*([^\s()][^()]*)\){_AFTER_ACTION}")  # (move a b)
_CALL = re.compile(rf"([^\s()]+)\s*\(([^()]*)\){_AFTER_ACTION}")  # move(a, b)
_HEADING = "sequentialplan:"  # unified-planning prints it above a plan.
_QUOTED_LENGTH = 60  # A message quotes no more characters than this.


def read_plan(
    path: str | Path, domain: Domain, megabytes: float = DEFAULT_MEGABYTES
) -> list[Action]:
    """Read the actions of a plan. Where every line has a number or a time, those give the order."""
    timed: list[tuple[float, Action]] = []
    plan: list[Action] = []
    for number, line in enumerate(fold(read_text(path, megabytes)).split("\n"), 1):
        time, actions = _read_line(line.partition(";")[0].strip(), domain, f"{path}:{number}")
        for action in actions:
            # FF ends with an action of its own where the goal is a formula.
            if action == ("reach-goal",) and not _is_declared(action, domain):
                continue
            plan.append(action)
            if time is not None:
                timed.append((time, action))
    if len(timed) == len(plan):
        return [action for _, action in sorted(timed, key=lambda step: step[0])]
    return plan


def _read_line(text: str, domain: Domain, where: str) -> tuple[float | None, list[Action]]:
    """Return a line's step number or time, if it has one, and its actions."""
    if action := _declared_bare_action(text, domain):
        return None, [action]
    call = _CALL.match(text)
    if call and _is_declared(_called_action(call, domain), domain):
        return None, _read_actions(text, domain, where)
    if text.startswith(("#", "//")) or text == _HEADING:
        return None, []
    label = _LABEL.match(text)
    if label is None:
        return None, _read_actions(text, domain, where)
    return float(label[1]), _read_actions(text[label.end() :], domain, where)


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
    schemas = domain.namesakes.get(action[0], [])
    has_arity = any(len(schema.parameters) == len(action) - 1 for schema in schemas)
    return has_arity and all(_NAME.fullmatch(word) for word in action)
