"""The lifted model of a domain and a problem is lower-case, valid and in declaration order."""

import math
import operator
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property

from lightning_sketch.runtime.errors import InputError

Atom = tuple[str, ...]  # (predicate, *terms); a variable starts with "?"; "=" is equality
Action = tuple[str, ...]  # (schema, *objects)
Variables = dict[str, frozenset[str]]  # each takes an object of any one of its types
Binding = dict[str, str]  # the object of each variable


@dataclass(frozen=True)
class Formula:
    """A `universal` formula is (forall variables (and ...)), another (exists variables (or ...)).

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
        """The free variables are those that the formula does not bind itself."""
        terms = [term for atom in self.positive + self.negative for term in atom[1:]]
        terms += [name for part in self.parts for name in part.free]
        variables = [term for term in dict.fromkeys(terms) if term.startswith("?")]
        return [name for name in variables if name not in self.variables]

    @cached_property
    def members(self) -> list["Formula"]:
        """Each member is given as a formula of its own. A literal is a conjunction of one."""
        atoms = [Formula(positive=(atom,)) for atom in self.positive]
        negations = [Formula(negative=(atom,)) for atom in self.negative]
        return [*atoms, *negations, *self.parts]

    def literals(self) -> Iterator[tuple[Atom, bool]]:
        """Yield each atom at any depth, and whether it stands without a negation."""
        yield from ((atom, True) for atom in self.positive)
        yield from ((atom, False) for atom in self.negative)
        for part in self.parts:
            yield from part.literals()


def connect(universal: bool, members: list[Formula]) -> Formula:
    """Make the conjunction or the disjunction, with what needs no nesting spliced in."""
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
        universal,
        positive=tuple(dict.fromkeys(positive)),
        negative=tuple(dict.fromkeys(negative)),
        parts=tuple(parts),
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
    """Return the function terms that a cost reads."""
    if isinstance(cost, Arithmetic):
        return terms_of(cost.left) + terms_of(cost.right)
    return (cost,) if isinstance(cost, tuple) else ()


def value_of(cost: Cost, values: Callable[[Atom], float]) -> float:
    """Evaluate a cost, given the value of each term. A division by zero gives NaN."""
    if isinstance(cost, tuple):
        return values(cost)
    if not isinstance(cost, Arithmetic):
        return cost
    left = value_of(cost.left, values)
    right = value_of(cost.right, values)
    if cost.operator == "/" and right == 0:
        return math.nan
    return OPERATORS[cost.operator](left, right)


def is_cost(value: float) -> bool:
    """Tell whether an action may cost this much."""
    return 0 <= value < math.inf


@dataclass(frozen=True)
class Effect:
    """An effect happens for each binding under which its condition holds before the action."""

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
        """Namesakes are the schemas that share a name. Most names have one."""
        found: dict[str, list[Schema]] = {}
        for schema in self.schemas.values():
            found.setdefault(schema.name, []).append(schema)
        return found

    @cached_property
    def fluent(self) -> set[str]:
        """A predicate is fluent if an action changes it or a rule derives it."""
        changed: list[Atom] = []
        for schema in self.schemas.values():
            changed += schema.add + schema.delete
            for effect in schema.effects:
                changed += effect.add + effect.delete
        return {*self.strata, *(atom[0] for atom in changed)}

    @cached_property
    def is_strips(self) -> bool:
        has_adl = any(schema.conditions or schema.effects for schema in self.schemas.values())
        return not (self.rules or has_adl)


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
    has_costs: bool = False  # whether its metric is total-cost; if not, each action costs 1
    warnings: dict[str, str] = field(default_factory=dict)  # by their subjects

    @cached_property
    def goal(self) -> Formula:
        return Formula(True, {}, self.positive, self.negative, self.conditions)


def substitute(atom: Atom, binding: Binding) -> Atom:
    return tuple([binding.get(term, term) for term in atom])


def show(atom: Atom | Action) -> str:
    return f"({' '.join(atom)})"


def bad_cost(problem: Problem, action: Action, cost: float) -> InputError:
    cause = "negative costs are not allowed" if cost < 0 else "a cost must be a finite number"
    return InputError(f"{problem.file}: {show(action)} costs {cost:g}, and {cause}")
