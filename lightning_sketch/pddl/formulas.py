"""From parsed atoms, conditions and effects to the model."""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial, reduce
from typing import Any

from lightning_sketch.pddl.grammar import NUMBER, Form, number
from lightning_sketch.pddl.mistakes import suggestion
from lightning_sketch.pddl.model import (
    OPERATORS,
    Arithmetic,
    Atom,
    Cost,
    Domain,
    Effect,
    Formula,
    Variables,
    connect,
    quantify,
    show,
    terms_of,
    value_of,
)
from lightning_sketch.pddl.syntax import Source

Types = dict[str, frozenset[str]]
Scope = dict[str, str]  # the variables as they are written, and as the model names them
TOTAL_COST = {"total-cost": 0}  # often used without being declared


def typed_list(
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
                cause = f"undeclared type '{kind}'{suggestion(kind, types)}"
                raise source.error(source.find_word(kind, form.offset), cause)
        yield from ((name, frozenset(kinds)) for name in names)
        names = []


def as_form(item: Any, parent: Form) -> Form:
    return item if isinstance(item, Form) else Form([item], parent.offset)


class Formulas:
    """Reads the formulas of one file. Only a domain may name objects that it does not declare."""

    def __init__(self, source: Source, domain: Domain, objects: Types | None = None) -> None:
        self.source, self.domain, self.objects = source, domain, objects
        self.functions = TOTAL_COST | domain.functions
        self.taken: set[str] = set()

    def parameters(self, form: Form, skip: int = 0) -> tuple[Variables, Scope]:
        """Those of an action or a rule, which begins here."""
        self.taken = set()
        return self._variables(form, skip, {})

    def atom(self, form: Form, scope: Scope, arities: Mapping[str, int] | None = None) -> Atom:
        name, *terms = form
        known = self.domain.predicates if arities is None else arities
        arity = 2 if name == "=" else known.get(name)
        if arity is None:
            kind = "predicate" if arities is None else "function"
            cause = f"undeclared {kind} '{name}'{suggestion(name, known)}"
            if name[0] in "!~":
                cause += "; a negation is written (not (...))"
            if name in self.domain.types:
                cause += f"; '{name}' is a type, which follows a name as in 'x - {name}'"
            raise self.source.error(form.offset, cause)
        for term in terms:
            if term not in scope and (term[0] == "?" or term not in self._declared):
                self._undeclared(term, form, scope)
        if len(terms) != arity:
            cause = f"'{name}' has arity {arity}, but {show(tuple(form))} has {len(terms)}"
            raise self.source.error(form.offset, cause)
        return (name, *[scope.get(term, term) for term in terms])

    def condition(self, form: Form, scope: Scope) -> Formula:
        """As a conjunction without variables."""
        return connect(True, [self._formula(form, scope)])

    def effects(
        self, form: Form, scope: Scope, effect: Effect, costs: list[Cost] | None
    ) -> list[Effect]:
        """`effect` with the literals of `form`, and then the effects that are nested in it."""
        add, delete, nested = [], [], []
        for part in _conjuncts(form):
            match part:
                case ["forall", Form() as listed, Form() as body]:
                    variables, inner = self._variables(listed, 0, scope)
                    wider = replace(effect, variables=effect.variables | variables)
                    nested += self.effects(body, inner, wider, None)
                case ["when", Form() as condition, Form() as body]:
                    both = connect(True, [effect.condition, self.condition(condition, scope)])
                    nested += self.effects(body, scope, replace(effect, condition=both), None)
                case ["increase", *_] if "increase" not in self.domain.predicates:
                    cost = self._cost(part, scope)
                    if costs is None:
                        cause = "conditional costs ('increase' in when or forall) are not supported"
                        raise self.source.error(part.offset, cause)
                    costs.append(cost)
                case ["not", Form() as atom]:
                    delete.append(self._changed(atom, scope))
                case _:
                    add.append(self._changed(part, scope))
        return [replace(effect, add=tuple(add), delete=tuple(delete)), *nested]

    @property
    def _declared(self) -> Types:
        return self.domain.constants if self.objects is None else self.objects

    def _undeclared(self, term: str, form: Form, scope: Scope) -> None:
        source, kind, offset = self.source, "variable" if term[0] == "?" else "object", form.offset
        cause = f"undeclared {kind} '{term}' in {show(tuple(form))}"
        names = scope if kind == "variable" else self._declared
        if glued := next((x for x in names if self._is_glued(x, term)), None):
            offset = source.find_word(glued, 0 if kind == "object" else _last(source, glued, form))
            cause = f"the dash in '{glued}' needs a space on each side, as in '{term} - type'"
        elif glued := next((x for x in names if term in re.split("[,:]", x)), None):
            cause += f"; '{glued}' is one name: put spaces between names, and ' - ' before a type"
        elif f"?{term}" in scope:
            cause += f"; a variable needs its '?', as in ?{term}"
        elif "," in term:
            cause += "; names are separated by spaces, not by commas"
        elif kind == "variable" and self.objects is not None and term[1:] in self.objects:
            cause += f"; an object takes no '?': write {term[1:]}"
        else:
            cause += suggestion(term, names)
        if kind == "variable" or self.objects is not None:
            raise source.error(offset, cause)
        self.domain.constants[term] = frozenset()
        self.domain.undeclared[term] = source.at(offset, cause)

    def _is_glued(self, declared: str, term: str) -> bool:
        return any(declared == f"{term}-{kind}" for kind in ("", *self.domain.types))

    def _variables(self, form: Form, skip: int, scope: Scope) -> tuple[Variables, Scope]:
        variables: Variables = {}
        names: Scope = {}
        for written, types in typed_list(self.source, form, skip, self.domain.types):
            if written in names:
                raise self.source.error(form.offset, f"the variable {written} is listed twice")
            name = written
            while name in self.taken:
                name += "'"
            self.taken.add(name)
            variables[name], names[written] = types, name
        return variables, scope | names

    def _formula(self, form: Form, scope: Scope) -> Formula:
        match form:
            case []:
                return Formula()
            case ["and" | "or" as word, *parts] if all(isinstance(x, Form) for x in parts):
                return connect(word == "and", [self._formula(part, scope) for part in parts])
            case ["not", Form() as part]:
                return self._formula(part, scope).negated
            case ["imply", Form() as premise, Form() as conclusion]:
                sides = self._formula(premise, scope).negated, self._formula(conclusion, scope)
                return connect(False, [*sides])
            case ["forall" | "exists" as word, Form() as listed, Form() as body]:
                variables, inner = self._variables(listed, 0, scope)
                return quantify(word == "forall", variables, self._formula(body, inner))
        return Formula(positive=(self.atom(form, scope),))

    def _changed(self, form: Form, scope: Scope) -> Atom:
        if form[0] == "=" or any(isinstance(term, Form) for term in form):
            raise self.source.error(form.offset, f"'{form[0]}' cannot be used so in an effect")
        if form[0] in self.domain.strata:
            cause = f"'{form[0]}' is a derived predicate, which no effect may change"
            raise self.source.error(form.offset, cause)
        return self.atom(form, scope)

    def _cost(self, effect: Form, scope: Scope) -> Cost:
        if len(effect) != 3 or as_form(effect[1], effect) != ["total-cost"]:
            cause = "numeric effects ('increase' of anything but total-cost) are not supported"
            raise self.source.error(effect.offset, cause)
        cost = self._amount(effect[2], effect, scope)
        if not terms_of(cost) and not 0 <= (value := value_of(cost, len)) < math.inf:
            cause = "negative costs are not allowed" if value < 0 else "a cost must be finite"
            raise self.source.error(effect.offset, f"{cause}, and this one is {value:g}")
        return cost

    def _amount(self, item: Any, parent: Form, scope: Scope) -> Cost:
        if isinstance(item, str) and re.fullmatch(NUMBER, item):
            return number(item)
        if (form := as_form(item, parent))[0] not in OPERATORS:
            if form[0] in TOTAL_COST:
                cause = "costs that depend on total-cost are not supported"
                raise self.source.error(form.offset, cause)
            return self.atom(form, scope, self.functions)
        operands = [self._amount(operand, form, scope) for operand in form[1:]]
        negation = form[0] == "-" and len(operands) == 1
        return reduce(partial(Arithmetic, form[0]), [0.0] * negation + operands)


def _conjuncts(form: Form) -> Iterator[Form]:
    if form and form[0] == "and":
        for part in form[1:]:
            yield from _conjuncts(part)
    elif form:
        yield form


def _last(source: Source, word: str, form: Form) -> int:
    """Where the word last stands before the form."""
    return max(0, source.text.rfind(word, 0, form.offset))
