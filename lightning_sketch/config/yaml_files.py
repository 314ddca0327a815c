"""Reading YAML files, with a line and a cause for each fault."""

import re
import sys
import unicodedata
from pathlib import Path
from typing import Any

import yaml

from lightning_sketch.runtime.errors import InputError
from lightning_sketch.runtime.files import read_text

# A blank that is no plain space, in the indentation or around a key's colon.
_ODD_SPACE = re.compile(r"(?m)^[ \-]*(?:[\w.]+: *)?((?![ \t\n])[\s\u200b-\u200d\u2060\ufeff])")
_GLUED = re.compile(r"(?m)^ *([a-z_][\w.]+)(?::(?=\S)| *=)(.*)")


def read_yaml(path: Path, as_text: bool = False) -> dict[str, Any]:
    """The mapping in a file. With `as_text`, each scalar stays as it was written."""
    return parse_yaml(read_text(path), path, as_text)


def parse_yaml(text: str, path: str | Path, as_text: bool = False) -> dict[str, Any]:
    """Tags that would build objects are refused."""
    if odd := _ODD_SPACE.search(text):
        name = f"{unicodedata.name(odd[1], 'an invisible character').lower()} (U+{ord(odd[1]):04X})"
        raise _error(
            path, text, odd.start(1), f"this line has a {name}, and YAML takes only plain spaces"
        )
    try:
        _refuse_repeats(yaml.compose(text, yaml.SafeLoader), set())
        values = yaml.load(text, yaml.BaseLoader if as_text else yaml.SafeLoader)
    except yaml.MarkedYAMLError as error:
        raise _error(path, text, *_slip(text) or _in_words(error, text)) from None
    except (yaml.YAMLError, ValueError, RecursionError) as error:
        raise InputError(f"{path}: not valid YAML: {str(error).splitlines()[0]}") from None
    if not isinstance(values, dict | None):  # None is nothing but comments
        raise _error(path, text, *_slip(text) or (0, "expected lines of the form 'key: value'"))
    return values or {}


def fault_at(path: Path, key: str, cause: str) -> InputError:
    """The error for a dotted key of a file, with its line."""
    text = read_text(path)
    node, line = yaml.compose(text, yaml.SafeLoader), ""
    for names in [key], key.split("."):
        inner = node
        for name in names:
            pairs = inner.value if isinstance(inner, yaml.MappingNode) else []
            place, inner = next(((x, y) for x, y in pairs if x.value == name), (None, None))
        if place:
            line = f":{place.start_mark.line + 1}"
            if slip := _slip(text, inner.start_mark.index, inner.end_mark.index):
                return _error(path, text, *slip)
    return InputError(f"{path}{line}: {cause}")


def _error(path: str | Path, text: str, offset: int, cause: str) -> InputError:
    line = text.count("\n", 0, offset) + 1
    return InputError(f"{path}:{line}: not valid YAML: {cause}")


def _slip(text: str, start: int = 0, end: int = sys.maxsize) -> tuple[int, str] | None:
    """A line that YAML takes for plain text, where a key and its value were meant."""
    for found in _GLUED.finditer(text, text.rfind("\n", 0, start) + 1, end):
        return found.start(1), f"write '{found[1]}: {found[2].strip()}', with a colon and a space"
    return None


def _in_words(error: yaml.MarkedYAMLError, text: str) -> tuple[int, str]:
    offset, cause = error.problem_mark.index if error.problem_mark else 0, str(error.problem)
    opened = error.context_mark.index if error.context_mark else offset
    if text[offset : offset + 1] == "\t":
        return offset, "this line has a tab, and YAML takes only spaces"
    if (
        re.search("flow (sequence|mapping)|quoted scalar", error.context or "")
        and "escape" not in cause
    ):
        return opened, f"the {text[opened]} on this line is not closed, or a comma is missing"
    if "could not find expected ':'" in cause:
        return opened, "a colon is missing after the key"
    if "mapping values are not allowed" in cause:
        return offset, "this line is indented too far, or a colon is missing above or extra here"
    if "expected <block end>" in cause:
        return offset, "this line is not indented like the others of its section"
    return offset, cause


def _refuse_repeats(node: yaml.Node | None, above: set[int]) -> None:
    """PyYAML would keep the last of two equal keys, and build a list that holds itself."""
    if not isinstance(node, yaml.CollectionNode):
        return
    if id(node) in above:
        raise yaml.MarkedYAMLError(problem="a value holds itself", problem_mark=node.start_mark)
    children, keys = node.value, set()
    if isinstance(node, yaml.MappingNode):
        children = [value for _, value in node.value]
        for key, _ in node.value:
            if (name := str(key.value)) in keys:
                raise yaml.MarkedYAMLError(None, None, f"'{name}' is given twice", key.start_mark)
            keys.add(name)
    for child in children:
        _refuse_repeats(child, above | {id(node)})
