"""A precondition and some effects become the plainest schemas that say the same."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from lightning_sketch.pddl.expressions import Comparison
from lightning_sketch.pddl.model import Atom, Effect, Formula, Schema, Variables, connect
from lightning_sketch.pddl.rewriting import FALSE, TRUE, all_of, rewrite
from lightning_sketch.pddl.timed.merging import effects_of

MOST_SPLITS = 4  # in a row, which give at most 16 schemas


def plainest_schemas(
    name: str, parameters: Variables, precondition: Formula, effects: Sequence[Effect]
) -> list[Schema]:
    """Return one schema, or none if it never applies, or several if that makes them STRIPS."""
    schema = _schema(name, parameters, precondition, effects)
    if schema is None:
        return []
    cases = _strips_cases(schema, MOST_SPLITS)
    return [schema] if cases is None else cases


def _strips_cases(schema: Schema, splits: int) -> list[Schema] | None:
    """Split a schema by which of its parameters are equal, if that leaves nothing but STRIPS."""
    if not (schema.conditions or schema.effects):
        return [schema]
    equality = next(_open_equalities(schema), None)
    if equality is None or splits == 0:
        return None
    cases = []
    for assumption in Formula(negative=(equality,)), Formula(positive=(equality,)):
        precondition = all_of(schema.precondition, assumption)
        case = _schema(schema.name, schema.parameters, precondition, effects_of(schema))
        split = _strips_cases(case, splits - 1) if case else []
        if split is None:
            return None
        cases += split
    return cases


def _open_equalities(schema: Schema) -> Iterator[Atom]:
    for formula in (*schema.conditions, *(effect.condition for effect in schema.effects)):
        for atom, _ in formula.literals():
            variables = {term for term in atom[1:] if term.startswith("?")}
            if atom[0] == "=" and variables <= schema.parameters.keys():
                yield atom


def _schema(
    name: str, parameters: Variables, precondition: Formula, effects: Sequence[Effect]
) -> Schema | None:
    known = _settled(precondition)
    if known is None:
        return None
    effects = [replace(each, condition=_given(known, each.condition)) for each in effects]
    plain = [each for each in effects if each.condition == TRUE and not each.variables]
    others = [
        replace(each, condition=connect(True, [each.condition]))
        for each in effects
        if each not in plain and each.condition != FALSE
    ]
    add = dict.fromkeys(atom for effect in plain for atom in effect.add)
    delete = dict.fromkeys(atom for effect in plain for atom in effect.delete if atom not in add)
    return Schema(
        name=name,
        parameters=parameters,
        positive=known.positive,
        negative=known.negative,
        add=tuple(add),
        delete=tuple(delete),
        updates=tuple(update for effect in plain for update in effect.updates),
        conditions=known.parts,
        effects=tuple(each for each in others if each.add or each.delete or each.updates),
        comparisons=known.comparisons,
    )


def _settled(conjunction: Formula) -> Formula | None:
    """Simplify a conjunction's other members by its literals. Return None if it is false."""
    while conjunction != FALSE and set(conjunction.positive).isdisjoint(conjunction.negative):
        literals = Formula(positive=conjunction.positive, negative=conjunction.negative)
        others = replace(conjunction, positive=(), negative=())
        simpler = all_of(literals, _given(literals, others))
        if simpler == conjunction:
            return conjunction
        conjunction = simpler
    return None


def _given(known: Formula, formula: Formula) -> Formula:
    """Simplify a formula by the literals that are known, and by its constant comparisons."""

    def for_atom(atom: Atom) -> Formula:
        if atom in known.positive:
            return TRUE
        return FALSE if atom in known.negative else Formula(positive=(atom,))

    def for_comparison(comparison: Comparison) -> Formula:
        if comparison.terms:
            return Formula(comparisons=(comparison,))
        return TRUE if comparison.holds(lambda term: None) else FALSE

    return rewrite(formula, for_atom, for_comparison)
