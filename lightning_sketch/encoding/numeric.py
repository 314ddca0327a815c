"""A view of the numbers, added to what the built-in network reads of a state.

Each comparison in view is one more row of the graph, after the objects, with edges to and from the
objects of its readings. A change of a quantity is a change as that of an atom is.
"""

import numpy as np

from lightning_sketch.encoding.layout import CHANGE_KINDS, ComparisonColumn, Layout
from lightning_sketch.encoding.observation import UnmergedChanges
from lightning_sketch.encoding.quantities import View
from lightning_sketch.encoding.scenes import Scene
from lightning_sketch.encoding.vocabulary import CHANGE_FLOATS, WANTED_TRUE
from lightning_sketch.kernels.arrays import NONE, Lists, extended, grouped, owners
from lightning_sketch.width.differences import Differences


def with_comparisons(layout: Layout, scene: Scene, view: View, needed: np.ndarray) -> Scene:
    """Add a row for each comparison in view. `needed` are the literals of the relaxed plan."""
    objects = len(scene.features)
    rows = objects + len(view.atoms)
    readings = view.readings
    literals = 2 * view.atoms + 1

    is_set = np.zeros((len(literals), 64 * scene.features.shape[1]), bool)
    own = is_set[:, layout.comparison_columns :]
    own[:, ComparisonColumn.ANY] = True
    own[:, ComparisonColumn.TRUE] = view.margins > 0  # An undefined margin is shown as 0.
    own[:, ComparisonColumn.GOAL] = np.isin(literals, scene.goals)
    own[:, ComparisonColumn.NEEDED] = np.isin(literals, needed)
    reading_columns = len(ComparisonColumn) + 2 * readings.function + readings.is_positive
    own[readings.comparison, reading_columns] = True
    features = np.packbits(is_set, 1, "little").view(np.int64)

    floats = np.zeros((rows, layout.float_inputs), np.float32)
    floats[: len(view.object_values), :-1] = view.object_values
    floats[objects:, -1] = view.margins

    reading, place = (readings.objects != NONE).nonzero()
    item = readings.objects[reading, place]
    comparison = objects + readings.comparison[reading]
    # An argument has four slots: for each sign, one to the comparison and one back to the object.
    slot = layout.reading_slots[readings.function[reading]] + 4 * place
    slot += 2 * readings.is_positive[reading]
    # An edge is listed under its receiver, as sender * slots + slot.
    receivers = [owners(scene.edges), comparison, item]
    edges = [scene.edges.items, item * layout.slots + slot, comparison * layout.slots + slot + 1]
    return scene._replace(
        features=np.concatenate([scene.features, features]),
        floats=floats,
        edges=grouped(np.concatenate(receivers), np.concatenate(edges), rows),
    )


def with_quantities(
    layout: Layout, changes: UnmergedChanges, view: View, variables: np.ndarray, scene: Scene
) -> UnmergedChanges:
    """Append the changes of the variables and the comparisons to those of the atoms.

    `variables` are rows (function, *objects), and the scene has the view's comparisons.
    """
    of_variables = view.of_variables
    of_comparisons = view.of_comparisons
    terms = variables[of_variables.quantity]
    # The predicates' kinds come first, then the functions', and last those that comparisons share.
    first_function_kind = CHANGE_KINDS * len(layout.arities)
    variable_kinds = first_function_kind + CHANGE_KINDS * terms[:, 0] + of_variables.rises

    is_goal = np.isin(2 * view.atoms + 1, scene.goals)[of_comparisons.quantity]
    first_comparison_kind = CHANGE_KINDS * (len(layout.change_arities) - 1)
    comparison_kinds = first_comparison_kind + WANTED_TRUE * is_goal + of_comparisons.rises
    comparison_rows = np.full((len(is_goal), layout.max_arity), NONE)
    comparison_rows[:, 0] = len(scene.features) - len(view.atoms) + of_comparisons.quantity

    of_atoms = len(changes.kinds)
    candidate = np.append(of_variables.candidate, of_comparisons.candidate)
    floats = np.zeros((of_atoms + len(candidate), layout.change_floats), np.float32)
    floats[:of_atoms, :-CHANGE_FLOATS] = changes.floats
    floats[of_atoms:, -CHANGE_FLOATS:] = np.vstack([of_variables.floats, of_comparisons.floats])

    members = extended(changes.differences.lists(), candidate, of_atoms + np.arange(len(candidate)))
    return UnmergedChanges(
        kinds=np.concatenate([changes.kinds, variable_kinds, comparison_kinds]),
        arguments=np.concatenate([changes.arguments, terms[:, 1:], comparison_rows]),
        floats=floats,
        tags=padded(changes.tags, len(floats)),
        differences=Differences(*members, np.full(len(members.start) - 1, NONE)),
    )


def padded(lists: Lists, count: int) -> Lists:
    """Add empty lists, until there are so many."""
    further = count + 1 - len(lists.start)
    return Lists(np.append(lists.start, np.full(further, len(lists.items))), lists.items)
