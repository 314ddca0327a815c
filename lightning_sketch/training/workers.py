"""The DataLoader's workers: processes that make batches beside the optimiser."""

import io
import multiprocessing
import os
import pickle
import signal
import sys
import threading
from typing import Any

import torch

MOST_WORKERS = 2  # On a CPU, making a batch takes less time than the step does.


def batch_workers(threads: int) -> int:
    """Workers are forked. That is safe only on Linux, and a pool's own worker may not do it."""
    can_fork = sys.platform == "linux" and not multiprocessing.current_process().daemon
    return min(threads - 1, MOST_WORKERS) if can_fork else 0


def ignore_signals(worker: int) -> None:
    """A signal to the whole job is for the main process, which saves the run and then ends us."""
    for number in signal.SIGINT, signal.SIGHUP, signal.SIGUSR1:
        signal.signal(number, signal.SIG_IGN)
    if sys.platform == "linux":
        signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGTERM])
        threading.Thread(target=_end_at_the_parents_word, daemon=True).start()


def _end_at_the_parents_word() -> None:
    while signal.sigwaitinfo([signal.SIGTERM]).si_pid != os.getppid():
        pass
    os._exit(0)


class Parcel:
    """A worker wraps its batch in this, which arrives in the main process as the batch itself.

    Otherwise torch would share each small tensor through a file, which takes as long as making it.
    """

    def __init__(self, batch: Any) -> None:
        self.stream = io.BytesIO()
        _TensorsByValue(self.stream, pickle.HIGHEST_PROTOCOL).dump(batch)

    def __reduce__(self) -> tuple:
        return pickle.loads, (self.stream.getvalue(),)


class _TensorsByValue(pickle.Pickler):
    def reducer_override(self, value: Any) -> Any:
        if type(value) is torch.Tensor:
            return torch.from_numpy, (value.numpy(),)
        return NotImplemented
