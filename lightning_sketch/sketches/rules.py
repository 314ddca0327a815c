"""A sketch is a set of rules C → E over features (Bonet and Geffner), read from a YAML file."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from enum import Enum, auto
from pathlib import Path
from typing import Any, TypeVar

from lightning_sketch.config.yaml_files import parse_yaml
from lightning_sketch.pddl.model import Domain
from lightning_sketch.runtime.errors import InputError
from lightning_sketch.runtime.files import SKETCHES, file_or_bundled, read_text
from lightning_sketch.sketches.facts import Interpretation
from lightning_sketch.sketches.features import Feature, is_boolean, parse_feature

Values = dict[str, int]  # of each feature in a state; a Boolean one is 0 or 1


class Condition(Enum):
    """A condition says what a feature's value is in the first state."""

    POSITIVE = auto()
    ZERO = auto()

    def holds(self, value: int) -> bool:
        return value > 0 if self is Condition.POSITIVE else value == 0


class Change(Enum):
    """A change says how a feature's value in the second state stands to that in the first."""

    SAME = auto()
    ANY = auto()
    UP = auto()
    DOWN = auto()
    TRUE = auto()
    FALSE = auto()

    def holds(self, before: int, after: int) -> bool:
        match self:
            case Change.SAME:
                return after == before
            case Change.ANY:
                return True
            case Change.UP:
                return after > before
            case Change.DOWN:
                return after < before
            case Change.TRUE:
                return after > 0
            case Change.FALSE:
                return after == 0


# A file writes them so, with the feature's name for the #.
_BOOLEAN_CONDITIONS = {"#": Condition.POSITIVE, "not #": Condition.ZERO}
_NUMERIC_CONDITIONS = {"# > 0": Condition.POSITIVE, "# = 0": Condition.ZERO}
_BOOLEAN_CHANGES = {"#": Change.TRUE, "not #": Change.FALSE, "# any": Change.ANY}
_NUMERIC_CHANGES = {"# down": Change.DOWN, "# up": Change.UP, "# any": Change.ANY}

Entry = TypeVar("Entry", Condition, Change)


@dataclass(frozen=True)
class Rule:
    text: str
    conditions: dict[str, Condition]  # by feature
    effects: dict[str, Change]

    def change_of(self, feature: str) -> Change:
        """A feature that the effects do not mention must stay the same."""
        return self.effects.get(feature, Change.SAME)

    def accepts(self, before: Values, after: Values) -> bool:
        if not all(condition.holds(before[name]) for name, condition in self.conditions.items()):
            return False
        return all(self.change_of(name).holds(before[name], after[name]) for name in before)


@dataclass(frozen=True)
class Sketch:
    width: int  # the largest k that SIW_R tries
    features: dict[str, Feature]
    rules: list[Rule]
    domain: Domain
    text: str  # of its file

    def values(self, facts: Interpretation) -> Values:
        return {name: facts.value(feature) for name, feature in self.features.items()}

    def satisfied(self, before: Values, after: Values) -> list[Rule]:
        """Return the rules that a pair of states satisfies."""
        return [rule for rule in self.rules if rule.accepts(before, after)]


def load_sketch(name: str | Path, domain: Domain) -> Sketch:
    """Load a sketch file, or a bundled sketch by name, and check it against the domain."""
    path = file_or_bundled(name, SKETCHES, ".yaml")
    return parse_sketch(read_text(path), domain, path)


def parse_sketch(text: str, domain: Domain, path: str | Path = "the sketch") -> Sketch:
    match parse_yaml(text, path):
        case {"features": dict(feature_texts), "rules": [_, *_] as listed_rules, **rest}:
            width = rest.pop("width", 1)
        case _:
            raise InputError(f"{path}: a sketch needs 'features' (a mapping) and 'rules' (a list)")
    if rest:
        raise InputError(f"{path}: unknown key '{next(iter(rest))}'")
    if width not in (0, 1, 2):
        raise InputError(f"{path}: width: must be 0, 1 or 2, not {width}")

    features = {}
    for name, written in feature_texts.items():
        with _errors_named(f"{path}: feature {name}"):
            features[str(name)] = parse_feature(str(written), domain)
    rules = []
    for number, listed in enumerate(listed_rules, 1):
        with _errors_named(f"{path}: rule {number}"):
            rules.append(_rule(listed, features))
    return Sketch(int(width), features, rules, domain, text)


@contextmanager
def _errors_named(where: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{where}: {error}") from None


def _rule(listed: Any, features: dict[str, Feature]) -> Rule:
    match listed:
        case {"if": list(conditions), "then": list(effects)} if len(listed) == 2:
            return Rule(
                f"{_braced(conditions)} -> {_braced(effects)}",
                _entries(conditions, features, _BOOLEAN_CONDITIONS, _NUMERIC_CONDITIONS),
                _entries(effects, features, _BOOLEAN_CHANGES, _NUMERIC_CHANGES),
            )
    raise InputError("expected the two lists 'if' and 'then'")


def _braced(entries: list[Any]) -> str:
    return "{" + ", ".join(map(str, entries)) + "}"


def _entries(
    entries: list[Any],
    features: dict[str, Feature],
    boolean_forms: Mapping[str, Entry],
    numeric_forms: Mapping[str, Entry],
) -> dict[str, Entry]:
    """Read one side of a rule, such as [not H, N > 0]."""
    parsed: dict[str, Entry] = {}
    for entry in entries:
        words = re.findall(r"[=>]|[^\s=>]+", str(entry))
        name = next((word for word in words if word in features), None)
        if name is None or name in parsed:
            raise InputError(f"'{entry}' must name a feature, and each feature only once")
        forms = boolean_forms if is_boolean(features[name]) else numeric_forms
        form = " ".join("#" if word == name else word for word in words)
        if form not in forms:
            expected = " or ".join(f"'{allowed.replace('#', name)}'" for allowed in forms)
            raise InputError(f"expected {expected}, not '{entry}'")
        parsed[name] = forms[form]
    return parsed
