"""Action schemas as integer tables, for the join."""

from collections.abc import Iterator, Sequence
from functools import partial, reduce
from itertools import count
from typing import NamedTuple

import numpy as np

from lightning_sketch.kernels.arrays import BoolMatrix, Bools, Doubles, Ints, Lists, Matrix, grouped
from lightning_sketch.kernels.compiling import inline
from lightning_sketch.pddl.expressions import OPERATORS, Arithmetic, Expression, Number, terms_of
from lightning_sketch.pddl.model import Atom, Schema
from lightning_sketch.runtime.clock import check_time
from lightning_sketch.runtime.errors import TooLarge
from lightning_sketch.tasks.facts import Facts
from lightning_sketch.tasks.symbols import Symbols, cost_term

EQUALITY = -1  # in place of a predicate
ADD, SUBTRACT, MULTIPLY, DIVIDE, NUMBER, TERM = range(6)  # the first four are `OPERATORS`
MAX_PARAMETERS = 62  # so that a set of them is one integer


class Costs(NamedTuple):
    """Each schema's cost is a few operations, in the order of evaluation. The last gives it."""

    start: Ints  # [schemas + 1]
    operations: Matrix  # [operations, 3]: its kind, and a term's pattern or two earlier operations
    numbers: Doubles  # [operations]: the value of each that is a NUMBER


class Patterns(NamedTuple):
    """A pattern is a literal of a schema. A schema has its preconditions, then its effects.

    A term is a place in a binding: parameter i is i, object o is MAX_PARAMETERS + o, and -1 pads.
    A *kind* of literal is 2 * predicate + truth.
    """

    rows: Matrix  # [patterns, 1 + arity]: the predicate and the terms
    truth: Bools  # [patterns]: its sign
    variables: Ints  # [patterns]: a bit for each parameter in it
    schema: Ints  # [patterns]
    is_idle: Bools  # [patterns]: an add effect that the schema also has as a precondition

    first_precondition: Ints  # [schemas + 1]
    # [schemas]: where those end that the join tests. The last preconditions say that the cost's
    # terms have values, and they count only in a problem with a metric.
    end_of_tested: Ints
    first_effect: Ints  # [schemas]; the deletes come first
    parameter_count: Ints  # [schemas]
    ranges: Matrix  # [schemas, parameters]: a row of `allowed`
    costs: Costs

    allowed: BoolMatrix  # [ranges, objects]
    members: Lists  # per range: the objects that it allows
    triggers: Lists  # per kind of literal: the fluent preconditions of that kind
    achievers: Lists  # per kind of literal: the effects of that kind that are not idle
    is_fluent: Bools  # [predicates]

    @property
    def most_effects(self) -> int:
        return int((self.first_precondition[1:] - self.first_effect).max(initial=0))

    def adders(self, predicate: int) -> np.ndarray:
        """Return the effects that add an atom of the predicate."""
        return self.achievers.of(2 * predicate + 1)

    def term_range(self, pattern: int, position: int) -> np.ndarray:
        """Return, for each object, whether this argument of the pattern can be it."""
        term = self.rows[pattern, 1 + position]
        if term < MAX_PARAMETERS:
            return self.allowed[self.ranges[self.schema[pattern], term]]
        return np.arange(self.allowed.shape[1]) == term - MAX_PARAMETERS


@inline
def is_on_fluent(patterns: Patterns, pattern: int) -> bool:
    predicate = patterns.rows[pattern, 0]
    return predicate != EQUALITY and patterns.is_fluent[predicate]


@inline
def preconditions_of(patterns: Patterns, schema: int) -> range:
    return range(patterns.first_precondition[schema], patterns.first_effect[schema])


@inline
def effects_of(patterns: Patterns, schema: int) -> range:
    return range(patterns.first_effect[schema], patterns.first_precondition[schema + 1])


class _Literal(NamedTuple):
    schema: int
    atom: Atom
    truth: bool


def compile_schemas(facts: Facts, schemas: Sequence[Schema]) -> Patterns:
    symbols = facts.symbols
    literals: list[_Literal] = []
    first_precondition, first_term, first_effect = [], [], []
    for number, schema in enumerate(schemas):
        if len(schema.parameters) > MAX_PARAMETERS:
            cause = f"'{schema.name}' has more than {MAX_PARAMETERS} parameters"
            raise TooLarge(f"{symbols.domain.file}: {cause}")
        terms = [cost_term(term) for cost in schema.costs for term in terms_of(cost)]
        first_precondition.append(len(literals))
        literals += _signed(number, false=schema.negative, true=schema.positive)
        first_term.append(len(literals))
        literals += _signed(number, false=(), true=terms)
        first_effect.append(len(literals))
        literals += _signed(number, false=schema.delete, true=schema.add)

    rows = _rows(symbols, schemas, literals)
    owner = np.array([literal.schema for literal in literals], np.int64)
    truth = np.array([literal.truth for literal in literals], bool)
    is_effect = np.arange(len(rows)) >= np.array(first_effect, np.int64)[owner]
    is_required = np.array([atom in schemas[i].positive for i, atom, _ in literals], bool)
    is_idle = is_effect & truth & is_required
    is_fluent = np.array([name in symbols.fluent for name in symbols.predicates], bool)
    on_fluent = np.isin(rows[:, 0], np.flatnonzero(is_fluent))
    variables = [
        sum(1 << term for term in set(terms) if 0 <= term < MAX_PARAMETERS)
        for _, *terms in rows.tolist()
    ]

    def by_kind(chosen: np.ndarray) -> Lists:
        kinds = 2 * rows[chosen, 0] + truth[chosen]
        return grouped(kinds, np.flatnonzero(chosen), 2 * len(symbols.predicates))

    ranges, allowed = _ranges(facts, schemas)
    return Patterns(
        rows=rows,
        truth=truth,
        variables=np.array(variables, np.int64),
        schema=owner,
        is_idle=is_idle,
        first_precondition=np.array([*first_precondition, len(rows)], np.int64),
        end_of_tested=np.array(first_effect if symbols.problem.has_costs else first_term, np.int64),
        first_effect=np.array(first_effect, np.int64),
        parameter_count=np.array([len(schema.parameters) for schema in schemas], np.int64),
        ranges=ranges,
        costs=_costs(schemas, first_term),
        allowed=allowed,
        members=grouped(np.nonzero(allowed)[0], np.nonzero(allowed)[1], len(allowed)),
        triggers=by_kind(~is_effect & on_fluent),
        achievers=by_kind(is_effect & ~is_idle),
        is_fluent=is_fluent,
    )


def _signed(schema: int, false: Sequence[Atom], true: Sequence[Atom]) -> list[_Literal]:
    negative = [_Literal(schema, atom, False) for atom in false]
    positive = [_Literal(schema, atom, True) for atom in true]
    return negative + positive


def _rows(symbols: Symbols, schemas: Sequence[Schema], literals: list[_Literal]) -> np.ndarray:
    most_terms = max(2, symbols.max_arity)  # an equality has two
    rows = np.full((len(literals), 1 + most_terms), -1, np.int64)
    places = [{name: i for i, name in enumerate(schema.parameters)} for schema in schemas]
    for row, (schema, (predicate, *names), _) in zip(rows, literals, strict=True):
        check_time()
        row[0] = symbols.predicate_number.get(predicate, EQUALITY)
        for column, name in enumerate(names, 1):
            if name in places[schema]:
                row[column] = places[schema][name]
            else:
                row[column] = MAX_PARAMETERS + symbols.object_number.get(name, 0)
    return rows


def _costs(schemas: Sequence[Schema], first_term: list[int]) -> Costs:
    operations: list[tuple[int, int, int]] = []
    numbers: list[float] = []

    def append(cost: Expression, term_patterns: Iterator[int]) -> int:
        """Append the operations of an expression, and return the place of its last."""
        if isinstance(cost, Arithmetic):
            left = append(cost.left, term_patterns)
            right = append(cost.right, term_patterns)
            operations.append((list(OPERATORS).index(cost.operator), left, right))
        elif isinstance(cost, tuple):
            operations.append((TERM, next(term_patterns), 0))
        else:
            operations.append((NUMBER, 0, 0))
        numbers.append(float(cost) if isinstance(cost, Number) else 0.0)
        return len(operations) - 1

    start = [0]
    for schema, first in zip(schemas, first_term, strict=True):
        total = reduce(partial(Arithmetic, "+"), schema.costs or [0])
        append(total, count(first))
        start.append(len(operations))
    return Costs(np.array(start), np.array(operations, np.int64).reshape(-1, 3), np.array(numbers))


def _ranges(facts: Facts, schemas: Sequence[Schema]) -> tuple[np.ndarray, np.ndarray]:
    """A parameter's range is the objects that fit its types and its unary static preconditions."""
    symbols = facts.symbols
    known: dict[tuple[frozenset[str], frozenset[str]], int] = {}
    most_parameters = max([0, *(len(schema.parameters) for schema in schemas)])
    ranges = np.zeros((len(schemas), most_parameters), np.int64)
    for number, schema in enumerate(schemas):
        for place, (name, types) in enumerate(schema.parameters.items()):
            unary = frozenset(atom[0] for atom in schema.positive if atom[1:] == (name,))
            ranges[number, place] = known.setdefault((types, unary - symbols.fluent), len(known))

    allowed = np.zeros((len(known), len(symbols.objects)), bool)
    for (types, predicates), number in known.items():
        allowed[number] = [not types.isdisjoint(own) for own in symbols.problem.objects.values()]
        for predicate in predicates:
            members = facts.static[facts.static[:, 0] == symbols.predicate_number[predicate], 1]
            allowed[number] &= np.bincount(members, minlength=len(symbols.objects)) > 0
    return ranges, allowed
