"""Making and running a network of either kind: ours, or any `nn.Module` over `HeteroData`."""

import inspect
import pkgutil
import sys
from collections.abc import Callable, Mapping, Sequence
from copy import deepcopy
from pathlib import Path
from typing import Any

import numpy as np
import torch
from torch import Tensor, nn
from torch_geometric.data import Batch, HeteroData

from lightning_sketch.config.settings import Config
from lightning_sketch.encoding.layout import Layout
from lightning_sketch.encoding.observation import Deltas, stack_deltas, stack_graphs
from lightning_sketch.encoding.vocabulary import Vocabulary
from lightning_sketch.network.network import Network, Output, on_device, one_thread
from lightning_sketch.runtime.errors import InputError

# None is our own network, and a string is "module.Class".
NetworkSource = Callable[[Vocabulary], nn.Module] | nn.Module | str | None


def make_network(
    config: Config, vocabulary: Vocabulary, network: NetworkSource = None
) -> nn.Module:
    """Build a network for the vocabulary. One that is built already is copied."""
    if network is None:
        return Network(Layout(vocabulary, config), config)
    if isinstance(network, nn.Module):
        return deepcopy(network)
    build = import_network(network) if isinstance(network, str) else network
    name = network if isinstance(network, str) else getattr(build, "__name__", build)
    try:
        inspect.signature(build).bind(vocabulary)
    except TypeError as error:
        raise InputError(f"network {name}: cannot build it from a vocabulary: {error}") from None
    built = build(vocabulary)
    if not isinstance(built, nn.Module):
        raise InputError(f"network {name}: it must give a torch.nn.Module, not {built!r}")
    return built


def import_network(name: str) -> Callable[[Vocabulary], nn.Module]:
    """Import "module.Class". The module may be in the working folder, as with `python -m`."""
    folder = str(Path.cwd())
    if folder not in sys.path:
        sys.path.append(folder)  # It stays, for the module's later imports and for workers.
    try:
        build = pkgutil.resolve_name(name)
    except Exception as error:  # the module's own code can raise any kind
        cause = f"{type(error).__name__}: {error}"
        raise InputError(f"network {name}: cannot import it as module.Class: {cause}") from error
    if not callable(build):
        raise InputError(f"network {name}: it is not a class; give it as module.Class")
    return build


def name_of(network: nn.Module) -> str:
    """Return "module.Class", or "" for the built-in `Network`. A subclass of it has a name."""
    kind = type(network)
    return "" if kind is Network else f"{kind.__module__}.{kind.__qualname__}"


def frozen_copy(network: nn.Module) -> nn.Module:
    """Copy a network as a policy runs it: on the CPU, in single precision, and not in training."""
    copy = deepcopy(network).to("cpu", torch.float32).eval()
    copy.zero_grad()
    return copy


def weights_of(network: nn.Module) -> dict[str, np.ndarray]:
    return {name: x.numpy() for name, x in network.state_dict().items()}


def set_weights(network: nn.Module, weights: Mapping[str, np.ndarray]) -> None:
    """Load a state dict of arrays. `ValueError` says that it does not fit."""
    try:
        network.load_state_dict({name: torch.tensor(x) for name, x in weights.items()})
    except RuntimeError as error:
        causes = str(error).splitlines()  # the first is a heading
        raise ValueError(causes[1 if len(causes) > 1 else 0].strip()[:200]) from None


def collate(observations: Sequence[Any], layout: Layout, candidates: bool = True) -> Any:
    """Make a batch of states of any form. Without `candidates` it may serve only for values."""
    if isinstance(observations[0], HeteroData):
        return Batch.from_data_list(list(observations))
    if not candidates:
        return on_device(stack_graphs([x.graph for x in observations], layout.slots), "cpu")
    if isinstance(observations[0], Deltas):
        return on_device(stack_deltas(observations, layout.slots), "cpu")
    return list(observations)


def run(network: nn.Module, inputs: Any, values: bool = False) -> Output:
    """Run a network on a batch. With `values`, one that gives none is refused."""
    output = network(inputs)
    if not isinstance(network, Network):
        output = _checked(output, inputs, name_of(network))
    if values and output.values is None:
        raise InputError(
            f"network {name_of(network)}: learning.critic=learned needs it to return"
            " (logits, values), with a value for each graph"
        )
    return output


def state_values(network: nn.Module, inputs: Any) -> Tensor:
    """Return V(s) as [states], for a batch that was collated without candidates."""
    if isinstance(network, Network):
        return network.values(inputs)
    values = run(network, inputs, values=True).values
    assert values is not None
    return values


def infer(network: nn.Module, layout: Layout, observation: Any) -> np.ndarray:
    """Return the logits of one state's candidates, for solving."""
    with one_thread(), torch.no_grad():
        return run(network, collate([observation], layout)).logits.float().numpy(force=True)


def _checked(returned: Any, graphs: Any, name: str) -> Output:
    """Read what a network of one's own returned. A wrong shape would broadcast unnoticed."""

    def flat(tensor: Any, count: int, what: str) -> Tensor:
        if not isinstance(tensor, Tensor) or tensor.shape not in ((count,), (count, 1)):
            found = list(tensor.shape) if isinstance(tensor, Tensor) else type(tensor).__name__
            raise InputError(f"network {name}: it must return {what}, [{count}], not {found}")
        return tensor.reshape(count)

    has_values = isinstance(returned, tuple) and len(returned) == 2
    logits, values = returned if has_values else (returned, None)
    return Output(
        logits=flat(logits, graphs["candidate"].num_nodes, "a logit for each candidate"),
        values=flat(values, graphs.num_graphs, "a value for each graph") if has_values else None,
    )
