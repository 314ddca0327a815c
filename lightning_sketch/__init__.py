"""Learn how a PDDL domain breaks into subgoals, then solve large problems with IW(k).

The names in `__all__` are the public API; docs/api.md describes them. Each is imported on first
use, so that solving needs neither torch nor Lightning.
"""

from importlib import import_module
from typing import Any

_HOMES = {
    "DATA": "files",
    "IW": "search.iw",
    "GaveUp": "errors",
    "InputError": "errors",
    "Limits": "settings",
    "Solver": "settings",
    "TrainingError": "errors",
    "bfs": "search.bfs",
    "explain": "sketches.explain",
    "fit": "training.fit",
    "format_trace": "search.trace",
    "load_config": "config",
    "load_policy": "policy.checkpoint",
    "load_sketch": "sketches.rules",
    "load_task": "search.task",
    "make_config": "config",
    "siw": "search.siw",
    "siw_r": "sketches.siw_r",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module '{__name__}' has no attribute '{name}'")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
