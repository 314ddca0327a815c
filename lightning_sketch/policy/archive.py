"""Reading what `torch.save` wrote, without torch. Tensors come back as NumPy arrays.

The pickle may name nothing but a dict, a storage type and the function that builds a tensor, and
each of these is replaced by our own. So a file cannot run code.
"""

import pickle
import zipfile
from collections import OrderedDict
from pathlib import Path
from typing import Any

import numpy as np

_BFLOAT16 = "<u2"  # which NumPy lacks: it is the upper half of a float32
_STORAGES = {
    "FloatStorage": "<f4",
    "DoubleStorage": "<f8",
    "HalfStorage": "<f2",
    "BFloat16Storage": _BFLOAT16,
    "LongStorage": "<i8",
    "IntStorage": "<i4",
    "ByteStorage": "u1",
    "BoolStorage": "?",
}


def load_archive(path: Path) -> Any:
    """Read a file. A damaged one raises `zipfile.BadZipFile`, and a foreign one much else."""
    with zipfile.ZipFile(path) as archive:
        if archive.testzip() is not None:
            raise zipfile.BadZipFile
        (name,) = (name for name in archive.namelist() if name.endswith("/data.pkl"))
        return _Unpickler(archive, name).load()


class _Unpickler(pickle.Unpickler):
    def __init__(self, archive: zipfile.ZipFile, name: str) -> None:
        super().__init__(archive.open(name))
        self.archive = archive
        self.folder = name.removesuffix(".pkl")  # which has a file for each storage

    def find_class(self, module: str, name: str) -> Any:
        if (module, name) == ("collections", "OrderedDict"):
            return OrderedDict
        if (module, name) == ("torch._utils", "_rebuild_tensor_v2"):
            return _view
        if module == "torch" and name in _STORAGES:
            return _STORAGES[name]
        raise pickle.UnpicklingError(f"{module}.{name} is not allowed")

    def persistent_load(self, identifier: Any) -> np.ndarray:
        _, kind, key, *_ = identifier
        if kind not in _STORAGES.values():
            raise pickle.UnpicklingError("not a storage")
        storage = np.frombuffer(self.archive.read(f"{self.folder}/{key}"), kind)
        if kind == _BFLOAT16:
            return (storage.astype(np.uint32) << 16).view(np.float32)
        return storage


def _view(storage: np.ndarray, offset: int, shape: Any, strides: Any, *_: Any) -> np.ndarray:
    """Build a tensor's array. NumPy refuses a view that reaches outside its storage."""
    size = storage.itemsize
    return np.ndarray(shape, storage.dtype, storage, offset * size, [n * size for n in strides])
