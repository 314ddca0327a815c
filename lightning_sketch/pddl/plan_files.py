"""Reading a plan as planners write it."""

import re
from pathlib import Path

from lightning_sketch.pddl.model import Action, Domain
from lightning_sketch.runtime.errors import InputError
from lightning_sketch.runtime.files import read_text

_NUMBER = r"\d+(?:\.\d*)?"
_STEP = re.compile(rf"(?:step\s+)?({_NUMBER})\s*(?:[:)]|(?<=\.)\s|\s(?=\())\s*")
_DURATION = re.compile(rf"\[[^\]]*\]|\s\({_NUMBER}\)$")  # or Fast Downward's cost
_WORD = r"[^\s(),]+"
_FORMS = (
    re.compile(rf"\(\s*({_WORD}[^(),]*)\)[\s,]*"),  # (move a b)
    re.compile(rf"({_WORD}\s*\([^()]*\))[\s,]*"),  # move(a, b)
    re.compile(rf"({_WORD}[^(),]*)$"),  # move a b
)


def read_plan(path: str | Path, domain: Domain, megabytes: float = 32) -> list[Action]:
    """Where every line has a step number or a time, those give the order."""
    steps: list[tuple[float | None, Action]] = []
    for number, line in enumerate(read_text(path, megabytes).lower().split("\n"), 1):
        text = _DURATION.sub("", re.split(r";|^\s*(?:#|//)", line)[0].strip()).strip()
        time = None
        if step := _STEP.match(text):
            time, text = float(step[1]), text[step.end() :]
        while text and text != "sequentialplan:":  # the heading of unified-planning's
            if not (found := next(filter(None, (form.match(text) for form in _FORMS)), None)):
                raise InputError(
                    f"{path}:{number}: expected an action, as in (move a b), not {text[:60]}"
                )
            action, text = tuple(re.findall(_WORD, found[1])), text[found.end() :]
            # FF ends with an action of its own where the goal is a formula.
            if action != ("reach-goal",) or action[0] in domain.namesakes:
                steps.append((time, action))
    if all(time is not None for time, _ in steps):
        steps.sort(key=lambda step: step[0] or 0)
    return [action for _, action in steps]
