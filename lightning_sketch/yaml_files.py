"""Reading YAML files, with a line and a cause for each fault."""

from pathlib import Path
from typing import Any

import yaml

from lightning_sketch.errors import InputError
from lightning_sketch.files import read_text


def read_yaml(path: Path, as_text: bool = False) -> dict[str, Any]:
    """The mapping in a file. With `as_text`, each scalar stays as it was written."""
    return parse_yaml(read_text(path), path, as_text)


def parse_yaml(text: str, path: str | Path, as_text: bool = False) -> dict[str, Any]:
    """Tags that would build objects are refused."""
    try:
        _refuse_repeats(yaml.compose(text, yaml.SafeLoader), set())
        values = yaml.load(text, yaml.BaseLoader if as_text else yaml.SafeLoader)
    except yaml.MarkedYAMLError as error:
        mark, cause = error.problem_mark, error.problem
        if mark and text[mark.index : mark.index + 1] == "\t":
            cause = "this line has a tab, and YAML takes only spaces"
        line = f":{mark.line + 1}" if mark else ""
        raise InputError(f"{path}{line}: not valid YAML: {cause}") from None
    except (yaml.YAMLError, ValueError, RecursionError) as error:
        raise InputError(f"{path}: not valid YAML: {str(error).splitlines()[0]}") from None
    if values is None:  # nothing but comments
        return {}
    if not isinstance(values, dict):
        raise InputError(f"{path}: expected lines of the form 'key: value'")
    return values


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
