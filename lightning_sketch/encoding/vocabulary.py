"""What a network knows of its domain."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from statistics import median

from lightning_sketch.errors import InputError
from lightning_sketch.pddl.model import Domain, Problem
from lightning_sketch.settings import Config
from lightning_sketch.tasks.task import Task


@dataclass(frozen=True)
class Vocabulary:
    predicates: dict[str, int]  # arities, sorted by name
    types: list[str]  # sorted
    actions: list[str]  # in the order of training, on which N_k(s) depends
    positive_goals: list[str]  # the predicates in the training problems' goals
    negative_goals: list[str]
    hidden: list[str] = field(default_factory=list)  # large static tables, which it is not shown
    cost_unit: float = 0.0  # the cost of a typical action, or 0 if costs are ignored
    reads_metric: bool = False  # if not, as up to format 2, it weighs costs without a metric too

    @classmethod
    def of(cls, tasks: Sequence[Task], config: Config, cost_unit: float = 0.0) -> "Vocabulary":
        domain, model = tasks[0].domain, config.model
        positive, negative = (
            sorted(set().union(*(_goals(task.problem, truth) for task in tasks)))
            for truth in (True, False)
        )
        predicates, densities = dict(sorted(domain.predicates.items())), [*map(_densities, tasks)]
        return cls(
            predicates=predicates,
            types=sorted(domain.types),
            actions=list(domain.schemas),
            positive_goals=positive,
            negative_goals=negative,
            hidden=[p for p in predicates if 0 < model.max_table < median(d[p] for d in densities)],
            cost_unit=cost_unit,
            reads_metric=True,
        )

    def check(self, domain: Domain) -> None:
        """Refuse a domain whose predicates or types are not those of training."""
        differences = []
        for kind, known, found in (
            ("predicates", _signatures(self.predicates), _signatures(domain.predicates)),
            ("types", set(self.types), set(domain.types)),
        ):
            for verb, names in ("lacks", known - found), ("adds", found - known):
                if names:
                    differences.append(f"it {verb} the {kind} {', '.join(sorted(names))}")
        if differences:
            raise InputError(f"{domain.file}: not the policy's domain: {'; '.join(differences)}")

    def unseen_goals(self, problem: Problem) -> list[str]:
        """Goal predicates that training never showed, and that the network therefore ignores."""
        unseen = _goals(problem, True) - {*self.positive_goals}
        negated = _goals(problem, False) - {*self.negative_goals}
        return sorted(unseen | {f"not {name}" for name in negated})


def _goals(problem: Problem, truth: bool) -> set[str]:
    return {atom[0] for atom, sign in problem.goal.literals() if sign == truth} - {"="}


def _signatures(predicates: dict[str, int]) -> set[str]:
    return {f"{name}/{arity}" for name, arity in predicates.items()}


def _densities(task: Task) -> dict[str, float]:
    """Per predicate: the edges that its static atoms make, per object."""
    atoms, objects = Counter(task.static[:, 0].tolist()), max(1, len(task.objects))
    return {
        name: atoms[task.predicate_number[name]] * arity * (arity - 1) / objects
        for name, arity in task.domain.predicates.items()
    }
