"""Training states per second on Logistics at k = 2: the `delta` scorer against the paper's setting.

Both draw from the same problems. A step is timed whole: sampling, IW(2), batching, both passes
and Adam. `logistics_k2` is also timed inside Lightning, as `fit` runs it.
"""

import resource
import tempfile
import time

import torch
from tensorboard.backend.event_processing.event_accumulator import EventAccumulator

from lightning_sketch import fit, load_config
from lightning_sketch.training.data import SketchData
from lightning_sketch.training.module import SketchModule


def states_per_second(name: str, steps: int) -> float:
    config = load_config(name)
    data = SketchData(config)
    module = SketchModule(config, data)
    optimizer, candidates, started = module.configure_optimizers(), 0, time.perf_counter()
    for step in range(steps):
        batch = data.batch(data.draw(step))
        optimizer.zero_grad()
        module.loss(batch, step)[0].backward()
        optimizer.step()
        candidates += len(batch.successors)
    states = steps * config.learning.batch_size
    speed = states / (time.perf_counter() - started)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20
    print(f"{name}: {speed:.4g} states/s, {candidates / states:.0f} candidates each, {peak:.1f} GB")
    return speed


def inside_lightning(name: str) -> float:
    with tempfile.TemporaryDirectory() as folder:
        fit(load_config(name, ["learning.steps=250", "validation.starts=1"]), folder)
        events = EventAccumulator(folder).Reload()
        return events.Scalars("train/states_per_second")[-1].value


if __name__ == "__main__":
    torch.set_num_threads(1)
    print(f"ratio: {states_per_second('logistics_k2', 200) / states_per_second('paper', 24):.0f}")
    print(f"logistics_k2 inside Lightning: {inside_lightning('logistics_k2'):.0f} states/s")
