"""From parsed PDDL to the validated model.

The fragment is ADL with derived predicates and action costs. `:requirements` is not consulted:
what a file uses decides.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

from lightning_sketch.config.settings import Limits
from lightning_sketch.pddl.formulas import Formulas, Types, as_form, typed_list
from lightning_sketch.pddl.grammar import Form
from lightning_sketch.pddl.model import (
    Atom,
    Cost,
    Domain,
    Effect,
    Formula,
    Problem,
    Rule,
    Schema,
    show,
)
from lightning_sketch.pddl.strata import NotStratified, stratify
from lightning_sketch.pddl.syntax import Source
from lightning_sketch.runtime.clock import check_time
from lightning_sketch.runtime.errors import InputError

Warnings = dict[str, str]


def read_domain(path: str | Path, limits: Limits | None = None) -> Domain:
    source = Source(path, limits or Limits())
    definition = source.parse("domain")
    types = _types(source, _sections(definition, ":types"))
    predicates, functions = (
        _signatures(source, _sections(definition, keyword), types)
        for keyword in (":predicates", ":functions")
    )
    derived = _sections(definition, ":derived")
    heads = [Form(form[:2], form.offset) for form in derived]
    predicates = _signatures(source, heads, types) | predicates
    domain = Domain(
        name=definition[1][1],
        file=source.file,
        types=types,
        constants=_objects(source, _sections(definition, ":constants"), types, {}, {}),
        predicates={name: len(signature) for name, signature in predicates.items()},
        functions={name: len(signature) for name, signature in functions.items()},
        schemas={},
        signatures=predicates,
    )
    formulas = Formulas(source, domain)
    domain.rules.extend(_rule(formulas, form) for form in derived)
    domain.strata.update(_strata(source, derived, domain.rules))
    for form in _sections(definition, ":action"):
        check_time()
        key, number = form[1], 1
        while key in domain.schemas:
            key = f"{form[1]} {(number := number + 1)}"
        domain.schemas[key] = _schema(formulas, form)
    return domain


def read_problem(path: str | Path, domain: Domain, limits: Limits | None = None) -> Problem:
    source, warnings = Source(path, limits or Limits()), Warnings()
    definition = source.parse("problem")
    for form in _sections(definition, ":domain"):
        if form[1] != domain.name:
            cause = (
                f"the problem names the domain '{form[1]}', but {domain.file} is '{domain.name}'"
            )
            warnings[f"domain {form[1]}"] = source.at(form.offset, cause)
    listed = _sections(definition, ":objects")
    objects = _objects(source, listed, domain.types, domain.constants, warnings)
    for name, message in domain.undeclared.items():
        if not objects[name]:
            raise InputError(message)
    for keyword in ":init", ":goal":
        if len(sections := _sections(definition, keyword)) != 1:
            cause = f"a problem needs one {keyword} section, and this has {len(sections)}"
            raise source.error(definition.offset, cause)

    formulas = Formulas(source, domain, objects)
    init = _init(formulas, objects, warnings)
    goal = formulas.condition(_sections(definition, ":goal")[0][1], {})
    return Problem(
        name=definition[1][1],
        file=source.file,
        objects=objects,
        init=init,
        positive=goal.positive,
        negative=goal.negative,
        values=source.init.values,
        conditions=goal.parts,
        has_costs=_has_costs(source, definition, domain, warnings),
        warnings=warnings,
    )


def _has_costs(source: Source, definition: Form, domain: Domain, warnings: Warnings) -> bool:
    """As in Fast Downward, the increases count only if the metric asks for them."""
    minimized = set()
    for metric in _sections(definition, ":metric"):
        minimized.add(name := as_form(metric[2], metric)[0])
        if metric[1] != "minimize" or name not in ("total-cost", "total-time"):
            raise source.error(metric.offset, "the only metric supported is minimize (total-cost)")
    if domain.has_costs and "total-cost" not in minimized:
        cause = "there is no (:metric minimize (total-cost)), so each action costs 1"
        warnings["no metric"] = f"{source.file}: {cause}, whatever it adds to total-cost"
    return domain.has_costs and "total-cost" in minimized


def _sections(definition: Form, keyword: str) -> list[Form]:
    return [form for form in definition[2:] if form[0] == keyword]


def _types(source: Source, sections: list[Form]) -> Types:
    ancestors = {"object": {"object"}}
    for form in sections:
        for name, parents in typed_list(source, form, 1, None):
            for kind in name, *sorted(parents):
                ancestors.setdefault(kind, {kind, "object"})
            ancestors[name] |= parents
    for middle in ancestors:  # Warshall's transitive closure
        for above in ancestors.values():
            if middle in above:
                above |= ancestors[middle]
    return {name: frozenset(above) for name, above in ancestors.items()}


def _objects(
    source: Source, sections: list[Form], types: Types, constants: Types, warnings: Warnings
) -> Types:
    objects = dict(constants)
    for form in sections:
        for name, kinds in typed_list(source, form, 1, types):
            old = objects.get(name, frozenset())
            new = frozenset().union(*map(types.__getitem__, kinds))
            if not (old <= new or new <= old):
                earlier = max(sorted(old - new), key=lambda kind: len(types[kind]))
                cause = f"'{name}' is declared with two types, {earlier} and {min(kinds)}"
                place = source.find_word(name, form.offset)
                warnings.setdefault("two types", source.at(place, f"{cause}, and so has both"))
            objects[name] = old | new
    return objects


def _signatures(
    source: Source, sections: list[Form], types: Types
) -> dict[str, list[frozenset[str]]]:
    signatures: dict[str, list[frozenset[str]]] = {}
    for section in sections:
        for form in section[1:]:
            if isinstance(form, Form):
                new = [kinds for _, kinds in typed_list(source, form, 1, types)]
                if len(old := signatures.get(form[0], new)) != len(new):
                    raise source.error(form.offset, f"'{form[0]}' is declared with two arities")
                signatures[form[0]] = [a | b for a, b in zip(old, new, strict=True)]
    return signatures


def _rule(formulas: Formulas, form: Form) -> Rule:
    parameters, scope = formulas.parameters(form[1], 1)
    head = formulas.atom(Form([form[1][0], *parameters], form.offset), scope)
    return Rule(head, parameters, formulas.condition(form[2], scope))


def _strata(source: Source, forms: list[Form], rules: list[Rule]) -> dict[str, int]:
    uses = ((r.head[0], atom[0], not truth) for r in rules for atom, truth in r.body.literals())
    try:
        return stratify((rule.head[0] for rule in rules), uses)
    except NotStratified as error:
        offset = next(form.offset for form in forms if form[1][0] == str(error))
        cause = (
            f"the derived predicates cannot be stratified: '{error}' depends on its own negation"
        )
        raise source.error(offset, cause) from None


def _schema(formulas: Formulas, form: Form) -> Schema:
    parts = dict(zip(form[2::2], form[3::2], strict=True))
    if len(parts) < len(form[2::2]):
        raise formulas.source.error(form.offset, f"action '{form[1]}' has one of its parts twice")
    empty, costs = Form([], form.offset), list[Cost]()
    parameters, scope = formulas.parameters(parts.get(":parameters", empty))
    needs = formulas.condition(parts.get(":precondition", empty), scope)
    always = Effect({}, Formula(), (), ())
    plain, *nested = formulas.effects(parts.get(":effect", empty), scope, always, costs)
    return Schema(
        name=form[1],
        parameters=parameters,
        positive=needs.positive,
        negative=needs.negative,
        add=plain.add,
        delete=plain.delete,
        costs=tuple(costs),
        conditions=needs.parts,
        effects=tuple(effect for effect in nested if effect.add or effect.delete),
    )


def _init(formulas: Formulas, objects: Types, warnings: Warnings) -> tuple[Atom, ...]:
    """The initial atoms. They can be a million, so only the suspects are looked at one by one."""
    source, domain = formulas.source, formulas.domain
    true, false, values = source.init
    init = dict.fromkeys(true)
    for atom in _suspects([*init, *false], domain.signatures, objects):
        form = source.find_atom(atom)
        formulas.atom(form, {})
        if atom[0] == "=":
            init.pop(atom, None)
            continue
        for name, kinds in zip(atom[1:], domain.signatures[atom[0]], strict=True):
            if kinds.isdisjoint(objects[name]):
                cause = f"{show(atom)} is ill-typed: '{name}' is not a {' or '.join(sorted(kinds))}"
                warnings.setdefault(f"ill-typed {atom[0]}", source.at(form.offset, cause))
    anything = {name: [frozenset(["object"])] * n for name, n in formulas.functions.items()}
    for term in _suspects(values, anything, objects):
        formulas.atom(source.find_atom(term), {}, formulas.functions)
    costs = {x[0] for s in domain.schemas.values() for x in s.costs if isinstance(x, tuple)}
    for term, value in values.items():
        if term[0] in costs and not 0 <= value < math.inf:
            cause = "negative costs are not allowed" if value < 0 else "a cost must be finite"
            raise source.error(
                source.find_atom(term).offset, f"{cause}, and {show(term)} is {value:g}"
            )
    for atom in false:
        if atom in init:
            cause = f"{show(atom)} is both true and false in :init"
            raise source.error(source.find_atom(atom).offset, cause)
    for atom in init if domain.rules else ():
        if atom[0] in domain.strata:
            cause = f"'{atom[0]}' is a derived predicate, which :init may not set"
            raise source.error(source.find_atom(atom).offset, cause)
    return tuple(init)


def _suspects(
    atoms: Iterable[Atom], signatures: Mapping[str, list[frozenset[str]]], objects: Types
) -> Iterator[Atom]:
    """An atom for each predicate, arity or argument that does not fit the declarations."""
    groups: dict[tuple[str, int], list[Atom]] = defaultdict(list)
    for atom in atoms:
        groups[atom[0], len(atom) - 1].append(atom)
    for (name, arity), group in groups.items():
        check_time()
        if name not in signatures or len(signatures[name]) != arity:
            yield from group
            continue
        for place, kinds in enumerate(signatures[name], 1):
            examples = {atom[place]: atom for atom in reversed(group)}
            misfits = [x for x in reversed(examples) if kinds.isdisjoint(objects.get(x, ()))]
            yield from (examples[x] for i, x in enumerate(misfits) if i == 0 or x not in objects)
