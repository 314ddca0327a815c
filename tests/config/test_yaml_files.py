import re

import pytest

from lightning_sketch.config.yaml_files import parse_yaml
from lightning_sketch.runtime.errors import InputError


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("", {}),
        ("# nothing\n---\n", {}),
        ("a: ${b}\nc: '???'\nd: \\${e}", {"a": "${b}", "c": "???", "d": "\\${e}"}),
        ("a: &x [1, 2.5]\nb: *x\nc:", {"a": [1, 2.5], "b": [1, 2.5], "c": None}),
    ],
)
def test_values_stay_unresolved(text, values):
    assert parse_yaml(text, "f") == values


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("# é\na:\n  b: 1\n  b: 2", "f:4: not valid YAML: found duplicate key b"),
        ("a: &x [*x]", "not valid YAML"),
        ("a: " + "[" * 1000 + "]" * 1000, "f: not valid YAML"),
        ("a: 1\nb:\n  c: ${", "f:3: b.c: cannot be read"),
        ("a: !!set {b}", "f:1: a: cannot be read"),
        ("null: 1", "f: a key: cannot be read"),
    ],
    ids=["repeated", "recursive", "deep", "interpolation", "set", "key"],
)
def test_a_fault_gets_one_line(text, message):
    with pytest.raises(InputError, match=re.escape(message)) as raised:
        parse_yaml(text, "f")
    assert "\n" not in str(raised.value)
