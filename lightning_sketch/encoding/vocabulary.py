"""What a network knows of its domain."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from statistics import median

import numpy as np

from lightning_sketch.config.settings import Config
from lightning_sketch.pddl.model import Domain, Problem
from lightning_sketch.runtime.errors import InputError
from lightning_sketch.tasks.task import Task

OTHER = "<other {}>"  # all the predicates of an arity that not every domain of training has
# An atom's status is the sum of those of these that apply. The last two are by the goal.
TRUE, WANTED_TRUE, WANTED_FALSE = 1, 2, 4
STATUSES = 6
CANDIDATE_FEATURES = 8  # which hetero.py lists
CHANGE_FLOATS = 6  # that describe the change of a number, which quantities.py lists

EdgeType = tuple[str, str, str]  # the source's node type, a name, and the target's


@dataclass(frozen=True)
class Vocabulary:
    """A vocabulary holds the names that a network's weights are tied to."""

    predicates: dict[str, int]  # arities, sorted by name
    types: list[str]  # sorted
    actions: list[str]  # in the order of training, on which N_k(s) depends
    positive_goals: list[str]  # the predicates in the training problems' goals
    negative_goals: list[str]
    hidden: list[str] = field(default_factory=list)  # large static tables, which it is not shown
    cost_unit: float = 0.0  # the cost of a typical action, or 0 if costs are ignored
    varied: bool = False  # the domains of training differed, so it takes predicates by `OTHER`
    # In a numeric domain: the arities of the functions whose values it reads, sorted by name
    functions: dict[str, int] = field(default_factory=dict)

    @classmethod
    def of(
        cls, tasks: Sequence[Task], config: Config | None = None, cost_unit: float = 0.0
    ) -> "Vocabulary":
        """Make the tasks' vocabulary. Where their domains differ, it has what they share."""
        if not tasks:
            raise InputError("a vocabulary needs at least one task")
        domains = [task.domain for task in tasks]
        signatures = [set(domain.predicates.items()) for domain in domains]
        shared = set.intersection(*signatures)
        others = set.union(*signatures) - shared
        if others and not shared:
            files = " and ".join(list(dict.fromkeys(domain.file for domain in domains))[:3])
            raise InputError(
                f"{files}: the domains have no predicate in common, so no one policy fits"
            )
        types = [set(domain.types) for domain in domains]
        shared_types = set.intersection(*types)
        max_table = (config or Config()).model.max_table
        without_goals = cls(
            predicates=dict(sorted(shared | {(OTHER.format(arity), arity) for _, arity in others})),
            types=sorted(shared_types),
            actions=list(domains[0].schemas),
            positive_goals=[],
            negative_goals=[],
            hidden=_dense_tables(tasks, sorted(name for name, _ in shared), max_table),
            cost_unit=cost_unit,
            varied=bool(others) or shared_types != set.union(*types),
            functions=_functions(tasks),
        )

        def goals(truth: bool) -> list[str]:
            names = {
                without_goals.name_of(name, task.domain)
                for task in tasks
                for name in _goal_predicates(task.problem, truth)
            }
            return sorted(names)

        return replace(without_goals, positive_goals=goals(True), negative_goals=goals(False))

    @property
    def max_arity(self) -> int:
        return max([1, *self.predicates.values(), *self.functions.values()])

    @property
    def shown_values(self) -> list[str]:
        """These are the functions whose values are features of objects."""
        return [name for name, arity in self.functions.items() if arity <= 1]

    @property
    def feature_sizes(self) -> dict[str, int]:
        """This is the width of `x` for each node type of a state's graph."""
        predicates = len(self.predicates)
        sizes = {
            "object": 1 + len(self.types) + len(self.shown_values),
            "atom": predicates + STATUSES + predicates * STATUSES,
            "candidate": CANDIDATE_FEATURES,
        }
        if self.functions:
            sizes["comparison"] = 2 + 2 * len(self.functions)
            sizes["change"] = len(self.functions) + 1 + CHANGE_FLOATS
        return sizes

    @property
    def edge_types(self) -> list[EdgeType]:
        """These are the edge types of a state's graph. Each is followed by its reverse."""
        forward = [("candidate", "adds", "atom"), ("candidate", "deletes", "atom")]
        forward += [("atom", f"argument_{place}", "object") for place in range(self.max_arity)]
        if 0 in self.predicates.values():
            forward.append(("atom", "nullary", "object"))
        if self.functions:
            forward += [
                ("comparison", "rises_with", "object"),
                ("comparison", "falls_with", "object"),
                ("candidate", "makes", "change"),
                ("change", "on", "object"),
                ("change", "of", "comparison"),
            ]
        return [edge_type for each in forward for edge_type in (each, reverse(each))]

    def name_of(self, predicate: str, domain: Domain) -> str:
        arity = domain.predicates[predicate]
        return predicate if self.predicates.get(predicate) == arity else OTHER.format(arity)

    def translated(self, task: Task, atoms: np.ndarray) -> np.ndarray:
        """Return rows of the task's atoms with their predicates numbered as they are here.

        A predicate that the vocabulary lacks gets a number beyond its last.
        """
        if not self.varied:
            return atoms
        known = {name: number for number, name in enumerate(self.predicates)}
        numbers = np.full(len(task.symbols.predicates), len(known))
        for number, name in enumerate(task.symbols.predicates):
            if name in task.domain.predicates:
                numbers[number] = known.get(self.name_of(name, task.domain), len(known))
        padded = np.pad(atoms, [(0, 0), (0, self.max_arity)], constant_values=-1)
        padded[:, 0] = numbers[atoms[:, 0]]
        return padded[:, : 1 + self.max_arity].copy()

    def check(self, domain: Domain) -> None:
        """Refuse a domain whose predicates or types are not those of training."""
        own = {name: n for name, n in self.predicates.items() if name != OTHER.format(n)}
        known = _signatures(own)
        found = _signatures(domain.predicates)
        if self.varied and 2 * len(known & found) >= len(known):
            return
        differences = [
            *_differences("predicates", known, found),
            *_differences("types", set(self.types), set(domain.types)),
        ]
        lacking = _signatures(self.functions) - _signatures(domain.functions)
        differences += _differences("functions", lacking, set())
        if differences:
            raise InputError(f"{domain.file}: not the policy's domain: {'; '.join(differences)}")

    def unseen_goals(self, task: Task) -> list[str]:
        """List the goal predicates that training never showed."""
        unseen = []
        for truth, seen in (True, self.positive_goals), (False, self.negative_goals):
            for name in _goal_predicates(task.problem, truth):
                if self.name_of(name, task.domain) not in seen:
                    unseen.append(name if truth else f"not {name}")
        return sorted(unseen)


def reverse(edge_type: EdgeType) -> EdgeType:
    """Name the reverse of an edge type, as torch-geometric's `ToUndirected` does."""
    source, name, target = edge_type
    return target, f"rev_{name}", source


def _goal_predicates(problem: Problem, truth: bool) -> set[str]:
    return {atom[0] for atom, sign in problem.goal.literals() if sign == truth} - {"="}


def _functions(tasks: Sequence[Task]) -> dict[str, int]:
    """Return the functions of the tasks' variables, and those that no action changes."""
    varying = {term[0] for task in tasks for term in task.facts.variables}
    if not varying:
        return {}
    # What changes and is no variable only adds to the metric, and no state has its value.
    costs = set.union(*(task.domain.changed_functions for task in tasks)) - varying
    shared = set.intersection(*(set(task.domain.functions.items()) for task in tasks))
    return {name: arity for name, arity in sorted(shared) if name not in costs}


def _signatures(predicates: dict[str, int]) -> set[str]:
    return {f"{name}/{arity}" for name, arity in predicates.items()}


def _differences(kind: str, known: set[str], found: set[str]) -> list[str]:
    cases = ("lacks", known - found), ("adds", found - known)
    return [f"it {verb} the {kind} {', '.join(sorted(names))}" for verb, names in cases if names]


def _dense_tables(tasks: Sequence[Task], predicates: list[str], most: float) -> list[str]:
    """List the predicates whose static atoms make over `most` edges an object, in most tasks."""
    if not most:
        return []
    densities = [_edges_per_object(task) for task in tasks]
    return [name for name in predicates if median(each[name] for each in densities) > most]


def _edges_per_object(task: Task) -> dict[str, float]:
    atoms = Counter(task.facts.static[:, 0].tolist())
    objects = max(1, len(task.objects))
    return {
        name: atoms[task.symbols.predicate_number[name]] * arity * (arity - 1) / objects
        for name, arity in task.domain.predicates.items()
    }
