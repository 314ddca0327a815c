"""This prints how many states a config trains on in a second, as `fit` itself logs it.

A step includes sampling, IW(k), batching, both passes and the optimiser. Validation is left out.
"""

import tempfile
from argparse import ArgumentParser

from tensorboard.backend.event_processing.event_accumulator import EventAccumulator

from lightning_sketch import fit, load_config

BRIEF_VALIDATION = ["validation.starts=1", "validation.seconds=1"]


def states_per_second(config: str, steps: int, settings: list[str]) -> float:
    overrides = [f"learning.steps={steps}", *BRIEF_VALIDATION, *settings]
    with tempfile.TemporaryDirectory() as folder:
        fit(load_config(config, overrides), folder)
        return EventAccumulator(folder).Reload().Scalars("train/states_per_second")[-1].value


def main() -> None:
    parser = ArgumentParser(prog="python -m benchmarks.training_speed", description=__doc__)
    parser.add_argument("config")
    parser.add_argument("steps", type=int)
    parser.add_argument("settings", nargs="*", default=[], metavar="key=value")
    args = parser.parse_args()
    print(f"{states_per_second(args.config, args.steps, args.settings):.4g} states a second")


if __name__ == "__main__":
    main()
