"""Ground actions as integer tables, made by joining each schema's preconditions with the facts.

Actions are ordered by schema, then by their objects' order of declaration. N_k(s) depends on it.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lightning_sketch.errors import TooLarge
from lightning_sketch.pddl.model import Action, Atom, Schema
from lightning_sketch.search.rows import RowSet
from lightning_sketch.search.task import FALSE, TRUE, State, Task


class Effects(NamedTuple):
    """One row of atom numbers per action, padded with TRUE or FALSE so as to change nothing."""

    positive: np.ndarray
    negative: np.ndarray
    add: np.ndarray
    delete: np.ndarray


class Grounding(NamedTuple):
    task: Task
    schemas: list[Schema]
    bindings: list[np.ndarray]  # per schema: [actions, terms], with the parameters first
    first: np.ndarray  # per schema: the number of its first action
    effects: Effects

    def schema_numbers(self, actions: np.ndarray) -> np.ndarray:
        return self.first.searchsorted(actions, "right") - 1

    def action(self, number: int) -> Action:
        i = int(self.schema_numbers(np.array(number)))
        objects = self.bindings[i][number - self.first[i], : len(self.schemas[i].parameters)]
        return (self.schemas[i].name, *(self.task.objects[j] for j in objects))


class Grounder:
    """Grounds the actions that may ever apply from a state.

    Only preconditions that no action can add narrow the bindings. That needs no fixpoint, so it
    is quick enough to repeat in every state of a task that is too large to ground whole.
    """

    def __init__(self, task: Task, order: Sequence[str] = ()) -> None:
        """`order` names the schemas that come first; the others keep the domain's order."""
        self.task = task
        names = dict.fromkeys([*order, *task.domain.schemas])
        self.schemas = [task.domain.schemas[name] for name in names if name in task.domain.schemas]
        self.ranges = [self._ranges(schema) for schema in self.schemas]
        self.never_added = [
            [atom for atom in schema.positive if atom[0] != "=" and not self._added(atom, ranges)]
            for schema, ranges in zip(self.schemas, self.ranges, strict=True)
        ]

    def ground(self, state: State, limit: int, usable: np.ndarray | None = None) -> Grounding:
        """Ground over all objects, or over those marked `usable`."""
        facts = np.concatenate([self.task.static, self.task.atoms.rows[state]])
        bindings, room = [], limit
        for schema, ranges, atoms in zip(self.schemas, self.ranges, self.never_added, strict=True):
            if usable is not None:
                ranges = {term: allowed & usable for term, allowed in ranges.items()}
            table = self._bind(schema, ranges, atoms, facts, room)
            if table is None:
                raise TooLarge(
                    f"{self.task.problem.file}: grounding '{schema.name}' passes"
                    f" limits.ground_actions={limit}"
                )
            bindings.append(table)
            room -= len(table)
        effects = Effects(
            self._table("positive", TRUE, bindings),
            self._table("negative", FALSE, bindings),
            self._table("add", TRUE, bindings),
            self._table("delete", FALSE, bindings),
        )
        for added in effects.add.T:
            effects.delete[effects.delete == added[:, None]] = FALSE
        first = np.cumsum([0, *map(len, bindings)])[:-1]
        return Grounding(self.task, self.schemas, bindings, first, effects)

    def _ranges(self, schema: Schema) -> dict[str, np.ndarray]:
        """A mask of the objects that each term can stand for. A constant has just one."""
        task, kinds = self.task, self.task.problem.objects.values()
        ranges = {
            name: np.array([not types.isdisjoint(kind) for kind in kinds], bool)
            for name, types in schema.parameters.items()
        }
        for atom in schema.positive + schema.negative + schema.add + schema.delete:
            for term in atom[1:]:
                if term not in ranges:
                    ranges[term] = np.arange(len(kinds)) == task.object_number[term]
        for atom in schema.positive:
            if len(atom) == 2 and atom[0] not in task.fluent:
                members = self._facts_of(atom, task.static)[:, 0]
                ranges[atom[1]] &= np.isin(np.arange(len(kinds)), members)
        return ranges

    def _added(self, atom: Atom, ranges: dict[str, np.ndarray]) -> bool:
        return any(
            effect[0] == atom[0]
            and all(
                (ranges[a] & others[b]).any() for a, b in zip(atom[1:], effect[1:], strict=True)
            )
            for schema, others in zip(self.schemas, self.ranges, strict=True)
            for effect in schema.add
        )

    def _facts_of(self, atom: Atom, facts: np.ndarray) -> np.ndarray:
        return facts[facts[:, 0] == self.task.predicate_number[atom[0]], 1 : len(atom)]

    def _bind(
        self,
        schema: Schema,
        ranges: dict[str, np.ndarray],
        atoms: list[Atom],
        facts: np.ndarray,
        limit: int,
    ) -> np.ndarray | None:
        """The schema's bindings, sorted, or None if a join would have more than `limit` rows."""
        relations = [_select(atom[1:], self._facts_of(atom, facts), ranges) for atom in atoms]
        for term, allowed in ranges.items():
            if not any(term in atom[1:] for atom in atoms):
                relations.append(([term], np.flatnonzero(allowed)[:, None]))
        tests = [(atom, True) for atom in schema.positive if atom[0] == "="]
        tests += [(atom, False) for atom in schema.negative if atom[0] not in self.task.fluent]

        terms: list[str] = []
        table: np.ndarray | None = np.empty((1, 0), np.int64)
        while table is not None:
            for atom, truth in [test for test in tests if set(test[0][1:]) <= set(terms)]:
                tests.remove((atom, truth))
                rows = table[:, [terms.index(term) for term in atom[1:]]]
                table = table[self._holds(atom, rows, facts) == truth]
            if not relations:
                table = table[:, [terms.index(term) for term in ranges]]
                return table[np.lexsort(table.T[::-1])] if ranges else table
            # Filters first and products last keep the tables small.
            costs = [
                (
                    len(rows) > 0 and not set(new) <= set(terms),
                    set(new).isdisjoint(terms),
                    len(rows),
                )
                for new, rows in relations
            ]
            terms, table = _join(terms, table, *relations.pop(costs.index(min(costs))), limit)
        return None

    def _holds(self, atom: Atom, rows: np.ndarray, facts: np.ndarray) -> np.ndarray:
        if atom[0] == "=":
            return rows[:, 0] == rows[:, 1]
        true = RowSet(rows.shape[1])
        true.add(self._facts_of(atom, facts))
        return true.find(rows) >= 0

    def _table(self, part: str, padding: int, bindings: list[np.ndarray]) -> np.ndarray:
        task = self.task
        atoms = [[a for a in getattr(s, part) if a[0] in task.fluent] for s in self.schemas]
        width = max([int(padding == TRUE), *map(len, atoms)])
        table = np.full((sum(map(len, bindings)), width), padding, np.int32)
        first = 0
        for listed, ranges, bound in zip(atoms, self.ranges, bindings, strict=True):
            for column, atom in enumerate(listed):
                rows = np.full((len(bound), 1 + task.max_arity), -1)
                rows[:, 0] = task.predicate_number[atom[0]]
                rows[:, 1 : len(atom)] = bound[:, [list(ranges).index(term) for term in atom[1:]]]
                table[first : first + len(bound), column] = task.atoms.add(rows)
            first += len(bound)
        return table


def _select(
    terms: Atom, rows: np.ndarray, ranges: dict[str, np.ndarray]
) -> tuple[list[str], np.ndarray]:
    """The rows that fit the terms' ranges and repetitions, with one column per distinct term."""
    for column, term in enumerate(terms):
        rows = rows[ranges[term][rows[:, column]] & (rows[:, column] == rows[:, terms.index(term)])]
    distinct = list(dict.fromkeys(terms))
    return distinct, rows[:, [terms.index(term) for term in distinct]]


def _join(
    terms: list[str], left: np.ndarray, others: list[str], right: np.ndarray, limit: int
) -> tuple[list[str], np.ndarray | None]:
    """The natural join. Its size is counted first, so that a refusal needs no memory."""
    shared = [term for term in others if term in terms]
    new = [term for term in others if term not in terms]
    keys = RowSet(len(shared))
    right_key = keys.add(right[:, [others.index(term) for term in shared]])
    left_key = keys.find(left[:, [terms.index(term) for term in shared]])
    sizes = np.bincount(right_key, minlength=len(keys) + 1)  # key -1 reads the final 0
    matches = sizes[left_key]
    total = int(matches.sum())
    if total > limit:
        return terms, None
    shift = (sizes.cumsum() - sizes)[left_key] - (matches.cumsum() - matches)
    partners = np.argsort(right_key, kind="stable")[np.arange(total) + shift.repeat(matches)]
    columns = right[:, [others.index(term) for term in new]]
    return terms + new, np.concatenate([left.repeat(matches, axis=0), columns[partners]], axis=1)
