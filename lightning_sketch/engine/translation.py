"""From a unified-planning problem to a task, by way of PDDL, and plans in both directions."""

import re
from collections.abc import Collection, Iterable
from fractions import Fraction
from functools import cached_property
from operator import itemgetter
from types import FunctionType
from typing import Any, NamedTuple

from unified_planning.io import PDDLWriter
from unified_planning.io.pddl_writer import ConverterToPDDLString
from unified_planning.plans import ActionInstance, SequentialPlan, TimeTriggeredPlan

from lightning_sketch.config.settings import Limits
from lightning_sketch.encoding.vocabulary import Vocabulary
from lightning_sketch.engine.bounds import Bounds, with_bounds
from lightning_sketch.pddl.model import Action
from lightning_sketch.pddl.reader import parse_domain, parse_problem
from lightning_sketch.pddl.timed.plans import TimedAction
from lightning_sketch.pddl.validation import Plan
from lightning_sketch.runtime.errors import InputError, Unsolvable
from lightning_sketch.runtime.progress import warn
from lightning_sketch.solvers.result import Result
from lightning_sketch.tasks.loading import make_task_soon
from lightning_sketch.tasks.task import Task


class Translation:
    """This is one problem as our lifted model, with the names of its actions and objects there."""

    def __init__(self, problem: Any, vocabulary: Vocabulary | None, limits: Limits) -> None:
        _check_costs(problem)
        writer = _writer(_without_constant_goals(problem), vocabulary)
        self.domain = parse_domain(writer.get_domain(), limits=limits)
        self.problem = parse_problem(writer.get_problem(), self.domain, limits=limits)
        if bounds := _bounds(problem, writer):
            self.domain = with_bounds(self.domain, self.problem, bounds)
        self.false_goals = [goal for goal in problem.goals if goal.simplify().is_false()]
        self._limits = limits
        self._environment = problem.environment
        self._names = writer.otn_renamings  # it lacks the actions that can never apply
        self._actions = {self._names[x]: x for x in problem.actions if x in self._names}
        self._objects = {self._names[x]: x for x in problem.all_objects if x in self._names}

    @cached_property
    def task(self) -> Task:
        if self.false_goals:
            raise Unsolvable(f"the goal {self.false_goals[0]} is always false")
        warn(self.problem.warnings)
        return make_task_soon(self.domain, self.problem, self._limits)

    def their_plan(self, result: Result) -> SequentialPlan | TimeTriggeredPlan:
        if not self.domain.durative:
            return SequentialPlan(
                list(map(self._their_action, result.plan or [])), self._environment
            )
        steps = [
            (start, self._their_action(action), duration)
            for start, action, duration in result.timed_plan or []
        ]
        return TimeTriggeredPlan(steps, self._environment)

    def our_action(self, step: ActionInstance) -> Action | None:
        """Translate a step, unless it is none that can apply in this problem."""
        items = [step.action, *(argument.object() for argument in step.actual_parameters)]
        if not all(item in self._names for item in items):
            return None
        return tuple(self._names[item] for item in items)

    def our_plan(self, plan: Any) -> Plan:
        """Translate a plan, or raise `InputError` if its actions are not all this problem's."""
        steps: list[Action | TimedAction] = []
        for start, theirs, duration in steps_of(plan):
            action = self.our_action(theirs)
            if action is None:
                raise InputError(f"{theirs} is not an action that can apply in this problem")
            steps.append(action if start is None else TimedAction(start, action, duration))
        return steps

    def _their_action(self, action: Action) -> ActionInstance:
        name, *arguments = action
        return ActionInstance(self._actions[name], [self._objects[each] for each in arguments])


class TheirStep(NamedTuple):
    start: Fraction | None
    action: ActionInstance
    duration: Fraction | None


def steps_of(plan: Any) -> list[TheirStep]:
    """List the steps of a plan in the order of their starts."""
    if isinstance(plan, SequentialPlan):
        return [TheirStep(None, action, None) for action in plan.actions]
    if isinstance(plan, TimeTriggeredPlan):
        return [TheirStep(*step) for step in sorted(plan.timed_actions, key=itemgetter(0))]
    raise InputError("it is neither a SequentialPlan nor a TimeTriggeredPlan")


def without_places(message: str) -> str:
    """Take the lines of our PDDL out of a message, as the caller never saw that text."""
    return re.sub(r"<(domain|problem)>(:\d+)?", r"the \1", message)


def _check_costs(problem: Any) -> None:
    for metric in problem.quality_metrics:
        if metric.is_minimize_action_costs():
            for action in problem.actions:
                if metric.get_action_cost(action) is None:
                    raise InputError(f"'{action.name}' has no cost, and the metric has no default")


def _without_constant_goals(problem: Any) -> Any:
    """Drop the goals that are always true or always false, as the writer takes neither."""
    goals = [goal.simplify() for goal in problem.goals]
    if not any(goal.is_bool_constant() for goal in goals):
        return problem
    copy = problem.clone()
    copy.clear_goals()
    for goal in goals:
        if not goal.is_bool_constant():
            copy.add_goal(goal)
    return copy


def _bounds(problem: Any, writer: PDDLWriter) -> dict[str, Bounds]:
    """Return the bounds of the numeric fluents that have any, by their names in PDDL."""
    numeric = [x for x in problem.fluents if x.type.is_int_type() or x.type.is_real_type()]
    bounds = {
        writer.get_pddl_name(x): Bounds(x.type.lower_bound, x.type.upper_bound) for x in numeric
    }
    return {name: each for name, each in bounds.items() if each != (None, None)}


class _ExactConverter(ConverterToPDDLString):
    """It writes a third as 1/3, which our reader takes, and not rounded to ten digits."""

    def convert_fraction(self, fraction: Fraction) -> Fraction:
        return fraction


def _writing_exactly(method: Any) -> Any:
    """The writer has no hook for its converter, so a copy of the method is given ours by name."""
    names = method.__globals__ | {ConverterToPDDLString.__name__: _ExactConverter}
    return FunctionType(method.__code__, names, closure=method.__closure__)


class _ExactWriter(PDDLWriter):
    _write_domain = _writing_exactly(PDDLWriter._write_domain)
    _write_problem = _writing_exactly(PDDLWriter._write_problem)


def _writer(problem: Any, vocabulary: Vocabulary | None) -> PDDLWriter:
    writer = _ExactWriter(problem, rewrite_bool_assignments=True)
    # A fluent of this name is renamed, as in PDDL it starts at 0 and takes the actions' costs.
    writer.pddl_keywords = {*writer.pddl_keywords, "total-cost"}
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
