"""A state of any form as plain lists and dicts of arrays, which a checkpoint can hold."""

from typing import Any

import numpy as np
import torch
from torch_geometric.data import HeteroData

from lightning_sketch.encoding.merging import Classes
from lightning_sketch.encoding.observation import (
    Changes,
    Deltas,
    Graph,
    Pairs,
    Successor,
    WholeStates,
)
from lightning_sketch.width.differences import Differences

_TUPLES = Changes, Classes, Deltas, Differences, Graph, Pairs, Successor, WholeStates


def pack(part: Any) -> Any:
    if isinstance(part, HeteroData):
        return {"kind": "HeteroData", "stores": part.to_dict()}
    if isinstance(part, tuple):
        return {"kind": type(part).__name__, "fields": [pack(field) for field in part]}
    return [pack(item) for item in part] if isinstance(part, list) else part


def unpack(part: Any) -> Any:
    if isinstance(part, list):
        return [unpack(item) for item in part]
    if not isinstance(part, dict):
        return np.asarray(part).copy()  # as a checkpoint's arrays are read-only
    if part["kind"] == "HeteroData":
        return HeteroData.from_dict(as_tensors(part["stores"]))
    (kind,) = (kind for kind in _TUPLES if kind.__name__ == part["kind"])
    return kind(*unpack(part["fields"]))


def as_tensors(part: Any) -> Any:
    """Copy nested lists and dicts, with a tensor for each array."""
    if isinstance(part, dict):
        return {key: as_tensors(value) for key, value in part.items()}
    if isinstance(part, list):
        return [as_tensors(item) for item in part]
    return torch.tensor(part) if isinstance(part, np.ndarray) else part
