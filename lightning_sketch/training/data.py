"""The LightningDataModule: sampled states with their IW(k) candidates, and what those are worth.

The states come from the whole problems, focused problems and plans that problems.py describes.
"""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import pytorch_lightning as pl
import torch
from torch import Tensor
from torch.utils.data import DataLoader, DistributedSampler

from lightning_sketch.config.settings import Config, check_number, checked, flatten
from lightning_sketch.encoding.observation import Form
from lightning_sketch.encoding.vocabulary import Vocabulary
from lightning_sketch.kernels import bundles
from lightning_sketch.kernels.compiling import compile_ahead
from lightning_sketch.network.checks import training_form
from lightning_sketch.network.network import Output, on_device
from lightning_sketch.network.running import collate
from lightning_sketch.runtime.clock import Budget
from lightning_sketch.runtime.errors import InputError
from lightning_sketch.tasks.task import Task
from lightning_sketch.training.problems import Problems, Record
from lightning_sketch.training.sources.enumerated import Instance
from lightning_sketch.training.sources.plans import Demonstration
from lightning_sketch.training.workers import Parcel, ignore_signals

GROUP = 4  # without focused problems, so many states in a row are drawn from one problem
FAILURE_WEIGHT = 2  # a problem cut at a failure is drawn this many times as often as another
WHOLE_WEIGHT = 10  # a whole problem is drawn at most this many times as often as a focused one
NUMERIC_SHARE = 0.5  # at least, for a numeric domain's plans, as only they have large gaps
EXAMPLES = 8  # enough for several problems, and few enough to check at each validation

# These decide what a batch means, so the module's config and the data's must agree on them.
SHARED_SETTINGS = (
    "width",
    "abstract",
    "relevance",
    "model.",
    "learning.action_cost",
    "learning.cost_share",
)


class Sample(NamedTuple):
    """A sample is a state to train on."""

    instance: Instance | Demonstration
    number: int  # of the state
    blind: bool = False  # it comes without its relaxed plan, as in a task too large to ground


class Origins(NamedTuple):
    """These say where a batch comes from, in numbers that can pass between processes."""

    batch: int  # its number in the run
    sources: list[int]  # [states]: the place of each one's problem in `Problems.sources`
    blind: list[bool]  # [states]
    successors: np.ndarray  # [candidates]: the state number in its problem, or -1 in a plan


class States(NamedTuple):
    """A batch holds states. Each tensor has a row per candidate, whatever the network.

    `q` is Q* within an enumerated problem. For a state of a plan it is an estimate from the rest
    of that plan, and a dead end is marked only in a numeric task, where the relaxation proves it.
    """

    inputs: Any  # what the network reads
    size: int  # the number of states
    state: Tensor  # the state that the candidate belongs to, in ascending order
    cost: Tensor  # of the jump to it
    q: Tensor  # that cost plus the least from there to a goal; infinite at a dead end
    goal: Tensor
    dead_end: Tensor
    origins: Origins
    output: Output | None = None  # all that the network gave, once it has run


class SketchData(pl.LightningDataModule):
    """It makes a run's problems, and draws batches from them without end.

    An epoch is `validation.every` steps. A batch depends only on its number, its rank and the
    seed, so a run is the same with any `num_workers` and `threads`, and after resuming.
    """

    def __init__(
        self, config: Config, num_workers: int = 0, tasks: Sequence[Task] = (), threads: int = 1
    ) -> None:
        """Any `tasks` are trained on in place of the config's files.

        The workers are processes, which make batches. The `threads` make problems, and validate.
        """
        super().__init__()
        check_number("num_workers", num_workers, 0, whole=True)
        check_number("threads", threads, 1, whole=True)
        self.threads = threads
        self.config = checked(config)
        self.num_workers = num_workers
        self.tasks = tasks
        self.form = Form.WHOLE  # in which the network reads states; `train_dataloader` chooses it
        self.seconds = 0.0  # that making the problems took
        self.restored_step = 0  # of the checkpoint that is being resumed
        self.examples: list[Any] = []  # states on which a network's fast paths are checked
        self._problems: Problems | None = None

    def __getstate__(self) -> dict[str, Any]:
        """Leave out the problems, which a spawned process makes again in `setup`."""
        return vars(self) | {"_problems": None}

    @property
    def problems(self) -> Problems:
        return self._problems or self.make_problems()

    @property
    def vocabulary(self) -> Vocabulary:
        """This is what a network must know of the domain. Asking for it sets the data up."""
        return self.problems.vocabulary

    def setup(self, stage: str = "fit") -> None:
        """Make the problems, in the vocabulary of the Trainer's module if there is one."""
        if self.trainer is None:
            self._problems = self.problems
            return
        module: Any = self.trainer.lightning_module
        _check_agreement(self.config, module.config)
        if self.trainer.strategy.broadcast(module.vocabulary) != module.vocabulary:
            raise InputError("the ranks read different problems in time; raise learning.minutes")
        if self._problems is None or self.vocabulary != module.vocabulary:
            self.make_problems(module.vocabulary)
        self.restored_step = 0

    def make_problems(
        self, vocabulary: Vocabulary | None = None, record: Record | None = None
    ) -> Problems:
        """Make new problems, or those of a `record`. The vocabulary is by default their own."""
        if not (record and self._problems and self._problems.are_just(record)):
            compile_ahead(*bundles.TRAINING)
            budget = Budget(60 * self.config.learning.minutes)
            self._problems = Problems(
                self.config, vocabulary, record, budget, self.tasks, self.threads
            )
            self.seconds = budget.spent
            samples = self.draw(0, size=EXAMPLES * GROUP)[::GROUP]
            self.examples = [x.guide.example(x.tree(number), blind) for x, number, blind in samples]
        return self._problems

    def train_dataloader(self) -> DataLoader[States]:
        if self.trainer:
            network: Any = self.trainer.lightning_module.network
            self.form = training_form(network, self.examples)
        return DataLoader(
            self,  # type: ignore[arg-type]
            batch_size=None,
            sampler=_Epoch(self),
            collate_fn=Parcel if self.num_workers else _as_it_is,
            num_workers=self.num_workers,
            # Workers are forked anew for each epoch, and so have the problems mined since.
            multiprocessing_context="fork" if self.num_workers else None,
            worker_init_fn=ignore_signals,
            generator=torch.Generator(),  # or each epoch would draw from torch's own
        )

    def val_dataloader(self) -> range:
        """Give Lightning's validation loop one turn, in which `SIWValidation` runs the policy."""
        return range(1)

    def transfer_batch_to_device(self, batch: Any, device: Any, dataloader_idx: int) -> Any:
        if not isinstance(batch, States):
            return batch
        tensors: dict[str, Any] = {
            name: x.to(device) for name, x in batch._asdict().items() if torch.is_tensor(x)
        }
        return batch._replace(inputs=on_device(batch.inputs, device), **tensors)

    def __getitem__(self, key: tuple[int, int]) -> States:
        number, rank = key
        return self.batch(self.draw(number, rank), number)

    def draw(self, number: int, rank: int = 0, size: int | None = None) -> list[Sample]:
        """Draw the states of a batch: each a problem, then a group of its states, then a state.

        A problem's groups are those of `learning.sampling`, such as its states at each distance
        from the goal. `GROUP` is unrelated. Dead ends and goals are candidates, but never drawn.
        """
        learning = self.config.learning
        size = size or learning.batch_size
        rng = np.random.default_rng([self.config.seed, rank, number])
        anywhere, failures = self.problems.drawable()
        whole: Sequence[Instance | Demonstration] = [*self.problems.train, *self.problems.plans]
        focused = anywhere + FAILURE_WEIGHT * failures
        whole_share = 1.0
        if focused:
            # Without the second bound, a few tiny whole problems would get too many samples.
            whole_share = min(1 - self.config.focus.share, WHOLE_WEIGHT * len(whole) / len(focused))
            if self.problems.vocabulary.functions and self.problems.plans:
                whole_share = max(whole_share, NUMERIC_SHARE)

        # Each sample has a uniform number for each of its five choices.
        places = rng.random((size, 3)).tolist()
        coins = rng.random((size, 2)).tolist()
        drawn = []
        for row in range(size):
            instance_place, group_place, state_place = places[row]
            whole_coin, blind_coin = coins[row]
            if focused or row % GROUP == 0:
                instance = _at(whole if whole_coin < whole_share else focused, instance_place)
            group = _at(instance.groups, group_place)
            state = int(_at(group, state_place))
            drawn.append(Sample(instance, state, blind=blind_coin < learning.blind))
        return drawn

    def batch(self, samples: list[Sample], number: int = 0) -> States:
        """Run IW(k) from each state, and encode it with its candidates."""
        observations = []
        successors = []
        costs = []
        values = []
        for instance, state, blind in samples:
            tree = instance.tree(state)
            observations.append(instance.guide.observe(tree, blind, self.form))
            numbers, known = instance.outcomes(state, tree)
            successors.append(numbers)
            costs.append(instance.costs(tree))
            values.append(known)

        cost = torch.from_numpy(np.concatenate(costs)).float()
        value = torch.from_numpy(np.concatenate(values)).float()
        sources = self.problems.sources()
        return States(
            inputs=collate(observations, self.problems.layout),
            size=len(samples),
            state=torch.from_numpy(np.arange(len(samples)).repeat([len(x) for x in values])),
            cost=cost,
            q=cost + value,
            goal=value == 0,
            dead_end=value.isinf(),
            origins=Origins(
                batch=number,
                sources=[sources.index(sample.instance) for sample in samples],
                blind=[sample.blind for sample in samples],
                successors=np.concatenate(successors),
            ),
        )

    def reached(self, origins: Origins, chosen: list[int]) -> Any:
        """Encode one chosen candidate of each state as a state itself, for the learned critic."""
        sources = self.problems.sources()
        states = origins.successors[chosen].tolist()
        observations = []
        for source, state, blind in zip(origins.sources, states, origins.blind, strict=True):
            instance = sources[source]
            observations.append(instance.guide.observe(instance.tree(state), blind, self.form))
        return collate(observations, self.problems.layout, candidates=False)


class _Epoch(DistributedSampler[tuple[int, int]]):
    """It numbers this rank's batches from the present step on.

    It is a DistributedSampler only so that Lightning does not wrap it in one on several devices.
    """

    def __init__(self, data: SketchData) -> None:
        self.data = data
        self.epoch = 0  # which counts only where there is no Trainer

    def __len__(self) -> int:
        trainer = self.data.trainer
        steps = self.data.config.validation.every
        return epoch_length(trainer, steps) if trainer else steps

    def __iter__(self) -> Iterator[tuple[int, int]]:
        trainer = self.data.trainer
        first = self.epoch * len(self)
        rank = 0
        if trainer:
            step = max(trainer.global_step, self.data.restored_step)
            first = step * trainer.accumulate_grad_batches
            rank = trainer.global_rank
        else:
            self.epoch += 1
        for number in range(first, first + len(self)):
            yield number, rank


def epoch_length(trainer: pl.Trainer, steps: int) -> int:
    """Count the batches of an epoch of so many steps, unless the Trainer gives their number."""
    if isinstance(trainer.limit_train_batches, int):
        return trainer.limit_train_batches
    return steps * trainer.accumulate_grad_batches


def data_of(trainer: pl.Trainer) -> SketchData:
    data = trainer.datamodule  # type: ignore[attr-defined]
    if not isinstance(data, SketchData):
        raise InputError("give the Trainer the SketchData itself, as in trainer.fit(module, data)")
    return data


def _check_agreement(of_data: Config, of_module: Config) -> None:
    theirs = flatten(of_module)
    for key, value in flatten(of_data).items():
        if key.startswith(SHARED_SETTINGS) and value != theirs[key]:
            raise InputError(f"{key}: is {value} for the data, but {theirs[key]} for the module")


def _at(items: Sequence[Any] | np.ndarray, place: float) -> Any:
    """Return the item at a place between 0 and 1."""
    return items[int(place * len(items))]


def _as_it_is(batch: Any) -> Any:
    return batch
