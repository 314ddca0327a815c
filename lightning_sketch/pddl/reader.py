"""The reader turns a domain file and a problem file into the validated model.

The fragment is ADL with derived predicates and action costs. `:requirements` is not consulted:
what a file uses decides.
"""

from pathlib import Path

from lightning_sketch.config.settings import Limits
from lightning_sketch.pddl.declarations import (
    Warnings,
    read_functions,
    read_objects,
    read_predicates,
    read_types,
)
from lightning_sketch.pddl.expressions import TOTAL_COST, Expression, Metric, Update
from lightning_sketch.pddl.formulas import FormulaReader, as_form
from lightning_sketch.pddl.grammar import Form
from lightning_sketch.pddl.initial_state import InitialState
from lightning_sketch.pddl.model import Domain, Effect, Formula, Problem, Rule, Schema
from lightning_sketch.pddl.source import Source
from lightning_sketch.pddl.strata import NotStratified, stratify
from lightning_sketch.runtime.clock import check_time
from lightning_sketch.runtime.errors import InputError
from lightning_sketch.runtime.files import read_text


def read_domain(path: str | Path, limits: Limits | None = None) -> Domain:
    limits = limits or Limits()
    return parse_domain(read_text(path, limits.file_megabytes), str(path), limits)


def read_problem(path: str | Path, domain: Domain, limits: Limits | None = None) -> Problem:
    limits = limits or Limits()
    return parse_problem(read_text(path, limits.file_megabytes), domain, str(path), limits)


def parse_domain(text: str, name: str = "<domain>", limits: Limits | None = None) -> Domain:
    """Read a domain from its text. Messages call it by the `name`."""
    source = Source(text, name, limits or Limits())
    definition = source.definition("domain")
    domain = _declared_domain(source, definition)
    reader = FormulaReader(source, domain)

    rule_forms = _sections(definition, ":derived")
    domain.rules.extend(_rule(reader, form) for form in rule_forms)
    domain.strata.update(_strata(source, rule_forms, domain.rules))
    for form in _sections(definition, ":action"):
        check_time()
        schema = _schema(reader, form)
        domain.schemas[_free_key(schema.name, domain)] = schema
    return domain


def parse_problem(
    text: str, domain: Domain, name: str = "<problem>", limits: Limits | None = None
) -> Problem:
    """Read a problem from its text. Messages call it by the `name`."""
    source = Source(text, name, limits or Limits())
    definition = source.definition("problem")
    warnings: Warnings = {}
    for form in _sections(definition, ":domain"):
        named = form[1]
        if named != domain.name:
            cause = f"the problem names the domain '{named}', but {domain.file} is '{domain.name}'"
            warnings[f"domain {named}"] = source.at(form.offset, cause)

    listed = _sections(definition, ":objects")
    objects = read_objects(source, listed, domain.types, domain.constants, warnings)
    for constant, message in domain.undeclared.items():
        if not objects[constant]:
            raise InputError(message)

    init_section = _only_section(source, definition, ":init")
    goal_section = _only_section(source, definition, ":goal")
    reader = FormulaReader(source, domain, objects)
    init = InitialState(init_section, reader, objects, warnings)
    goal = reader.condition(goal_section[1], {})

    # As in Fast Downward, the metric alone decides whether the increases count.
    minimized = _metric(source, definition)
    has_costs = minimized == "total-cost"
    if domain.has_costs or has_costs:
        init.values.setdefault(TOTAL_COST, 0)
    if domain.has_costs and not has_costs:
        cause = "there is no (:metric minimize (total-cost)), so each action costs 1"
        warnings["no metric"] = f"{source.file}: {cause}, whatever it adds to total-cost"
    return Problem(
        name=definition[1][1],
        file=source.file,
        objects=objects,
        init=tuple(init.true),
        positive=goal.positive,
        negative=goal.negative,
        values=init.values,
        conditions=goal.parts,
        metric=Metric(True, (minimized,)) if minimized else None,
        warnings=warnings,
    )


def _sections(definition: Form, keyword: str) -> list[Form]:
    return [form for form in definition[2:] if form[0] == keyword]


def _only_section(source: Source, definition: Form, keyword: str) -> Form:
    sections = _sections(definition, keyword)
    if len(sections) != 1:
        cause = f"a problem needs one {keyword} section, and this has {len(sections)}"
        raise source.error(definition.offset, cause)
    return sections[0]


def _metric(source: Source, definition: Form) -> str | None:
    """Return the name of the function that the problem minimizes, if it has a metric."""
    minimized = None
    for form in _sections(definition, ":metric"):
        _, direction, expression = form
        name = as_form(expression, form)[0]
        if direction != "minimize" or name not in ("total-cost", "total-time"):
            raise source.error(form.offset, "the only metric supported is minimize (total-cost)")
        if minimized not in (None, name):
            raise source.error(form.offset, f"there are two metrics, {minimized} and {name}")
        minimized = name
    return minimized


def _declared_domain(source: Source, definition: Form) -> Domain:
    """Return the domain with its declarations, and as yet no rules or actions."""
    types = read_types(source, _sections(definition, ":types"))
    skeletons = [form for section in _sections(definition, ":predicates") for form in section[1:]]
    heads = [rule[1] for rule in _sections(definition, ":derived")]
    # A rule's head declares its predicate, unless :predicates does.
    predicates = read_predicates(source, heads, types) | read_predicates(source, skeletons, types)
    functions = read_functions(source, _sections(definition, ":functions"), types)
    constants = read_objects(source, _sections(definition, ":constants"), types, {}, {})
    return Domain(
        name=definition[1][1],
        file=source.file,
        types=types,
        constants=constants,
        predicates={name: len(signature) for name, signature in predicates.items()},
        functions={name: len(signature) for name, signature in functions.items()},
        schemas={},
        signatures=predicates,
    )


def _rule(reader: FormulaReader, form: Form) -> Rule:
    _, skeleton, body = form
    parameters, scope = reader.parameters(skeleton, skip=1)
    head = reader.atom(Form([skeleton[0], *parameters], form.offset), scope)
    return Rule(head, parameters, reader.condition(body, scope))


def _strata(source: Source, forms: list[Form], rules: list[Rule]) -> dict[str, int]:
    dependencies = [
        (rule.head[0], atom[0], not is_positive)
        for rule in rules
        for atom, is_positive in rule.body.literals()
    ]
    try:
        return stratify([rule.head[0] for rule in rules], dependencies)
    except NotStratified as error:
        name = str(error)
        offset = next(form.offset for form in forms if form[1][0] == name)
        cause = f"the derived predicates cannot be stratified: '{name}' depends on its own negation"
        raise source.error(offset, cause) from None


def _schema(reader: FormulaReader, form: Form) -> Schema:
    _, name, *items = form
    keywords = items[::2]
    parts = dict(zip(keywords, items[1::2], strict=True))
    if len(parts) < len(keywords):
        raise reader.source.error(form.offset, f"action '{name}' has one of its parts twice")

    empty = Form([], form.offset)
    parameters, scope = reader.parameters(parts.get(":parameters", empty))
    precondition = reader.condition(parts.get(":precondition", empty), scope)
    costs: list[Expression] = []
    unconditional = Effect({}, Formula(), (), ())
    plain, *nested = reader.effects(parts.get(":effect", empty), scope, unconditional, costs)
    return Schema(
        name=name,
        parameters=parameters,
        positive=precondition.positive,
        negative=precondition.negative,
        add=plain.add,
        delete=plain.delete,
        updates=tuple(Update("increase", TOTAL_COST, cost) for cost in costs),
        conditions=precondition.parts,
        effects=tuple(effect for effect in nested if effect.add or effect.delete),
    )


def _free_key(name: str, domain: Domain) -> str:
    """Return the first of "move", "move 2", "move 3" and so on that no schema stands under."""
    key = name
    copy = 1
    while key in domain.schemas:
        copy += 1
        key = f"{name} {copy}"
    return key
