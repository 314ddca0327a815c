"""A checkout of the project is run through its command line, in a process of its own."""

import hashlib
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

HOME = Path(__file__).resolve().parent.parent
PRODUCT = ["lightning_sketch", "conf", "data"]  # a change elsewhere cannot change a result


class Usage(NamedTuple):
    seconds: float
    megabytes: float  # at the peak


class Checkout:
    """It compiles its kernels into `cache`, or without one into its own package."""

    def __init__(self, folder: Path, cache: str | None) -> None:
        self.folder = folder.resolve()
        self.commit = self._commit()
        # Earlier commits used one core, and had no option for it.
        self.has_threads = (self.folder / "lightning_sketch/runtime/cores.py").exists()
        self.environment = os.environ | {"PYTHONPATH": str(self.folder)}
        self.environment.pop("NUMBA_CACHE_DIR", None)
        if cache:
            self.environment["NUMBA_CACHE_DIR"] = cache

    def run(self, words: Sequence[object]) -> Usage:
        """A command that fails ends the benchmark, with the command's messages."""
        # -P keeps a package in the working folder from hiding the checkout's.
        command = [sys.executable, "-P", "-m", "lightning_sketch", *map(str, words)]
        started = time.perf_counter()
        with tempfile.TemporaryFile("w+") as log:
            with subprocess.Popen(command, env=self.environment, stdout=log, stderr=log) as process:
                _, status, usage = os.wait4(process.pid, 0)
            if status:
                log.seek(0)
                raise SystemExit(f"{' '.join(command)}\n{log.read()}")
        return Usage(time.perf_counter() - started, usage.ru_maxrss / 1024)

    def _commit(self) -> str:
        """This is the last commit that changed the product, with a digest of any changes since.

        So rows can be committed while a benchmark runs, and it still counts as one measurement.
        """
        commit = self._git("log", "-1", "--format=%h", "--abbrev=7").decode().strip()
        changes = self._git("diff", "HEAD")
        if changes:
            return f"{commit}-dirty-{hashlib.sha256(changes).hexdigest()[:4]}"
        return commit

    def _git(self, *words: str) -> bytes:
        return subprocess.check_output(["git", *words, "--", *PRODUCT], cwd=self.folder)
