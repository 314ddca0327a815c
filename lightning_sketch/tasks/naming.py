"""States and goals as users give and get them: by the names of atoms, or as lists and tensors."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any, NoReturn

import numpy as np

from lightning_sketch.kernels.bits import unpacked
from lightning_sketch.pddl.expressions import (
    Arithmetic,
    Comparison,
    Expression,
    Number,
    Term,
    simplest,
)
from lightning_sketch.pddl.model import Atom, Formula, show
from lightning_sketch.runtime.errors import InputError
from lightning_sketch.tasks.actions import Actions, ListedActions
from lightning_sketch.tasks.facts import Facts, State
from lightning_sketch.tasks.grounding import EMPTY
from lightning_sketch.tasks.numeric.margins import true_comparisons
from lightning_sketch.tasks.restriction import with_derived


class NotAState(InputError, ValueError):
    """What was given as a state is none of this task's."""


def as_state(facts: Facts, given: Any, refused: np.ndarray = EMPTY) -> State:
    """Return atom numbers as a sorted array. They may come as any collection, array or tensor."""
    if not isinstance(given, np.ndarray):
        given = _as_array(given)
    if given.ndim != 1 or (len(given) and given.dtype.kind not in "iu"):
        _refuse(facts, "a state is a flat list of whole numbers; task.state(names) makes one")
    state = np.require(given, np.int64, ["C", "W"])
    if np.count_nonzero(state[1:] <= state[:-1]):
        state = np.unique(state)
    if len(state) and not 0 <= state[0] <= state[-1] < len(facts.atoms):
        _refuse(facts, f"its atoms have the numbers 0 to {len(facts.atoms) - 1}")
    if len(refused) and np.isin(refused, state).any():
        _refuse_atom(facts, facts.atoms[np.intersect1d(refused, state)], "can never be true")
    return state


def state_of(
    actions: Actions, names: Iterable[Atom], values: Mapping[Term, float] | None = None
) -> State:
    """Return the state with these atoms. Static and derived ones may be given or left out."""
    facts = actions.facts
    symbols = facts.symbols
    basic = []
    for atom in (_known_atom(facts, name) for name in names):
        if atom[0] not in symbols.fluent:
            if not facts.holds_statically(atom):
                _refuse(facts, f"{show(atom)} can never be true")
        elif atom[0] not in symbols.domain.strata:
            basic.append(atom)
    rows = symbols.rows(basic)
    numbers = facts.numbers(rows)
    if (numbers < 0).any():
        _refuse_atom(facts, rows[numbers < 0], "can never be true")
    if isinstance(actions, ListedActions):
        return completed(actions, facts.truth(numbers), values)
    return np.unique(numbers)


def completed(
    actions: ListedActions, true: np.ndarray, values: Mapping[Term, float] | None = None
) -> State:
    """Derive the other atoms from the basic ones that are `true`, which is changed in place.

    The grounding takes for granted what no operator can make false, so a state without is refused.
    """
    facts = actions.facts
    symbols = facts.symbols
    derived = [symbols.predicate_number[name] for name in symbols.domain.strata]
    is_derived = np.isin(facts.atoms[:, 0], derived) | symbols.is_hidden(facts.atoms)
    effects = actions.whole.effects.items
    is_lasting = facts.truth(actions.start)
    is_lasting[effects[effects & 1 == 0] >> 1] = False
    is_lasting[: facts.value_atoms] = False
    is_lasting[actions.whole.numbers.atoms()] = False
    true[is_derived] = is_lasting[is_derived]
    if facts.variables:
        true[_atoms_of_values(actions, values)] = True
    if not true[is_lasting].all():
        _refuse_atom(facts, facts.atoms[is_lasting & ~true], "can never be false")
    return np.flatnonzero(with_derived(actions.whole, true))


def _atoms_of_values(actions: ListedActions, given: Mapping[Term, float] | None) -> np.ndarray:
    """Return the atoms that hold the values, and those of the comparisons that they make true."""
    facts = actions.facts
    if given is None:
        _refuse(facts, "a numeric state needs its values too, as task.values(state) gives them")
    for term in given.keys() - set(facts.variables):
        _refuse(facts, f"a state holds no value of {term!r}; task.changed(values=...) sets any")
    values = np.array([float(given.get(term, np.nan)) for term in facts.variables]) + 0.0
    numbers = actions.whole.numbers
    is_lost = np.isnan(values) & ~np.isnan(facts.values_in(actions.start))
    for variable in np.flatnonzero(is_lost | (values < numbers.least) | (values > numbers.most)):
        cause = "needs a value" if is_lost[variable] else f"can never be {values[variable]:.15g}"
        _refuse(facts, f"{show(facts.variables[int(variable)])} {cause}")
    return np.append(unpacked(values), true_comparisons(numbers, values))


def exact_values(values: Mapping[Term, float]) -> dict[Term, Number]:
    """Read each double as the shortest decimal that gives it, so that 0.1 is a tenth again."""
    return {term: simplest(Fraction(repr(value))) for term, value in values.items()}


def goal_members(formula: Formula) -> list[tuple]:
    negations = [("not", atom) for atom in formula.negative]
    comparisons = map(_nested_comparison, formula.comparisons)
    return [*formula.positive, *negations, *comparisons, *map(_nested, formula.parts)]


def _as_array(given: Any) -> np.ndarray:
    """What is no flat collection becomes an array without dimensions."""
    if hasattr(given, "tolist"):  # a tensor, on any device
        return np.array(given.tolist())
    items = list(given) if isinstance(given, Iterable) else [None]
    return np.array(items if all(map(np.isscalar, items)) else None)


def _nested(formula: Formula) -> tuple:
    body = ("and" if formula.universal else "or", *goal_members(formula))
    if not formula.variables:
        return body
    variables = tuple((name, *sorted(types)) for name, types in formula.variables.items())
    return "forall" if formula.universal else "exists", variables, body


def _nested_comparison(comparison: Comparison) -> tuple:
    sides = map(_nested_expression, (comparison.left, comparison.right))
    return ("not", ("=", *sides)) if comparison.operator == "!=" else (comparison.operator, *sides)


def _nested_expression(expression: Expression) -> Any:
    if not isinstance(expression, Arithmetic):
        return expression
    return expression.operator, *map(_nested_expression, (expression.left, expression.right))


def _known_atom(facts: Facts, name: Any) -> Atom:
    if not (isinstance(name, tuple | list) and name and all(isinstance(x, str) for x in name)):
        _refuse(facts, f"an atom is a tuple of names, such as ('on', 'a', 'b'), and not {name!r}")
    atom = tuple(word.lower() for word in name)
    symbols = facts.symbols
    if symbols.domain.predicates.get(atom[0]) != len(atom) - 1:
        _refuse(facts, f"the domain has no predicate that fits {show(atom)}")
    for word in atom[1:]:
        if word not in symbols.object_number:
            _refuse(facts, f"there is no object '{word}', as in {show(atom)}")
    return atom


def _refuse_atom(facts: Facts, rows: np.ndarray, cause: str) -> NoReturn:
    shown = [show(atom) for atom in facts.symbols.names(rows[:1])]
    _refuse(facts, f"{shown[0] if shown else 'one of its atoms'} {cause}")


def _refuse(facts: Facts, cause: str) -> NoReturn:
    raise NotAState(f"{facts.symbols.problem.file}: not a state of this task: {cause}")
