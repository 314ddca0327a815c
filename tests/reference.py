"""Plain Python twins of the compiled code. They say what it must compute."""

from collections import deque
from itertools import combinations, permutations, product
from math import inf


def ground_actions(domain, problem):
    """(action, positive, negative, add, delete) for every well-typed binding, in order."""
    for schema in domain.schemas.values():
        ranges = [
            [name for name, kinds in problem.objects.items() if kinds & types]
            for types in schema.parameters.values()
        ]
        for objects in product(*ranges):
            binding = dict(zip(schema.parameters, objects, strict=True))
            parts = [
                frozenset(tuple(binding.get(term, term) for term in atom) for atom in atoms)
                for atoms in (schema.positive, schema.negative, schema.add, schema.delete)
            ]
            yield (schema.name, *objects), *parts


class Reference:
    """A state is the frozenset of its true fluent atoms."""

    def __init__(self, task):
        self.problem = problem = task.problem
        self.actions = list(ground_actions(task.domain, problem))
        self.fluent = fluent = {
            a[0] for s in task.domain.schemas.values() for a in s.add + s.delete
        }
        self.init = frozenset(atom for atom in problem.init if atom[0] in fluent)
        self.static = set(problem.init) - self.init | {("=", x, x) for x in problem.objects}

    def successors(self, state):
        true = state | self.static
        for action, positive, negative, add, delete in self.actions:
            if positive <= true and not negative & true:
                yield action, state - delete | add

    def is_goal(self, state):
        true = state | self.static
        return set(self.problem.positive) <= true and not set(self.problem.negative) & true

    def iw(self, root, width, features=None):
        """N_k(root) in order, as {state: path}."""

        def tuples(state):
            return {c for n in range(1, width + 1) for c in combinations(sorted(state), n)}

        features = features or tuples
        paths, seen, queue = {root: []}, features(root), deque([root])
        while queue:
            state = queue.popleft()
            for action, child in self.successors(state):
                if child not in paths and (state == root or features(child) - seen):
                    seen |= features(child)
                    paths[child] = [*paths[state], action]
                    queue.append(child)
        del paths[root]
        return paths

    def abstract_features(self, state):
        types = self.problem.objects
        found = {atom for atom in state if len(atom) == 1 or atom in self.problem.positive}
        for name, *objects in state:
            for i in range(len(objects)):
                found.add((name, *(x if i == j else types[x] for j, x in enumerate(objects))))
        return found

    def reachable(self):
        states = [self.init]
        for state in states:
            states += {child for _, child in self.successors(state)} - set(states)
        return states

    def goal_distance(self, state, width):
        """Jumps of IW(width) to a goal, by breadth-first search; infinite at a dead end."""
        layer, seen, distance = {state}, {state}, 0
        while layer and not any(map(self.is_goal, layer)):
            layer = {child for parent in layer for child in self.iw(parent, width)} - seen
            seen |= layer
            distance += 1
        return distance if layer else float("inf")

    def relaxed_actions(self):
        """The actions that are reachable when deletes and negative conditions are ignored."""
        true, found = self.init | self.static, []
        while True:
            now = [a for a in self.actions if a[1] <= true and not a[2] & self.static]
            if now == found:
                return found
            found, true = now, true.union(*(add for *_, add, _ in now))

    def relaxed_plan(self, state):
        """The set of its actions, or None. A literal's supporter is the first of least h_add."""
        true, actions = state | self.static, []
        for name, positive, negative, add, delete in self.relaxed_actions():
            needs = {(a, True) for a in positive} | {(a, False) for a in negative}
            sets = {(a, True) for a in add} | {(a, False) for a in delete - add}
            actions.append((name, needs, sets - needs))
        best = {}  # literal: (h_add, action number)

        def cost(literal):
            return 0 if (literal[0] in true) == literal[1] else best.get(literal, (inf,))[0]

        before = None
        while before != best:
            before = dict(best)
            for number, (_, needs, sets) in enumerate(actions):
                offer = 1 + sum(map(cost, needs)), number
                best |= {x: offer for x in sets if offer < best.get(x, (inf, -1))}
        wanted = [(a, True) for a in self.problem.positive]
        wanted += [(a, False) for a in self.problem.negative]
        plan = set()
        for literal in wanted:
            if cost(literal) == inf:
                return None
            if cost(literal):
                name, needs, _ = actions[best[literal][1]]
                plan.add(name)
                wanted += needs - set(wanted)
        return plan

    def pair_relations(self, state, first, second):
        """(role, predicate, position of `first`, position of `second`) for each atom with both."""
        roles = [("TRUE", atom) for atom in state | self.static if atom[0] != "="]
        fluent_goals = [(a, "") for a in self.problem.positive if a[0] in self.fluent]
        fluent_goals += [(a, "NEGATIVE_") for a in self.problem.negative if a[0] in self.fluent]
        roles += [
            (sign + ("REACHED" if (a in state) != bool(sign) else "OPEN"), a)
            for a, sign in fluent_goals
        ]
        return {
            (role, name, i, j)
            for role, (name, *objects) in roles
            for i, j in permutations(range(len(objects)), 2)
            if (objects[i], objects[j]) == (first, second)
        }

    def eliminate(self, plan):
        """Action elimination with no short cut."""
        plan, i = list(plan), 0
        while i < len(plan):
            state, rest = self.init, []
            for action in plan[:i] + plan[i + 1 :]:
                if (child := dict(self.successors(state)).get(action)) is not None:
                    state = child
                    rest.append(action)
            plan, i = (rest, i) if self.is_goal(state) else (plan, i + 1)
        return plan
