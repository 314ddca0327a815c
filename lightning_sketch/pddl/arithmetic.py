"""Parsed expressions, comparisons and updates become those of the model."""

from functools import partial, reduce

from lightning_sketch.pddl.expressions import (
    COMPARATORS,
    OPERATORS,
    UPDATES,
    Arithmetic,
    Comparison,
    Expression,
    Update,
)
from lightning_sketch.pddl.grammar import Form, is_number
from lightning_sketch.pddl.names import Names, Scope

# A sum is nested as deep as it is long, and Python's stack must hold that. Longer ones are halved.
_LONGEST_CHAIN = 4


def as_form(item: str | Form, parent: Form) -> Form:
    """Return `(f)` for `f`, as a function without arguments may be written either way."""
    return item if isinstance(item, Form) else Form([item], parent.offset)


def is_comparison(names: Names, form: Form, scope: Scope) -> bool:
    """Tell a comparison of numbers from an atom, and so from an equality of objects."""
    head, *sides = form
    if head != "=":
        return head in COMPARATORS
    if any(isinstance(side, Form) for side in sides):
        return True
    others = [side for side in sides if side not in scope and side not in names.objects]
    if any(side in names.functions or (side,) == names.implicit for side in others):
        return True
    return others == sides and all(map(is_number, sides))


def is_update(names: Names, form: Form) -> bool:
    """Tell an update from an atom of a predicate that is called `assign` or the like."""
    head, *arguments = form
    if head not in UPDATES:
        return False
    if head not in names.domain.predicates or any(isinstance(item, Form) for item in arguments):
        return True
    return len(arguments) == 2 and arguments[0] in names.functions.keys() - names.objects.keys()


def read_comparison(names: Names, form: Form, scope: Scope) -> Comparison:
    operator, *sides = form
    if len(sides) != 2:
        cause = f"'{operator}' compares two values, and here it has {len(sides)}"
        raise names.source.error(form.offset, cause + _bare_function_hint(names, sides))
    left, right = [read_expression(names, side, form, scope) for side in sides]
    return Comparison(operator, left, right)


def read_update(names: Names, form: Form, scope: Scope) -> Update:
    operator, *arguments = form
    usage = f"'{operator}' takes a function and then a value, as in ({operator} (f ...) 1)"
    if len(arguments) != 2:
        raise names.source.error(form.offset, usage + _bare_function_hint(names, arguments))
    term, value = [read_expression(names, argument, form, scope) for argument in arguments]
    if not isinstance(term, tuple) or term == names.implicit:
        raise names.source.error(form.offset, usage)
    return Update(operator, term, value)


def read_expression(names: Names, item: str | Form, parent: Form, scope: Scope) -> Expression:
    form = as_form(item, parent)
    head, *arguments = form
    if not arguments and is_number(head):
        return names.source.number(head, form.offset)
    if head not in OPERATORS:
        return names.function_term(form, scope)

    if hint := _bare_function_hint(names, arguments):
        raise names.source.error(form.offset, f"'{head}' takes numbers{hint}")
    operands = [read_expression(names, argument, form, scope) for argument in arguments]
    if head == "-" and len(operands) == 1:
        return Arithmetic("-", 0, operands[0])
    if head == "/" and len(operands) == 1:
        raise names.source.error(form.offset, "'/' takes two values, and here it has 1")
    return _nested(head, operands)


def _nested(operator: str, operands: list[Expression]) -> Expression:
    """Join the operands from the left, or in a way that has the same value."""
    if len(operands) <= _LONGEST_CHAIN:
        return reduce(partial(Arithmetic, operator), operands)
    middle = len(operands) // 2
    rest = _nested("+" if operator in "+-" else "*", operands[middle:])
    return Arithmetic(operator, _nested(operator, operands[:middle]), rest)


def _bare_function_hint(names: Names, items: list[str | Form]) -> str:
    """Return the end of a message if a function with arguments lacks its parentheses, or ""."""
    for item in items:
        if isinstance(item, str) and names.functions.get(item):
            return f"; '{item}' and its arguments need parentheses: ({item} ...)"
    return ""
