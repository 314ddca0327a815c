"""A trained policy, and SIW^π(k): run IW(k), let the policy pick a subgoal, and repeat."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import torch

from lightning_sketch.errors import GaveUp
from lightning_sketch.policy.encoding import Encoder
from lightning_sketch.policy.network import Network
from lightning_sketch.search.iw import IW, Tree
from lightning_sketch.search.serialization import Result, Step, serialize
from lightning_sketch.search.task import State, Task
from lightning_sketch.settings import Config, Solver

TIE = 1e-4  # equal candidates differ by rounding, which must not decide between them


@dataclass(frozen=True)
class Policy:
    network: Network
    config: Config

    def solve(
        self,
        task: Task,
        solver: Solver | None = None,
        time_limit: float | None = None,
        progress: bool = False,
        seed: int = 0,
    ) -> Result:
        """Run SIW^π(k), with the policy's own solver settings unless others are given."""
        vocabulary, solver = self.network.layout.vocabulary, solver or self.config.solver
        vocabulary.check(task.domain)
        with one_thread(), torch.inference_mode():
            step = partial(self._step, task, solver, seed)
            result = serialize(task, step, solver, time_limit, progress)
        if not result.solved and (unseen := vocabulary.unseen_goals(task.problem)):
            note = f"the policy cannot see goals on {', '.join(unseen)}, as training had none"
            return replace(result, reason=f"{result.reason}; {note}")
        return result

    def _step(self, task: Task, solver: Solver, seed: int) -> Step:
        config, layout = self.config, self.network.layout
        order = layout.vocabulary.actions
        iw = IW(task, config.width, abstract=config.abstract, symmetry=solver.symmetry, order=order)
        encoder, rng = Encoder(layout, task), np.random.default_rng(seed)
        visited: set[bytes] = set()

        def step(state: State) -> tuple[Tree, int, float]:
            if state.tobytes() in visited and solver.select != "sample":
                raise GaveUp("the policy runs in a cycle")
            visited.add(state.tobytes())
            tree = iw(state)
            if not len(tree):
                raise GaveUp("the policy reached a state that no action changes")
            logits = self.network(*encoder.observe([tree]))[0]
            allowed = logits.numpy().copy()
            while allowed.max() > -np.inf:
                # The best goes first, as `nearest` measures its margin from the best unvisited.
                for choice in int(allowed.argmax()), select(allowed, tree.depth, solver, rng):
                    if solver.cycle_prevention and tree.state(choice).tobytes() in visited:
                        allowed[choice] = -np.inf
                        break
                else:
                    return tree, choice, float(logits.softmax(0)[choice])
            raise GaveUp("every candidate has been a subgoal before")

        return step


def select(logits: np.ndarray, depths: np.ndarray, solver: Solver, rng: np.random.Generator) -> int:
    """The candidate to move to. Ties go to the first, which is the shallowest."""
    if solver.select == "sample":
        return int((logits + rng.gumbel(size=len(logits))).argmax())
    if solver.select == "nearest":
        good = logits >= logits.max() - solver.margin
        logits = np.where(good & (depths == depths[good.argmax()]), logits, -np.inf)
    return int((logits >= logits.max() - TIE).argmax())


@contextmanager
def one_thread() -> Iterator[None]:
    """These tensors are too small for threads to pay, and one thread makes results repeatable."""
    before = torch.get_num_threads()
    torch.set_num_threads(1)
    try:
        yield
    finally:
        torch.set_num_threads(before)
