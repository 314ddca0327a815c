"""Reading configs: YAML files and `key=value` overrides, checked against the settings."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import yaml
from omegaconf import MISSING, DictConfig, OmegaConf
from omegaconf.errors import MissingMandatoryValue, OmegaConfBaseException

from lightning_sketch.errors import InputError
from lightning_sketch.files import CONFIGS, DATA, HOME, file_or_bundled, read_text
from lightning_sketch.settings import Config, Data, from_dict, from_format_1

SPLITS = "train", "validation", "rollout", "test"


def load_config(name: str | Path, overrides: Sequence[str] = ()) -> Config:
    """Load a config file or a bundled config by name, then apply `key=value` overrides."""
    path = file_or_bundled(name, CONFIGS, ".yaml")
    values = read_yaml(path)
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
    return _finish(OmegaConf.structured(config), overrides, "the command line")


def read_yaml(path: Path) -> dict[str, Any]:
    """The mapping in a YAML file. Tags that would build objects are refused."""
    text = read_text(path)
    try:
        OmegaConf.create(text)  # it refuses duplicate keys, of which PyYAML keeps the last
        values = yaml.safe_load(text)
    except yaml.MarkedYAMLError as error:
        line = f":{error.problem_mark.line + 1}" if error.problem_mark else ""
        raise InputError(f"{path}{line}: not valid YAML: {error.problem}") from None
    except (yaml.YAMLError, OmegaConfBaseException, OSError, ValueError, RecursionError) as error:
        raise InputError(f"{path}: not valid YAML: {str(error).splitlines()[0]}") from None
    except AssertionError:  # OmegaConf's answer to a bare number
        values = []
    if values is None:  # nothing but comments
        return {}
    if not isinstance(values, dict):
        raise InputError(f"{path}: expected lines of the form 'key: value'")
    return values


def _is_format_1(values: dict[str, Any]) -> bool:
    """Whether `fit` wrote this for format 1: it has all the sections of that time, and no other."""
    sections = [
        "seed",
        "width",
        "abstract",
        "data",
        "model",
        "learning",
        "validation",
        "solver",
        "limits",
        "trainer",
    ]
    return set(values) == set(sections) and all(isinstance(values[x], dict) for x in sections[3:])


def _merge(base: Any, values: Any, source: str) -> Any:
    # One key at a time, because not every error of OmegaConf knows its key.
    for key, value in values.items():
        if value is None and isinstance(base.get(str(key)), DictConfig):
            continue  # an empty section
        if key == "data" and isinstance(value, dict):  # one path needs no brackets
            value = {k: [v] if k in SPLITS and isinstance(v, str) else v for k, v in value.items()}
        try:
            base = OmegaConf.merge(base, {key: value})
        except (OmegaConfBaseException, TypeError, ValueError) as error:
            key = getattr(error, "full_key", None) or key
            raise InputError(f"{source}: {key}: {str(error).splitlines()[0]}") from None
    return base


def _finish(merged: Any, overrides: Sequence[str], source: str) -> Config:
    for item in overrides:
        try:
            values = OmegaConf.to_container(OmegaConf.from_dotlist([item]))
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
