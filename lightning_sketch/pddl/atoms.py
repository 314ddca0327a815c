"""Ground atoms are kept in a set that can list those which may match a pattern."""

from collections import defaultdict
from collections.abc import Collection, Iterable

from lightning_sketch.pddl.model import Atom

# An index holds one predicate's atoms under each (place, word) of theirs, so all of them are under
# (0, predicate). The inner dicts are ordered sets.
Index = dict[tuple[int, str], dict[Atom, None]]


class AtomSet:
    """An atom set indexes a predicate when it is first searched, and then keeps that up to date."""

    def __init__(self, atoms: Iterable[Atom]) -> None:
        self._atoms = set(atoms)
        self._indexes: dict[str, Index] = {}

    def __contains__(self, atom: Atom) -> bool:
        return atom in self._atoms

    def add(self, atom: Atom) -> None:
        self._atoms.add(atom)
        if atom[0] in self._indexes:
            self._enter(atom)

    def remove(self, atom: Atom) -> None:
        self._atoms.remove(atom)
        if atom[0] in self._indexes:
            for key in enumerate(atom):
                del self._indexes[atom[0]][key][atom]

    def clear(self, predicate: str) -> None:
        """Remove the atoms of a predicate that was declared empty, or has been searched."""
        self._atoms.difference_update(self._indexes[predicate].get((0, predicate), ()))
        self.declare_empty(predicate)

    def declare_empty(self, predicate: str) -> None:
        """Say that a predicate has no atoms yet, which saves a scan of all the others."""
        self._indexes[predicate] = defaultdict(dict)

    def candidates(self, pattern: Atom) -> Collection[Atom]:
        """Return the atoms that agree with a pattern in the most selective of its objects."""
        predicate = pattern[0]
        if predicate not in self._indexes:
            self.declare_empty(predicate)
            for atom in self._atoms:
                if atom[0] == predicate:
                    self._enter(atom)
        index = self._indexes[predicate]
        keys = [(place, word) for place, word in enumerate(pattern) if not word.startswith("?")]
        return min((index.get(key, {}) for key in keys), key=len)

    def _enter(self, atom: Atom) -> None:
        for key in enumerate(atom):
            self._indexes[atom[0]][key][atom] = None
