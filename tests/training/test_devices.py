"""There is no GPU here, so tensors that claim to be on another device stand in for one."""

from types import SimpleNamespace

import pytest
import torch
from support import FIXTURES
from torch.utils._python_dispatch import TorchDispatchMode
from torch.utils._pytree import tree_leaves, tree_map_only

from lightning_sketch.config.loading import make_config
from lightning_sketch.training.data import SketchData
from lightning_sketch.training.module import SketchModule

DEVICE, COPY = torch.device("meta"), torch.ops.aten._to_copy.default


class Far(torch.Tensor):
    """Unlike torch's fake tensors it has values, on which the network's shapes depend."""

    __torch_function__ = torch._C._disabled_torch_function_impl

    def __new__(cls, near):
        layout = {"strides": near.stride(), "dtype": near.dtype, "device": DEVICE}
        far = cls._make_wrapper_subclass(cls, near.shape, **layout)
        far.near = near
        return far

    @classmethod
    def __torch_dispatch__(cls, *_):
        raise AssertionError("used outside the mode")

    def tolist(self):
        return self.near.tolist()


class Strictly(TorchDispatchMode):
    """Only a copy takes data to the device or back, and nothing else is computed off it."""

    def __torch_dispatch__(self, operator, types, arguments=(), options=None):
        options = dict(options or {})
        tensors = [x for x in tree_leaves([arguments, options]) if isinstance(x, torch.Tensor)]
        is_far = any(isinstance(x, Far) for x in tensors)
        if options.get("device"):
            is_far, options["device"] = options["device"] == DEVICE, torch.device("cpu")
        if operator is not COPY:
            assert not is_far or all(isinstance(x, Far) or not x.dim() for x in tensors), operator
        near, options = tree_map_only(Far, lambda x: x.near, (arguments, options))
        result = operator(*near, **options)
        if operator._schema.is_mutable:
            return arguments[0]
        return tree_map_only(torch.Tensor, Far, result) if is_far else result


@pytest.mark.parametrize(
    "settings",
    [
        "model.scorer=delta learning.critic=exact",
        "model.scorer=delta learning.critic=learned learning.caution=1 model.long_edges=false",
        "model.scorer=per_state learning.critic=learned model.chunk=60",
        "model.scorer=per_state learning.critic=exact",
    ],
)
def test_a_training_step_stays_on_the_modules_device(settings):
    folder, small = FIXTURES / "paint", ["model.layers=2", "learning.batch_size=4"]
    settings = [*settings.split(), *small, "focus.problems=0", "focus.failures=0"]
    config = make_config(folder / "domain.pddl", [folder / "train"], settings)
    data = SketchData(config)
    module = SketchModule(config, data.vocabulary)
    module.trainer = SimpleNamespace(datamodule=data, global_rank=0, training=False)
    batch = data[0, 0]
    expected = module.batch_loss(batch)[0].item()
    with Strictly():
        module.to(DEVICE)
        loss, _ = module.batch_loss(data.transfer_batch_to_device(batch, DEVICE, 0))
        loss.backward()
        with pytest.raises(AssertionError):
            module.batch_loss(batch)
    assert loss.near.item() == pytest.approx(expected, abs=1e-5)
    assert module.network.gnn.embed.weight.grad.near.abs().sum() > 0
