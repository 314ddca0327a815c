"""The lifted model of a domain and a problem: lower-case, validated, in declaration order."""

from dataclasses import dataclass

Atom = tuple[str, ...]  # (predicate, *terms); a variable starts with "?"; "=" is equality
Action = tuple[str, ...]  # (schema, *objects)


@dataclass(frozen=True)
class Schema:
    """Deletes apply before adds, so an atom that is both added and deleted stays true."""

    name: str
    parameters: dict[str, frozenset[str]]  # each takes an object of any one of its types
    positive: tuple[Atom, ...]
    negative: tuple[Atom, ...]
    add: tuple[Atom, ...]
    delete: tuple[Atom, ...]
    costs: tuple[float | Atom, ...]  # the numbers and function terms added to total-cost


@dataclass(frozen=True)
class Domain:
    name: str
    file: str
    types: dict[str, frozenset[str]]  # each type with all its ancestors, itself included
    constants: dict[str, frozenset[str]]  # each with all the types that it belongs to
    predicates: dict[str, int]  # arities
    functions: dict[str, int]
    schemas: dict[str, Schema]

    @property
    def has_costs(self) -> bool:
        return any(schema.costs for schema in self.schemas.values())


@dataclass(frozen=True)
class Problem:
    name: str
    file: str
    objects: dict[str, frozenset[str]]  # the domain's constants come first
    init: tuple[Atom, ...]
    positive: tuple[Atom, ...]  # the goal
    negative: tuple[Atom, ...]
    values: dict[Atom, float]  # of the cost functions


def show(atom: Atom | Action) -> str:
    return f"({' '.join(atom)})"
