"""What a network knows of its domain."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from statistics import median

from lightning_sketch.config.settings import Config
from lightning_sketch.pddl.model import Domain, Problem
from lightning_sketch.runtime.errors import InputError
from lightning_sketch.tasks.task import Task

OTHER = "<other {}>"  # all the predicates of an arity that not every domain of training has


@dataclass(frozen=True)
class Vocabulary:
    predicates: dict[str, int]  # arities, sorted by name
    types: list[str]  # sorted
    actions: list[str]  # in the order of training, on which N_k(s) depends
    positive_goals: list[str]  # the predicates in the training problems' goals
    negative_goals: list[str]
    hidden: list[str] = field(default_factory=list)  # large static tables, which it is not shown
    cost_unit: float = 0.0  # the cost of a typical action, or 0 if costs are ignored
    varied: bool = False  # the domains of training differed, so it takes predicates by `OTHER`

    @classmethod
    def of(cls, tasks: Sequence[Task], config: Config, cost_unit: float = 0.0) -> "Vocabulary":
        """Of domains that differ, it has what they share, and the other predicates by arity."""
        domains, most = [task.domain for task in tasks], config.model.max_table
        signatures = [{*x.predicates.items()} for x in domains]
        types = [{*x.types} for x in domains]
        shared, others = set.intersection(*signatures), set.union(*signatures)
        if (others := others - shared) and not shared:
            files = " and ".join(list(dict.fromkeys(x.file for x in domains))[:3])
            raise InputError(
                f"{files}: the domains have no predicate in common, so no one policy fits"
            )
        densities = [*map(_densities, tasks)]
        bare = cls(
            predicates=dict(sorted(shared | {(OTHER.format(n), n) for _, n in others})),
            types=sorted(set.intersection(*types)),
            actions=list(domains[0].schemas),
            positive_goals=[],
            negative_goals=[],
            hidden=[p for p, _ in sorted(shared) if 0 < most < median(d[p] for d in densities)],
            cost_unit=cost_unit,
            varied=bool(others) or set.intersection(*types) != set.union(*types),
        )
        positive, negative = (
            sorted(
                {bare.name_of(name, x.domain) for x in tasks for name in _goals(x.problem, truth)}
            )
            for truth in (True, False)
        )
        return replace(bare, positive_goals=positive, negative_goals=negative)

    def name_of(self, predicate: str, domain: Domain) -> str:
        arity = domain.predicates[predicate]
        return predicate if self.predicates.get(predicate) == arity else OTHER.format(arity)

    def check(self, domain: Domain) -> None:
        """Refuse a domain whose predicates or types are not those of training."""
        known, found = _signatures(self.predicates), _signatures(domain.predicates)
        shared = {name for name in known if not name.startswith(OTHER[:7])}
        if self.varied and 2 * len(shared & found) >= len(shared):
            return
        differences = []
        for kind, mine, its in (
            ("predicates", shared, found),
            ("types", {*self.types}, {*domain.types}),
        ):
            for verb, names in ("lacks", mine - its), ("adds", its - mine):
                if names:
                    differences.append(f"it {verb} the {kind} {', '.join(sorted(names))}")
        if differences:
            raise InputError(f"{domain.file}: not the policy's domain: {'; '.join(differences)}")

    def unseen_goals(self, task: Task) -> list[str]:
        """Goal predicates that training never showed, and that the network therefore ignores."""
        return sorted(
            "not " * (not truth) + name
            for truth, seen in ((True, self.positive_goals), (False, self.negative_goals))
            for name in _goals(task.problem, truth)
            if self.name_of(name, task.domain) not in seen
        )


def _goals(problem: Problem, truth: bool) -> set[str]:
    return {atom[0] for atom, sign in problem.goal.literals() if sign == truth} - {"="}


def _signatures(predicates: dict[str, int]) -> set[str]:
    return {f"{name}/{arity}" for name, arity in predicates.items()}


def _densities(task: Task) -> dict[str, float]:
    """Per predicate: the edges that its static atoms make, per object."""
    atoms, objects = Counter(task.facts.static[:, 0].tolist()), max(1, len(task.objects))
    return {
        name: atoms[task.symbols.predicate_number[name]] * arity * (arity - 1) / objects
        for name, arity in task.domain.predicates.items()
    }
