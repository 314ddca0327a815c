"""Schemas as integer tables, for the join kernel."""

from collections.abc import Iterator, Sequence
from functools import partial, reduce
from itertools import count
from typing import NamedTuple

import numpy as np

from lightning_sketch.kernels.arrays import (
    BoolMatrix,
    Bools,
    Doubles,
    Ints,
    Lists,
    Matrix,
    grouped,
)
from lightning_sketch.kernels.compiling import inline
from lightning_sketch.pddl.model import OPERATORS, Arithmetic, Atom, Cost, Schema, terms_of
from lightning_sketch.runtime.clock import check_time
from lightning_sketch.runtime.errors import TooLarge
from lightning_sketch.tasks.task import Task, cost_term

EQUALITY = -1  # in place of a predicate
ADD, SUBTRACT, MULTIPLY, DIVIDE, NUMBER, TERM = range(6)  # the first four are `OPERATORS`
MAX_PARAMETERS = 62  # a set of them is one integer


class Costs(NamedTuple):
    """Each schema's cost, as operations in the order of evaluation. The last gives the cost."""

    start: Ints  # [schemas + 1]
    operations: Matrix  # [operations, 3]: its kind, and a term's pattern or two earlier operations
    results: Doubles  # [operations], which for a number is fixed


class Patterns(NamedTuple):
    """A pattern is a literal of a schema. Those of a schema are its conditions, then its effects.

    A term is a place in a binding: parameter i is i, object o is MAX_PARAMETERS + o, and -1 pads.
    """

    rows: Matrix  # [patterns, 1 + arity]: the predicate and the terms
    truth: Bools  # [patterns]
    variables: Ints  # [patterns]: a bit for each parameter in it
    schema: Ints  # [patterns]
    idle: Bools  # [patterns]: an effect that the schema also has as a condition
    conditions: Ints  # [schemas + 1]: where its conditions start
    tested: Ints  # [schemas]: where they end. Its cost terms are last, and count only with a metric
    effects: Ints  # [schemas]: where its effects start, with the deletes first
    parameters: Ints  # [schemas]: how many it has
    ranges: Matrix  # [schemas, parameters]: a row of `allowed`
    costs: Costs
    allowed: BoolMatrix  # [ranges, objects]
    members: Lists  # per range: the objects that it allows
    triggers: Lists  # per 2 * predicate + truth: the fluent conditions
    achievers: Lists  # per 2 * predicate + truth: the effects that are not idle
    fluent: Bools  # [predicates]


def compile_schemas(task: Task, schemas: Sequence[Schema]) -> Patterns:
    literals: list[tuple[int, Atom, bool]] = []
    conditions, first_terms, effects = [], [], []
    for number, schema in enumerate(schemas):
        if len(schema.parameters) > MAX_PARAMETERS:
            cause = f"'{schema.name}' has more than {MAX_PARAMETERS} parameters"
            raise TooLarge(f"{task.domain.file}: {cause}")
        terms = tuple(cost_term(term) for cost in schema.costs for term in terms_of(cost))
        conditions.append(len(literals))
        literals += _signed(number, schema.negative, schema.positive + terms)
        first_terms.append(len(literals) - len(terms))
        effects.append(len(literals))
        literals += _signed(number, schema.delete, schema.add)

    rows, variables = [], []
    places = [{name: i for i, name in enumerate(schema.parameters)} for schema in schemas]
    for number, (predicate, *names), _ in literals:
        check_time()
        row = [places[number].get(x, MAX_PARAMETERS + task.object_number.get(x, 0)) for x in names]
        variables.append(sum({1 << term for term in row if term < MAX_PARAMETERS}))
        row += [-1] * (max(2, task.max_arity) - len(row))
        rows.append([task.predicate_number.get(predicate, EQUALITY), *row])
    table = np.array(rows, np.int64).reshape(len(rows), 1 + max(2, task.max_arity))
    owner = np.array([number for number, _, _ in literals], np.int64)
    truth = np.array([sign for _, _, sign in literals], bool)
    is_effect = np.arange(len(rows)) >= np.array(effects, np.int64)[owner]
    required = [sign and atom in schemas[number].positive for number, atom, sign in literals]
    idle = is_effect & np.array(required, bool)
    fluent = np.array([name in task.fluent for name in task.predicates], bool)

    def by_literal(chosen: np.ndarray) -> Lists:
        keys = 2 * table[chosen, 0] + truth[chosen]
        return grouped(keys, np.flatnonzero(chosen), 2 * len(task.predicates))

    ranges, allowed = _ranges(task, schemas)
    return Patterns(
        rows=table,
        truth=truth,
        variables=np.array(variables, np.int64),
        schema=owner,
        idle=idle,
        conditions=np.array([*conditions, len(rows)], np.int64),
        tested=np.array(effects if task.problem.has_costs else first_terms, np.int64),
        effects=np.array(effects, np.int64),
        parameters=np.array([len(schema.parameters) for schema in schemas], np.int64),
        ranges=ranges,
        costs=_costs(schemas, first_terms),
        allowed=allowed,
        members=grouped(np.nonzero(allowed)[0], np.nonzero(allowed)[1], len(allowed)),
        triggers=by_literal(~is_effect & np.isin(table[:, 0], np.flatnonzero(fluent))),
        achievers=by_literal(is_effect & ~idle),
        fluent=fluent,
    )


@inline
def is_fluent(patterns: Patterns, pattern: int) -> bool:
    return patterns.rows[pattern, 0] != EQUALITY and patterns.fluent[patterns.rows[pattern, 0]]


def term_range(patterns: Patterns, pattern: int, position: int) -> np.ndarray:
    """[objects]: which of them an argument of a pattern can be."""
    term = patterns.rows[pattern, 1 + position]
    if term < MAX_PARAMETERS:
        return patterns.allowed[patterns.ranges[patterns.schema[pattern], term]]
    return np.arange(patterns.allowed.shape[1]) == term - MAX_PARAMETERS


def _signed(
    schema: int, false: Sequence[Atom], true: Sequence[Atom]
) -> list[tuple[int, Atom, bool]]:
    return [(schema, atom, False) for atom in false] + [(schema, atom, True) for atom in true]


def _costs(schemas: Sequence[Schema], first_terms: list[int]) -> Costs:
    start, operations, results = [0], list[tuple[int, int, int]](), list[float]()

    def add(cost: Cost, patterns: Iterator[int]) -> int:
        if isinstance(cost, Arithmetic):
            operands = add(cost.left, patterns), add(cost.right, patterns)
            operations.append((list(OPERATORS).index(cost.operator), *operands))
        else:
            operations.append(
                (TERM, next(patterns), 0) if isinstance(cost, tuple) else (NUMBER, 0, 0)
            )
        results.append(cost if isinstance(cost, float) else 0.0)
        return len(results) - 1

    for schema, first in zip(schemas, first_terms, strict=True):
        start.append(1 + add(reduce(partial(Arithmetic, "+"), schema.costs or [0.0]), count(first)))
    return Costs(np.array(start), np.array(operations, np.int64).reshape(-1, 3), np.array(results))


def _ranges(task: Task, schemas: Sequence[Schema]) -> tuple[np.ndarray, np.ndarray]:
    """A parameter's range is the objects that fit its types and its unary static conditions."""
    known: dict[tuple[frozenset[str], frozenset[str]], int] = {}
    most = max([0, *(len(schema.parameters) for schema in schemas)])
    ranges = np.zeros((len(schemas), most), np.int64)
    for number, schema in enumerate(schemas):
        for place, (name, types) in enumerate(schema.parameters.items()):
            unary = frozenset(atom[0] for atom in schema.positive if atom[1:] == (name,))
            ranges[number, place] = known.setdefault((types, unary - task.fluent), len(known))
    allowed = np.zeros((len(known), len(task.objects)), bool)
    for (types, predicates), number in known.items():
        allowed[number] = [not types.isdisjoint(kind) for kind in task.problem.objects.values()]
        for predicate in predicates:
            members = task.static[task.static[:, 0] == task.predicate_number[predicate], 1]
            allowed[number] &= np.bincount(members, minlength=len(task.objects)) > 0
    return ranges, allowed
