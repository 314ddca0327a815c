"""Seeded random models with numbers and durations, and a plain twin that tries every binding."""

from dataclasses import replace
from fractions import Fraction
from itertools import combinations, islice, product
from operator import add, eq, ge, gt, le, lt, mul, ne, sub
from random import Random

from lightning_sketch.pddl.expressions import DURATION, TOTAL_TIME, Arithmetic
from lightning_sketch.pddl.reader import parse_domain, parse_problem
from lightning_sketch.pddl.simulation import Simulation
from lightning_sketch.pddl.timed.plans import TICKS, ticks_of

PREDICATES = {"p": 0, "q": 1, "r": 2}
FUNCTIONS = {"f": 0, "g": 1}
OBJECTS = "k", "a", "b"


class RandomModel:
    """Its `level` is "strips", "adl" or "numeric". A `tame` one has only what VAL reads as we do.

    VAL lets (> 1 1) hold, has no undefined values, and takes a step's updates one after another.
    It also refuses an action that reads an atom and adds it twice.
    """

    def __init__(self, seed, level, durative=False, tame=False):
        self.rng = Random(seed)
        self.level = level
        self.tame = tame
        self.is_durative = durative
        self.has_rule = level != "strips" and not tame and self.rng.random() < 0.4
        self.domain_text = self._domain(self._durative if durative else self._action)
        self.problem_text = self._problem()
        self.domain = parse_domain(self.domain_text)
        self.problem = parse_problem(self.problem_text, self.domain)

    def actions(self):
        for schema in [*self.domain.schemas.values(), *self.domain.durative.values()]:
            for binding in Reference(self.domain, self.problem).bindings(schema.parameters, {}):
                yield schema.name, *binding.values()

    def _domain(self, action):
        predicates = "(p) (q ?x - object) (r ?x ?y - object)"
        functions = ""
        if self.level == "numeric":
            functions = "(:functions (f) (g ?x - object) (size ?x - object))"
        rule = ""
        if self.has_rule:
            predicates += " (d ?x)"
            body = self._formula(["?x", "k"], 2, may_derive=False)
            if self.is_durative:  # No merged step can negate a rule that reads an undefined value.
                body = body.replace("(/", "(*")
            rule = f"(:derived (d ?x - {self._type()}) {body})"
        return (
            "(define (domain d) (:requirements :adl :fluents :durative-actions"
            " :duration-inequalities) (:types big - object small - big) (:constants k - small)"
            f" (:predicates {predicates}) {functions} {rule}"
            f" {' '.join(action(f'act{number}') for number in range(4))})"
        )

    def _problem(self):
        rng = self.rng
        init = sorted({self._applied(PREDICATES, OBJECTS) for _ in range(9)})
        metric = "(:metric minimize (total-time))" if self.is_durative and self.tame else ""
        if self.level == "numeric":
            terms = ["f", *(f"{name} {x}" for name in ("g", "size") for x in OBJECTS)]
            has_all = self.tame or (self.is_durative and self.has_rule)
            given = [term for term in terms if has_all or rng.random() < 0.9]
            init += [f"(= ({term}) {rng.randint(1, 4)})" for term in given]
            metric = "(:metric minimize (+ (total-time) (* 2 (f))))"
        return (
            "(define (problem p) (:domain d) (:objects a - big b - object)"
            f" (:init {' '.join(init)}) (:goal {self._formula(OBJECTS, 1)}) {metric})"
        )

    def _action(self, name):
        parameters, terms = self._parameters()
        condition = " ".join(self._formula(terms, 2) for _ in range(2))
        return (
            f"(:action {name} :parameters ({parameters}) :precondition (and {condition})"
            f" :effect {self._effects(terms)})"
        )

    def _durative(self, name):
        if name == "act3":
            return self._action(name)
        parameters, terms = self._parameters()
        durations = ["(= ?duration 1)", "(= ?duration 2)", "(= ?duration (/ 10 3))"]
        if self.level == "numeric":
            durations += [
                f"(= ?duration (size {terms[0]}))",
                f"(= ?duration (+ 1 (* (g {terms[0]}) (g {terms[0]}))))",
                "(and (>= ?duration 1) (<= ?duration (size k)))",
            ]
        times = self.rng.sample(["at start", "over all", "at end"], 2)
        condition = " ".join(f"({time} {self._formula(terms, 2)})" for time in times)
        effects = [self._effects(terms, time) for time in ("at start", "at end")]
        return (
            f"(:durative-action {name} :parameters ({parameters})"
            f" :duration {self.rng.choice(durations)} :condition (and {condition})"
            f" :effect (and {' '.join(effects)}))"
        )

    def _parameters(self):
        names = ["?x", "?y"][: self.rng.randint(1, 2)]
        return " ".join(f"{name} - {self._type()}" for name in names), [*names, *names, "k"]

    def _type(self):
        return self.rng.choice(["object", "object", "big", "small"])

    def _applied(self, arities, terms):
        name = self.rng.choice(list(arities))
        return f"({' '.join([name, *self.rng.choices(terms, k=arities[name])])})"

    def _literal(self, terms, arities=PREDICATES):
        return self.rng.choice(["{}", "{}", "(not {})"]).format(self._applied(arities, terms))

    def _expression(self, terms, depth=1):
        rng = self.rng
        if depth and rng.random() < 0.3:
            operator = rng.choice("+-" if self.tame else "+-*/")
            return f"({operator} {self._expression(terms, 0)} {self._expression(terms, 0)})"
        return rng.choice([self._applied(FUNCTIONS, terms), str(rng.randint(0, 3))])

    def _formula(self, terms, depth, may_derive=True):
        rng = self.rng
        kinds = [""]
        if self.level == "numeric":
            kinds += ["compare"]
        if self.level != "strips" and depth:
            kinds += ["or", "and", "forall", "exists"] + ["not"] * (not self.tame)
        match rng.choice(kinds):
            case "compare":
                operator = rng.choice(["<=", ">="] if self.tame else ["<", "<=", "=", ">=", ">"])
                return f"({operator} {self._applied(FUNCTIONS, terms)} {self._expression(terms)})"
            case "not":
                return f"(not {self._formula(terms, depth - 1, may_derive)})"
            case "or" | "and" as word:
                parts = [self._formula(terms, depth - 1, may_derive) for _ in range(2)]
                return f"({word} {' '.join(parts)})"
            case "forall" | "exists" as word:
                name = f"?v{depth}"
                body = self._formula([*terms, name, name], depth - 1, may_derive)
                return f"({word} ({name} - {self._type()}) {body})"
        return self._literal(terms, PREDICATES | ({"d": 1} if self.has_rule and may_derive else {}))

    def _effects(self, terms, time=None):
        rng = self.rng

        def timed(text):
            return f"({time} {text})" if time else text

        effects = [timed(self._literal(terms)) for _ in range(rng.randint(1, 2))]
        if self.tame:
            effects = list(dict.fromkeys(effects))
        if self.level == "numeric":
            count = rng.randint(0, 1 if self.tame else 2)
            effects += [timed(self._update(terms, time)) for _ in range(count)]
        if self.level != "strips" and rng.random() < 0.6:
            inner = [*terms, "?w", "?w", "?w"]
            effect = self._literal(inner)
            if self.level == "numeric" and not self.tame and rng.random() < 0.5:
                effect = self._update(inner, time, "(g ?w)" if time else None)
            # A condition on an undefined value has no negation that a merged step could use.
            level, self.level = self.level, "adl" if time else self.level
            condition = self._formula(inner, 1, may_derive=not time)
            self.level = level
            effects.append(
                f"(forall (?w - {self._type()}) (when {timed(condition)} {timed(effect)}))"
            )
        return f"(and {' '.join(effects)})"

    def _update(self, terms, time, target=None):
        operators = ["increase", "increase", "decrease", "assign"]
        operator = self.rng.choice(operators + ["scale-up", "scale-down"] * (not self.tame))
        reads_duration = time and not self.tame and self.rng.random() < 0.2
        value = "?duration" if reads_duration else self._expression(terms)
        return f"({operator} {target or self._applied(FUNCTIONS, terms)} {value})"


OPERATORS = {"+": add, "-": sub, "*": mul, "/": Fraction}
COMPARATORS = {"<": lt, "<=": le, "=": eq, "!=": ne, ">=": ge, ">": gt}


class Reference:
    """A state is a dict: a true atom maps to True, and a term to its value."""

    def __init__(self, domain, problem):
        self.domain = domain
        self.problem = problem
        self.init = dict.fromkeys(problem.init, True) | problem.values

    def bindings(self, variables, given):
        objects = self.problem.objects
        ranges = [[x for x in objects if objects[x] & types] for types in variables.values()]
        return [given | dict(zip(variables, row, strict=True)) for row in product(*ranges)]

    def value(self, expression, state, binding):
        if isinstance(expression, Arithmetic):
            left = self.value(expression.left, state, binding)
            return OPERATORS[expression.operator](
                left, self.value(expression.right, state, binding)
            )
        return state[ground(expression, binding)] if isinstance(expression, tuple) else expression

    def compare(self, comparison, state, binding):
        try:
            sides = [self.value(x, state, binding) for x in (comparison.left, comparison.right)]
        except (KeyError, ZeroDivisionError):
            return False
        return COMPARATORS[comparison.operator](*sides)

    def is_true(self, atom, state):
        if atom[0] == "=":
            return atom[1] == atom[2]
        return atom in state or any(
            ground(rule.head, binding) == atom and self.holds(rule.body, state, binding)
            for rule in self.domain.rules
            if rule.head[0] == atom[0]
            for binding in self.bindings(rule.parameters, {})
        )

    def holds(self, formula, state, given):
        return (all if formula.universal else any)(
            answer
            for binding in self.bindings(formula.variables, given)
            for answer in (
                *(self.is_true(ground(atom, binding), state) for atom in formula.positive),
                *(not self.is_true(ground(atom, binding), state) for atom in formula.negative),
                *(self.compare(each, state, binding) for each in formula.comparisons),
                *(self.holds(part, state, binding) for part in formula.parts),
            )
        )

    def fired(self, schema, state, binding):
        """Return (kind, atom or term, update, binding) for each effect that happens."""
        effects = [(schema, binding)] + [
            (effect, inner)
            for effect in schema.effects
            for inner in self.bindings(effect.variables, binding)
            if self.holds(effect.condition, state, inner)
        ]
        found = []
        for effect, inner in effects:
            found += [("delete", ground(atom, inner), None, inner) for atom in effect.delete]
            found += [("add", ground(atom, inner), None, inner) for atom in effect.add]
            for update in effect.updates:
                kind = "sum" if update.operator in ("increase", "decrease") else "set"
                found.append((kind, ground(update.term, inner), update, inner))
        return found

    def after(self, schema, action, state):
        """Return the next state, or None."""
        binding = dict(zip(schema.parameters, action[1:], strict=True))
        if not self.holds(schema.precondition, state, binding):
            return None
        fired = self.fired(schema, state, binding)
        targets = [target for _, target, _, _ in fired]
        new = {x: state[x] for x in state if ("delete", x) not in [each[:2] for each in fired]}
        for kind, target, update, inner in fired:
            if kind == "add":
                new[target] = True
            elif kind == "set" and targets.count(target) > 1:
                return None
            elif update:
                try:
                    result = self.value(update.result, state, inner)
                    new[target] = result + (new[target] - state[target] if kind == "sum" else 0)
                except (KeyError, ZeroDivisionError):
                    return None
        return new

    def states(self, plan):
        """Return the states of a sequence, up to the step that fails."""
        states = [self.init]
        for action in plan:
            state = self.after(self.domain.schemas[action[0]], action, states[-1])
            if state is None:
                break
            states.append(state)
        return states

    def metric(self, state, time):
        if self.problem.metric is None:
            return time
        try:
            return self.value(self.problem.metric.expression, state | {TOTAL_TIME: time}, {})
        except KeyError:
            return float("nan")

    def after_durative(self, action, duration, state):
        """Return the state after a start and at once its end, or None."""
        schema = self.domain.durative[action[0]]
        binding = dict(zip(schema.parameters, action[1:], strict=True))
        state = state | {DURATION: duration}
        if not all(self.compare(bound, state, binding) for bound in schema.duration):
            return None
        state = self.after(schema.start, action, state)
        if state is None or not self.holds(schema.invariant, state, binding):
            return None
        state = self.after(schema.end, action, state)
        return state and {key: value for key, value in state.items() if key != DURATION}

    def is_valid_timed(self, plan):
        """Judge a timed plan of a model at the level "strips", whose durations are right."""
        instants = []
        for start, action, duration in plan:
            if durative := self.domain.durative.get(action[0]):
                instants += [
                    (start, durative.start, action),
                    (start + duration, durative.end, action),
                ]
            else:
                instants.append((start, self.domain.schemas[action[0]], action))
        state = self.init
        for now in sorted({time for time, _, _ in instants}):
            happening = [(schema, action) for time, schema, action in instants if time == now]
            for one, other in combinations([_uses(*each) for each in happening], 2):
                if any(one[i] & other[j] for i in range(3) for j in range(3) if i != j):
                    return False
            for schema, action in happening:
                state = self.after(schema, action, state)
                if state is None:
                    return False
            for start, action, duration in plan:
                if duration and start <= now < start + duration:
                    schema = self.domain.durative[action[0]]
                    binding = dict(zip(schema.parameters, action[1:], strict=True))
                    if not self.holds(schema.invariant, state, binding):
                        return False
        return self.holds(self.problem.goal, state, {})


def _uses(schema, action):
    binding = dict(zip(schema.parameters, action[1:], strict=True))
    groups = schema.positive + schema.negative, schema.add, schema.delete
    return [{ground(atom, binding) for atom in atoms} for atoms in groups]


def ground(atom, binding):
    return tuple(binding.get(term, term) for term in atom)


def without_goal(problem):
    return replace(problem, positive=(), negative=(), conditions=(), comparisons=())


def random_walk(model, domain, problem, length=6):
    world = Simulation(domain, problem)
    actions = list(model.actions())
    plan = []
    for _ in range(length):
        model.rng.shuffle(actions)
        plan += islice(filter(world.take, actions), 1)
    return plan


def mutated_times(plan, rng):
    """Move one step, mostly so that it meets the start or the end of another."""
    if not plan:
        return plan
    plan = list(plan)
    place = rng.randrange(len(plan))
    start, _, duration = rng.choice(plan)
    written = Fraction(ticks_of(duration or 0), TICKS)
    moved = start + rng.choice([0, 0, written, Fraction(1, 2)])
    plan[place] = plan[place]._replace(start=moved)
    return sorted(plan, key=lambda step: step.start)


def mutated_order(plan, model):
    """Drop one step, move it, or put any action in its place."""
    if not plan:
        return plan
    rng = model.rng
    plan = list(plan)
    place = rng.randrange(len(plan))
    step = plan.pop(place)
    match rng.choice(["drop", "move", "replace"]):
        case "move":
            plan.insert(rng.randint(0, len(plan)), step)
        case "replace":
            plan.insert(place, rng.choice(list(model.actions())))
    return plan
