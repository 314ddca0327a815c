"""The reader turns a domain file and a problem file into the validated model.

The fragment is ADL with derived predicates, numbers and durative actions. `:requirements` is not
consulted: what a file uses decides.
"""

from pathlib import Path

from lightning_sketch.config.settings import Limits
from lightning_sketch.pddl.arithmetic import read_expression
from lightning_sketch.pddl.declarations import (
    Warnings,
    read_functions,
    read_objects,
    read_predicates,
    read_types,
)
from lightning_sketch.pddl.expressions import (
    TOTAL_COST,
    TOTAL_TIME,
    Metric,
    show_expression,
    terms_of,
    to_float,
    value_of,
)
from lightning_sketch.pddl.formulas import read_condition
from lightning_sketch.pddl.grammar import Form
from lightning_sketch.pddl.initial_state import InitialState
from lightning_sketch.pddl.missing_values import MissingValues
from lightning_sketch.pddl.model import Domain, Problem, Rule, Schema, is_cost, is_numeric
from lightning_sketch.pddl.names import Names
from lightning_sketch.pddl.schemas import part_of, read_durative_schema, read_schema
from lightning_sketch.pddl.source import Source
from lightning_sketch.pddl.strata import NotStratified, stratify
from lightning_sketch.pddl.times import changed_names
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
    names = Names(source, domain)

    rule_forms = _sections(definition, ":derived")
    domain.rules.extend(_rule(names, form) for form in rule_forms)
    domain.strata.update(_strata(source, rule_forms, domain.rules))
    action_forms = _sections(definition, ":action")
    for form in action_forms:
        check_time()
        schema = read_schema(names, form)
        domain.schemas[_free_key(schema.name, domain)] = schema
    _add_durative_actions(names, definition)

    if not domain.is_numeric:
        for form, schema in zip(action_forms, domain.schemas.values(), strict=True):
            _check_constant_costs(source, form, schema)
    domain.warnings.update(names.warnings)
    return domain


def parse_problem(
    text: str, domain: Domain, name: str = "<problem>", limits: Limits | None = None
) -> Problem:
    """Read a problem from its text. Messages call it by the `name`."""
    source = Source(text, name, limits or Limits())
    definition = source.definition("problem")
    warnings: Warnings = dict(domain.warnings)
    for form in _sections(definition, ":domain"):
        named = form[1]
        if named != domain.name:
            cause = f"the problem names the domain '{named}', but {domain.file} is '{domain.name}'"
            warnings["the name of the domain"] = source.at(form.offset, cause)

    listed = _sections(definition, ":objects")
    objects = read_objects(source, listed, domain.types, domain.constants, warnings)
    for constant, message in domain.undeclared.items():
        if not objects[constant]:
            raise InputError(message)

    init_section = _only_section(source, definition, ":init")
    goal_section = _only_section(source, definition, ":goal")
    names = Names(source, domain, objects)
    init = InitialState(init_section, names)
    names.begin("the goal")
    goal = read_condition(names, goal_section[1], {})
    metric = _metric(names, definition)

    read = [term for comparison in goal.all_comparisons() for term in comparison.terms]
    read += terms_of(metric.expression) if metric else ()
    if TOTAL_COST in read or TOTAL_COST[0] in {*domain.functions, *domain.changed_functions}:
        init.values.setdefault(TOTAL_COST, 0)
    # As in Fast Downward, the metric alone decides whether the increases count.
    costs_differ = domain.has_costs and any(x.costs != (1,) for x in domain.schemas.values())
    if costs_differ and not domain.durative and metric in (None, Metric(True, TOTAL_TIME)):
        cause = "there is no (:metric minimize (total-cost)), so each action costs 1"
        warnings["no metric"] = f"{source.file}: {cause}, whatever it adds to total-cost"

    problem = Problem(
        name=definition[1][1],
        file=source.file,
        objects=objects,
        init=tuple(init.true),
        positive=goal.positive,
        negative=goal.negative,
        values=init.values,
        conditions=goal.parts,
        comparisons=goal.comparisons,
        metric=metric,
        warnings=warnings | names.warnings,
    )
    if not is_numeric(domain, problem):
        init.check_costs()
    problem.warnings.update(MissingValues(source, domain, problem).warnings())
    return problem


def _sections(definition: Form, keyword: str) -> list[Form]:
    return [form for form in definition[2:] if form[0] == keyword]


def _only_section(source: Source, definition: Form, keyword: str) -> Form:
    sections = _sections(definition, keyword)
    if len(sections) != 1:
        cause = f"a problem needs one {keyword} section, and this has {len(sections)}"
        raise source.error(definition.offset, cause)
    return sections[0]


def _metric(names: Names, definition: Form) -> Metric | None:
    names.begin("the metric", TOTAL_TIME)
    metric = None
    for form in _sections(definition, ":metric"):
        _, direction, expression = form
        earlier = metric
        metric = Metric(direction == "minimize", read_expression(names, expression, form, {}))
        if earlier and earlier != metric:
            both = " and ".join(show_expression(one.expression) for one in (earlier, metric))
            raise names.source.error(form.offset, f"there are two metrics, {both}")
    return metric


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
        function_signatures=functions,
    )


def _rule(names: Names, form: Form) -> Rule:
    _, skeleton, body = form
    names.begin(f"the rule for '{skeleton[0]}'")
    parameters, scope = names.bind(skeleton, {}, skip=1)
    head = names.atom(Form([skeleton[0], *parameters], form.offset), scope)
    return Rule(head, parameters, read_condition(names, body, scope))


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


def _add_durative_actions(names: Names, definition: Form) -> None:
    domain = names.domain
    forms = _sections(definition, ":durative-action")
    changing = set(domain.strata)
    for form in forms + _sections(definition, ":action"):
        changing.update(changed_names(part_of(names.source, form, ":effect")))
    for form in forms:
        check_time()
        name = form[1]
        if name in domain.durative or name in domain.schemas:
            cause = f"two actions are called '{name}', and a durative one needs a name of its own"
            raise names.source.error(form.offset, cause)
        domain.durative[name] = read_durative_schema(names, form, changing)


def _check_constant_costs(source: Source, form: Form, schema: Schema) -> None:
    """Refuse a cost that no problem could make a valid one."""
    for cost in schema.costs:
        value = to_float(value_of(cost, lambda term: None))
        if not terms_of(cost) and not is_cost(value):
            cause = "negative costs are not allowed" if value < 0 else "a cost must be finite"
            place = source.find_word(TOTAL_COST[0], form.offset)
            raise source.error(place, f"{cause}, and this one is {value:g}")


def _free_key(name: str, domain: Domain) -> str:
    """Return the first of "move", "move 2", "move 3" and so on that no schema stands under."""
    key = name
    copy = 1
    while key in domain.schemas:
        copy += 1
        key = f"{name} {copy}"
    return key
