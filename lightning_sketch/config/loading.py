"""Reading configs: YAML files and `key=value` overrides, checked against the settings."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict
from difflib import get_close_matches
from pathlib import Path
from typing import Any

import yaml
from omegaconf import MISSING, DictConfig, OmegaConf
from omegaconf.errors import (
    ConfigKeyError,
    GrammarParseError,
    MissingMandatoryValue,
    OmegaConfBaseException,
)

from lightning_sketch.config.settings import SPLITS, Config, Data, flatten, from_dict, from_format
from lightning_sketch.config.yaml_files import fault_at, read_yaml
from lightning_sketch.runtime.errors import BadSetting, InputError
from lightning_sketch.runtime.files import CONFIGS, DATA, HOME, file_or_bundled

PATHS = "root", "domain", *SPLITS  # the keys of `data` that hold text, whatever it looks like


def load_config(name: str | Path, overrides: Sequence[str] = ()) -> Config:
    """Load a config file or a bundled config by name, then apply `key=value` overrides."""
    path = file_or_bundled(name, CONFIGS, ".yaml")
    values = read_yaml(path)
    if isinstance(data := values.get("data"), dict):
        written = read_yaml(path, as_text=True)["data"]
        data |= {key: written[key] for key in PATHS if data.get(key) is not None and key in written}
    if number := _format_of(values):
        values = from_format(number, values)
    with _naming(path):
        merged = _merge(OmegaConf.structured(Config), values)
    if (values.get("data") or {}).get("root") == MISSING:
        merged.data.root = MISSING  # a merge keeps the default instead
    with _naming(path, overrides):
        config = _finish(merged, overrides)
    typed = any(item.startswith("data.root=") for item in overrides)
    bases = [Path.cwd()] if typed else [path.parent, Path.cwd(), HOME]
    roots = [(base / Path(config.data.root).expanduser()).resolve() for base in bases]
    root = next((root for root in roots if root.is_dir()), roots[0])
    # Bundled data stays relative, so that a checkpoint finds it in any installation.
    config.data.root = str(root.relative_to(HOME) if root.is_relative_to(DATA) else root)
    return config


def make_config(
    domain: str | Path | None, train: Sequence[str | Path], overrides: Sequence[str] = ()
) -> Config:
    """The default config for a domain file and its training problems (files or folders).

    Without a domain file, each problem has the one beside it.
    """
    data = Data(str(Path.cwd()), str(domain or ""), [str(path) for path in train], [], [], [])
    return override(Config(data=data), overrides)


def override(config: Config, overrides: Sequence[str]) -> Config:
    """A copy of `config` with `key=value` overrides applied."""
    merged = OmegaConf.merge(OmegaConf.structured(Config), _escaped(asdict(config)))
    with _naming(None):
        return _finish(merged, overrides)


def config_text(config: Config) -> str:
    """YAML that loads as `config`."""
    return yaml.safe_dump(_escaped(asdict(config)), sort_keys=False, allow_unicode=True)


def _escaped(value: Any) -> Any:
    """With each `${` standing for itself, and not for an interpolation."""
    if isinstance(value, dict):
        return {key: _escaped(item) for key, item in value.items()}
    if isinstance(value, list):
        return [*map(_escaped, value)]
    return re.sub(r"(\\*)\$\{", r"\1\1\\${", value) if isinstance(value, str) else value


def _format_of(values: dict[str, Any]) -> int | None:
    """The earlier format for which `fit` wrote this, if any. It wrote every key of its time."""
    sections = {"data", "model", "learning", "validation", "solver", "limits", "trainer"}
    if not all(isinstance(values.get(section), dict) for section in sections):
        return None
    further, solver = set(values) - sections - {"seed", "width", "abstract"}, values["solver"]
    if further == {"relevance", "focus"} and "backtracking_seconds" in solver:
        return None if "adaptive" in solver else 2
    return None if further or len(values) < len(sections) + 3 else 1


@contextmanager
def _naming(file: Path | None, overrides: Sequence[str] = ()) -> Iterator[None]:
    """Say where a bad setting stands: in the overrides, or on a line of the file."""
    try:
        yield
    except BadSetting as error:
        if not file or any(
            f"{item.split('=')[0]}.".startswith(f"{error.key}.") for item in overrides
        ):
            raise InputError(f"the command line: {error}") from None
        raise fault_at(file, error.key, str(error)) from None


def _merge(base: Any, values: dict[str, Any]) -> Any:
    # One key at a time, because not every error of OmegaConf knows its key.
    for section, entries in values.items():
        is_section = isinstance(base.get(str(section)), DictConfig)
        if is_section and not isinstance(entries, dict | None):
            raise BadSetting(section, f"needs settings indented beneath it, not {entries!r}")
        for name, value in (entries or {}).items() if is_section else [(None, entries)]:
            key = f"{section}.{name}" if is_section else str(section)
            if section == "data" and name in PATHS:  # one path needs no brackets
                value = _path([value] if name in SPLITS and isinstance(value, str) else value, base)
            try:
                base = OmegaConf.merge(base, {section: {name: value} if is_section else value})
            except (OmegaConfBaseException, TypeError, ValueError) as error:
                raise BadSetting(key, _cause(key, value, error)) from None
    return base


def _cause(key: str, value: Any, error: Exception) -> str:
    defaults = flatten(Config())
    if isinstance(error, GrammarParseError) or key.startswith("trainer."):
        return str(error).splitlines()[0]
    if key in defaults and isinstance(error, ConfigKeyError):
        return "a file takes no dotted key; put '{}:' above, and indent '{}:' beneath it".format(
            *key.split(".")
        )
    if key in defaults:
        kinds = {bool: "true or false", int: "a whole number", float: "a number", str: "text"}
        needs = kinds.get(type(defaults[key]), "a path, or a list of them")
        return (
            f"has no value, and needs {needs}" if value is None else f"needs {needs}, not {value!r}"
        )
    name = key.rpartition(".")[2]
    if homes := [other for other in defaults if other.rpartition(".")[2] == name]:
        return f"no such setting, but there is {' and '.join(homes)}; is the indentation right?"
    close = get_close_matches(key, [*defaults, *asdict(Config())], 1, 0.75)
    return "no such setting" + (f"; did you mean {close[0]}?" if close else "")


def _path(value: Any, base: Any) -> Any:
    """In a path, `${` is an interpolation only if it names a setting or a resolver."""
    if isinstance(value, list):
        return [_path(item, base) for item in value]
    if not isinstance(value, str):
        return value
    names = re.findall(r"(?<!\\)\$\{(?:\.*([\w.]*)([:}]))?", value)
    known = (end == ":" or (name and name.split(".")[0] in {*base, *PATHS}) for name, end in names)
    return value if all(known) else _escaped(value)


def _override(item: str) -> Any:
    key, _, text = item.partition("=")
    if key.removeprefix("data.") not in PATHS or not key.startswith("data."):
        return OmegaConf.to_container(OmegaConf.from_dotlist([item]))
    name = key.removeprefix("data.")
    value: Any = text
    if name in SPLITS and text in ("", "null", "~"):
        return {"data": {name: None}}
    if text.startswith(("'", '"')) or (name in SPLITS and text.startswith("[")):
        try:
            value = yaml.load(text, yaml.BaseLoader)
        except yaml.YAMLError:
            if not re.fullmatch(r"\[[^\[\]]+\]", text):
                raise
            value = [part.strip() for part in text[1:-1].split(",")]  # names with braces
    return {"data": {name: value}}


def _finish(merged: Any, overrides: Sequence[str]) -> Config:
    for item in overrides:
        try:
            values = _override(item)
        except (yaml.YAMLError, OmegaConfBaseException, ValueError):
            raise InputError(f"{item}: cannot read this value") from None
        merged = _merge(merged, values)
    try:
        plain: Any = OmegaConf.to_container(merged, resolve=True, throw_on_missing=True)
    except MissingMandatoryValue as error:
        raise BadSetting(str(error.full_key), f"needs a value: add {error.full_key}=...") from None
    except OmegaConfBaseException as error:
        raise BadSetting(str(error.full_key), str(error).splitlines()[0]) from None
    return from_dict(plain)
