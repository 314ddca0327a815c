"""A policy: its settings, what it knows of its domain, and what scores its candidates.

That is a network on torch, a plain function, or the compiled twin: our network's forward pass
written again in network/forward.py, so that solving needs no torch.
"""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, fields, replace
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from lightning_sketch.config.settings import Config, Solver, check_number, from_dict
from lightning_sketch.encoding.layout import Layout
from lightning_sketch.encoding.observation import Example, Form
from lightning_sketch.encoding.vocabulary import Vocabulary
from lightning_sketch.kernels import bundles
from lightning_sketch.kernels.compiling import compile_ahead
from lightning_sketch.network.record import NetworkRecord
from lightning_sketch.pddl.model import Domain
from lightning_sketch.planner.deferred import search_or_ground
from lightning_sketch.planner.first_plan import FirstPlan
from lightning_sketch.planner.solving import solve, thread_count
from lightning_sketch.policy.guide import PolicyGuide
from lightning_sketch.policy.scores import (
    Score,
    ScoreFunction,
    function_score,
    torch_score,
    twin_score,
)
from lightning_sketch.runtime.errors import BadSetting, Unsolvable
from lightning_sketch.solvers.greedy import Greedy
from lightning_sketch.solvers.guide import select
from lightning_sketch.solvers.result import POLICY, Result
from lightning_sketch.solvers.serialization import Jump, serialize
from lightning_sketch.tasks.facts import State
from lightning_sketch.tasks.task import Task
from lightning_sketch.width.iw import IW
from lightning_sketch.width.tree import Tree

if TYPE_CHECKING:  # torch is slow to import, so only the methods that need it do so
    from torch import nn
    from torch_geometric.data import HeteroData

# These solver settings turn off all that would help the policy in a rollout.
ALONE = {"backtracking": False, "best_first": False, "adaptive": False, "eliminate": False}


class RankedCandidates(NamedTuple):
    """These are a state's candidates, in the order of IW(k), with the policy's view of each."""

    candidates: Tree
    logits: np.ndarray

    @property
    def probabilities(self) -> np.ndarray:
        top = self.logits.max(initial=-np.inf)
        if top == -np.inf:  # no candidate is allowed
            return np.zeros(len(self.logits))
        weights = np.exp(self.logits.astype(np.float64) - top)
        return weights / weights.sum()

    @property
    def best(self) -> int | None:
        """This is the candidate that a greedy policy picks, if there is any."""
        if not len(self.candidates):
            return None
        return select(self.logits, self.candidates.depth, Solver(select="greedy"), None)


@dataclass(frozen=True, kw_only=True)
class Rollout(Result):
    """This is a run of the policy alone. It keeps its subgoals when it fails."""

    policy: "Policy" = field(repr=False, compare=False)
    task: Task = field(repr=False, compare=False)  # by whose atoms the states are numbered
    states: list[State] = field(repr=False, compare=False)  # the start, and then each subgoal
    choices: list[int]  # the candidate that each subgoal was
    solver: Solver = field(repr=False)

    def ranking(self, jump: int) -> RankedCandidates:
        """Rank again the candidates that a jump chose from. The first jump is 0."""
        return RankedCandidates(*self.policy.guide(self.task, self.solver).rank(self.states[jump]))


class Policy:
    """A policy comes from `load_policy`, `Policy.from_network` or `Policy.from_function`."""

    def __init__(
        self,
        config: Config,
        vocabulary: Vocabulary,
        weights: Mapping[str, np.ndarray],
        record: NetworkRecord,
        network: "nn.Module | None" = None,
    ) -> None:
        """Make a policy that runs the network on torch, or without one, the compiled twin."""
        compile_ahead(*bundles.POLICY)
        self.config = config
        self.vocabulary = vocabulary
        self.weights = weights
        self.record = record
        self.layout = Layout(vocabulary, config)
        self._network = network
        self.score: Score
        if network is None:
            self.score = twin_score(self.layout, weights)
        else:
            self.score = torch_score(network, self.layout, merges=bool(record.merges))

    @staticmethod
    def from_network(
        network: "nn.Module",
        vocabulary: Vocabulary,
        config: Config | None = None,
        examples: Sequence[Example] = (),
        width: int | None = None,
    ) -> "Policy":
        """Make a policy of a copy of the network. The fast paths are checked on the `examples`."""
        from lightning_sketch.network.checks import examine
        from lightning_sketch.network.network import Network
        from lightning_sketch.network.running import frozen_copy, weights_of

        if isinstance(network, Network):
            config = config or network.config
        config = _with_width(config, width)
        network = frozen_copy(network)
        compile_ahead(*bundles.POLICY)
        record = examine(network, Layout(vocabulary, config), examples)
        weights = weights_of(network)
        return Policy(config, vocabulary, weights, record, None if record.compiled else network)

    @staticmethod
    def from_function(
        function: ScoreFunction, width: int | None = None, config: Config | None = None
    ) -> "Policy":
        """Make a policy whose logits are function(task, state, candidates), for any domain."""
        return FunctionPolicy(_with_width(config, width), function)

    @property
    def network_name(self) -> str:
        """This is "module.Class", or nothing for our own network."""
        return self.record.name

    def solve(
        self,
        task: Task,
        solver: Solver | None = None,
        time_limit: float | None = None,
        progress: bool = False,
        seed: int = 0,
        threads: int | None = None,
        **settings: Any,
    ) -> Result:
        """Run SIW^π(k). Keywords change single solver settings, and the policy's others stay."""
        solver = self._solver(solver, settings)
        check_number("seed", seed, 0, whole=True)
        count = thread_count(threads)
        self.check(task.domain)

        def search(task: Task) -> Result:
            task = self._ordered(task)  # here, so that all workers share its grounding
            make_guide = partial(self.guide, task, solver)
            return FirstPlan(task, make_guide, solver, seed, progress, count).find()

        on_schemas = partial(search_or_ground, solver=solver, has_policy=True, progress=progress)
        result = solve(task, search, solver, time_limit, progress, if_deferred=on_schemas)
        reads_every_goal = self.score.form in (Form.HETERO, Form.TREE)
        unseen = [] if reads_every_goal else self.vocabulary.unseen_goals(task)
        if unseen and result.cause not in (None, Unsolvable):
            note = f"the policy cannot see goals on {', '.join(unseen)}, as training had none"
            return replace(result, reason=f"{result.reason}; {note}")
        return result

    def rollout(
        self, task: Task, time_limit: float | None = None, seed: int = 0, **settings: Any
    ) -> Rollout:
        """Follow the policy alone: with no search, backtracking, shortcut or action elimination."""
        solver = self._solver(None, ALONE | settings)
        for name in "backtracking", "best_first", "adaptive":
            if getattr(solver, name):
                raise BadSetting(f"solver.{name}", "is no part of a rollout; use `solve`")
        check_number("seed", seed, 0, whole=True)
        tasks = [task]  # The run uses the last: `solve` may give `search` a renumbered copy.
        jumps: list[tuple[int, State]] = []

        def search(task: Task) -> Result:
            tasks.append(task)
            greedy = Greedy(self.guide(task, solver), solver, seed)

            def step(state: State) -> Jump:
                jump = greedy(state)
                jumps.append((int(jump.choice), jump.tree.state(jump.choice)))
                return jump

            return serialize(greedy.task, step, solver, False, POLICY)

        result = replace(solve(task, search, solver, time_limit), had_policy=True)
        del jumps[len(result.subgoals) :]
        return Rollout(
            **vars(result),
            policy=self,
            task=tasks[-1],
            states=[tasks[-1].init, *(state for _, state in jumps)],
            choices=[choice for choice, _ in jumps],
            solver=solver,
        )

    def rank(self, task: Task, state: Any) -> RankedCandidates:
        """Run IW(k) from the state, and score its candidates."""
        return RankedCandidates(*self.guide(task, self.config.solver).rank(task.checked(state)))

    def graph(self, task: Task, state: Any) -> "HeteroData":
        """Return what a network of one's own reads of the state. Its candidates are `rank`'s."""
        guide = self.guide(task, self.config.solver)
        return guide.observe(guide.iw(state), form=Form.HETERO)

    def check(self, domain: Domain) -> None:
        """Refuse a domain that the policy is not for."""
        self.vocabulary.check(domain)

    def guide(self, task: Task, solver: Solver) -> PolicyGuide:
        """Make a guide for the task, with the schemas in the order of training."""
        self.check(task.domain)
        iw = IW(
            self._ordered(task),
            self.config.width,
            abstract=self.config.abstract,
            symmetry=solver.symmetry,
            relevance=self.config.relevance,
        )
        guide = PolicyGuide(self._layout_for(task), iw)
        if self.score.form is Form.WHOLE and self.record.merges is None:
            self._try_merging(guide)
        return guide.scored(self.score)

    def _ordered(self, task: Task) -> Task:
        return task.reordered(self.vocabulary.actions)

    def _layout_for(self, task: Task) -> Layout:
        return self.layout

    def _try_merging(self, guide: PolicyGuide) -> None:
        """Put merging to the test on this task's start, as no earlier state has."""
        from lightning_sketch.network.checks import merging_agrees

        example = guide.example(guide.iw(guide.task.init), blind=True)
        if example.candidates and self._network is not None:
            self.record = replace(self.record, merges=merging_agrees(self._network, [example]))
            self.score = torch_score(self._network, self.layout, bool(self.record.merges))

    def _solver(self, solver: Solver | None, settings: dict[str, Any]) -> Solver:
        names = [setting.name for setting in fields(Solver)]
        for name in settings:
            if name not in names:
                raise BadSetting(f"solver.{name}", f"is no setting; there are {', '.join(names)}")
        return replace(
            solver.over(self.config.solver) if solver else self.config.solver, **settings
        )


class FunctionPolicy(Policy):
    """This policy is a function's. It has no vocabulary and no weights, and fits any domain."""

    def __init__(self, config: Config, function: ScoreFunction) -> None:
        compile_ahead(*bundles.WIDTH)
        self.config = config
        self.weights = {}
        name = getattr(function, "__qualname__", type(function).__qualname__)
        self.record = NetworkRecord(name, compiled=False, merges=False)
        self.score = function_score(function)

    def check(self, domain: Domain) -> None:
        pass

    def _ordered(self, task: Task) -> Task:
        return task

    def _layout_for(self, task: Task) -> Layout:
        return Layout(Vocabulary.of([task], self.config), self.config)


def _with_width(config: Config | None, width: int | None) -> Config:
    """Return a checked copy of the config, or of the defaults."""
    settings = asdict(config or Config())
    if width is not None:
        settings["width"] = width
    return from_dict(settings)
