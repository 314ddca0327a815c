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

_STORAGES = {
    "FloatStorage": "<f4",
    "DoubleStorage": "<f8",
    "HalfStorage": "<f2",
    "BFloat16Storage": "<u2",
    "LongStorage": "<i8",
    "IntStorage": "<i4",
    "ByteStorage": "u1",
    "BoolStorage": "?",
}


def load_archive(path: Path) -> Any:
    """It raises `zipfile.BadZipFile` if the file is damaged, and much else if it is foreign."""
    with zipfile.ZipFile(path) as archive:
        if archive.testzip() is not None:
            raise zipfile.BadZipFile
        (name,) = (name for name in archive.namelist() if name.endswith("/data.pkl"))
        return _Unpickler(archive, name).load()


class _Unpickler(pickle.Unpickler):
    def __init__(self, archive: zipfile.ZipFile, name: str) -> None:
        super().__init__(archive.open(name))
        self.archive, self.folder = archive, name.removesuffix(".pkl")

    def find_class(self, module: str, name: str) -> Any:
        if (module, name) == ("collections", "OrderedDict"):
            return OrderedDict
        if (module, name) == ("torch._utils", "_rebuild_tensor_v2"):
            return lambda *arguments: _view(*arguments[:4])
        if module == "torch" and name in _STORAGES:
            return _STORAGES[name]
        raise pickle.UnpicklingError(f"{module}.{name} is not allowed")

    def persistent_load(self, identifier: Any) -> np.ndarray:
        _, kind, key, *_ = identifier
        if kind not in _STORAGES.values():
            raise pickle.UnpicklingError("not a storage")
        storage = np.frombuffer(self.archive.read(f"{self.folder}/{key}"), kind)
        return (storage.astype(np.uint32) << 16).view(np.float32) if kind == "<u2" else storage


def _view(storage: np.ndarray, offset: int, shape: Any, strides: Any) -> np.ndarray:
    size = storage.itemsize  # NumPy refuses a view that reaches outside its buffer
    return np.ndarray(shape, storage.dtype, storage, offset * size, [n * size for n in strides])
