"""The guide of a policy: for a state, it runs IW(k), encodes the tree, and has it scored."""

import math
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from lightning_sketch.config.settings import Model
from lightning_sketch.encoding.encoder import Encoder
from lightning_sketch.encoding.layout import Layout
from lightning_sketch.encoding.observation import Deltas, Example, Form, WholeStates
from lightning_sketch.policy.distances import RelaxedPlans
from lightning_sketch.policy.scores import Score
from lightning_sketch.policy.trials import Trials, WorkedRanking
from lightning_sketch.solvers.guide import NO_SHORTCUTS, Ranking, Shortcuts
from lightning_sketch.tasks.facts import State
from lightning_sketch.width.differences import Differences
from lightning_sketch.width.iw import IW
from lightning_sketch.width.tree import Tree

LARGE_TREE = 500  # candidates, past which Abstracted IW(1) is tried
# The work of a ranking beside IW and the network, in units of about a nanosecond
RANK_WORK = 200_000
OBJECT_WORK = 300
CANDIDATE_WORK = 100
# The work of a network of one's own is unknown. This is about that of four stock layers.
GRAPH_WORK = 4_000_000
NODE_OR_EDGE_WORK = 500

EXAMPLE_CANDIDATES = 12  # at most, so that checking a network on an example is quick


class PolicyGuide:
    """This is what a policy sees in one task. To rank it needs a `score`, which training swaps."""

    def __init__(self, layout: Layout, iw: IW) -> None:
        self.layout = layout
        self.iw = iw
        self.task = iw.task
        self.score: Score | None = None
        self.relaxed_plans = RelaxedPlans(iw.task, iw.actions, layout.input_weights(iw.task))
        self.trials: Trials | None = None
        self._ranking_work = 0
        self._usual_step = math.inf  # the least work of a ranking lately

    def scored(self, score: Score) -> "PolicyGuide":
        self.score = score
        return self

    @cached_property
    def encoder(self) -> Encoder:
        return Encoder(self.layout, self.task)

    @cached_property
    def _graph_encoder(self) -> Any:
        from lightning_sketch.encoding.hetero import GraphEncoder  # torch is slow to import

        return GraphEncoder(self.layout.vocabulary, self.task)

    @property
    def work(self) -> int:
        return self._ranking_work + self.relaxed_plans.work

    def reads_relaxed_plan(self, shortcuts: Shortcuts = NO_SHORTCUTS) -> bool:
        is_ours = self.score is None or self.score.form in (Form.MERGED, Form.WHOLE)
        if not is_ours or self.layout.has_relaxed_plan < 0:  # the network has no such input
            return False
        if shortcuts.skip_relaxed_plan:
            return self.relaxed_plans.are_cheap_beside(self._usual_step)
        return self.relaxed_plans.are_possible()

    def distance(self, state: State) -> float:
        if not self.relaxed_plans.are_possible():
            return self.task.open_goals(state)
        plan = self.relaxed_plans.of(state)
        return plan.length if plan else math.inf

    def observe(self, tree: Tree, blind: bool = False, form: Form = Form.WHOLE) -> Any:
        """Return what a network reads of a tree. If it is `blind`, that has no relaxed plan."""
        if form is Form.TREE:
            return tree
        if form is Form.HETERO:
            return self._graph_encoder(tree)
        has_plan = not blind and self.reads_relaxed_plan()
        plan = self.relaxed_plans.of(tree.root) if has_plan else None
        return self.encoder.observe(tree, plan, merge=form is Form.MERGED)

    def example(self, tree: Tree, blind: bool = False) -> Example:
        """Return the tree's root with its first candidates, in every form that a network reads."""
        tree = _first_candidates(tree, EXAMPLE_CANDIDATES)
        return Example(
            candidates=len(tree),
            merged=self.observe(tree, blind, Form.MERGED),
            whole=self.observe(tree, blind, Form.WHOLE),
            hetero=self.observe(tree, blind, Form.HETERO),
        )

    def rank(self, state: State, shortcuts: Shortcuts = NO_SHORTCUTS) -> Ranking:
        blind = not self.reads_relaxed_plan(shortcuts)
        may_abstract = shortcuts.abstract_iw and self.iw.width == 1 and not self.iw.abstract
        work_before = self._ranking_work

        if may_abstract and self.trials:
            ranking = self.trials.rank(lambda iw: self._rank(iw, state, blind))
        else:
            ranking, _ = self._rank(self.iw, state, blind)
            if self.trials:
                self.trials.start_over()
            elif may_abstract and len(ranking.tree) > LARGE_TREE:
                self.trials = Trials(plain=self.iw, abstracted=self.iw.abstracted())

        # A step with a trial in it is no usual one, so the estimate rises only by a tenth a step.
        self._usual_step = min(1.1 * self._usual_step, self._ranking_work - work_before)
        return ranking

    def _rank(self, iw: IW, state: State, blind: bool) -> WorkedRanking:
        assert self.score
        tree = iw(state)
        logits = np.zeros(0, np.float32)
        work = tree.work
        if len(tree):
            observation = self.observe(tree, blind, self.score.form)
            logits = self.score(observation)
            work += RANK_WORK + OBJECT_WORK * len(self.task.objects) + CANDIDATE_WORK * len(tree)
            work += _network_work(observation, self.layout.model)
        self._ranking_work += work
        return WorkedRanking(Ranking(tree, logits), work)


def _first_candidates(tree: Tree, most: int) -> Tree:
    start, items, base = tree.differences
    return replace(
        tree,
        depth=tree.depth[:most],
        cost=tree.cost[:most],
        differences=Differences(
            start[: most + 1], items[: start[min(most, len(tree))]], base[:most]
        ),
    )


def _network_work(seen: Any, model: Model) -> int:
    """Estimate the work by the rows that pass through a square matrix, as fitted to timings."""
    if isinstance(seen, Tree):  # which a function reads
        return 0
    if not isinstance(seen, Deltas | WholeStates):
        return GRAPH_WORK + NODE_OR_EDGE_WORK * (seen.num_nodes + seen.num_edges)
    row_work = model.features**2 / 20
    if isinstance(seen, WholeStates):
        graphs = [seen.graph, *(successor.graph for successor in seen.successors)]
        rows = model.layers * sum(10 * len(graph.x) + 4 * graph.arguments.size for graph in graphs)
        torch_overhead = 300_000 * model.layers + 50_000 * len(seen.rows)
        return int(row_work * rows) + torch_overhead
    gnn_rows = model.layers * (10 * len(seen.graph.x) + len(seen.graph.senders) // 4)
    scorer_rows = 6 * len(seen.changes.kinds) + len(seen.paths)
    return int(row_work * (gnn_rows + scorer_rows))
