"""Reading configs: YAML files and `key=value` overrides, checked against the settings."""

import re
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

import yaml
from omegaconf import MISSING, DictConfig, OmegaConf
from omegaconf.errors import MissingMandatoryValue, OmegaConfBaseException

from lightning_sketch.errors import InputError
from lightning_sketch.files import CONFIGS, DATA, HOME, file_or_bundled
from lightning_sketch.settings import SPLITS, Config, Data, from_dict, from_format_1
from lightning_sketch.yaml_files import read_yaml

PATHS = "root", "domain", *SPLITS  # the keys of `data` that hold text, whatever it looks like


def load_config(name: str | Path, overrides: Sequence[str] = ()) -> Config:
    """Load a config file or a bundled config by name, then apply `key=value` overrides."""
    path = file_or_bundled(name, CONFIGS, ".yaml")
    values = read_yaml(path)
    if isinstance(data := values.get("data"), dict):
        written = read_yaml(path, as_text=True)["data"]
        data |= {key: written[key] for key in PATHS if data.get(key) is not None and key in written}
    if _is_format_1(values):
        values = from_format_1(values)
    merged = _merge(OmegaConf.structured(Config), values, str(path))
    if (values.get("data") or {}).get("root") == MISSING:
        merged.data.root = MISSING  # a merge keeps the default instead
    config = _finish(merged, overrides, str(path))
    typed = any(item.startswith("data.root=") for item in overrides)
    bases = [Path.cwd()] if typed else [path.parent, Path.cwd(), HOME]
    roots = [(base / Path(config.data.root).expanduser()).resolve() for base in bases]
    root = next((root for root in roots if root.is_dir()), roots[0])
    # Bundled data stays relative, so that a checkpoint finds it in any installation.
    config.data.root = str(root.relative_to(HOME) if root.is_relative_to(DATA) else root)
    return config


def make_config(
    domain: str | Path, train: Sequence[str | Path], overrides: Sequence[str] = ()
) -> Config:
    """The default config for a domain file and its training problems (files or folders)."""
    data = Data(str(Path.cwd()), str(domain), [str(path) for path in train], [], [], [])
    return override(Config(data=data), overrides)


def override(config: Config, overrides: Sequence[str]) -> Config:
    """A copy of `config` with `key=value` overrides applied."""
    merged = OmegaConf.merge(OmegaConf.structured(Config), _escaped(asdict(config)))
    return _finish(merged, overrides, "the command line")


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


def _is_format_1(values: dict[str, Any]) -> bool:
    """Whether `fit` wrote this for format 1: it has all the sections of that time, and no other."""
    sections = {"data", "model", "learning", "validation", "solver", "limits", "trainer"}
    return set(values) == {"seed", "width", "abstract", *sections} and all(
        isinstance(values[section], dict) for section in sections
    )


def _merge(base: Any, values: Any, source: str) -> Any:
    # One key at a time, because not every error of OmegaConf knows its key.
    for key, value in values.items():
        if value is None and isinstance(base.get(str(key)), DictConfig):
            continue  # an empty section
        if key == "data" and isinstance(value, dict):  # one path needs no brackets
            value = {k: [v] if k in SPLITS and isinstance(v, str) else v for k, v in value.items()}
            value = {k: _path(v, base) if k in PATHS else v for k, v in value.items()}
        try:
            base = OmegaConf.merge(base, {key: value})
        except (OmegaConfBaseException, TypeError, ValueError) as error:
            key = getattr(error, "full_key", None) or key
            raise InputError(f"{source}: {key}: {str(error).splitlines()[0]}") from None
    return base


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


def _finish(merged: Any, overrides: Sequence[str], source: str) -> Config:
    for item in overrides:
        try:
            values = _override(item)
        except (yaml.YAMLError, OmegaConfBaseException, ValueError):
            raise InputError(f"{item}: cannot read this value") from None
        merged = _merge(merged, values, "the command line")
    try:
        plain: Any = OmegaConf.to_container(merged, resolve=True, throw_on_missing=True)
        return from_dict(plain)
    except MissingMandatoryValue as error:
        raise InputError(f"{source}: needs a value: add {error.full_key}=...") from None
    except OmegaConfBaseException as error:
        raise InputError(f"{source}: {error.full_key}: {str(error).splitlines()[0]}") from None
    except InputError as error:
        typed = any(str(error).startswith(item.split("=")[0] + ":") for item in overrides)
        raise InputError(f"{'the command line' if typed else source}: {error}") from None
