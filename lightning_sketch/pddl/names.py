"""The names in atoms and function terms are checked against their declarations."""

import re
from itertools import combinations

from lightning_sketch.pddl.declarations import Signatures, Types, Warnings, typed_list
from lightning_sketch.pddl.expressions import DURATION, TOTAL_COST, TOTAL_TIME
from lightning_sketch.pddl.grammar import Form, is_number
from lightning_sketch.pddl.mistakes import suggestion
from lightning_sketch.pddl.model import Atom, Domain, Variables, show
from lightning_sketch.pddl.numeric_mistakes import ONLY_OPERATORS, OTHER_OPERATORS
from lightning_sketch.pddl.source import Source

Scope = dict[str, str]  # from each variable as it is written to its name in the model


class Names:
    """These are the names that one file may use: a problem if it has `objects`, else a domain.

    A domain may name objects that it leaves to its problems. They are noted in the domain.
    """

    def __init__(self, source: Source, domain: Domain, objects: Types | None = None) -> None:
        self.source = source
        self.domain = domain
        self.objects = domain.constants if objects is None else objects
        self.functions: Signatures = {TOTAL_COST[0]: []}  # It is often left undeclared.
        self.functions |= domain.function_signatures
        self.warnings: Warnings = {}
        self.implicit: Atom | None = None  # DURATION or TOTAL_TIME, where one may be read
        self._reads_problem = objects is not None
        self._place = ""
        self._bound: Variables = {}  # the variables of the current action, rule or goal

    def begin(self, place: str, implicit: Atom | None = None) -> None:
        """Begin an action, a rule or a section. Warnings say that they are in this `place`."""
        self._place = place
        self._bound = {}
        self.implicit = implicit

    def bind(self, form: Form, scope: Scope, skip: int = 0) -> tuple[Variables, Scope]:
        """Bind a list of variables. One whose name is taken gets a prime, so none hides another."""
        variables: Variables = {}
        names: Scope = {}
        for written, types in typed_list(self.source, form, skip, self.domain.types):
            if written in names:
                raise self.source.error(form.offset, f"the variable {written} is listed twice")
            if (written,) == self.implicit:
                cause = f"{written} is how long the action takes, and is not to be declared"
                raise self.source.error(form.offset, cause)
            name = written
            while name in self._bound:
                name += "'"
            self._bound[name] = types
            variables[name] = types
            names[written] = name
        return variables, scope | names

    def atom(self, form: Form, scope: Scope) -> Atom:
        name = form[0]
        if name == "=":
            return self._applied(form, [frozenset(["object"])] * 2, scope)
        if name not in self.domain.signatures:
            raise self.source.error(form.offset, self._why_no_predicate(name))
        return self._applied(form, self.domain.signatures[name], scope)

    def function_term(self, form: Form, scope: Scope) -> Atom:
        name = form[0]
        if tuple(form) == self.implicit:
            return (name,)
        if name not in self.functions:
            raise self.source.error(form.offset, self._why_no_function(name, scope))
        return self._applied(form, self.functions[name], scope)

    def _why_no_predicate(self, name: str) -> str:
        if name in self.functions:
            example = f"(> ({name} ...) 0), (increase ({name} ...) 1) or (= ({name} ...) 1)"
            return f"'{name}' is a function and no predicate, so it stands as in {example}"
        cause = f"undeclared predicate '{name}'{suggestion(name, self.domain.predicates)}"
        if name[0] in "!~":
            return f"{cause}; a negation is written (not (...))"
        if name in self.domain.types:
            return f"{cause}; '{name}' is a type, which follows a name as in 'x - {name}'"
        if self.domain.predicates.keys() <= self.domain.strata.keys():
            return f"{cause}: the domain's (:predicates ...) section is missing or empty"
        return cause

    def _why_no_function(self, name: str, scope: Scope) -> str:
        if name == "#t":
            return "continuous effects ('#t') are not supported"
        if name in scope or name in self.objects:
            return f"'{name}' stands for an object, and a number is needed here"
        if name in self.domain.predicates:
            return f"'{name}' is a predicate, and a number is needed here"
        if (name,) == DURATION:
            return f"{name} may stand only in a durative action"
        if (name,) == TOTAL_TIME:
            return f"'{name}' may stand only in a :metric"
        if name.startswith("?"):
            hint = "; did you mean '?duration'?" if self.implicit == DURATION else ""
            return f"undeclared variable '{name}'{hint}"
        known = [*self.functions, *(self.implicit or ())]
        cause = f"undeclared function '{name}'{suggestion(name, known)}"
        if name[0].isdigit():
            return f"'{name}' is no number: one is written as 1500 or 1.5, with no comma or unit"
        if name == "is-violated":
            return f"preferences ('{name}') are not supported"
        if name in OTHER_OPERATORS:
            return f"{cause}; {ONLY_OPERATORS}"
        if re.match(r"[+*/]", name):
            return f"{cause}; an operator needs a space after it"
        if not self.domain.functions:
            return f"{cause}: the domain's (:functions ...) section is missing or empty"
        return cause

    def _applied(self, form: Form, signature: list[frozenset[str]], scope: Scope) -> Atom:
        """Check the arguments of a predicate or a function, and rename its variables."""
        name, *arguments = form
        for argument in arguments:
            if argument in scope or argument in self.objects:
                continue
            offset, cause = self._explain_undeclared(argument, form, scope)
            if argument.startswith("?") or self._reads_problem:
                raise self.source.error(offset, cause)
            self.domain.constants[argument] = frozenset()
            self.domain.undeclared[argument] = self.source.at(offset, cause)
        if len(arguments) != len(signature):
            arity = len(signature)
            cause = f"'{name}' has arity {arity}, but {show(tuple(form))} has {len(arguments)}"
            raise self.source.error(form.offset, cause)
        renamed = [scope.get(argument, argument) for argument in arguments]
        if not all(map(self._fits, renamed, signature)):
            self._warn_of_types(form, renamed, signature)
        return (name, *renamed)

    def _fits(self, argument: str, wanted: frozenset[str]) -> bool:
        """Tell whether an object has a wanted type, or some object of a variable's type may."""
        if argument not in self._bound:
            own = self.objects[argument]  # A domain knows no type of one that it did not declare.
            return not own or not own.isdisjoint(wanted)
        own = self._bound[argument]
        return not own.isdisjoint(wanted) or any(
            own & above and wanted & above for above in self.domain.types.values()
        )

    def _warn_of_types(
        self, form: Form, arguments: list[str], signature: list[frozenset[str]]
    ) -> None:
        subject = f"ill-typed {form[0]} in {self._place}"
        if subject in self.warnings:
            return
        misfit = [*map(self._fits, arguments, signature)].index(False)
        own = self._bound.get(arguments[misfit]) or self._narrowest(arguments[misfit])
        written = form[1 + misfit] if arguments[misfit] in self._bound else f"'{form[1 + misfit]}'"
        cause = f"{written} is {_a_type(own)}, not {_a_type(signature[misfit])}"
        if self._fit_if_swapped(arguments, signature):
            cause += "; are the arguments swapped?"
        message = f"{show(tuple(form))} in {self._place} is ill-typed: {cause}"
        self.warnings[subject] = self.source.at(form.offset, message)

    def _narrowest(self, name: str) -> frozenset[str]:
        own = sorted(self.objects[name])
        return frozenset([max(own, key=lambda type_name: len(self.domain.types[type_name]))])

    def _fit_if_swapped(self, arguments: list[str], signature: list[frozenset[str]]) -> bool:
        for first, second in combinations(range(len(arguments)), 2):
            swapped = list(arguments)
            swapped[first], swapped[second] = arguments[second], arguments[first]
            if all(map(self._fits, swapped, signature)):
                return True
        return False

    def _explain_undeclared(self, term: str, form: Form, scope: Scope) -> tuple[int, str]:
        """Return the place and the likely cause of an argument that nothing declares."""
        is_variable = term.startswith("?")
        declared = scope if is_variable else self.objects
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
        elif is_variable and self._reads_problem and term[1:] in self.objects:
            hint = f"; an object takes no '?': write {term[1:]}"
        elif is_number(term):
            hint = "; an argument is an object, and a number is the value of a function"
        else:
            hint = suggestion(term, declared)
        kind = "variable" if is_variable else "object"
        return form.offset, f"undeclared {kind} '{term}' in {show(tuple(form))}{hint}"


def _a_type(types: frozenset[str]) -> str:
    names = " or ".join(sorted(types))
    return f"an {names}" if names[0] in "aeio" else f"a {names}"
