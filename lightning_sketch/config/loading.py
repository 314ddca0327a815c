"""Reading configs: YAML files and `key=value` overrides, checked against the settings."""

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import asdict
from difflib import get_close_matches
from pathlib import Path
from typing import Any

import numpy as np
import yaml
from omegaconf import MISSING, DictConfig, OmegaConf
from omegaconf.errors import (
    ConfigKeyError,
    GrammarParseError,
    MissingMandatoryValue,
    OmegaConfBaseException,
)

from lightning_sketch.config.migration import FORMAT, migrate_config
from lightning_sketch.config.settings import (
    SIMILARITY,
    SPLITS,
    Config,
    Data,
    dotted,
    flatten,
    from_dict,
    nested,
)
from lightning_sketch.config.yaml_files import fault_at, read_yaml
from lightning_sketch.runtime.errors import BadSetting, InputError
from lightning_sketch.runtime.files import CONFIGS, DATA, HOME, file_or_bundled

PATHS = "root", "domain", *SPLITS  # the keys of `data` that hold text, whatever it looks like

# Either `key=value` strings, as on the command line, or values by their dotted or nested keys.
Overrides = Sequence[str] | Mapping[str, Any]

_DEFAULTS = flatten(Config())
_KINDS = {bool: "true or false", int: "a whole number", float: "a number", str: "text"}
# An unescaped `${`, with the name that follows it, and the `:` of a resolver or the closing `}`.
_INTERPOLATION = re.compile(r"(?<!\\)\$\{(?:\.*([\w.]*)([:}]))?")


def load_config(name: str | Path, overrides: Overrides = ()) -> Config:
    """Load a config file or a bundled config by name, then apply the overrides."""
    path = file_or_bundled(os.path.expanduser(name), CONFIGS, ".yaml")  # noqa: PTH111
    with _naming(path):
        values = migrate_config(_read_values(path), path)
        merged = _merge(OmegaConf.structured(Config), values)
    if (values.get("data") or {}).get("root") == MISSING:
        merged.data.root = MISSING  # a merge keeps the default instead
    with _naming(path, overrides):
        config = _finish(merged, overrides)
    root_was_typed = "data.root" in _keys(overrides)
    bases = [Path.cwd()] if root_was_typed else [path.parent, Path.cwd(), HOME]
    config.data.root = _find_root(config.data.root, bases)
    return config


def make_config(
    domain: str | Path | None, train: Sequence[str | Path], overrides: Overrides = ()
) -> Config:
    """Make the default config for a domain file and its training problems (files or folders).

    Without a domain file, each problem has the one beside it.
    """
    data = Data(
        root=str(Path.cwd()),
        domain=str(domain or ""),
        train=[str(path) for path in train],
        validation=[],
        rollout=[],
        test=[],
    )
    return override(Config(data=data), overrides)


def override(config: Config, overrides: Overrides) -> Config:
    """Return a copy of `config` with the overrides applied."""
    merged = OmegaConf.merge(OmegaConf.structured(Config), _escaped(asdict(config)))
    with _naming(None, overrides):
        return _finish(merged, overrides)


def config_text(config: Config) -> str:
    """Write the YAML of a stored config, which loads as `config`."""
    return _dump({"format": FORMAT} | _escaped(asdict(config)))


def is_generated(text: str) -> bool:
    """Whether YAML is laid out as `config_text` does it, with no comment or other handiwork."""
    try:
        return _dump(yaml.safe_load(text)) == text
    except yaml.YAMLError:
        return False


def _dump(values: dict[str, Any]) -> str:
    return yaml.safe_dump(values, sort_keys=False, allow_unicode=True)


def _read_values(path: Path) -> dict[str, Any]:
    """Read a config file. A path stays as it was written, where YAML would make 007 a number."""
    values = read_yaml(path)
    data = values.get("data")
    if isinstance(data, dict):
        written = read_yaml(path, as_text=True)["data"]
        data |= {key: written[key] for key in PATHS if data.get(key) is not None and key in written}
    return values


def _find_root(root: str, bases: list[Path]) -> str:
    """Look for the data's folder under each of the bases in turn."""
    candidates = [(base / Path(root).expanduser()).resolve() for base in bases]
    found = next(filter(Path.is_dir, candidates), candidates[0])
    # Bundled data stays relative, so that a checkpoint finds it in any installation.
    return str(found.relative_to(HOME) if found.is_relative_to(DATA) else found)


@contextmanager
def _naming(file: Path | None, overrides: Overrides = ()) -> Iterator[None]:
    """Say where a bad setting stands: in the overrides, or on a line of the file."""
    try:
        yield
    except BadSetting as error:
        was_typed = any(f"{key}.".startswith(f"{error.key}.") for key in _keys(overrides))
        if file is None or was_typed:
            place = "" if isinstance(overrides, Mapping) else "the command line: "
            raise InputError(f"{place}{error}") from None
        raise fault_at(file, error.key, str(error)) from None


def _finish(merged: Any, overrides: Overrides) -> Config:
    """Apply the overrides, resolve the interpolations and check the result."""
    for values in _as_settings(overrides):
        merged = _merge(merged, values)
    try:
        plain: Any = OmegaConf.to_container(merged, resolve=True, throw_on_missing=True)
    except MissingMandatoryValue as error:
        raise BadSetting(str(error.full_key), f"needs a value: add {error.full_key}=...") from None
    except OmegaConfBaseException as error:
        raise BadSetting(str(error.full_key), str(error).splitlines()[0]) from None
    return from_dict(plain)


def _keys(overrides: Overrides) -> list[str]:
    if isinstance(overrides, Mapping):
        return list(dotted(dict(overrides)))
    return [item.partition("=")[0] for item in overrides]


def _as_settings(overrides: Overrides) -> Iterator[dict[str, Any]]:
    """Yield each override as nested settings."""
    if isinstance(overrides, Mapping):
        for key, value in dotted(dict(overrides)).items():
            yield nested({key: _plain(value)})
        return
    for item in overrides:
        try:
            yield _parse_override(item)
        except (yaml.YAMLError, OmegaConfBaseException, ValueError):
            raise InputError(f"{item}: cannot read this value") from None


def _plain(value: Any) -> Any:
    """Turn paths, tuples and NumPy's numbers into what YAML would give."""
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, np.generic):
        return value.item()
    return str(value) if isinstance(value, Path) else value


def _parse_override(item: str) -> Any:
    """Turn `key=value` into nested settings. A path is text, whatever it looks like."""
    key, _, text = item.partition("=")
    section, _, name = key.partition(".")
    if section != "data" or name not in PATHS:
        return OmegaConf.to_container(OmegaConf.from_dotlist([item]))
    if name in SPLITS and text in ("", "null", "~"):
        return {"data": {name: None}}
    is_quoted = text.startswith(("'", '"'))
    is_list = name in SPLITS and text.startswith("[")
    return {"data": {name: _parse_paths(text) if is_quoted or is_list else text}}


def _parse_paths(text: str) -> Any:
    """Read a quoted path or a list of paths. Unlike YAML, a list may hold names with braces."""
    try:
        return yaml.load(text, yaml.BaseLoader)
    except yaml.YAMLError:
        if not re.fullmatch(r"\[[^\[\]]+\]", text):
            raise
        return [part.strip() for part in text[1:-1].split(",")]


def _merge(base: Any, values: dict[str, Any]) -> Any:
    """Merge nested settings one at a time, as not every error of OmegaConf knows its key."""
    for key, entries in values.items():
        if not isinstance(base.get(str(key)), DictConfig):
            base = _merge_one(base, None, key, entries)
        elif isinstance(entries, dict):
            for name, value in entries.items():
                base = _merge_one(base, key, name, value)
        elif entries is not None:
            raise BadSetting(key, f"needs settings indented beneath it, not {entries!r}")
    return base


def _merge_one(base: Any, section: str | None, name: str, value: Any) -> Any:
    key = f"{section}.{name}" if section else str(name)
    if section == "data" and name in PATHS:
        if name in SPLITS and isinstance(value, str):  # one path needs no brackets
            value = [value]
        value = _literal_paths(value, base)
    elif type(_DEFAULTS.get(key)) is int:
        value = _as_integer(value)
    try:
        # In place, as copying all the settings for each one would take most of the loading.
        return OmegaConf.unsafe_merge(base, {section: {name: value}} if section else {name: value})
    except (OmegaConfBaseException, TypeError, ValueError) as error:
        raise BadSetting(key, _cause(key, value, error)) from None


def _as_integer(value: Any) -> Any:
    """Take 1e3, which YAML reads as text, and 1000.0 for 1000. Leave anything else as it is."""
    with suppress(ValueError):
        if isinstance(value, str | float) and float(value).is_integer():
            return int(float(value))
    return value


def _cause(key: str, value: Any, error: Exception) -> str:
    """Say in the user's terms why OmegaConf refused a setting."""
    if isinstance(error, GrammarParseError) or key.startswith("trainer."):
        return str(error).splitlines()[0]
    if key not in _DEFAULTS:
        return _no_such_setting(key)
    if isinstance(error, ConfigKeyError):
        section, _, name = key.partition(".")
        return (
            f"a file takes no dotted key; put '{section}:' above, and indent '{name}:' beneath it"
        )
    kind = _KINDS.get(type(_DEFAULTS[key]), "a path, or a list of them")
    return f"has no value, and needs {kind}" if value is None else f"needs {kind}, not {value!r}"


def _no_such_setting(key: str) -> str:
    name = key.rpartition(".")[2]
    namesakes = [other for other in _DEFAULTS if other.rpartition(".")[2] == name]
    if namesakes:
        return f"no such setting, but there is {' and '.join(namesakes)}; is the indentation right?"
    similar = get_close_matches(key, [*_DEFAULTS, *asdict(Config())], n=1, cutoff=SIMILARITY)
    return f"no such setting; did you mean {similar[0]}?" if similar else "no such setting"


def _literal_paths(value: Any, base: Any) -> Any:
    """Escape each `${` of a path, unless every one names a setting or a resolver."""
    if isinstance(value, list):
        return [_literal_paths(item, base) for item in value]
    if not isinstance(value, str):
        return value
    settings = {*base, *PATHS}
    for name, end in _INTERPOLATION.findall(value):
        is_resolver = end == ":"
        if not (is_resolver or name.partition(".")[0] in settings):
            return _escaped(value)
    return value


def _escaped(value: Any) -> Any:
    """Make each `${` stand for itself, and not for an interpolation."""
    if isinstance(value, dict):
        return {key: _escaped(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_escaped(item) for item in value]
    if isinstance(value, str):
        return re.sub(r"(\\*)\$\{", r"\1\1\\${", value)
    return value
