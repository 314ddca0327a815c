"""Parsed atoms, conditions and effects become those of the model, with their names checked."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial, reduce

from lightning_sketch.pddl.declarations import Types, typed_list
from lightning_sketch.pddl.expressions import (
    OPERATORS,
    Arithmetic,
    Expression,
    terms_of,
    to_float,
    value_of,
)
from lightning_sketch.pddl.grammar import Form, is_number
from lightning_sketch.pddl.mistakes import suggestion
from lightning_sketch.pddl.model import (
    Atom,
    Domain,
    Effect,
    Formula,
    Variables,
    connect,
    is_cost,
    quantify,
    show,
)
from lightning_sketch.pddl.source import Source

Scope = dict[str, str]  # from each variable as it is written to its name in the model


def as_form(item: str | Form, parent: Form) -> Form:
    """Return `(f)` for `f`, as a function without arguments may be written either way."""
    return item if isinstance(item, Form) else Form([item], parent.offset)


class FormulaReader:
    """A reader serves one file: a problem if it is given the `objects`, and else a domain.

    A domain may name objects that it leaves to its problems. The reader notes them in the domain.
    """

    def __init__(self, source: Source, domain: Domain, objects: Types | None = None) -> None:
        self.source = source
        self.domain = domain
        self.functions = {"total-cost": 0} | domain.functions  # It is often left undeclared.
        self._reads_problem = objects is not None
        self._objects = domain.constants if objects is None else objects
        self._bound: set[str] = set()  # the variables of the current action, rule or goal

    def parameters(self, form: Form, skip: int = 0) -> tuple[Variables, Scope]:
        """Begin a new action or rule, with the parameters that follow `skip` words of the form."""
        self._bound = set()
        return self._variables(form, skip, {})

    def atom(self, form: Form, scope: Scope) -> Atom:
        arity = 2 if form[0] == "=" else self._arity(form, "predicate", self.domain.predicates)
        return self._applied(form, arity, scope)

    def function_term(self, form: Form, scope: Scope) -> Atom:
        return self._applied(form, self._arity(form, "function", self.functions), scope)

    def condition(self, form: Form, scope: Scope) -> Formula:
        """Read a formula as a conjunction that binds no variables."""
        return connect(True, [self._formula(form, scope)])

    def effects(
        self, form: Form, scope: Scope, context: Effect, costs: list[Expression] | None
    ) -> list[Effect]:
        """Return `context` with the form's literals, and then the effects that the form nests.

        The form's increases are appended to `costs`, which is None where there may be none.
        """
        add: list[Atom] = []
        delete: list[Atom] = []
        nested: list[Effect] = []
        for part in _conjuncts(form):
            match part:
                case ["forall", Form() as listed, Form() as body]:
                    variables, inner = self._variables(listed, 0, scope)
                    wider = replace(context, variables=context.variables | variables)
                    nested += self.effects(body, inner, wider, None)
                case ["when", Form() as condition, Form() as body]:
                    both = connect(True, [context.condition, self.condition(condition, scope)])
                    nested += self.effects(body, scope, replace(context, condition=both), None)
                case ["increase", *_] if not self._is_atom_of_increase(part):
                    cost = self._cost(part, scope)
                    if costs is None:
                        cause = "conditional costs ('increase' in when or forall) are not supported"
                        raise self.source.error(part.offset, cause)
                    costs.append(cost)
                case ["not", Form() as atom]:
                    delete.append(self._changed_atom(atom, scope))
                case _:
                    add.append(self._changed_atom(part, scope))
        return [replace(context, add=tuple(add), delete=tuple(delete)), *nested]

    def _arity(self, form: Form, kind: str, arities: Mapping[str, int]) -> int:
        name = form[0]
        if name in arities:
            return arities[name]
        cause = f"undeclared {kind} '{name}'{suggestion(name, arities)}"
        if name[0] in "!~":
            cause += "; a negation is written (not (...))"
        if name in self.domain.types:
            cause += f"; '{name}' is a type, which follows a name as in 'x - {name}'"
        raise self.source.error(form.offset, cause)

    def _applied(self, form: Form, arity: int, scope: Scope) -> Atom:
        """Check the terms of a predicate or a function, and rename its variables."""
        name, *terms = form
        for term in terms:
            if term in scope or term in self._objects:
                continue
            offset, cause = self._explain_undeclared(term, form, scope)
            if term.startswith("?") or self._reads_problem:
                raise self.source.error(offset, cause)
            self.domain.constants[term] = frozenset()
            self.domain.undeclared[term] = self.source.at(offset, cause)
        if len(terms) != arity:
            cause = f"'{name}' has arity {arity}, but {show(tuple(form))} has {len(terms)}"
            raise self.source.error(form.offset, cause)
        return (name, *[scope.get(term, term) for term in terms])

    def _explain_undeclared(self, term: str, form: Form, scope: Scope) -> tuple[int, str]:
        """Return the place and the likely cause of a term that nothing declares."""
        is_variable = term.startswith("?")
        declared = scope if is_variable else self._objects
        glued_forms = {f"{term}-{type_name}" for type_name in ("", *self.domain.types)}
        for name in declared:
            if name in glued_forms:
                start = self.source.find_word_before(name, form.offset) if is_variable else 0
                cause = f"the dash in '{name}' needs a space on each side, as in '{term} - type'"
                return self.source.find_word(name, start), cause

        joined = [name for name in declared if term in re.split("[,:]", name)]
        if joined:
            hint = f"; '{joined[0]}' is one name: put spaces between names, and ' - ' before a type"
        elif f"?{term}" in scope:
            hint = f"; a variable needs its '?', as in ?{term}"
        elif "," in term:
            hint = "; names are separated by spaces, not by commas"
        elif is_variable and self._reads_problem and term[1:] in self._objects:
            hint = f"; an object takes no '?': write {term[1:]}"
        else:
            hint = suggestion(term, declared)
        kind = "variable" if is_variable else "object"
        return form.offset, f"undeclared {kind} '{term}' in {show(tuple(form))}{hint}"

    def _variables(self, form: Form, skip: int, scope: Scope) -> tuple[Variables, Scope]:
        """Bind a list of variables. One whose name is taken gets a prime, so none hides another."""
        variables: Variables = {}
        names: Scope = {}
        for written, types in typed_list(self.source, form, skip, self.domain.types):
            if written in names:
                raise self.source.error(form.offset, f"the variable {written} is listed twice")
            name = written
            while name in self._bound:
                name += "'"
            self._bound.add(name)
            variables[name] = types
            names[written] = name
        return variables, scope | names

    def _formula(self, form: Form, scope: Scope) -> Formula:
        match form:
            case []:
                return Formula()
            case ["and" | "or" as word, *parts] if _are_forms(parts):
                return connect(word == "and", [self._formula(part, scope) for part in parts])
            case ["not", Form() as part]:
                return self._formula(part, scope).negated
            case ["imply", Form() as premise, Form() as conclusion]:
                no_premise = self._formula(premise, scope).negated
                return connect(False, [no_premise, self._formula(conclusion, scope)])
            case ["forall" | "exists" as word, Form() as listed, Form() as body]:
                variables, inner = self._variables(listed, 0, scope)
                return quantify(word == "forall", variables, self._formula(body, inner))
        return Formula(positive=(self.atom(form, scope),))

    def _changed_atom(self, form: Form, scope: Scope) -> Atom:
        """Read an atom that an effect adds or deletes."""
        name = form[0]
        if name == "=" or any(isinstance(term, Form) for term in form):
            raise self.source.error(form.offset, f"'{name}' cannot be used so in an effect")
        if name in self.domain.strata:
            cause = f"'{name}' is a derived predicate, which no effect may change"
            raise self.source.error(form.offset, cause)
        return self.atom(form, scope)

    def _is_atom_of_increase(self, form: Form) -> bool:
        """Tell an atom of a predicate that is called `increase` from an effect on the cost."""
        if "increase" not in self.domain.predicates or form[1:2] == ["total-cost"]:
            return False
        return not any(isinstance(term, Form) for term in form)

    def _cost(self, effect: Form, scope: Scope) -> Expression:
        if len(effect) != 3 or as_form(effect[1], effect) != ["total-cost"]:
            cause = "numeric effects ('increase' of anything but total-cost) are not supported"
            raise self.source.error(effect.offset, cause)
        cost = self._expression(effect[2], effect, scope)
        if terms_of(cost):
            return cost  # Its value depends on the problem.
        value = to_float(value_of(cost, lambda term: None))
        if not is_cost(value):
            cause = "negative costs are not allowed" if value < 0 else "a cost must be finite"
            raise self.source.error(effect.offset, f"{cause}, and this one is {value:g}")
        return cost

    def _expression(self, item: str | Form, parent: Form, scope: Scope) -> Expression:
        if isinstance(item, str) and is_number(item):
            return self.source.number(item, parent.offset)
        form = as_form(item, parent)
        head, *arguments = form
        if head == "total-cost":
            raise self.source.error(
                form.offset, "costs that depend on total-cost are not supported"
            )
        if head not in OPERATORS:
            return self.function_term(form, scope)
        operands = [self._expression(argument, form, scope) for argument in arguments]
        if head == "-" and len(operands) == 1:
            return Arithmetic("-", 0, operands[0])
        return reduce(partial(Arithmetic, head), operands)


def _are_forms(items: list[str | Form]) -> bool:
    return all(isinstance(item, Form) for item in items)


def _conjuncts(form: Form) -> Iterator[Form]:
    if form and form[0] == "and":
        for part in form[1:]:
            yield from _conjuncts(part)
    elif form:
        yield form
