"""The :init section gives the true atoms and the functions' values, which are checked here."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from lightning_sketch.pddl.arithmetic import as_form
from lightning_sketch.pddl.declarations import Signatures, Types
from lightning_sketch.pddl.expressions import TOTAL_TIME, Number, show_expression
from lightning_sketch.pddl.grammar import Form, PlainEntries, is_number
from lightning_sketch.pddl.mistakes import suggestion
from lightning_sketch.pddl.model import Atom, show
from lightning_sketch.pddl.names import Names
from lightning_sketch.runtime.clock import check_time
from lightning_sketch.runtime.errors import InputError


class InitialState:
    """An initial state is read from a section, and refused if that contradicts itself."""

    def __init__(self, section: Form, names: Names) -> None:
        self.true: dict[Atom, None] = {}  # an ordered set
        self.values: dict[Atom, Number] = {}
        self._false: list[Atom] = []
        self._repeats: dict[Atom, int] = defaultdict(int)  # of a function term, after its first
        self._start = section.offset
        self._names = names
        self._source = names.source

        names.begin(":init")
        self._read(section[1:])
        self._check_atoms()
        self._check_values()
        self._check_consistency()

    def check_costs(self) -> None:
        """Refuse a negative value that is an action's cost, and not just a part of one."""
        costs = [cost for schema in self._names.domain.schemas.values() for cost in schema.costs]
        whole_costs = {cost[0] for cost in costs if isinstance(cost, tuple)}
        for term, value in self.values.items():
            if term[0] in whole_costs and value < 0:
                cause = "negative costs are not allowed"
                raise self._error(term, f"{cause}, and {show(term)} is {show_expression(value)}")

    def _read(self, entries: list[Form | PlainEntries]) -> None:
        for entry in entries:
            check_time()
            match entry:
                case PlainEntries():
                    self._read_plain(entry)
                case ["and", *inner]:
                    self._read(inner)
                case ["not", Form() as atom]:
                    self._false.append(tuple(atom))
                case ["=", str() as left, str() as right] if self._is_equality(left, right):
                    self.true["=", left, right] = None
                case ["=", term, value]:
                    self._read_value(as_form(term, entry), value)
                case _:
                    self.true[tuple(entry)] = None

    def _read_plain(self, entries: PlainEntries) -> None:
        for term, value, false_atom, true_atom in entries.parts():
            words = tuple((true_atom or false_atom or term).split())
            if not words:
                continue
            if true_atom:
                self.true[words] = None
            elif false_atom:
                self._false.append(words)
            else:
                self._set(words, self._source.number(value, self._start))

    def _is_equality(self, left: str, right: str) -> bool:
        """Tell `(= a a)` from `(= total-cost 0)`, though an object may have a function's name."""
        is_value = left in self._names.functions and is_number(right)
        return left in self._names.objects and not is_value

    def _read_value(self, term: Form, written: str) -> None:
        if not is_number(written):
            cause = f"the value of {show(tuple(term))} must be a number, not '{written}'"
            raise self._source.error(term.offset, cause)
        self._set(tuple(term), self._source.number(written, term.offset))

    def _set(self, term: Atom, value: Number) -> None:
        if term not in self.values:
            self.values[term] = value
            return
        self._repeats[term] += 1
        if value != self.values[term]:
            place = self._source.find_atom(term, self._start, skip=self._repeats[term])
            both = f"{show_expression(self.values[term])} and {show_expression(value)}"
            cause = f"{show(term)} has two values, {both}"
            raise self._source.error(place, cause)

    def _check_atoms(self) -> None:
        """Refuse an atom with an undeclared name, and warn of one that is ill-typed."""
        signatures = self._names.domain.signatures
        for atom in _suspects([*self.true, *self._false], signatures, self._names.objects):
            self._names.atom(self._form(atom), {})
            if atom[0] == "=":
                self._drop_equality(atom)

    def _drop_equality(self, atom: Atom) -> None:
        """Leave out an equality, which must say what holds anyway."""
        _, left, right = atom
        if left != right and atom in self.true:
            raise self._error(atom, f"{show(atom)} cannot be true: two names are two objects")
        if left == right and atom in self._false:
            raise self._error(atom, f"{show(atom)} cannot be false")
        self.true.pop(atom, None)

    def _check_values(self) -> None:
        """Check the terms as the atoms are, but let a function that nothing knows pass."""
        names = self._names
        known = names.functions.keys() | names.domain.predicates.keys()
        for name in dict.fromkeys([term[0] for term in self.values]):
            if name not in known:
                self._ignore(name)
        for term in _suspects(self.values, names.functions, names.objects):
            names.function_term(self._form(term), {})

    def _ignore(self, function: str) -> None:
        """Drop the values of an undeclared function. Any use of it is refused where it stands."""
        terms = [term for term in self.values if term[0] == function]
        for term in terms:
            del self.values[term]
        if (function,) == TOTAL_TIME:
            return  # Some files set the clock.
        ignored = "its value is ignored" if len(terms) == 1 else "its values are ignored"
        hint = suggestion(function, self._names.functions)
        cause = f"'{function}' is not declared and nothing uses it; {ignored}{hint}"
        place = self._source.find_word(function, self._start)
        self._names.warnings[f"undeclared {function}"] = self._source.at(place, cause)

    def _check_consistency(self) -> None:
        for atom in self._false:
            if atom in self.true:
                raise self._error(atom, f"{show(atom)} is both true and false in :init")
        derived = self._names.domain.strata
        if not derived:
            return
        for atom in self.true:
            if atom[0] in derived:
                cause = f"'{atom[0]}' is a derived predicate, which :init may not set"
                raise self._error(atom, cause)

    def _form(self, atom: Atom) -> Form:
        return Form(atom, self._source.find_atom(atom, self._start))

    def _error(self, atom: Atom, cause: str) -> InputError:
        return self._source.error(self._form(atom).offset, cause)


def _suspects(atoms: Iterable[Atom], signatures: Signatures, objects: Types) -> Iterator[Atom]:
    """Yield an atom for each predicate, arity or argument that does not fit the declarations.

    There can be a million atoms, so only these are looked at one by one.
    """
    groups: dict[tuple[str, int], list[Atom]] = defaultdict(list)
    for atom in atoms:
        groups[atom[0], len(atom) - 1].append(atom)
    for (name, arity), group in groups.items():
        check_time()
        if name not in signatures or len(signatures[name]) != arity:
            yield from group
            continue
        for place, types in enumerate(signatures[name], 1):
            used = dict.fromkeys([atom[place] for atom in group])
            undeclared = [argument for argument in used if argument not in objects]
            misfits = [argument for argument in used if types.isdisjoint(objects.get(argument, ()))]
            for argument in (undeclared or misfits)[:1]:
                yield next(atom for atom in group if atom[place] == argument)
