"""Compiling every kernel of the package ahead."""

import re
from importlib import import_module

from lightning_sketch.kernels.compiling import KERNELS, compile_ahead, load
from lightning_sketch.runtime.cache import read_cached
from lightning_sketch.runtime.errors import InputError
from lightning_sketch.runtime.files import PACKAGE

_DECORATOR = re.compile(r"(?m)^@(kernel|in_place)\b")


def compile_everything() -> int:
    """Compile what the cache lacks, and return how many kernels that were."""
    modules = kernel_modules()
    for module in modules:
        import_module(f"{PACKAGE.name}.{module}")
    missing = [compiled for compiled in KERNELS.values() if not compiled._cache.stored()]
    compile_ahead(*modules)
    for compiled in missing:
        load(compiled)  # this compiles one that the other processes failed on, or shows why
        if read_cached(compiled._cache.name, *compiled._cache.keys) is None:
            cause = "no cache folder can be written, so the kernels are lost"
            raise InputError(f"{cause}; set NUMBA_CACHE_DIR to a folder that can")
    return len(missing)


def kernel_modules() -> list[str]:
    """List the modules that have kernels. Importing all the others would need every extra."""
    files = sorted(PACKAGE.rglob("*.py"))
    with_kernels = [file for file in files if _DECORATOR.search(file.read_text("utf-8"))]
    return [".".join(file.relative_to(PACKAGE).with_suffix("").parts) for file in with_kernels]
