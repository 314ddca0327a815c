"""The three ways in which a policy gives logits: the compiled twin, torch, or any function."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from lightning_sketch.encoding.layout import Layout
from lightning_sketch.encoding.observation import Form
from lightning_sketch.network.forward import Forward
from lightning_sketch.runtime.errors import InputError
from lightning_sketch.tasks.facts import State
from lightning_sketch.tasks.task import Task
from lightning_sketch.width.tree import Tree

ScoreFunction = Callable[[Task, State, Tree], Any]  # it gives a number for each candidate


@dataclass(frozen=True)
class Score:
    """A score takes one state in its `form`, and gives the logits of the state's candidates."""

    form: Form
    logits: Callable[[Any], np.ndarray]

    def __call__(self, observation: Any) -> np.ndarray:
        return self.logits(observation)


def twin_score(layout: Layout, weights: Mapping[str, np.ndarray]) -> Score:
    return Score(Form.MERGED, Forward(layout, weights))


def torch_score(network: Any, layout: Layout, merges: bool) -> Score:
    # torch is slow to import, and a compiled policy does without it.
    from lightning_sketch.network.network import Network
    from lightning_sketch.network.running import infer, name_of

    logits = partial(infer, network, layout)
    if isinstance(network, Network):
        return Score(Form.MERGED if merges else Form.WHOLE, logits)
    return Score(Form.HETERO, partial(_network_logits, logits, f"network {name_of(network)}"))


def function_score(function: ScoreFunction) -> Score:
    return Score(Form.TREE, partial(_function_logits, function))


def _network_logits(logits: Callable[[Any], np.ndarray], name: str, graph: Any) -> np.ndarray:
    return _comparable(logits(graph), name)


def _function_logits(function: ScoreFunction, tree: Tree) -> np.ndarray:
    name = "the policy's function"
    scores = function(tree.task, tree.root, tree)
    logits = np.array(scores.tolist() if hasattr(scores, "tolist") else scores, np.float64)
    if logits.shape != (len(tree),):
        wanted = f"a score for each candidate, [{len(tree)}]"
        raise InputError(f"{name}: it must return {wanted}, not {list(logits.shape)}")
    return _comparable(logits, name)


def _comparable(logits: np.ndarray, name: str) -> np.ndarray:
    """Refuse logits that have no softmax. Minus infinity rules a candidate out."""
    if not (logits < np.inf).all():
        raise InputError(f"{name}: it gave a score of {logits.max()}")
    return logits
