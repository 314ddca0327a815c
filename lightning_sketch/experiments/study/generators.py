"""Each domain has a generator, which turns a random source and sizes into a solvable problem."""

from collections.abc import Callable
from itertools import combinations, pairwise
from random import Random
from typing import NamedTuple

from lightning_sketch.experiments.study.cells import Neighbours, grid_of, links, reachable
from lightning_sketch.experiments.study.problem_text import Generated, each, numbered

LAYOUT_ATTEMPTS = 10_000  # draws before sizes count as having no solvable layout

# In Grid, these chances make rooms of locks that a plan has to enter.
LOCK_BESIDE_LOCK = 0.7
KEY_BEHIND_LOCK = 0.2
GOAL_BEHIND_LOCK = 0.3

PACKAGE_HAS_GOAL = 0.9  # In Logistics, so a policy also meets packages that it must leave alone.


def _elsewhere(rng: Random, places: list[str], place: str) -> str:
    return rng.choice([other for other in places if other != place])


def _towers(rng: Random, blocks: list[str], count: int) -> list[list[str]]:
    """Split the blocks at random into towers, each listed from the top down."""
    order = rng.sample(blocks, len(blocks))
    cuts = sorted(rng.sample(range(1, len(blocks)), count - 1))
    return [order[first:last] for first, last in pairwise([0, *cuts, len(blocks)])]


def _stacked(towers: list[list[str]]) -> list[str]:
    return [f"on {top} {below}" for tower in towers for top, below in pairwise(tower)]


def blocks_multi(rng: Random, blocks: int, towers: int) -> Generated:
    """The goal has so many towers. Those at the start are three blocks high or more on average."""
    names = numbered("b", blocks)
    start = _towers(rng, names, rng.randint(1, max(1, blocks // 3)))
    init = ["handempty", *_stacked(start)]
    init += each("clear", [tower[0] for tower in start])
    init += each("ontable", [tower[-1] for tower in start])
    goal = _stacked(_towers(rng, names, towers))
    return Generated("blocks", {"": names}, init, goal)


def blocks(rng: Random, blocks: int) -> Generated:
    return blocks_multi(rng, blocks, towers=1)


def childsnack(rng: Random, children: int, trays: int, tables: int, spare: int) -> Generated:
    """There is just enough gluten-free food, and `spare` more sandwiches than children."""
    kids = numbered("child", children)
    breads = numbered("bread", children)
    fillings = numbered("content", children)
    objects = {
        "child": kids,
        "bread-portion": breads,
        "content-portion": fillings,
        "tray": numbered("tray", trays),
        "place": numbered("table", tables),
        "sandwich": numbered("sandwich", children + spare),
    }
    allergic = rng.sample(kids, rng.randint(0, children))
    init = [f"at {tray} kitchen" for tray in objects["tray"]]
    init += each("at_kitchen_bread", breads)
    init += each("at_kitchen_content", fillings)
    init += each("no_gluten_bread", rng.sample(breads, len(allergic)))
    init += each("no_gluten_content", rng.sample(fillings, len(allergic)))
    for kid in kids:
        init.append(f"allergic_gluten {kid}" if kid in allergic else f"not_allergic_gluten {kid}")
    init += [f"waiting {kid} {rng.choice(objects['place'])}" for kid in kids]
    init += each("notexist", objects["sandwich"])
    return Generated("child-snack", objects, init, each("served", kids))


def delivery(rng: Random, width: int, height: int, packages: int, agents: int) -> Generated:
    """Each package has a destination of its own."""
    neighbours = grid_of(width, height)
    cells = list(neighbours)
    loads = numbered("p", packages)
    trucks = numbered("t", agents)
    targets = dict(zip(loads, rng.sample(cells, packages), strict=True))
    init = links("adjacent", neighbours) + each("empty", trucks)
    init += [f"at {truck} {rng.choice(cells)}" for truck in trucks]
    init += [f"at {load} {_elsewhere(rng, cells, target)}" for load, target in targets.items()]
    goal = [f"at {load} {target}" for load, target in targets.items()]
    return Generated("delivery", {"cell": cells, "package": loads, "truck": trucks}, init, goal)


class _GridLayout(NamedTuple):
    robot: str
    lock_shapes: dict[str, str]  # of each locked cell
    key_shapes: dict[str, str]
    key_cells: dict[str, str]


def _grid_layout(
    rng: Random, neighbours: Neighbours, keys: list[str], locks: int, shapes: list[str]
) -> _GridLayout:
    cells = list(neighbours)
    robot = rng.choice(cells)
    key_shapes = dict(zip(keys, shapes, strict=False))
    for key in keys[len(shapes) :]:
        key_shapes[key] = rng.choice(shapes)

    lock_shapes: dict[str, str] = {}
    for _ in range(locks):
        free = [cell for cell in cells if cell != robot and cell not in lock_shapes]
        beside = [cell for cell in free if any(other in lock_shapes for other in neighbours[cell])]
        cell = rng.choice(beside if beside and rng.random() < LOCK_BESIDE_LOCK else free)
        lock_shapes[cell] = rng.choice(shapes[: len(keys)])

    key_cells = {}
    for key in keys:
        is_locked_in = lock_shapes and rng.random() < KEY_BEHIND_LOCK
        key_cells[key] = rng.choice(list(lock_shapes) if is_locked_in else cells)
    return _GridLayout(robot, lock_shapes, key_shapes, key_cells)


def _all_locks_open(layout: _GridLayout, neighbours: Neighbours) -> bool:
    closed = layout.lock_shapes
    while closed:
        reached = reachable(neighbours, layout.robot, closed)
        found = {
            layout.key_shapes[key] for key, cell in layout.key_cells.items() if cell in reached
        }
        still_closed = {cell: shape for cell, shape in closed.items() if shape not in found}
        if still_closed == closed:
            return False
        closed = still_closed
    return True


def grid(rng: Random, width: int, height: int, keys: int, locks: int, shapes: int) -> Generated:
    """Most locks adjoin another. At least half the keys have goals, which may lie behind locks."""
    neighbours = grid_of(width, height)
    cells = list(neighbours)
    key_names = numbered("key", keys)
    shape_names = numbered("shape", shapes)
    for _ in range(LAYOUT_ATTEMPTS):
        layout = _grid_layout(rng, neighbours, key_names, locks, shape_names)
        if _all_locks_open(layout, neighbours):
            break
    else:
        raise ValueError("no solvable layout")

    goal = []
    for key in sorted(rng.sample(key_names, rng.randint((keys + 1) // 2, keys))):
        start = layout.key_cells[key]
        locked = [cell for cell in layout.lock_shapes if cell != start]
        targets = locked if locked and rng.random() < GOAL_BEHIND_LOCK else cells
        goal.append(f"at {key} {_elsewhere(rng, targets, start)}")

    init = ["arm-empty", f"at-robot {layout.robot}", *links("conn", neighbours)]
    init += each("place", cells) + each("key", key_names) + each("shape", shape_names)
    init += [f"locked {cell}" if cell in layout.lock_shapes else f"open {cell}" for cell in cells]
    init += [f"lock-shape {cell} {shape}" for cell, shape in layout.lock_shapes.items()]
    init += [f"key-shape {key} {shape}" for key, shape in layout.key_shapes.items()]
    init += [f"at {key} {cell}" for key, cell in layout.key_cells.items()]
    return Generated("grid", {"": cells + shape_names + key_names}, init, goal)


def gripper(rng: Random, balls: int) -> Generated:
    rooms = ["rooma", "roomb"]
    hands = ["left", "right"]
    names = numbered("ball", balls)
    init = each("room", rooms) + each("gripper", hands) + each("ball", names)
    init += ["at-robby rooma", *each("free", hands)]
    init += [f"at {ball} rooma" for ball in names]
    goal = [f"at {ball} roomb" for ball in names]
    return Generated("gripper-strips", {"": rooms + names + hands}, init, goal)


def logistics(rng: Random, cities: int, locations: int, packages: int, airplanes: int) -> Generated:
    """Each city has one truck, and its first location is its airport. A few packages stay put."""
    towns = {city: numbered(f"{city}-", locations) for city in numbered("city", cities)}
    places = [place for town in towns.values() for place in town]
    airports = [town[0] for town in towns.values()]
    trucks = numbered("truck", cities)
    planes = numbered("plane", airplanes)
    loads = numbered("package", packages)

    at = {load: rng.choice(places) for load in loads}
    goal: list[str] = []
    for load in loads:
        if not goal or rng.random() < PACKAGE_HAS_GOAL:
            goal.append(f"at {load} {_elsewhere(rng, places, at[load])}")
    at |= {truck: rng.choice(town) for truck, town in zip(trucks, towns.values(), strict=True)}
    at |= {plane: rng.choice(airports) for plane in planes}

    init = each("city", towns) + each("location", places) + each("airport", airports)
    init += each("truck", trucks) + each("airplane", planes) + each("package", loads)
    init += [f"in-city {place} {city}" for city, town in towns.items() for place in town]
    init += [f"at {thing} {place}" for thing, place in at.items()]
    objects = [*towns, *places, *at]
    rng.shuffle(objects)  # Then no policy can lean on the order of the actions.
    return Generated("logistics", {"": objects}, init, goal)


def miconic(rng: Random, floors: int, passengers: int) -> Generated:
    levels = numbered("f", floors)
    people = numbered("p", passengers)
    init = each("floor", levels) + each("passenger", people) + [f"lift-at {levels[0]}"]
    init += [f"above {low} {high}" for low, high in combinations(levels, 2)]
    for person in people:
        origin, destination = rng.sample(levels, 2)
        init += [f"origin {person} {origin}", f"destin {person} {destination}"]
    return Generated("miconic", {"": people + levels}, init, each("served", people))


def orchard(rng: Random, trees: int, side: int, apples: int) -> Generated:
    """A tree has at most so many `apples`, and the basket holds from one to two times as many."""
    names = numbered("tree", trees)
    init = ["= (x) 0", "= (y) 0", f"= (side) {side}", "= (load) 0"]
    init.append(f"= (capacity) {rng.randint(apples, 2 * apples)}")
    for name in names:
        init.append(f"= (tree-x {name}) {rng.randint(1, side)}")
        init.append(f"= (tree-y {name}) {rng.randint(1, side)}")
        init.append(f"= (apples {name}) {rng.randint(1, apples)}")
    goal = [*(f"<= (apples {name}) 0" for name in names), "<= (load) 0"]
    return Generated("orchard", {"tree": names}, init, goal)


def reward(rng: Random, width: int, rewards: int) -> Generated:
    """A sixth of the cells are blocked, and if possible more than half can be reached."""
    neighbours = grid_of(width, width)
    cells = list(neighbours)
    for _ in range(LAYOUT_ATTEMPTS):
        start, *blocked = rng.sample(cells, 1 + len(cells) // 6)
        reached = reachable(neighbours, start, set(blocked))
        if len(reached) > max(rewards, len(cells) // 2):
            break
    prizes = rng.sample(reached[1:], rewards)
    init = [f"at {start}", *links("adjacent", neighbours), *each("reward", prizes)]
    init += each("unblocked", [cell for cell in cells if cell not in blocked])
    return Generated("reward-strips", {"cell": cells}, init, each("picked", prizes))


def spanner(rng: Random, locations: int, nuts: int, spare: int) -> Generated:
    """There are `spare` more spanners than nuts, along a one-way corridor."""
    middle = numbered("location", locations)
    corridor = ["shed", *middle, "gate"]
    tools = numbered("spanner", nuts + spare)
    nut_names = numbered("nut", nuts)
    init = ["at bob shed"]
    init += [f"link {here} {there}" for here, there in pairwise(corridor)]
    init += [f"at {tool} {rng.choice(middle)}" for tool in tools]
    init += each("useable", tools)
    init += [f"at {nut} gate" for nut in nut_names]
    init += each("loose", nut_names)
    objects = {"man": ["bob"], "spanner": tools, "nut": nut_names, "location": corridor}
    return Generated("spanner", objects, init, each("tightened", nut_names))


def visitall(rng: Random, width: int, height: int, percent: int) -> Generated:
    """The goal is to visit `percent` of the cells, and at least one other than the start."""
    neighbours = grid_of(width, height)
    cells = list(neighbours)
    start = rng.choice(cells)
    wanted = rng.sample(cells, max(2, round(len(cells) * percent / 100)))
    init = [f"at-robot {start}", f"visited {start}", *links("connected", neighbours)]
    return Generated("grid-visit-all", {"place": cells}, init, each("visited", sorted(wanted)))


GENERATORS: dict[str, Callable[..., Generated]] = {
    "blocks": blocks,
    "blocks_multi": blocks_multi,
    "childsnack": childsnack,
    "delivery": delivery,
    "grid": grid,
    "gripper": gripper,
    "logistics": logistics,
    "miconic": miconic,
    "orchard": orchard,
    "reward": reward,
    "spanner": spanner,
    "visitall": visitall,
}
