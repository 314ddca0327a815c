"""The lifted model of a domain and a problem: lower-case, validated, in declaration order."""

import math
import operator
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property

from lightning_sketch.runtime.errors import InputError

Atom = tuple[str, ...]  # (predicate, *terms); a variable starts with "?"; "=" is equality
Action = tuple[str, ...]  # (schema, *objects)
Variables = dict[str, frozenset[str]]  # each takes an object of any one of its types


@dataclass(frozen=True)
class Formula:
    """(forall variables (and ...)) if it is `universal`, and else (exists variables (or ...)).

    Its members are the `positive` atoms, the negations of the `negative` ones, and the `parts`.
    Within an action, a rule or a goal, no two quantifiers bind the same name.
    """

    universal: bool = True
    variables: Variables = field(default_factory=dict)
    positive: tuple[Atom, ...] = ()
    negative: tuple[Atom, ...] = ()
    parts: tuple["Formula", ...] = ()

    @cached_property
    def negated(self) -> "Formula":
        parts = tuple(part.negated for part in self.parts)
        return Formula(not self.universal, self.variables, self.negative, self.positive, parts)

    @cached_property
    def free(self) -> list[str]:
        """The variables that it does not bind itself."""
        terms = [term for atom in self.positive + self.negative for term in atom[1:]]
        terms += [name for part in self.parts for name in part.free]
        return [x for x in dict.fromkeys(terms) if x[0] == "?" and x not in self.variables]

    @cached_property
    def members(self) -> list["Formula"]:
        """Each as a formula of its own. A literal is a conjunction of one."""
        literals = [Formula(positive=(atom,)) for atom in self.positive]
        return [*literals, *(Formula(negative=(atom,)) for atom in self.negative), *self.parts]

    def literals(self) -> Iterator[tuple[Atom, bool]]:
        """At any depth."""
        yield from ((atom, True) for atom in self.positive)
        yield from ((atom, False) for atom in self.negative)
        for part in self.parts:
            yield from part.literals()


def connect(universal: bool, members: list[Formula]) -> Formula:
    """The conjunction or the disjunction, with what needs no nesting spliced in."""
    positive: list[Atom] = []
    negative: list[Atom] = []
    parts: list[Formula] = []
    for member in members:
        while len(member.members) == len(member.parts) == 1 and not member.variables:
            member = member.parts[0]
        if not member.variables and (member.universal == universal or len(member.members) == 1):
            positive += member.positive
            negative += member.negative
            parts += member.parts
        else:
            parts.append(member)
    return Formula(
        universal, {}, (*dict.fromkeys(positive),), (*dict.fromkeys(negative),), (*parts,)
    )


def quantify(universal: bool, variables: Variables, body: Formula) -> Formula:
    return replace(connect(universal, [body]), variables=variables)


@dataclass(frozen=True)
class Arithmetic:
    operator: str  # one of OPERATORS
    left: "Cost"
    right: "Cost"


Cost = float | Atom | Arithmetic  # an atom is a function term
OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}


def terms_of(cost: Cost) -> tuple[Atom, ...]:
    if isinstance(cost, Arithmetic):
        return terms_of(cost.left) + terms_of(cost.right)
    return (cost,) if isinstance(cost, tuple) else ()


def value_of(cost: Cost, values: Callable[[Atom], float]) -> float:
    """NaN after a division by zero."""
    if isinstance(cost, Arithmetic):
        left, right = value_of(cost.left, values), value_of(cost.right, values)
        return (
            math.nan
            if (cost.operator, right) == ("/", 0)
            else OPERATORS[cost.operator](left, right)
        )
    return values(cost) if isinstance(cost, tuple) else cost


@dataclass(frozen=True)
class Effect:
    """For each binding of the variables under which the condition holds before the action."""

    variables: Variables
    condition: Formula
    add: tuple[Atom, ...]
    delete: tuple[Atom, ...]


@dataclass(frozen=True)
class Schema:
    """Deletes apply before adds, so an atom that is both added and deleted stays true."""

    name: str
    parameters: Variables
    positive: tuple[Atom, ...]
    negative: tuple[Atom, ...]
    add: tuple[Atom, ...]
    delete: tuple[Atom, ...]
    costs: tuple[Cost, ...] = ()  # what it adds to total-cost
    conditions: tuple[Formula, ...] = ()  # the rest of the precondition
    effects: tuple[Effect, ...] = ()  # those that are conditional or universal

    @cached_property
    def precondition(self) -> Formula:
        return Formula(True, {}, self.positive, self.negative, self.conditions)


@dataclass(frozen=True)
class Rule:
    """An atom of a derived predicate is true if, and only if, some rule makes it so."""

    head: Atom
    parameters: Variables
    body: Formula


@dataclass(frozen=True)
class Domain:
    name: str
    file: str
    types: dict[str, frozenset[str]]  # each type with all its ancestors, itself included
    constants: dict[str, frozenset[str]]  # each with all the types that it belongs to
    predicates: dict[str, int]  # arities
    functions: dict[str, int]
    schemas: dict[str, Schema]  # by name; a second one called `move` is under "move 2"
    signatures: dict[str, list[frozenset[str]]]  # the types of each predicate's arguments
    rules: list[Rule] = field(default_factory=list)
    # Per derived predicate. A rule reads no higher stratum, and negates only lower ones.
    strata: dict[str, int] = field(default_factory=dict)
    # The constants that it leaves to its problems, each with the error for one that lacks it.
    undeclared: dict[str, str] = field(default_factory=dict)

    @cached_property
    def has_costs(self) -> bool:
        return any(schema.costs for schema in self.schemas.values())

    @cached_property
    def namesakes(self) -> dict[str, list[Schema]]:
        """The schemas of each name."""
        found: dict[str, list[Schema]] = {}
        for schema in self.schemas.values():
            found.setdefault(schema.name, []).append(schema)
        return found

    @cached_property
    def fluent(self) -> set[str]:
        """The predicates that an action changes or a rule derives."""
        changes = [part for s in self.schemas.values() for part in (s, *s.effects)]
        return {*self.strata, *(atom[0] for x in changes for atom in x.add + x.delete)}  # type: ignore[attr-defined]

    @cached_property
    def is_strips(self) -> bool:
        return not (self.rules or any(s.conditions or s.effects for s in self.schemas.values()))


@dataclass(frozen=True)
class Problem:
    name: str
    file: str
    objects: dict[str, frozenset[str]]  # the domain's constants come first
    init: tuple[Atom, ...]
    positive: tuple[Atom, ...]  # the goal
    negative: tuple[Atom, ...]
    values: dict[Atom, float]  # of the cost functions
    conditions: tuple[Formula, ...] = ()  # the rest of the goal
    has_costs: bool = False  # its domain has, and its metric asks for them; else an action costs 1
    warnings: dict[str, str] = field(default_factory=dict)  # by their subjects

    @cached_property
    def goal(self) -> Formula:
        return Formula(True, {}, self.positive, self.negative, self.conditions)


def show(atom: Atom | Action) -> str:
    return f"({' '.join(atom)})"


def bad_cost(problem: Problem, action: Action, cost: float) -> InputError:
    cause = "negative costs are not allowed" if cost < 0 else "a cost must be a finite number"
    return InputError(f"{problem.file}: {show(action)} costs {cost:g}, and {cause}")
