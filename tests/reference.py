"""Plain Python twins of the compiled code. They say what it must compute."""

from collections import deque
from itertools import combinations, product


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
        fluent = {a[0] for s in task.domain.schemas.values() for a in s.add + s.delete}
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
