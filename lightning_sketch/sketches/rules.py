"""Sketches: rules C → E over features (Bonet and Geffner), read from YAML files."""

import operator
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from lightning_sketch.config.yaml_files import parse_yaml
from lightning_sketch.pddl.model import Domain
from lightning_sketch.runtime.errors import InputError
from lightning_sketch.runtime.files import SKETCHES, file_or_bundled, read_text
from lightning_sketch.sketches.facts import Facts
from lightning_sketch.sketches.features import is_boolean, parse_feature

Values = dict[str, int]
Test = Callable[[int, int], bool]  # on a feature's value before and after

# By whether the feature is Boolean, then by how the entry is written, with # for the name.
CONDITIONS: dict[bool, dict[str, Test]] = {
    True: {"#": lambda before, _: before > 0, "not #": lambda before, _: before == 0},
    False: {"# > 0": lambda before, _: before > 0, "# = 0": lambda before, _: before == 0},
}
EFFECTS: dict[bool, dict[str, Test]] = {
    True: {
        "#": lambda _, after: after > 0,
        "not #": lambda _, after: after == 0,
        "# any": lambda *_: True,
    },
    False: {"# down": operator.gt, "# up": operator.lt, "# any": lambda *_: True},
}


@dataclass(frozen=True)
class Rule:
    text: str
    conditions: dict[str, str]  # per feature, a key of CONDITIONS
    effects: dict[str, str]


@dataclass(frozen=True)
class Sketch:
    width: int  # the largest k that SIW_R tries
    features: dict[str, Any]
    rules: list[Rule]
    domain: Domain
    text: str  # of its file

    def values(self, facts: Facts) -> Values:
        return {name: facts.value(feature) for name, feature in self.features.items()}

    def satisfied(self, before: Values, after: Values) -> list[Rule]:
        """The rules that a pair of states satisfies. A feature that E omits must not change."""
        return [
            rule
            for rule in self.rules
            if all(self._allows(rule, name, before[name], after[name]) for name in self.features)
        ]

    def _allows(self, rule: Rule, name: str, before: int, after: int) -> bool:
        boolean = is_boolean(self.features[name])
        condition = CONDITIONS[boolean].get(rule.conditions.get(name, ""), lambda *_: True)
        effect = EFFECTS[boolean].get(rule.effects.get(name, ""), operator.eq)
        return condition(before, after) and effect(before, after)


def load_sketch(name: str | Path, domain: Domain) -> Sketch:
    """Load a sketch file, or a bundled sketch by name, and check it against the domain."""
    path = file_or_bundled(name, SKETCHES, ".yaml")
    return parse_sketch(read_text(path), domain, path)


def parse_sketch(text: str, domain: Domain, path: str | Path = "the sketch") -> Sketch:
    match parse_yaml(text, path):
        case {"features": dict(texts), "rules": [_, *_] as listed, **rest}:
            width = rest.pop("width", 1)
        case _:
            raise InputError(f"{path}: a sketch needs 'features' (a mapping) and 'rules' (a list)")
    if rest:
        raise InputError(f"{path}: unknown key '{next(iter(rest))}'")
    if width not in (0, 1, 2):
        raise InputError(f"{path}: width: must be 0, 1 or 2, not {width}")
    features, rules = {}, []
    try:
        for key, written in texts.items():
            where = f"feature {key}"
            features[str(key)] = parse_feature(str(written), domain)
        for number, rule in enumerate(listed, 1):
            where = f"rule {number}"
            rules.append(_rule(rule, features))
    except InputError as error:
        raise InputError(f"{path}: {where}: {error}") from None
    return Sketch(int(width), features, rules, domain, text)


def _rule(rule: Any, features: dict[str, Any]) -> Rule:
    match rule:
        case {"if": list(conditions), "then": list(effects)} if len(rule) == 2:
            text = " -> ".join(f"{{{', '.join(map(str, part))}}}" for part in (conditions, effects))
            return Rule(
                text,
                _entries(conditions, features, CONDITIONS),
                _entries(effects, features, EFFECTS),
            )
    raise InputError("expected the two lists 'if' and 'then'")


def _entries(
    entries: list[Any], features: dict[str, Any], forms: dict[bool, dict[str, Test]]
) -> dict[str, str]:
    parsed: dict[str, str] = {}
    for entry in entries:
        words = re.findall(r"[=>]|[^\s=>]+", str(entry))
        name = next((word for word in words if word in features), None)
        if name is None or name in parsed:
            raise InputError(f"'{entry}' must name a feature, and each feature only once")
        parsed[name] = " ".join("#" if word == name else word for word in words)
        if parsed[name] not in (allowed := forms[is_boolean(features[name])]):
            expected = " or ".join(f"'{form.replace('#', name)}'" for form in allowed)
            raise InputError(f"expected {expected}, not '{entry}'")
    return parsed
