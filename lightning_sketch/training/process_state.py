"""The state of the whole process that training changes, and gives back to its caller."""

import logging
import os
import signal
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

import torch

# Lightning's tips about workers, accelerators and endless epochs do not apply here. A profile and
# a model's summary are logged only when they were asked for.
_LOG_LEVELS = {
    "pytorch_lightning": logging.ERROR,
    "lightning_fabric": logging.ERROR,
    "pytorch_lightning.profilers": logging.INFO,
    "pytorch_lightning.callbacks.model_summary": logging.INFO,
}
_CUBLAS = "CUBLAS_WORKSPACE_CONFIG"


@contextmanager
def borrowed_process() -> Iterator[None]:
    """Let a Trainer run quietly in the block, and undo what it does to the process."""
    with _quiet_lightning(), _signal_handlers_kept(), _torch_flags_kept():
        yield


@contextmanager
def no_subnormals() -> Iterator[None]:
    """Count numbers under 1e-38 as zero.

    A candidate of negligible probability has such gradients. They move no weight, and a CPU can
    take ten times as long over the step.
    """
    was_flushing = sys.float_info.min / 2 == 0  # torch has no way to ask
    torch.set_flush_denormal(True)
    try:
        yield
    finally:
        torch.set_flush_denormal(was_flushing)


@contextmanager
def _quiet_lightning() -> Iterator[None]:
    before = {name: logging.getLogger(name).level for name in _LOG_LEVELS}
    _set_log_levels(_LOG_LEVELS)
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="pytorch_lightning|lightning_fabric")
            yield
    finally:
        _set_log_levels(before)


def _set_log_levels(levels: dict[str, int]) -> None:
    for name, level in levels.items():
        logging.getLogger(name).setLevel(level)


@contextmanager
def _signal_handlers_kept() -> Iterator[None]:
    """Lightning restores only some handlers, and after Ctrl-C leaves it ignored."""
    before = {number: signal.getsignal(number) for number in signal.valid_signals()}
    try:
        yield
    finally:
        for number, handler in before.items():
            if handler is not None and signal.getsignal(number) != handler:
                signal.signal(number, handler)


@contextmanager
def _torch_flags_kept() -> Iterator[None]:
    """The Trainer's `deterministic` and `benchmark` set these for good."""
    deterministic = torch.are_deterministic_algorithms_enabled()
    warn_only = torch.is_deterministic_algorithms_warn_only_enabled()
    benchmark = torch.backends.cudnn.benchmark
    workspace = os.environ.get(_CUBLAS)
    try:
        yield
    finally:
        # Setting the mode imports torch's compiler, which takes a second.
        if (deterministic, warn_only) != (
            torch.are_deterministic_algorithms_enabled(),
            torch.is_deterministic_algorithms_warn_only_enabled(),
        ):
            torch.use_deterministic_algorithms(deterministic, warn_only=warn_only)
        torch.backends.cudnn.benchmark = benchmark
        if workspace is None:
            os.environ.pop(_CUBLAS, None)
        else:
            os.environ[_CUBLAS] = workspace
