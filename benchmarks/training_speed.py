"""This prints how many states a config trains on in a second, as `fit` itself logs it.

    python -m benchmarks.training_speed CONFIG STEPS [key=value ...]

A step includes sampling, IW(k), batching, both passes and the optimiser. Validation is left out.
"""

import sys
import tempfile

from tensorboard.backend.event_processing.event_accumulator import EventAccumulator

from lightning_sketch import fit, load_config

BRIEF_VALIDATION = ["validation.starts=1", "validation.seconds=1"]


def states_per_second(config: str, steps: str, *settings: str) -> float:
    overrides = [f"learning.steps={steps}", *BRIEF_VALIDATION, *settings]
    with tempfile.TemporaryDirectory() as folder:
        fit(load_config(config, overrides), folder)
        return EventAccumulator(folder).Reload().Scalars("train/states_per_second")[-1].value


if __name__ == "__main__":
    print(f"{states_per_second(*sys.argv[1:]):.4g} states a second")
