"""The comparisons and the updates of the instances that the join has found without them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lightning_sketch.kernels.arrays import Lists, grouped, owners
from lightning_sketch.kernels.rows import RowSet
from lightning_sketch.pddl.expressions import Arithmetic, Expression, Term, Update, terms_of
from lightning_sketch.pddl.model import Atom, Binding, Schema, substitute
from lightning_sketch.runtime.clock import check_time
from lightning_sketch.tasks.adl.normal import Kind, NormalForm
from lightning_sketch.tasks.facts import Facts
from lightning_sketch.tasks.grounding import EMPTY, Grounding
from lightning_sketch.tasks.numeric.folding import Folder, GroundComparison, GroundUpdate
from lightning_sketch.tasks.numeric.lowering import Lowered, free_variables


def without_numbers(schema: Schema, lowered: Lowered) -> Schema:
    """Return the schema as the join is given it, for which every comparison holds."""
    return replace(
        schema,
        positive=tuple(atom for atom in schema.positive if atom[0] not in lowered.arities),
        delete=tuple(atom for atom in schema.delete if atom[0] not in lowered.arities),
        updates=(),
    )


class _Bindings(NamedTuple):
    variables: list[str]
    objects: np.ndarray  # [bindings, variables], as numbers

    def columns(self, variables: Sequence[str]) -> np.ndarray:
        return self.objects[:, [self.variables.index(name) for name in variables]]


class NumericInstances:
    """This numbers the atoms of the comparisons in `facts`, which must still be open.

    Two bindings of an expression are *alike* if they give the same changing terms, and constants of
    the same values. They share one comparison or update. So a tank has a comparison for each
    distance that occurs, and not for each road, and a step has that many to bring up to date.
    """

    def __init__(self, facts: Facts, lowered: Lowered, normal: NormalForm, flat: Grounding) -> None:
        self._facts = facts
        self._normal = normal
        self._rows = flat.actions
        self._first = flat.actions[:, 0].searchsorted(np.arange(len(normal.operators) + 1))
        self._lowered = lowered
        self.folder = Folder(lowered.problem.values, self._changing_terms())
        self.updates, update_lists = self._ground_updates()

        flat = self._with_comparisons(flat)
        self.comparisons, shared_atom = self._ground_comparisons()  # by their atoms
        self.flat = flat.renumbered(shared_atom)._replace(updates=update_lists)

    def _instances(self, operator: int) -> np.ndarray:
        return np.arange(self._first[operator], self._first[operator + 1])

    def _bindings(self, operator: int) -> _Bindings:
        """Return what each of the operator's instances binds its parameters to."""
        parameters = list(self._normal.operators[operator].schema.parameters)
        rows = self._rows[self._first[operator] : self._first[operator + 1]]
        return _Bindings(parameters, rows[:, 1 : 1 + len(parameters)])

    def _named(self, variables: list[str], objects: np.ndarray) -> Iterator[Binding]:
        names = self._facts.symbols.objects
        for row in objects.tolist():
            check_time()
            yield dict(zip(variables, [names[number] for number in row], strict=True))

    def _lifted_updates(self) -> Iterator[tuple[int, Update]]:
        for operator, (_, schema, *_) in enumerate(self._normal.operators):
            for update in schema.updates:
                yield operator, update

    def _ground_terms(self, term: Term, bindings: _Bindings) -> tuple[list[Term], np.ndarray]:
        """Return the distinct terms that the bindings give, and the place of each one's own."""
        variables = free_variables(term)
        distinct = RowSet(len(variables))
        places = distinct.add(bindings.columns(variables))
        return [substitute(term, x) for x in self._named(variables, distinct.rows)], places

    def _changing_terms(self) -> set[Term]:
        changing: set[Term] = set()
        for operator, update in self._lifted_updates():
            terms, _ = self._ground_terms(update.term, self._bindings(operator))
            changing.update(terms)
        return changing

    def _alike(self, bindings: _Bindings, *read: Expression) -> tuple[np.ndarray, np.ndarray]:
        """Return the first binding of each class of alike ones, and the class of each binding."""
        values, changing = self.folder
        terms = [term for expression in read for term in terms_of(expression)]
        traits = np.empty((len(bindings.objects), len(terms)), np.int64)
        for column, term in enumerate(terms):
            ground, places = self._ground_terms(term, bindings)
            meanings = [x if x in changing else values.get(x) for x in ground]
            number_of = {meaning: number for number, meaning in enumerate(meanings)}
            traits[:, column] = np.array([number_of[x] for x in meanings], np.int64)[places]
        classes = RowSet(len(terms)).add(traits)
        _, firsts = np.unique(classes, return_index=True)
        return firsts, classes

    def _ground_updates(self) -> tuple[list[GroundUpdate], Lists]:
        """Return the distinct ground updates, and for each instance the numbers of its own."""
        ground: list[GroundUpdate] = []
        parts = [(EMPTY, EMPTY)]
        for operator, update in self._lifted_updates():
            bindings = self._bindings(operator)
            firsts, classes = self._alike(bindings, update.term, update.value)
            parts.append((self._instances(operator), len(ground) + classes))
            named = self._named(bindings.variables, bindings.objects[firsts])
            ground += [self._update(update, binding) for binding in named]
        return ground, self._lists(parts)

    def _ground_comparisons(self) -> tuple[dict[int, GroundComparison], np.ndarray]:
        """Return the distinct comparisons, and for each atom the one that is to take its place."""
        rows = self._facts.atoms
        shared_atom = np.arange(len(rows))
        comparisons = {}
        for name, (expression, is_strict) in self._lowered.inequalities.items():
            atoms = np.flatnonzero(rows[:, 0] == self._facts.symbols.predicate_number[name])
            variables = free_variables(expression)
            bindings = _Bindings(variables, rows[atoms, 1 : 1 + len(variables)])
            firsts, classes = self._alike(bindings, expression)
            shared_atom[atoms] = atoms[firsts][classes]
            named = self._named(variables, bindings.objects[firsts])
            for atom, binding in zip(atoms[firsts].tolist(), named, strict=True):
                folded = self.folder.fold(expression, binding)
                comparisons[atom] = GroundComparison(folded, is_strict)
        return comparisons, shared_atom

    def _with_comparisons(self, flat: Grounding) -> Grounding:
        """Put back what `without_numbers` left out."""
        preconditions = [(owners(flat.preconditions), flat.preconditions.items)]
        effects = [(owners(flat.effects), flat.effects.items)]
        for operator, (kind, schema, *_) in enumerate(self._normal.operators):
            check_time()
            if kind == Kind.DEMAND:
                continue
            is_requirement = kind == Kind.REQUIREMENT
            for atom in schema.delete if is_requirement else schema.positive:
                if atom[0] not in self._lowered.arities:
                    continue
                atoms = self._atoms(operator, atom)
                if is_requirement:
                    effects.append((self._instances(operator), 2 * atoms))
                else:
                    preconditions.append((self._instances(operator), 2 * atoms + 1))
        return flat._replace(preconditions=self._lists(preconditions), effects=self._lists(effects))

    def _atoms(self, operator: int, atom: Atom) -> np.ndarray:
        symbols = self._facts.symbols
        rows = np.full((len(self._instances(operator)), 1 + symbols.max_arity), -1)
        rows[:, 0] = symbols.predicate_number[atom[0]]
        rows[:, 1 : len(atom)] = self._bindings(operator).columns(atom[1:])
        return self._facts.numbers(rows)

    def _lists(self, parts: list[tuple[np.ndarray, np.ndarray]]) -> Lists:
        instances, literals = map(np.concatenate, zip(*parts, strict=True))
        return grouped(instances, literals, len(self._rows))

    def _update(self, update: Update, binding: Binding) -> GroundUpdate:
        term: Term = substitute(update.term, binding)
        if update.operator == "increase":
            return GroundUpdate(term, True, self.folder.fold(update.value, binding))
        if update.operator == "decrease":
            negated = Arithmetic("-", 0, update.value)
            return GroundUpdate(term, True, self.folder.fold(negated, binding))
        return GroundUpdate(term, False, self.folder.fold(update.result, binding))
