"""A plain twin for ADL, which tries every binding, and seeded random tasks to hold it against."""

from itertools import product
from random import Random

from reference import Reference
from support import write_task


class AdlReference(Reference):
    """A state is the frozenset of its true fluent atoms, the derived ones too."""

    def __init__(self, domain, problem):
        self.domain, self.problem, self.fluent = domain, problem, domain.fluent
        self.static = {atom for atom in problem.init if atom[0] not in self.fluent}
        self.static |= {("=", x, x) for x in problem.objects}
        self.init = self.with_derived(set(problem.init) - self.static)

    def bindings(self, variables, given):
        objects = self.problem.objects
        ranges = [[x for x in objects if objects[x] & types] for types in variables.values()]
        return (given | dict(zip(variables, row, strict=True)) for row in product(*ranges))

    def holds(self, formula, state, given):
        def true(atom, binding):
            return any(ground(atom, binding) in atoms for atoms in (state, self.static))

        return (all if formula.universal else any)(
            answer
            for binding in self.bindings(formula.variables, given)
            for answer in (
                *(true(atom, binding) for atom in formula.positive),
                *(not true(atom, binding) for atom in formula.negative),
                *(self.holds(part, state, binding) for part in formula.parts),
            )
        )

    def basic(self, state):
        return frozenset(atom for atom in state if atom[0] not in self.domain.strata)

    def with_derived(self, state):
        state, strata = self.basic(state), self.domain.strata
        for stratum in sorted(set(strata.values())):
            while new := {
                ground(rule.head, binding)
                for rule in self.domain.rules
                if strata[rule.head[0]] == stratum
                for binding in self.bindings(rule.parameters, {})
                if ground(rule.head, binding) not in state and self.holds(rule.body, state, binding)
            }:
                state |= new
        return state

    def successors(self, state):
        for schema in self.domain.schemas.values():
            for binding in self.bindings(schema.parameters, {}):
                if self.holds(schema.precondition, state, binding):
                    fired = [(schema, binding)] + [
                        (effect, inner)
                        for effect in schema.effects
                        for inner in self.bindings(effect.variables, binding)
                        if self.holds(effect.condition, state, inner)
                    ]
                    add = {ground(atom, x) for effect, x in fired for atom in effect.add}
                    delete = {ground(atom, x) for effect, x in fired for atom in effect.delete}
                    yield (schema.name, *binding.values()), self.with_derived(state - delete | add)

    def is_goal(self, state):
        return self.holds(self.problem.goal, state, {})


def ground(atom, binding):
    return tuple(binding.get(term, term) for term in atom)


def random_adl_files(folder, seed):
    """Every connective, nested, with shadowed variables, an empty type and recursive rules."""
    rng, objects = Random(seed), ["k", "a", "b"]
    arities = {"p": 0, "q": 1, "r": 1, "s": 2, "fixed": rng.choice([1, 2]), "d": 1, "e": 2, "f": 0}
    changing, derived = ["p", "q", "r", "s"], ["d", "e", "f"][: rng.choice([0, 1, 2, 3, 3])]
    basic = [*changing, "fixed"]

    def atom(terms, names):
        name = rng.choice(names)
        return f"({' '.join([name, *rng.choices(terms, k=arities[name])])})"

    def typed(variables):
        kinds = ["object"] * 8 + ["big"] * 4 + ["small"] * 3 + ["none"]
        return " ".join(f"{x} - {rng.choice(kinds)}" for x in variables)

    def formula(terms, depth, true, false):
        """Atoms of `true` may stand under an even number of negations, and of `false` under odd."""
        kind = rng.choice(["and", "or", "or", "imply", "not", "forall", "exists", "=", "", "", ""])
        if depth == 0 or not kind:
            return atom(terms, true) if rng.random() < 0.7 else f"(not {atom(terms, false)})"
        if kind == "=":
            return f"(= {rng.choice(terms)} {rng.choice(terms)})"
        if kind in ("forall", "exists"):
            name = rng.choice(["?u", "?v", "?x"])
            body = formula([*terms, name, name], depth - 1, true, false)
            return f"({kind} ({typed([name])}) {body})"
        signs = {"not": [(false, true)], "imply": [(false, true), (true, false)]}
        parts = signs.get(kind, [(true, false)] * rng.randint(2, 3))
        return f"({kind} {' '.join(formula(terms, depth - 1, *sign) for sign in parts)})"

    def condition(terms, depth):
        return formula(terms, depth, basic + derived, basic + derived)

    def effect(terms, depth):
        kind = rng.choice(["when", "when", "forall", "and", "", ""]) if depth else ""
        if kind == "when":
            return f"(when {condition(terms, 2)} {effect(terms, depth - 1)})"
        if kind == "forall":
            name = rng.choice(["?u", "?w"])
            return f"(forall ({typed([name])}) {effect([*terms, name, name], depth - 1)})"
        if kind == "and":
            return f"(and {effect(terms, depth - 1)} {effect(terms, depth - 1)})"
        return rng.choice(["{}", "(not {})"]).format(atom(terms, changing))

    parts, together = [], rng.random() < 0.4  # then the rules are mutually recursive
    for i, name in enumerate(derived * rng.randint(1, 2)):
        lower, variables = derived[: derived.index(name)], ["?x", "?y"][: arities[name]]
        true = basic + (derived if together else [*lower, name, name])
        body = formula([*variables * 3, "k"], 3 - i // 3, true, basic + lower * (not together))
        parts.append(f"(:derived ({name} {typed(variables)}) {body})")
    for number in range(rng.randint(3, 5)):
        variables = ["?x", "?y"][: rng.randint(0, 2)]
        terms = [*variables * 3, "k"]
        parts.append(
            f"(:action act{number} :parameters ({typed(variables)})"
            f" :precondition (and {condition(terms, 0)} {condition(terms, 3)})"
            f" :effect (and {effect(terms, 0)} {effect(terms, 3)} {effect(terms, 2)}))"
        )
    declared = (f"({x} {' '.join(['?a', '?b'][: arities[x]])})" for x in basic + derived)
    domain = (
        "(define (domain random) (:requirements :adl :derived-predicates)"
        " (:types big none - object small - big) (:constants k - small)"
        f" (:predicates {' '.join(declared)}) {' '.join(parts)})"
    )
    problem = (
        "(define (problem p) (:domain random) (:objects a - big b - object)"
        f" (:init {' '.join(sorted({atom(objects, basic) for _ in range(rng.randint(4, 10))}))})"
        f" (:goal (and {condition(objects, 0)} {condition(objects, 3)})))"
    )
    return write_task(folder, domain, problem)
