"""A relaxation that is small once grounded, as none of its atoms has more than a few arguments.

A longer atom is replaced by its *projections*, one for each choice of so many arguments, much as in
Lauer and others' unary relaxation (IJCAI 2021). Each effect is a rule of its own. Its variables are
eliminated one at a time, by a new predicate over the variables that they occur with. Where those
are too many, they are split into groups, as in Dechter's mini-buckets. So

    (at ?t ?to) <- (at ?t ?from), (airport ?from), (airport ?to)

becomes these two, and whatever the task can reach, its relaxation can too.

    (<part 0> ?t) <- (at ?t ?from), (airport ?from)
    (at ?t ?to) <- (<part 0> ?t), (airport ?to)
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import combinations

from lightning_sketch.pddl.model import (
    Atom,
    Domain,
    Formula,
    Problem,
    Schema,
    Variables,
    substitute,
)
from lightning_sketch.runtime.clock import check_time
from lightning_sketch.tasks.adl.normal import cases_of

Literal = tuple[Atom, bool]


def projections(predicate: str, arguments: int, arity: int) -> dict[str, tuple[int, ...]]:
    """Name the projections of a predicate, each with the places in an atom that it keeps."""
    places = range(1, arguments + 1)
    if arguments <= arity:
        return {predicate: tuple(places)}
    return {f"<{predicate} {kept}>": kept for kept in combinations(places, arity)}


def split_model(domain: Domain, problem: Problem, arity: int) -> tuple[Domain, Problem]:
    """Return the relaxation as STRIPS. The problem's goal must be of literals."""
    splitter = _Splitter(domain, arity)
    for variables, condition, effects in _operators(domain):
        for more_variables, case in cases_of(condition):
            body = splitter.relaxed(_literals(case.positive, case.negative))
            for head in splitter.relaxed(effects):
                splitter.add_rules(head, body, variables | more_variables)

    init = splitter.relaxed(_literals(problem.init, ()))
    goals = splitter.relaxed(_literals(problem.positive, problem.negative))
    positive, negative = _by_sign(goals)
    schemas = {str(number): rule for number, rule in enumerate(splitter.rules.values())}
    return (
        replace(
            domain,
            predicates=splitter.predicates,
            schemas=schemas,
            rules=[],
            strata={},
            functions={},
        ),
        replace(
            problem,
            init=_by_sign(init)[0],
            positive=positive,
            negative=negative,
            values={},
            metric=None,
        ),
    )


def _operators(domain: Domain) -> Iterator[tuple[Variables, Formula, list[Literal]]]:
    """Yield each action, conditional effect and rule, with all that it needs and its effects."""
    for action in domain.schemas.values():
        yield action.parameters, action.precondition, _literals(action.add, action.delete)
        for effect in action.effects:
            condition = replace(
                effect.condition,
                positive=action.positive + effect.condition.positive,
                negative=action.negative + effect.condition.negative,
            )
            variables = action.parameters | effect.variables
            yield variables, condition, _literals(effect.add, effect.delete)
    for rule in domain.rules:
        yield rule.parameters, rule.body, [(rule.head, True)]


class _Splitter:
    def __init__(self, domain: Domain, arity: int) -> None:
        self.derived = domain.strata
        self.arity = arity
        self.predicates = {
            name: len(kept)
            for predicate, arguments in domain.predicates.items()
            for name, kept in projections(predicate, arguments, arity).items()
        }
        self.rules: dict[tuple, Schema] = {}  # by what they say, so that equal ones are shared
        self._parts: dict[tuple, str] = {}  # likewise

    def relaxed(self, literals: Iterable[Literal]) -> list[Literal]:
        """Project the atoms. Drop negated long or derived ones, as no rule makes those false."""
        relaxed: list[Literal] = []
        for atom, truth in literals:
            arguments = len(atom) - 1
            if arguments <= self.arity:
                if truth or atom[0] not in self.derived:
                    relaxed.append((atom, truth))
            elif truth and atom[0] != "=":
                for name, kept in projections(atom[0], arguments, self.arity).items():
                    relaxed.append(((name, *[atom[place] for place in kept]), True))
        return list(dict.fromkeys(relaxed))

    def add_rules(self, head: Literal, body: list[Literal], types: Variables) -> None:
        """Eliminate the variables that the head lacks, first the one with the fewest neighbours."""
        check_time()
        while True:
            buckets = {
                variable: [literal for literal in body if variable in literal[0]]
                for variable in _variables(body)
                if variable not in head[0]
            }
            if not buckets:
                break
            variable = min(buckets, key=lambda name: len(_variables(buckets[name])))
            parts = [
                self._part(group, variable, types) for group in self._groups(buckets[variable])
            ]
            rest = [literal for literal in body if variable not in literal[0]]
            body = list(dict.fromkeys(rest + parts))
        self._add_rule(head, body, types)

    def _groups(self, bucket: list[Literal]) -> list[list[Literal]]:
        """Put each literal into every group that it fits, or else into a new one."""
        groups: list[list[Literal]] = []
        for literal in sorted(bucket, key=lambda literal: -len(_variables([literal]))):
            fitting = [x for x in groups if len(_variables([*x, literal])) <= self.arity + 1]
            for group in fitting:
                group.append(literal)
            if not fitting:
                groups.append([literal])
        return groups

    def _part(self, body: list[Literal], eliminated: str, types: Variables) -> Literal:
        """Return an atom which says that the body holds for some value of one variable."""
        kept = [variable for variable in _variables(body) if variable != eliminated]
        # The first literal is no atom. It only fixes the order of the variables.
        meaning = _meaning([((eliminated, *kept), True), *body], types)
        name = self._parts.setdefault(meaning, f"<part {len(self._parts)}>")
        self.predicates[name] = len(kept)
        head = (name, *kept), True
        self._add_rule(head, body, types)
        return head

    def _add_rule(self, head: Literal, body: list[Literal], types: Variables) -> None:
        literals = [head, *body]
        parameters = {name: types[name] for name in _variables(literals)}
        rule = Schema(head[0][0], parameters, *_by_sign(body), *_by_sign([head]))
        self.rules.setdefault(_meaning(literals, types), rule)


def _meaning(literals: list[Literal], types: Variables) -> tuple:
    """Return something that is equal for lists that differ only in their variables' names."""
    names = _variables(literals)
    renaming = {name: f"?{number}" for number, name in enumerate(names)}
    renamed = [(substitute(atom, renaming), truth) for atom, truth in literals]
    return (*renamed, *[types[name] for name in names])


def _variables(literals: list[Literal]) -> list[str]:
    return list(dict.fromkeys(term for atom, _ in literals for term in atom if term[0] == "?"))


def _literals(positive: Iterable[Atom], negative: Iterable[Atom]) -> list[Literal]:
    return [(atom, True) for atom in positive] + [(atom, False) for atom in negative]


def _by_sign(literals: list[Literal]) -> tuple[tuple[Atom, ...], tuple[Atom, ...]]:
    positive = tuple(atom for atom, truth in literals if truth)
    negative = tuple(atom for atom, truth in literals if not truth)
    return positive, negative
