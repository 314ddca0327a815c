"""The comparisons and the updates of the instances that the join has found without them."""

from dataclasses import replace

import numpy as np

from lightning_sketch.kernels.arrays import Lists, grouped, owners
from lightning_sketch.kernels.rows import RowSet
from lightning_sketch.pddl.expressions import Arithmetic, Term, Update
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


class NumericInstances:
    """This numbers the atoms of the comparisons in `facts`, which must still be open.

    An expression is folded once for each binding of its own variables, however many share that.
    """

    def __init__(self, facts: Facts, lowered: Lowered, normal: NormalForm, flat: Grounding) -> None:
        self._facts = facts
        self._normal = normal
        self._rows = flat.actions
        self._first = flat.actions[:, 0].searchsorted(np.arange(len(normal.operators) + 1))
        self._lowered = lowered
        first_comparison = len(facts.atoms)
        bound_updates, update_lists = self._bind_updates()
        self.flat = self._with_comparisons(flat)._replace(updates=update_lists)

        changing = {substitute(update.term, binding) for update, binding in bound_updates}
        self.folder = Folder(lowered.problem.values, changing)
        self.updates = [self._update(update, binding) for update, binding in bound_updates]
        self.comparisons = {  # by their atoms
            atom: self._comparison(row)
            for atom, row in enumerate(facts.atoms[first_comparison:].tolist(), first_comparison)
        }

    def _instances(self, operator: int) -> np.ndarray:
        return np.arange(self._first[operator], self._first[operator + 1])

    def _objects(self, operator: int, variables: list[str]) -> np.ndarray:
        """Return [instances, variables]: what the operator's instances bind these to."""
        parameters = list(self._normal.operators[operator].schema.parameters)
        columns = [1 + parameters.index(name) for name in variables]
        return self._rows[self._first[operator] : self._first[operator + 1], columns]

    def _bind_updates(self) -> tuple[list[tuple[Update, Binding]], Lists]:
        """Return the distinct ground updates, and for each instance the numbers of its own."""
        objects = self._facts.symbols.objects
        bound: list[tuple[Update, Binding]] = []
        instances = [EMPTY]
        numbers = [EMPTY]
        for operator, (_, schema, *_) in enumerate(self._normal.operators):
            for update in schema.updates:
                check_time()
                variables = free_variables(update.term, update.value)
                distinct = RowSet(len(variables))
                instances.append(self._instances(operator))
                numbers.append(len(bound) + distinct.add(self._objects(operator, variables)))
                for row in distinct.rows.tolist():
                    names = [objects[number] for number in row]
                    bound.append((update, dict(zip(variables, names, strict=True))))
        return bound, grouped(np.concatenate(instances), np.concatenate(numbers), len(self._rows))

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
        rows[:, 1 : len(atom)] = self._objects(operator, list(atom[1:]))
        return self._facts.numbers(rows)

    def _lists(self, parts: list[tuple[np.ndarray, np.ndarray]]) -> Lists:
        instances, literals = map(np.concatenate, zip(*parts, strict=True))
        return grouped(instances, literals, len(self._rows))

    def _update(self, update: Update, binding: Binding) -> GroundUpdate:
        check_time()
        term: Term = substitute(update.term, binding)
        if update.operator == "increase":
            return GroundUpdate(term, True, self.folder.fold(update.value, binding))
        if update.operator == "decrease":
            negated = Arithmetic("-", 0, update.value)
            return GroundUpdate(term, True, self.folder.fold(negated, binding))
        return GroundUpdate(term, False, self.folder.fold(update.result, binding))

    def _comparison(self, row: list[int]) -> GroundComparison:
        check_time()
        symbols = self._facts.symbols
        predicate, *objects = row
        expression, is_strict = self._lowered.inequalities[symbols.predicates[predicate]]
        binding = {f"?{place}": symbols.objects[x] for place, x in enumerate(objects) if x >= 0}
        return GroundComparison(self.folder.fold(expression, binding), is_strict)
