"""Reading what `torch.save` wrote, without torch. Tensors come back as NumPy arrays.

Nothing that the pickle names is imported. A dict, a storage type and the function that builds a
tensor are replaced by our own, and anything else by an inert `Foreign`. So a file cannot run code.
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
    "ShortStorage": "<i2",
    "CharStorage": "i1",
    "ByteStorage": "u1",
    "BoolStorage": "?",
}


class Foreign:
    """This stands for a class or function that the file names, and for whatever that would make."""

    def __init__(self, *_: Any, **__: Any) -> None:
        pass

    __setstate__ = __setitem__ = append = extend = __init__  # by which pickle fills an object


def holds_foreign(value: Any) -> bool:
    if isinstance(value, dict):
        return holds_foreign(list(value.items()))
    if isinstance(value, list | tuple):
        return any(map(holds_foreign, value))
    return value is Foreign or isinstance(value, Foreign)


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
        return Foreign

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
