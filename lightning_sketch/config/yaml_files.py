"""YAML files are read here, with a line and a cause for each fault."""

import re
import unicodedata
from pathlib import Path
from typing import Any, cast

import yaml
from omegaconf import OmegaConf
from omegaconf.errors import OmegaConfBaseException

from lightning_sketch.runtime.errors import InputError
from lightning_sketch.runtime.files import read_text

Mistake = tuple[int, str]  # its offset in the text, and its cause

# This finds a blank that is no plain space, in the indentation or after a key's colon.
_ODD_SPACE = re.compile(r"(?m)^[ \-]*(?:[\w.]+: *)?((?![ \t\n])[\s\u200b-\u200d\u2060\ufeff])")
# This finds `key:value` and `key = value`, which YAML takes for plain text.
_GLUED_PAIR = re.compile(r"(?m)^ *([a-z_][\w.]+)(?::(?=\S)| *=)(.*)")


def read_yaml(path: Path, as_text: bool = False) -> dict[str, Any]:
    """Return the mapping in a file. With `as_text`, each scalar stays as it was written."""
    return parse_yaml(read_text(path), path, as_text)


def parse_yaml(text: str, path: str | Path, as_text: bool = False) -> dict[str, Any]:
    """Return the mapping in a text, with its interpolations unresolved.

    OmegaConf refuses a repeated key, a value that holds itself, and a tag that would run code.
    """
    if mistake := _odd_space(text):
        raise _not_yaml(path, text, mistake)
    try:
        root = yaml.compose(text, yaml.SafeLoader)
        if root is None or root.tag == "tag:yaml.org,2002:null":
            return {}
        if not isinstance(root, yaml.MappingNode):
            mistake = _glued_pair(text) or (0, "expected lines of the form 'key: value'")
            raise _not_yaml(path, text, mistake)
        values = OmegaConf.to_container(OmegaConf.create(text))
    except yaml.MarkedYAMLError as error:
        raise _not_yaml(path, text, _glued_pair(text) or _in_words(error, text)) from None
    except OmegaConfBaseException as error:
        key = error.full_key or ""
        cause = f"{key or 'a key'}: cannot be read: {_first_line(error)}"
        raise _fault_in(path, text, key, cause) from None
    except (yaml.YAMLError, ValueError, RecursionError) as error:
        raise InputError(f"{path}: not valid YAML: {_first_line(error)}") from None
    return yaml.load(text, yaml.BaseLoader) if as_text else cast(dict[str, Any], values)


def fault_at(path: Path, key: str, cause: str) -> InputError:
    """Return the error for a dotted key of a file, with its line."""
    return _fault_in(path, read_text(path), key, cause)


def _fault_in(path: str | Path, text: str, key: str, cause: str) -> InputError:
    root = yaml.compose(text, yaml.SafeLoader)
    entry = _find_entry(root, key.split(".")) or _find_entry(root, [key])
    if entry is None:
        return InputError(f"{path}: {cause}")
    key_node, value_node = entry
    if mistake := _glued_pair(text, value_node.start_mark.index, value_node.end_mark.index):
        return _not_yaml(path, text, mistake)
    return InputError(f"{path}:{key_node.start_mark.line + 1}: {cause}")


def _find_entry(node: yaml.Node | None, names: list[str]) -> tuple[yaml.Node, yaml.Node] | None:
    """Follow the names down nested mappings, and return the last key's node and its value's."""
    if not isinstance(node, yaml.MappingNode):
        return None
    name, *deeper = names
    for key_node, value_node in node.value:
        if key_node.value == name:
            return _find_entry(value_node, deeper) if deeper else (key_node, value_node)
    return None


def _not_yaml(path: str | Path, text: str, mistake: Mistake) -> InputError:
    offset, cause = mistake
    line = text.count("\n", 0, offset) + 1
    return InputError(f"{path}:{line}: not valid YAML: {cause}")


def _odd_space(text: str) -> Mistake | None:
    found = _ODD_SPACE.search(text)
    if found is None:
        return None
    name = unicodedata.name(found[1], "an invisible character").lower()
    code = f"U+{ord(found[1]):04X}"
    return found.start(1), f"this line has a {name} ({code}), and YAML takes only plain spaces"


def _glued_pair(text: str, start: int = 0, end: int | None = None) -> Mistake | None:
    """Find a line that YAML takes for plain text, where a key and its value were meant."""
    line_start = text.rfind("\n", 0, start) + 1
    found = _GLUED_PAIR.search(text[:end], line_start)
    if found is None:
        return None
    return found.start(1), f"write '{found[1]}: {found[2].strip()}', with a colon and a space"


def _in_words(error: yaml.MarkedYAMLError, text: str) -> Mistake:
    """Say what a person did, where PyYAML says what its parser missed."""
    cause = str(error.problem)
    offset = error.problem_mark.index if error.problem_mark else 0
    opened = error.context_mark.index if error.context_mark else offset
    if text[offset : offset + 1] == "\t":
        return offset, "this line has a tab, and YAML takes only spaces"
    in_brackets_or_quotes = re.search("flow (sequence|mapping)|quoted scalar", error.context or "")
    if in_brackets_or_quotes and "escape" not in cause:
        return opened, f"the {text[opened]} on this line is not closed, or a comma is missing"
    if "could not find expected ':'" in cause:
        return opened, "a colon is missing after the key"
    if "mapping values are not allowed" in cause:
        return offset, "this line is indented too far, or a colon is missing above or extra here"
    if "expected <block end>" in cause:
        return offset, "this line is not indented like the others of its section"
    return offset, cause


def _first_line(error: Exception) -> str:
    return str(error).partition("\n")[0]
