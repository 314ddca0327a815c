"""Compiled kernels on disk. Numba's own cache misses a change to a helper in another file."""

import hashlib
import os
import pickle
import re
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba.core import caching, compiler, serialize
from numba.core.runtime import rtsys

from lightning_sketch.runtime.cache import read_cached, write_cached
from lightning_sketch.runtime.files import PACKAGE


class Cache(caching.NullCache):
    """This caches one kernel. An entry starts with its digest, so a damaged one is passed over."""

    def __init__(self, function: Callable[..., Any], context: Any) -> None:
        self.name = f"{function.__module__.partition('.')[2]}.{function.__name__}"
        machine = sys.version, numba.__version__, np.__version__, context.codegen().magic_tuple()
        self.keys = (
            _sources(Path(function.__code__.co_filename)),
            repr((machine, os.environ.get("NUMBA_BOUNDSCHECK"))),
        )
        self.entry = b""

    def stored(self) -> bool:
        if not self.entry:
            self._accept(read_cached(self.name, *self.keys) or b"")
        return bool(self.entry)

    def adopt(self, file: Path) -> None:
        """Take the entry that another process made, which counts where no cache can be written."""
        with suppress(OSError):
            self._accept(file.read_bytes())

    def load_overload(self, signature: Any, context: Any) -> Any:
        if not self.stored():
            return None
        rtsys.initialize(context)
        return compiler.CompileResult._rebuild(context, *pickle.loads(self.entry[32:]))

    def save_overload(self, signature: Any, result: Any) -> None:
        content = serialize.dumps(result._reduce())
        self.entry = hashlib.sha256(content).digest() + content
        write_cached(self.name, *self.keys, self.entry)

    def _accept(self, entry: bytes) -> None:
        if hashlib.sha256(entry[32:]).digest() == entry[:32]:
            self.entry = entry


@cache
def _sources(file: Path) -> str:
    """Return a digest of a file, and of all that it imports from packages with kernels."""
    text = file.read_text("utf-8")
    imported = re.findall(r"(?m)^from lightning_sketch\.(?!pddl|runtime|config)(\S+) import", text)
    paths = [PACKAGE / f"{name.replace('.', '/')}.py" for name in imported]
    return hashlib.sha256("".join([text, *map(_sources, paths)]).encode()).hexdigest()
