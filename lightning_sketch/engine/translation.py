"""From a unified-planning problem to a task, by way of PDDL, and plans in both directions."""

from collections.abc import Collection, Iterable, Sequence
from typing import Any

from unified_planning.io import PDDLWriter
from unified_planning.plans import ActionInstance, SequentialPlan

from lightning_sketch.config.settings import Limits
from lightning_sketch.encoding.vocabulary import Vocabulary
from lightning_sketch.pddl.model import Action
from lightning_sketch.runtime.errors import InputError, Unsolvable
from lightning_sketch.tasks.loading import parse_task


class Translation:
    """One problem as a `task`, with the names that its actions and objects have there."""

    def __init__(self, problem: Any, vocabulary: Vocabulary | None, limits: Limits) -> None:
        _check_costs(problem)
        writer = _writer(_without_constant_goals(problem), vocabulary)
        self.task = parse_task(writer.get_domain(), writer.get_problem(), limits)
        self._environment = problem.environment
        self._names = writer.otn_renamings  # it lacks the actions that can never apply
        self._actions = {self._names[x]: x for x in problem.actions if x in self._names}
        self._objects = {self._names[x]: x for x in problem.all_objects if x in self._names}

    def their_plan(self, plan: Sequence[Action]) -> SequentialPlan:
        steps = [
            ActionInstance(self._actions[action], [self._objects[name] for name in arguments])
            for action, *arguments in plan
        ]
        return SequentialPlan(steps, self._environment)

    def our_plan(self, plan: Any) -> list[Action]:
        """Translate a plan, or raise `InputError` if it is not a sequence of this problem's."""
        if not isinstance(plan, SequentialPlan):
            raise InputError("it is not a SequentialPlan")
        actions = []
        for step in plan.actions:
            items = [step.action, *(argument.object() for argument in step.actual_parameters)]
            if not all(item in self._names for item in items):
                raise InputError(f"{step} is not an action that can apply in this problem")
            actions.append(tuple(self._names[item] for item in items))
        return actions


def _check_costs(problem: Any) -> None:
    for metric in problem.quality_metrics:
        if metric.is_minimize_action_costs():
            for action in problem.actions:
                if metric.get_action_cost(action) is None:
                    raise InputError(f"'{action.name}' has no cost, and the metric has no default")


def _without_constant_goals(problem: Any) -> Any:
    """Drop the goals that are always true, and raise at a false one. The writer takes neither."""
    goals = [goal.simplify() for goal in problem.goals]
    for given, goal in zip(problem.goals, goals, strict=True):
        if goal.is_false():
            raise Unsolvable(f"the goal {given} is always false")
    if not any(goal.is_true() for goal in goals):
        return problem
    copy = problem.clone()
    copy.clear_goals()
    for goal in goals:
        if not goal.is_true():
            copy.add_goal(goal)
    return copy


def _writer(problem: Any, vocabulary: Vocabulary | None) -> PDDLWriter:
    writer = PDDLWriter(problem, rewrite_bool_assignments=True)
    types = problem.user_types
    if len(types) > 1 and any(kind.name.lower() == "object" for kind in types):
        # In PDDL that type holds every object. Only in a hierarchy does the writer rename it.
        writer.problem_kind.set_typing("HIERARCHICAL_TYPING")
        types = [kind for kind in types if kind.name.lower() != "object" or _is_top(kind, problem)]
    if vocabulary:
        _keep_names(writer, problem.fluents, vocabulary.predicates)
        _keep_names(writer, types, vocabulary.types)
        _keep_names(writer, problem.actions, vocabulary.actions)
    return writer


def _is_top(kind: Any, problem: Any) -> bool:
    return all(other.is_subtype(kind) for other in problem.user_types)


def _keep_names(writer: PDDLWriter, items: Iterable[Any], known: Collection[str]) -> None:
    """Keep the writer from renaming what the policy knows by name, such as `at`."""
    free = set(known)
    for item in sorted(items, key=lambda item: not item.name.islower()):  # exact names go first
        name = item.name.lower()
        if name in free:
            free.remove(name)
            writer.otn_renamings[item] = name
            writer.nto_renamings[name] = item
