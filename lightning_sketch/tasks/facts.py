"""The numbering of a task's atoms."""

import threading
from collections.abc import Iterable, Sequence
from contextlib import AbstractContextManager, nullcontext
from functools import cached_property

import numpy as np

from lightning_sketch.kernels.bits import packed, unpacked
from lightning_sketch.kernels.rows import RowSet
from lightning_sketch.pddl.expressions import Term, to_float
from lightning_sketch.pddl.model import Atom
from lightning_sketch.tasks.numbers import BITS
from lightning_sketch.tasks.symbols import NEVER, VALUE_BIT, Symbols, cost_term

State = np.ndarray  # the numbers of the true fluent atoms, sorted
Packed = bytes  # the same as 32-bit integers, to be stored or hashed


class Facts:
    """The facts are the static atoms, then the cost terms with a value, then the fluent atoms.

    All are rows, as `Symbols` writes them. "Atom 5" always means the fluent atom 5, which is the
    fact `first_fluent + 5`.

    While the facts are *open*, a join gives a number to each new atom that it meets. They are so
    during loading. Afterwards they are closed, unless the task is too large even to list its atoms.

    In a numeric task the first atoms are hidden ones, for the bits of the `variables`' values. So a
    state is a set of atoms there too, and packed into words it starts with those values as doubles.
    """

    def __init__(
        self,
        symbols: Symbols,
        static: np.ndarray,
        terms: np.ndarray,
        atoms: np.ndarray,
        is_open: bool,
        variables: Sequence[Term] = (),
    ) -> None:
        self.symbols = symbols
        self.variables = variables
        self.static = static
        self.terms = terms
        self.first_fluent = len(static) + len(terms)
        self.is_open = is_open
        # Hold this around whatever may add atoms to facts that threads share.
        self.lock: AbstractContextManager = _Lock() if is_open else nullcontext()
        self._first_atoms = atoms

    @classmethod
    def of_problem(cls, symbols: Symbols) -> "Facts":
        """Make open facts, with no fluent atoms yet."""
        static = symbols.rows(symbols.static_atoms)
        terms = symbols.rows(map(cost_term, symbols.problem.values))
        return cls(symbols, static, terms, atoms=symbols.rows([]), is_open=True)

    @cached_property
    def table(self) -> RowSet:
        table = RowSet(1 + self.symbols.max_arity)
        table.add(np.concatenate([self.static, self.terms, self._first_atoms]))
        return table

    @cached_property
    def values(self) -> np.ndarray:
        """This is [first_fluent]: the value of each cost term, and 0 for each static atom."""
        given = np.fromiter(self.symbols.problem.values.values(), np.float64)
        return np.append(np.zeros(len(self.static)), given)

    @property
    def atoms(self) -> np.ndarray:
        return self.table.rows[self.first_fluent :] if self.is_open else self._first_atoms

    def numbers(self, rows: np.ndarray) -> np.ndarray:
        """Return the number of each fluent atom. It is negative where closed facts lack it."""
        with self.lock:
            found = self.table.add(rows) if self.is_open else self.table.find(rows)
        return found - self.first_fluent

    def truth(self, state: State) -> np.ndarray:
        """Return whether each atom is true in the state."""
        true = np.zeros(len(self.atoms), bool)
        true[state] = True
        return true

    @property
    def value_atoms(self) -> int:
        return BITS * len(self.variables)

    def values_in(self, state: State) -> np.ndarray:
        """Return the value of each variable in the state, which is NaN if it is undefined."""
        bits = state[: np.searchsorted(state, self.value_atoms)]
        return packed(bits, self.value_atoms)[: len(self.variables)].view(np.float64)

    def add_variables(self, variables: Sequence[Term]) -> np.ndarray:
        """Give open facts the atoms of these variables, and return those true at the start."""
        self.variables = variables
        rows = self.symbols.rows([(VALUE_BIT,)]).repeat(self.value_atoms, axis=0)
        rows[:, 1] = np.arange(-len(rows), 0) - 1  # which tells them apart, and names no object
        values = [to_float(self.symbols.problem.values.get(term)) for term in variables]
        return self.numbers(rows)[unpacked(np.array(values, np.float64))]

    def holds_statically(self, atom: Atom) -> bool:
        if atom[0] == "=":
            return atom[1] == atom[2]
        return self.table.find(self.symbols.rows([atom]))[0] >= 0

    def initial_state(self) -> State:
        return np.sort(self._fluents_among(self.symbols.problem.init))

    def goal_literals(self) -> np.ndarray:
        """Return the goal's plain literals. If a static one is false, `NEVER` stands for it."""
        problem = self.symbols.problem
        fluent = self.symbols.fluent
        static_goal_holds = all(
            self.holds_statically(atom) == truth
            for truth, atoms in ((True, problem.positive), (False, problem.negative))
            for atom in atoms
            if atom[0] not in fluent
        )
        positive = problem.positive if static_goal_holds else (*problem.positive, (NEVER,))
        must_be_true = self._fluents_among(positive)
        must_be_false = self._fluents_among(problem.negative)
        return np.concatenate([2 * must_be_true + 1, 2 * must_be_false])

    def renumbered(
        self, kept: np.ndarray, is_open: bool = False, frozen: np.ndarray | None = None
    ) -> tuple["Facts", np.ndarray]:
        """Keep only these atoms, numbered in sorted order, and make the `frozen` rows static.

        Return the new facts, and the new number of each old atom, or -1.
        """
        static = self.static if frozen is None else np.concatenate([self.static, frozen])
        is_value_bit = self.atoms[:, 0] == self.symbols.predicate_number.get(VALUE_BIT)
        if self.variables:
            kept = np.union1d(kept, np.flatnonzero(is_value_bit))
        rows = self.atoms[kept]
        order = np.lexsort([*rows.T[::-1], ~is_value_bit[kept]])
        new_number = np.full(len(self.atoms), -1)
        new_number[kept[order]] = np.arange(len(kept))
        facts = Facts(self.symbols, static, self.terms, rows[order], is_open, self.variables)
        return facts, new_number

    def _fluents_among(self, atoms: Iterable[Atom]) -> np.ndarray:
        symbols = self.symbols
        return self.numbers(symbols.rows(atom for atom in atoms if atom[0] in symbols.fluent))


def pack(state: State) -> Packed:
    return state.astype(np.int32).tobytes()


def unpack(stored: Packed) -> State:
    return np.frombuffer(stored, np.int32).astype(np.int64)


def renumber(literals: np.ndarray, new_number: np.ndarray) -> np.ndarray:
    """Return the literals with their atoms' new numbers."""
    return (2 * new_number[literals >> 1] + (literals & 1)).astype(literals.dtype)


class _Lock(type(threading.RLock())):  # type: ignore[misc]
    def __reduce__(self) -> tuple:
        return _Lock, ()  # so that a task can be pickled
