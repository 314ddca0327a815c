"""The true facts, listed by predicate and by argument, for the join to go through."""

from typing import NamedTuple

import numpy as np

from lightning_sketch.kernels.arrays import NONE, Doubles, Ints, Ints32, Matrix32, fill
from lightning_sketch.kernels.bits import flip, has, words_for
from lightning_sketch.kernels.compiling import inline, kernel
from lightning_sketch.kernels.rows import Table, look_up
from lightning_sketch.tasks.facts import Facts

MAX_CELLS = 1 << 24  # 64 MB, of which only the pages in use are ever touched
UNKNOWN = 0  # in a cell


class Index(NamedTuple):
    """A fact is in one linked list for its predicate, and in one for each of its arguments.

    Each worker has its own index, as it holds that worker's state. Only `facts` is shared.
    """

    facts: Table
    is_open: bool  # whether new atoms may be added to `facts`
    first_fluent: int
    values: Doubles  # of the facts that are cost terms
    objects: int
    bits: Ints  # the true fluent atoms; a listed atom that is not among them is passed over

    first_list: Ints  # [predicates]: its own list, which those of its arguments follow
    first_fluent_list: int
    heads: Ints  # [lists]: the first fact of each
    sizes: Ints  # [lists]
    links: Matrix32  # [facts, 1 + arity]: the next fact in each of its lists

    # Hashing is slow, so predicates with few possible atoms have a cell for each, as a cache.
    first_cell: Ints  # [predicates], or NONE
    cells: Ints32  # 1 + the atom's fact, NONE if it has none, or UNKNOWN


def make_index(facts: Facts) -> Index:
    """Make an index of the static facts alone."""
    symbols = facts.symbols
    table = facts.table.table
    objects = len(symbols.objects)
    arities = list(symbols.arities.values())
    is_fluent = np.array([name in symbols.fluent for name in symbols.predicates])

    lists = 1 + objects * np.array(arities)
    static_first = np.argsort(is_fluent, kind="stable")
    first_list = np.empty(len(lists), np.int64)
    first_list[static_first] = lists[static_first].cumsum() - lists[static_first]

    first_cell = np.full(len(arities), NONE)
    cells = 0
    for predicate in np.argsort(arities, kind="stable"):
        possible = objects ** arities[predicate]
        if cells + possible <= MAX_CELLS:
            first_cell[predicate] = cells
            cells += possible

    capacity = len(table.rows) if facts.is_open else len(facts.table)
    index = Index(
        facts=table,
        is_open=facts.is_open,
        first_fluent=facts.first_fluent,
        values=facts.values,
        objects=objects,
        bits=np.zeros(words_for(capacity - facts.first_fluent), np.int64),
        first_list=first_list,
        first_fluent_list=int(lists[~is_fluent].sum()),
        heads=np.full(lists.sum(), NONE, np.int64),
        sizes=np.zeros(lists.sum(), np.int64),
        links=np.empty((capacity, 1 + symbols.max_arity), np.int32),
        first_cell=first_cell,
        cells=np.zeros(cells, np.int32),
    )
    _list_static_facts(index)
    return index


@inline
def list_of(index: Index, predicate: int, column: int, value: int) -> int:
    """Return the list of the predicate's facts with `value` in `column`. Column 0 lists all."""
    if column == 0:
        return index.first_list[predicate]
    return index.first_list[predicate] + 1 + (column - 1) * index.objects + value


@inline
def kind_of(index: Index, literal: int) -> int:
    """Return 2 * predicate + truth, by which `Patterns` lists what the literal can match."""
    predicate = index.facts.rows[index.first_fluent + (literal >> 1), 0]
    return 2 * predicate + (literal & 1)


@inline
def is_true(index: Index, fact: int) -> bool:
    if fact < index.first_fluent:
        return fact != NONE
    return has(index.bits, fact - index.first_fluent)


@inline
def fact_number(index: Index, row: Ints, add: bool) -> int:
    """Return the number of the fact, or NONE. With `add`, open facts take in a new one."""
    predicate = row[0]
    if index.first_cell[predicate] == NONE:
        return look_up(index.facts, row, add and index.is_open)
    cell = 0
    for column in range(1, len(row)):
        if row[column] >= 0:
            cell = cell * index.objects + row[column]
    cell += index.first_cell[predicate]
    if index.cells[cell] != UNKNOWN:
        return max(index.cells[cell] - 1, NONE)
    fact = look_up(index.facts, row, add and index.is_open)
    may_come_later = index.is_open and index.first_list[predicate] >= index.first_fluent_list
    if fact != NONE:
        index.cells[cell] = fact + 1
    elif not may_come_later:
        index.cells[cell] = NONE
    return fact


@inline
def push(index: Index, fact: int) -> None:
    """Put the fact at the front of its lists."""
    rows = index.facts.rows
    for column in range(rows.shape[1]):
        if rows[fact, column] >= 0:
            own = list_of(index, rows[fact, 0], column, rows[fact, column])
            index.links[fact, column] = index.heads[own]
            index.heads[own] = fact
            index.sizes[own] += 1


@inline
def pop(index: Index, fact: int) -> None:
    """Undo the latest `push`."""
    rows = index.facts.rows
    for column in range(rows.shape[1]):
        if rows[fact, column] >= 0:
            own = list_of(index, rows[fact, 0], column, rows[fact, column])
            index.heads[own] = index.links[fact, column]
            index.sizes[own] -= 1


@inline
def load_state(index: Index, state: Ints) -> None:
    for own in range(index.first_fluent_list, len(index.heads)):
        index.heads[own] = NONE
        index.sizes[own] = 0
    fill(index.bits, 0)
    for i in range(len(state) - 1, -1, -1):  # backwards, so that the lists run forwards
        flip(index.bits, state[i])
        push(index, index.first_fluent + state[i])


@kernel
def _list_static_facts(index: Index) -> None:
    for fact in range(index.first_fluent - 1, -1, -1):
        push(index, fact)
