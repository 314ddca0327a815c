"""The problems of a run: read, enumerated or focused, and split into training and validation."""

import hashlib
from collections import Counter
from contextlib import suppress
from pathlib import Path
from statistics import fmean
from typing import Any

import numpy as np

from lightning_sketch.config.settings import Config
from lightning_sketch.encoding.layout import Layout
from lightning_sketch.encoding.vocabulary import Vocabulary
from lightning_sketch.policy.policy import Policy
from lightning_sketch.runtime.clock import Budget, check_time, cut_short_by
from lightning_sketch.runtime.errors import InputError, OutOfRoom, TooLarge
from lightning_sketch.runtime.progress import bar, say
from lightning_sketch.tasks.adl import grounder_for
from lightning_sketch.tasks.task import Task
from lightning_sketch.training.runs import is_distributed
from lightning_sketch.training.sources.demonstrating import demonstrations
from lightning_sketch.training.sources.demonstration import Demonstration
from lightning_sketch.training.sources.failures import failure_sites
from lightning_sketch.training.sources.focus import Cutter
from lightning_sketch.training.sources.focusing import Focused, Focusing
from lightning_sketch.training.sources.instance import Instance
from lightning_sketch.training.splits import read_splits, short_name
from lightning_sketch.width.iw import IW
from lightning_sketch.width.symmetry import has_few_actions

SET_ASIDE = 5  # without validation problems, one training problem in this many becomes one
FOCUSED_ASIDE = 10  # or one focused problem in this many
ROLLOUTS = 8  # without rollout problems, this many of those too large to enumerate serve
HOPELESS = 6  # problems in a row that are too large, after which larger ones are not tried
TOO_MANY_ACTIONS, NO_PLAN = "past data.max_actions", "with no plan of one step or more"
UNSOLVABLE = "unsolvable"
NOT_TRIED = "not tried, as smaller ones were too large or used up the budget"
READ, GROUND, HELD_OUT, ENUMERATE, FOCUS = 0.1, 0.15, 0.2, 0.3, 0.5  # shares of the run's budget


class Problems:
    """Given the `checkpoint` of an earlier part of the run, it has the problems of that part.

    Otherwise each stage ends at its share of the run's `budget`, once it has one problem.
    """

    def __init__(
        self, config: Config, checkpoint: dict[str, Any] | None = None, budget: Budget | None = None
    ) -> None:
        record = (checkpoint or {}).get("problems")
        self.config, self._record = config, record
        self._budget = budget if budget and not checkpoint else Budget()
        # Ranks must agree on the vocabulary, and so on the tasks.
        reading = Budget() if is_distributed(config) else self._budget.share(READ)
        self._only = (record or {}).get("read")
        self.tasks, held_out, self.rollout = read_splits(config, reading, self._only)
        self._read = [*self.tasks, *held_out, *self.rollout]
        if reading.is_over:
            self._only = [*map(_name, self._read)]
        if record and record["digest"] != _digest(self._read):
            raise InputError(f"{config.data.root}: not the problems that this run was trained on")
        self.cutters = self._cutters(
            Budget() if is_distributed(config) else self._budget.share(GROUND)
        )
        self.vocabulary = (
            Vocabulary(**checkpoint["vocabulary"]) if checkpoint else self._vocabulary(self.tasks)
        )
        for task in self._read:
            self.vocabulary.check(task.domain)
        self.layout = Layout(self.vocabulary, config)
        self.skipped: dict[Task, str] = {}
        self.validation = self._enumerate(held_out, HELD_OUT)
        self.train = self._enumerate(self.tasks, ENUMERATE)
        self.enumerated = [instance.task for instance in self.validation + self.train]
        if all(self.skipped.get(task) == UNSOLVABLE for task in self.tasks):
            folder = Path(self.tasks[0].problem.file).parent
            raise InputError(
                f"{folder}: every training problem is unsolvable, so nothing can be learned"
            )

        self.focusing = Focusing(self.cutters, self.layout, config)
        self.failure_seconds = record["failure_seconds"] if record else 0.0
        self.focused = self._focus()
        self._report_skips()
        self.plans = self._demonstrate()
        if not (self.train or self.focused or self.plans):
            raise InputError(
                f"{self.tasks[0].domain.file}: no training problem is usable. One of them, or a"
                " part of one, must have a plan of at least one step, and at most"
                f" data.max_states={config.data.max_states} reachable states"
                + "; or else the search must find a plan in time"
                * self._uses_plans
            )
        self._split()

    def record(self) -> dict[str, Any]:
        """What the clock had a say in, so that a resumed run can have the same problems."""
        return {
            "digest": _digest(self._read),
            "read": self._only,
            "enumerated": [_name(task) for task in self.enumerated],
            "focused": [focused.record() for focused in self.focused],
            "sizes": [self.focusing.sizes[number] for number in range(len(self.tasks))],
            "failure_seconds": self.failure_seconds,
            "plans": [[self.tasks.index(x.task), [*map(list, x.plan)]] for x in self.plans],
        }

    def drawable(self, step: int) -> tuple[list[Instance], list[Instance]]:
        """The focused problems to train on at a step: those cut anywhere, and those at failures."""
        ready = [f for f in self.focused if f.since <= step and f.instance not in self._aside]
        return [f.instance for f in ready if not f.since], [f.instance for f in ready if f.since]

    def learn_from_failures(self, policy: Policy, step: int) -> None:
        """Cut this step's share of the further problems, where the policy goes wrong."""
        config, focus = self.config, self.config.focus
        share = min(1, step / (0.75 * config.learning.steps))  # the last ones need time to sink in
        wanted = int(share * focus.failures) - sum(f.since > 0 for f in self.focused)
        most = 2 * focus.failures * config.validation.every // config.learning.steps + 1
        budget = Budget(share * focus.seconds - self.failure_seconds)
        if wanted > 0 and not budget.is_over and step < 0.85 * config.learning.steps:
            rng = np.random.default_rng([config.seed, step, 3])
            sites = failure_sites(policy, self.cutters, rng)
            # Lightning has fetched the next batch already, which a resumed run could not know.
            self.focused += self.focusing.make(sites, min(wanted, most), budget, rng, step + 2)
            self.failure_seconds += budget.spent

    def _vocabulary(self, tasks: list[Task]) -> Vocabulary:
        costs = []
        if self.config.learning.cost_share:
            cutters = [cutter for cutter in self.cutters.values() if cutter.task.problem.has_costs]
            for cutter in cutters:
                if plan := cutter.relaxation.plan(cutter.task.init, cutter.task.goals):
                    costs += cutter.grounding.costs[plan.actions].tolist()
            if not any(costs):
                costs = [c for cutter in cutters for c in cutter.grounding.costs.tolist() if c]
        return Vocabulary.of(tasks, self.config, fmean(costs) if costs else 0.0)

    def _cutters(self, budget: Budget) -> dict[int, Cutter]:
        config, cutters = self.config, dict[int, Cutter]()
        weighs_costs = config.learning.cost_share and any(x.problem.has_costs for x in self.tasks)
        if config.focus.problems or config.focus.failures or weighs_costs:  # by relaxed plans
            for number, task in bar(
                "Grounding", sorted(enumerate(self.tasks), key=lambda x: len(x[1].objects))
            ):
                with cut_short_by(budget if cutters else Budget()), suppress(TooLarge):
                    check_time()
                    cutters[number] = Cutter(task, config)
        return dict(sorted(cutters.items()))

    def _enumerate(self, tasks: list[Task], share: float) -> list[Instance]:
        """The usable problems, smallest first. The others go into `skipped`."""
        data, usable, too_large = self.config.data, list[Instance](), 0
        own, whole = Budget(data.seconds), self._budget.share(share)
        # With no focused problems to fall back on, one must be found however late it is.
        first = Budget(
            max(whole.left, 0.5) if self.config.focus.problems and self.cutters else None
        )
        for task in bar("Enumerating", sorted(tasks, key=lambda task: len(task.objects))):
            late = data.seconds > 0 and (own.is_over or too_large >= HOPELESS)
            if self._record:
                late = _name(task) not in self._record["enumerated"]
            late |= sum(instance.jumps for instance in usable) > data.total_jumps
            self.skipped[task] = NOT_TRIED
            with cut_short_by(first if tasks is self.tasks and not usable else whole):
                check_time()
                if not has_few_actions(grounder_for(task), data.max_actions):
                    self.skipped[task] = TOO_MANY_ACTIONS
                elif not late:
                    instance = self._instance(task)
                    too_large = 0 if instance else too_large + 1
                    usable += [instance] if instance and task not in self.skipped else []
        return usable

    def _instance(self, task: Task) -> Instance | None:
        config = self.config
        try:
            iw = IW(task, config.width, abstract=config.abstract, relevance=config.relevance)
            instance = Instance(iw, self.layout, config, config.data.max_states)
        except (TooLarge, OutOfRoom) as cause:
            self.skipped[task] = f"with {cause}"
            return None
        self.skipped[task] = NO_PLAN if instance.is_goal.any() else UNSOLVABLE
        if len(instance.alive):
            del self.skipped[task]
        return instance

    def _focus(self) -> list[Focused]:
        if self._record:
            self.focusing.sizes.update(enumerate(self._record["sizes"]))
            return [*map(self.focusing.rebuild, bar("Focusing", self._record["focused"]))]
        focus, rng = self.config.focus, np.random.default_rng([self.config.seed, 2])
        budget = Budget(min(focus.seconds, self._budget.share(FOCUS).left))
        sites = self.focusing.anywhere(rng)
        made = self.focusing.make(sites, focus.problems, budget, rng)
        last_resort = Budget(focus.seconds - budget.seconds)
        while not (made or self.train or last_resort.is_over) and focus.problems and self.cutters:
            made = self.focusing.make(sites, 1, last_resort, rng)
        return made

    @property
    def _uses_plans(self) -> bool:
        return self.config.focus.plans > 0 and self.config.learning.critic == "exact"

    def _demonstrate(self) -> list[Demonstration]:
        config, layout = self.config, self.layout
        if self._record:
            plans = ((self.tasks[i], [*map(tuple, x)]) for i, x in self._record.get("plans", []))
            return [Demonstration(task, plan, layout, config) for task, plan in plans]
        tasks = [x for x in self.tasks if self.skipped.get(x) not in (None, UNSOLVABLE, NO_PLAN)]
        is_enough = len(self.focused) >= config.focus.plans * config.focus.problems
        if not self._uses_plans or (is_enough and (self.train or self.focused)):
            return []
        budget = Budget(min(config.focus.seconds, 0.25 * self._budget.left))
        at_most = Budget(max(config.focus.seconds, min(600, 0.6 * self._budget.left)))
        return demonstrations(
            tasks, layout, config, budget, budget if self.train or self.focused else at_most
        )

    def _report_skips(self) -> None:
        if self.skipped:
            counts = Counter(self.skipped.values())
            causes = ", ".join(f"{n} {cause}" for cause, n in counts.items())
            first = Path(next(iter(self.skipped)).problem.file).name
            others = f" and {len(self.skipped) - 1} more" * (len(self.skipped) > 1)
            say(f"Not enumerated: {first}{others} ({causes})")

    def _split(self) -> None:
        anywhere = [focused.instance for focused in self.focused if not focused.since]
        self._aside: set[Instance] = set()
        if not self.validation and len(anywhere) >= FOCUSED_ASIDE:
            self.validation = anywhere[FOCUSED_ASIDE // 2 :: FOCUSED_ASIDE]
            self._aside = set(self.validation)
        elif not self.validation:
            self.train, self.validation = _set_aside(self.train) if self.train else ([], anywhere)
        if not self.rollout:
            unfit = [NO_PLAN, UNSOLVABLE]
            if not (self.config.focus.problems or self.plans):
                unfit.append(TOO_MANY_ACTIONS)
            large = [
                t for t, cause in self.skipped.items() if t in self.tasks and cause not in unfit
            ]
            solvable = [task for task in self.tasks if self.skipped.get(task) != UNSOLVABLE]
            self.rollout = _spread(large or solvable * bool(self._aside), ROLLOUTS)


def _digest(tasks: list[Task]) -> str:
    parts = [(task.objects, task.problem.init, task.goals.tolist()) for task in tasks]
    return hashlib.sha256(repr([list(tasks[0].domain.schemas), parts]).encode()).hexdigest()[:16]


def _name(task: Task) -> str:
    return short_name(task.problem.file)


def _spread(tasks: list[Task], count: int) -> list[Task]:
    picks = np.unique(np.linspace(0, len(tasks) - 1, min(count, len(tasks))).round())
    return [tasks[int(i)] for i in picks]


def _set_aside(instances: list[Instance]) -> tuple[list[Instance], list[Instance]]:
    if len(instances) == 1:
        say("Only one problem is usable, so it serves for validation too. Add more if you can.")
        return instances, instances
    # The largest teaches the most, so it stays.
    validation = sorted(instances, key=lambda instance: len(instance.space))[-2::-SET_ASIDE][:6]
    names = ", ".join(Path(instance.task.problem.file).name for instance in validation)
    say(f"Set aside for validation: {names}")
    return [instance for instance in instances if instance not in validation], validation
