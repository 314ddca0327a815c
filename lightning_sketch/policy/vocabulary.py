"""What a network knows of its domain."""

from collections.abc import Iterable
from dataclasses import dataclass

from lightning_sketch.errors import InputError
from lightning_sketch.pddl.model import Domain, Problem


@dataclass(frozen=True)
class Vocabulary:
    predicates: dict[str, int]  # arities, sorted by name
    types: list[str]  # sorted
    actions: list[str]  # in the order of training, on which N_k(s) depends
    positive_goals: list[str]  # the predicates in the training problems' goals
    negative_goals: list[str]

    @classmethod
    def of(cls, domain: Domain, problems: Iterable[Problem]) -> "Vocabulary":
        goals = [(problem.positive, problem.negative) for problem in problems]
        positive, negative = (
            sorted({atom[0] for goal in goals for atom in goal[sign]} - {"="}) for sign in (0, 1)
        )
        predicates = dict(sorted(domain.predicates.items()))
        return cls(predicates, sorted(domain.types), list(domain.schemas), positive, negative)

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
        unseen = {atom[0] for atom in problem.positive} - {"=", *self.positive_goals}
        negated = {atom[0] for atom in problem.negative} - {"=", *self.negative_goals}
        return sorted(unseen | {f"not {name}" for name in negated})


def _signatures(predicates: dict[str, int]) -> set[str]:
    return {f"{name}/{arity}" for name, arity in predicates.items()}
