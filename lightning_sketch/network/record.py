"""What a checkpoint records of its network. Reading it needs no torch."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class NetworkRecord:
    """A record holds what checks.py found. The defaults are for a checkpoint that has none."""

    name: str = ""  # "module.Class", or nothing for ours. It is shown, and never imported.
    compiled: bool = True  # the compiled twin, if there is one for these settings, gave its logits
    merges: bool | None = None  # merging changed no logit; None: no state has put that to the test
    probe: dict[str, Any] | None = None  # a small state, with the logits that torch gave for it
    layers: list[str] | None = (
        None  # the classes of its modules, which must do if there is no probe
    )
