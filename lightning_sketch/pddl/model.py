"""The lifted model of a domain and a problem is lower-case, valid and in declaration order."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property

from lightning_sketch.pddl.expressions import (
    TOTAL_COST,
    TOTAL_TIME,
    Comparison,
    Expression,
    Metric,
    Number,
    Update,
    terms_of,
)
from lightning_sketch.runtime.errors import InputError

Atom = tuple[str, ...]  # (predicate, *terms); a variable starts with "?"; "=" is equality
Action = tuple[str, ...]  # (schema, *objects)
Variables = dict[str, frozenset[str]]  # each takes an object of any one of its types
Binding = dict[str, str]  # the object of each variable


@dataclass(frozen=True)
class Formula:
    """A `universal` formula is (forall variables (and ...)), another (exists variables (or ...)).

    Its members are the `positive` atoms, the negations of the `negative` ones, the `comparisons`
    and the `parts`. Within an action, a rule or a goal, no two quantifiers bind the same name.
    """

    universal: bool = True
    variables: Variables = field(default_factory=dict)
    positive: tuple[Atom, ...] = ()
    negative: tuple[Atom, ...] = ()
    parts: tuple["Formula", ...] = ()
    comparisons: tuple[Comparison, ...] = ()

    @cached_property
    def negated(self) -> "Formula":
        """Where a value is undefined, a formula and its negation may both be false."""
        return Formula(
            universal=not self.universal,
            variables=self.variables,
            positive=self.negative,
            negative=self.positive,
            parts=tuple(part.negated for part in self.parts),
            comparisons=tuple(comparison.negated for comparison in self.comparisons),
        )

    @cached_property
    def free(self) -> list[str]:
        """The free variables are those that the formula does not bind itself."""
        atoms = [*self.positive, *self.negative]
        atoms += [term for comparison in self.comparisons for term in comparison.terms]
        terms = [term for atom in atoms for term in atom[1:]]
        terms += [name for part in self.parts for name in part.free]
        variables = [term for term in dict.fromkeys(terms) if term.startswith("?")]
        return [name for name in variables if name not in self.variables]

    @cached_property
    def members(self) -> list["Formula"]:
        """Each member is given as a formula of its own. A literal is a conjunction of one."""
        atoms = [Formula(positive=(atom,)) for atom in self.positive]
        negations = [Formula(negative=(atom,)) for atom in self.negative]
        comparisons = [Formula(comparisons=(comparison,)) for comparison in self.comparisons]
        return [*atoms, *negations, *comparisons, *self.parts]

    def literals(self) -> Iterator[tuple[Atom, bool]]:
        """Yield each atom at any depth, and whether it stands without a negation."""
        yield from ((atom, True) for atom in self.positive)
        yield from ((atom, False) for atom in self.negative)
        for part in self.parts:
            yield from part.literals()

    def all_comparisons(self) -> Iterator[Comparison]:
        """Yield each comparison at any depth."""
        yield from self.comparisons
        for part in self.parts:
            yield from part.all_comparisons()


def connect(universal: bool, members: list[Formula]) -> Formula:
    """Make the conjunction or the disjunction, with what needs no nesting spliced in."""
    positive: list[Atom] = []
    negative: list[Atom] = []
    parts: list[Formula] = []
    comparisons: list[Comparison] = []
    for member in members:
        while len(member.members) == len(member.parts) == 1 and not member.variables:
            member = member.parts[0]
        if not member.variables and (member.universal == universal or len(member.members) == 1):
            positive += member.positive
            negative += member.negative
            parts += member.parts
            comparisons += member.comparisons
        else:
            parts.append(member)
    return Formula(
        universal,
        positive=tuple(dict.fromkeys(positive)),
        negative=tuple(dict.fromkeys(negative)),
        parts=tuple(parts),
        comparisons=tuple(dict.fromkeys(comparisons)),
    )


def quantify(universal: bool, variables: Variables, body: Formula) -> Formula:
    return replace(connect(universal, [body]), variables=variables)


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
    updates: tuple[Update, ...] = ()


@dataclass(frozen=True)
class Schema:
    """Deletes apply before adds, so an atom that is both added and deleted stays true."""

    name: str
    parameters: Variables
    positive: tuple[Atom, ...]
    negative: tuple[Atom, ...]
    add: tuple[Atom, ...]
    delete: tuple[Atom, ...]
    updates: tuple[Update, ...] = ()  # in order and with repeats, and those of total-cost too
    conditions: tuple[Formula, ...] = ()  # the rest of the precondition
    effects: tuple[Effect, ...] = ()  # those that are conditional or universal
    comparisons: tuple[Comparison, ...] = ()  # those at the top of the precondition

    @cached_property
    def precondition(self) -> Formula:
        return Formula(True, {}, self.positive, self.negative, self.conditions, self.comparisons)

    def with_precondition(self, conjunction: Formula) -> "Schema":
        return replace(
            self,
            positive=conjunction.positive,
            negative=conjunction.negative,
            conditions=conjunction.parts,
            comparisons=conjunction.comparisons,
        )

    @cached_property
    def costs(self) -> tuple[Expression, ...]:
        """The costs are what it adds to total-cost outside any `when` or `forall`."""
        return tuple(update.value for update in self.updates if update.is_cost)

    @cached_property
    def all_updates(self) -> tuple[Update, ...]:
        """These are its own updates, and then those under `when` and `forall`."""
        return self.updates + tuple(update for effect in self.effects for update in effect.updates)


@dataclass(frozen=True)
class DurativeSchema:
    """Its `start` and its `end` have its name and its parameters, and may read DURATION."""

    name: str
    parameters: Variables
    duration: tuple[Comparison, ...]  # each has DURATION on the left, and is read at the start
    start: Schema
    invariant: Formula  # a conjunction that binds no variables, and holds between the two
    end: Schema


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
    durative: dict[str, DurativeSchema] = field(default_factory=dict)  # by name
    function_signatures: dict[str, list[frozenset[str]]] = field(default_factory=dict)
    warnings: dict[str, str] = field(default_factory=dict)  # Each of its problems repeats them.
    timed: "TimedModel | None" = None  # if its schemas were compiled from durative actions

    @cached_property
    def instants(self) -> list[Schema]:
        """The instants are the plain actions, and the start and the end of each durative one."""
        ends = [end for action in self.durative.values() for end in (action.start, action.end)]
        return [*self.schemas.values(), *ends]

    @cached_property
    def has_costs(self) -> bool:
        return any(schema.costs for schema in self.instants)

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
        for schema in self.instants:
            changed += schema.add + schema.delete
            for effect in schema.effects:
                changed += effect.add + effect.delete
        return {*self.strata, *(atom[0] for atom in changed)}

    @property
    def has_namesakes(self) -> bool:
        """This tells whether several schemas share a name."""
        return len(self.namesakes) < len(self.schemas)

    @cached_property
    def changed_functions(self) -> set[str]:
        """These are the functions that some action updates, which total-cost may be one of."""
        return {update.term[0] for schema in self.instants for update in schema.all_updates}

    @cached_property
    def is_numeric(self) -> bool:
        """A domain is numeric if it has durations, or any use of numbers but fixed action costs."""
        schemas = self.schemas.values()
        effects = [effect for schema in schemas for effect in schema.effects]
        updates = [update for schema in schemas for update in schema.updates]
        conditions = [schema.precondition for schema in schemas]
        conditions += [effect.condition for effect in effects]
        conditions += [rule.body for rule in self.rules]
        return (
            bool(self.durative)
            or any(any(condition.all_comparisons()) for condition in conditions)
            or any(effect.updates for effect in effects)
            or any(not update.is_cost or TOTAL_COST in terms_of(update.value) for update in updates)
        )

    @cached_property
    def is_strips(self) -> bool:
        has_adl = any(schema.conditions or schema.effects for schema in self.schemas.values())
        return not (self.rules or has_adl)


@dataclass(frozen=True)
class TimedModel:
    """This is what a task keeps of its durative model, once each action has become one step."""

    domain: Domain
    metric: Metric | None
    durations: dict[str, Expression]  # under the key of each schema that was compiled


@dataclass(frozen=True)
class Problem:
    name: str
    file: str
    objects: dict[str, frozenset[str]]  # the domain's constants come first
    init: tuple[Atom, ...]
    positive: tuple[Atom, ...]  # the goal
    negative: tuple[Atom, ...]
    values: dict[Atom, Number]  # of the function terms at the start; any other is undefined
    conditions: tuple[Formula, ...] = ()  # the rest of the goal
    comparisons: tuple[Comparison, ...] = ()  # those at the top of the goal
    metric: Metric | None = None
    warnings: dict[str, str] = field(default_factory=dict)  # by their subjects

    @cached_property
    def goal(self) -> Formula:
        return Formula(True, {}, self.positive, self.negative, self.conditions, self.comparisons)

    @cached_property
    def has_costs(self) -> bool:
        """Tell whether it minimizes total-cost. If a classical task does not, an action costs 1."""
        return self.metric == Metric(True, TOTAL_COST)


def is_numeric(domain: Domain, problem: Problem) -> bool:
    """Tell whether a task is more than a classical one with action costs, as a durative one is."""
    classical_metrics = None, Metric(True, TOTAL_COST), Metric(True, TOTAL_TIME)
    goal_compares = any(problem.goal.all_comparisons())
    return domain.is_numeric or goal_compares or problem.metric not in classical_metrics


def substitute(atom: Atom, binding: Binding) -> Atom:
    return tuple([binding.get(term, term) for term in atom])


def show(atom: Atom | Action) -> str:
    return f"({' '.join(atom)})"


def bad_cost(problem: Problem, action: Action, cost: float) -> InputError:
    cause = "negative costs are not allowed" if cost < 0 else "a cost must be a finite number"
    return InputError(f"{problem.file}: {show(action)} costs {cost:g}, and {cause}")
