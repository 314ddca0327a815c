"""From parsed PDDL to the validated model.

The fragment is STRIPS with typing, constants, equality, negative preconditions and goals, and
action costs. `:requirements` is not consulted: what a file uses decides.
"""

from collections.abc import Container, Iterator
from pathlib import Path
from typing import Any

from lightning_sketch.pddl.model import Atom, Domain, Problem, Schema, show
from lightning_sketch.pddl.syntax import Form, Source
from lightning_sketch.settings import Limits

Types = dict[str, frozenset[str]]


def read_domain(path: str | Path, limits: Limits | None = None) -> Domain:
    source = Source(path, limits or Limits())
    definition = source.parse("domain")
    types = _types(source, _sections(definition, ":types"))
    domain = Domain(
        name=definition[1][1],
        file=source.file,
        types=types,
        constants=_objects(source, _sections(definition, ":constants"), types, {}),
        predicates=_arities(source, _sections(definition, ":predicates"), types),
        functions=_arities(source, _sections(definition, ":functions"), types),
        schemas={},
    )
    for form in _sections(definition, ":action"):
        if form[1] in domain.schemas:
            raise source.error(form.offset, f"action '{form[1]}' is declared twice")
        domain.schemas[form[1]] = _schema(source, form, domain)
    return domain


def read_problem(path: str | Path, domain: Domain, limits: Limits | None = None) -> Problem:
    source = Source(path, limits or Limits())
    definition = source.parse("problem")
    objects = _objects(source, _sections(definition, ":objects"), domain.types, domain.constants)
    for keyword in ":init", ":goal":
        if len(sections := _sections(definition, keyword)) != 1:
            cause = f"a problem needs one {keyword} section, and this has {len(sections)}"
            raise source.error(definition.offset, cause)
    for metric in _sections(definition, ":metric"):
        if metric[1] != "minimize" or _as_form(metric[2], metric)[0] not in _LENGTHS:
            raise source.error(metric.offset, "the only metric supported is minimize (total-cost)")

    init: dict[Atom, None] = {}
    values = {}
    for form in reversed(_sections(definition, ":init")[0][1:]):  # plain atoms were put last
        if form[0] == "=":
            term = _as_form(form[1], form)
            values[_atom(source, term, _FUNCTIONS | domain.functions, objects)] = float(form[2])
        elif form[0] == "not" and isinstance(form[-1], Form):
            if (atom := _atom(source, form[1], domain.predicates, objects)) in init:
                raise source.error(form.offset, f"{show(atom)} is both true and false in :init")
        else:
            init[_atom(source, form, domain.predicates, objects)] = None
    goal = _condition(source, _sections(definition, ":goal")[0][1], domain, objects)
    return Problem(definition[1][1], source.file, objects, tuple(reversed(init)), *goal, values)


_FUNCTIONS = {"total-cost": 0}  # often used without being declared
_LENGTHS = ("total-cost", "total-time")


def _sections(definition: Form, keyword: str) -> list[Form]:
    return [form for form in definition[2:] if form[0] == keyword]


def _as_form(item: Any, parent: Form) -> Form:
    return item if isinstance(item, Form) else Form([item], parent.offset)


def _typed_list(
    source: Source, form: Form, skip: int, types: Types | None
) -> Iterator[tuple[str, frozenset[str]]]:
    """Each name of `a b - t c - (either t u) d`, with its types, which must be in `types`."""
    names: list[str] = []
    items = iter([*form[skip:], "-", "object"])
    for item in items:
        if item != "-":
            names.append(item)
            continue
        kind = next(items)
        kinds = kind[1:] if isinstance(kind, Form) else [kind]
        for kind in kinds:
            if types is not None and kind not in types:
                raise source.error(form.offset, f"undeclared type '{kind}'")
        yield from ((name, frozenset(kinds)) for name in names)
        names = []


def _types(source: Source, sections: list[Form]) -> Types:
    ancestors = {"object": {"object"}}
    for form in sections:
        for name, parents in _typed_list(source, form, 1, None):
            for kind in name, *sorted(parents):
                ancestors.setdefault(kind, {kind, "object"})
            ancestors[name] |= parents
    for middle in ancestors:  # Warshall's transitive closure
        for above in ancestors.values():
            if middle in above:
                above |= ancestors[middle]
    return {name: frozenset(above) for name, above in ancestors.items()}


def _objects(source: Source, sections: list[Form], types: Types, constants: Types) -> Types:
    objects = dict(constants)
    for form in sections:
        for name, kinds in _typed_list(source, form, 1, types):
            objects[name] = objects.get(name, frozenset()).union(*(types[kind] for kind in kinds))
    return objects


def _arities(source: Source, sections: list[Form], types: Types) -> dict[str, int]:
    arities: dict[str, int] = {}
    for section in sections:
        for before, form in zip(section, section[1:], strict=False):
            if isinstance(form, Form):
                arity = len(list(_typed_list(source, form, 1, types)))
                if arities.setdefault(form[0], arity) != arity:
                    raise source.error(form.offset, f"'{form[0]}' is declared with two arities")
            elif before == "-" and form != "number":
                raise source.error(section.offset, "object fluents are not supported")
    return arities


def _atom(source: Source, form: Form, arities: dict[str, int], terms: Container[str]) -> Atom:
    name, *arguments = form
    arity = 2 if name == "=" else arities.get(name)
    if arity is None:
        kind = "function" if "total-cost" in arities else "predicate"
        raise source.error(form.offset, f"undeclared {kind} '{name}'")
    if len(arguments) != arity:
        cause = f"'{name}' has arity {arity}, but {show(tuple(form))} has {len(arguments)}"
        raise source.error(form.offset, cause)
    for term in arguments:
        if term not in terms:
            kind = "variable" if term.startswith("?") else "object"
            raise source.error(form.offset, f"undeclared {kind} '{term}' in {show(tuple(form))}")
    return tuple(form)


def _conjuncts(form: Form) -> Iterator[Form]:
    if form and form[0] == "and":
        for part in form[1:]:
            yield from _conjuncts(part)
    elif form:
        yield form


def _condition(
    source: Source, condition: Form, domain: Domain, terms: Container[str]
) -> tuple[tuple[Atom, ...], tuple[Atom, ...]]:
    """The atoms that must be true, and those that must be false."""
    atoms: dict[bool, dict[Atom, None]] = {True: {}, False: {}}
    for form in _conjuncts(condition):
        truth = True
        while form[0] == "not":
            form, truth = form[1], not truth
        if form[0] == "and":
            raise source.error(form.offset, "disjunctions ('not' over 'and') are not supported")
        atoms[truth][_atom(source, form, domain.predicates, terms)] = None
    return tuple(atoms[True]), tuple(atoms[False])


def _schema(source: Source, form: Form, domain: Domain) -> Schema:
    parts = dict(zip(form[2::2], form[3::2], strict=True))
    if len(parts) < len(form[2::2]):
        raise source.error(form.offset, f"action '{form[1]}' has one of its parts twice")
    empty = Form([], form.offset)
    listed = list(_typed_list(source, parts.get(":parameters", empty), 0, domain.types))
    parameters = dict(listed)
    if len(parameters) < len(listed):
        raise source.error(form.offset, f"action '{form[1]}' has a parameter twice")
    terms = parameters | domain.constants
    positive, negative = _condition(source, parts.get(":precondition", empty), domain, terms)

    add: list[Atom] = []
    delete: list[Atom] = []
    costs: list[float | Atom] = []
    for effect in _conjuncts(parts.get(":effect", empty)):
        if effect[0] == "increase" and "increase" not in domain.predicates:
            costs.append(_cost(source, effect, domain, terms))
            continue
        atoms, literal = (delete, effect[1]) if effect[0] == "not" else (add, effect)
        if literal[0] == "=" or any(isinstance(term, Form) for term in literal):
            raise source.error(effect.offset, f"'{literal[0]}' cannot be used so in an effect")
        atoms.append(_atom(source, literal, domain.predicates, terms))
    return Schema(form[1], parameters, positive, negative, tuple(add), tuple(delete), tuple(costs))


def _cost(source: Source, effect: Form, domain: Domain, terms: Container[str]) -> float | Atom:
    if len(effect) != 3 or _as_form(effect[1], effect) != ["total-cost"]:
        cause = "numeric effects ('increase' of anything but total-cost) are not supported"
        raise source.error(effect.offset, cause)
    amount = effect[2]
    if isinstance(amount, str) and amount.lstrip("-").replace(".", "", 1).isdecimal():
        return float(amount)
    return _atom(source, _as_form(amount, effect), _FUNCTIONS | domain.functions, terms)
