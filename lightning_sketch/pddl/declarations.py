"""These functions read what a file declares: types, objects, predicates and functions."""

from collections.abc import Iterator

from lightning_sketch.pddl.grammar import Form
from lightning_sketch.pddl.mistakes import suggestion
from lightning_sketch.pddl.source import Source

Types = dict[str, frozenset[str]]  # the types of each name
Signatures = dict[str, list[frozenset[str]]]  # the types that each argument may have
Warnings = dict[str, str]  # by their subjects, so that each subject gets one


def typed_list(
    source: Source, form: Form, skip: int, declared: Types | None
) -> Iterator[tuple[str, frozenset[str]]]:
    """Yield each name of `a b - t c - (either t u) d` with its types, which must be `declared`."""
    names: list[str] = []
    items = iter([*form[skip:], "-", "object"])
    for item in items:
        if item != "-":
            names.append(item)
            continue
        written = next(items)
        types = written[1:] if isinstance(written, Form) else [written]
        for type_name in types:
            if declared is not None and type_name not in declared:
                cause = f"undeclared type '{type_name}'{suggestion(type_name, declared)}"
                if type_name == "number":
                    cause += "; a variable stands for an object, and a number is a function's value"
                elif len(declared) == 1:
                    cause += ": the domain's (:types ...) section is missing or empty"
                raise source.error(source.find_word(type_name, form.offset), cause)
        for name in names:
            yield name, frozenset(types)
        names = []


def read_types(source: Source, sections: list[Form]) -> Types:
    """Return each type with all its ancestors, itself included."""
    ancestors = {"object": {"object"}}
    for form in sections:
        for name, parents in typed_list(source, form, 1, None):
            for type_name in name, *sorted(parents):
                ancestors.setdefault(type_name, {type_name, "object"})
            ancestors[name] |= parents
    for middle in ancestors:  # This is Warshall's transitive closure.
        for above in ancestors.values():
            if middle in above:
                above |= ancestors[middle]
    return {name: frozenset(above) for name, above in ancestors.items()}


def read_objects(
    source: Source, sections: list[Form], types: Types, constants: Types, warnings: Warnings
) -> Types:
    """Return the constants and then the listed objects, each with every type that it belongs to."""
    objects = dict(constants)
    for form in sections:
        for name, written in typed_list(source, form, 1, types):
            old = objects.get(name, frozenset())
            new = frozenset().union(*(types[type_name] for type_name in written))
            objects[name] = old | new
            are_unrelated = not (old <= new or new <= old)
            if are_unrelated and "two types" not in warnings:
                most_specific = max(sorted(old - new), key=lambda type_name: len(types[type_name]))
                cause = f"'{name}' is declared with two types, {most_specific} and {min(written)}"
                place = source.find_word(name, form.offset)
                warnings["two types"] = source.at(place, f"{cause}, and so has both")
    return objects


def read_predicates(source: Source, skeletons: list[Form], types: Types) -> Signatures:
    for form in skeletons:
        # The other connectives are told from a predicate by the formula that follows them.
        if form[0] in ("and", "not") or form == ["or"]:
            cause = f"'{form[0]}' is a keyword, and cannot be the name of this predicate"
            raise source.error(form.offset, cause)
    return _signatures(source, skeletons, types)


def read_functions(source: Source, sections: list[Form], types: Types) -> Signatures:
    # The grammar lets only `- number` stand between them.
    skeletons = [item for section in sections for item in section if isinstance(item, Form)]
    return _signatures(source, skeletons, types)


def _signatures(source: Source, skeletons: list[Form], types: Types) -> Signatures:
    """Read forms such as `(at ?x - thing)`. A name that is declared twice takes both's types."""
    signatures: Signatures = {}
    for form in skeletons:
        name = form[0]
        new = [written for _, written in typed_list(source, form, 1, types)]
        old = signatures.get(name, new)
        if len(old) != len(new):
            raise source.error(form.offset, f"'{name}' is declared with two arities")
        signatures[name] = [first | second for first, second in zip(old, new, strict=True)]
    return signatures
