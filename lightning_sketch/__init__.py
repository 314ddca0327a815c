"""Learn how a PDDL domain breaks into subgoals, then solve large problems with IW(k).

The names in `__all__` are the public API; docs/api.md describes them. Each is imported on first
use, so that searching needs no torch and solving no Lightning.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from lightning_sketch.analysis.explain import explain
    from lightning_sketch.config import load_config, make_config
    from lightning_sketch.errors import GaveUp, InputError, TrainingError
    from lightning_sketch.files import DATA
    from lightning_sketch.planning.bfs import bfs
    from lightning_sketch.planning.iw import IW
    from lightning_sketch.planning.siw import siw, siw_r
    from lightning_sketch.planning.sketch import load_sketch
    from lightning_sketch.planning.task import load_task
    from lightning_sketch.planning.trace import format_trace
    from lightning_sketch.policy.checkpoint import load_policy
    from lightning_sketch.settings import Limits, Solver
    from lightning_sketch.training.fit import fit

__all__ = [
    "DATA",
    "IW",
    "GaveUp",
    "InputError",
    "Limits",
    "Solver",
    "TrainingError",
    "bfs",
    "explain",
    "fit",
    "format_trace",
    "load_config",
    "load_policy",
    "load_sketch",
    "load_task",
    "make_config",
    "siw",
    "siw_r",
]

_MODULES = {
    "analysis.explain": ["explain"],
    "config": ["load_config", "make_config"],
    "errors": ["GaveUp", "InputError", "TrainingError"],
    "files": ["DATA"],
    "planning.bfs": ["bfs"],
    "planning.iw": ["IW"],
    "planning.siw": ["siw", "siw_r"],
    "planning.sketch": ["load_sketch"],
    "planning.task": ["load_task"],
    "planning.trace": ["format_trace"],
    "policy.checkpoint": ["load_policy"],
    "settings": ["Limits", "Solver"],
    "training.fit": ["fit"],
}


def __getattr__(name: str) -> Any:
    for module, names in _MODULES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module '{__name__}' has no attribute '{name}'")
