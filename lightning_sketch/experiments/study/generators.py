"""One function per domain, from a random source and sizes to a solvable problem."""

from collections.abc import Callable, Container
from itertools import combinations, pairwise
from random import Random

from lightning_sketch.experiments.study.problem_text import Generated, each, numbered


def _towers(rng: Random, blocks: list[str], count: int) -> list[list[str]]:
    order = rng.sample(blocks, len(blocks))
    cuts = [0, *sorted(rng.sample(range(1, len(blocks)), count - 1)), len(blocks)]
    return [order[first:last] for first, last in pairwise(cuts)]


def _stacked(towers: list[list[str]]) -> list[str]:
    return [f"on {top} {below}" for tower in towers for top, below in pairwise(tower)]


def blocks_multi(rng: Random, blocks: int, towers: int) -> Generated:
    names = numbered("b", blocks)
    start = _towers(rng, names, rng.randint(1, max(1, blocks // 3)))
    init = ["handempty", *_stacked(start)]
    init += each("clear", (t[0] for t in start)) + each("ontable", (t[-1] for t in start))
    return Generated("blocks", {"": names}, init, _stacked(_towers(rng, names, towers)))


def blocks(rng: Random, blocks: int) -> Generated:
    return blocks_multi(rng, blocks, 1)


def childsnack(rng: Random, children: int, trays: int, tables: int, spare: int) -> Generated:
    """There is just enough gluten-free food, and `spare` more sandwiches than children."""
    objects = {
        "child": (kids := numbered("child", children)),
        "bread-portion": (breads := numbered("bread", children)),
        "content-portion": (fillings := numbered("content", children)),
        "tray": numbered("tray", trays),
        "place": numbered("table", tables),
        "sandwich": numbered("sandwich", children + spare),
    }
    allergic = rng.sample(kids, rng.randint(0, children))
    init = [f"at {tray} kitchen" for tray in objects["tray"]]
    init += each("at_kitchen_bread", breads) + each("at_kitchen_content", fillings)
    init += each("no_gluten_bread", rng.sample(breads, len(allergic)))
    init += each("no_gluten_content", rng.sample(fillings, len(allergic)))
    init += [f"{'' if kid in allergic else 'not_'}allergic_gluten {kid}" for kid in kids]
    init += [f"waiting {kid} {rng.choice(objects['place'])}" for kid in kids]
    init += each("notexist", objects["sandwich"])
    return Generated("child-snack", objects, init, each("served", kids))


def _cells(width: int, height: int) -> dict[str, list[str]]:
    """Each cell of a grid with its neighbours."""
    return {
        f"c{x}-{y}": [
            f"c{i}-{j}"
            for i, j in ((x - 1, y), (x, y - 1), (x, y + 1), (x + 1, y))
            if 0 <= i < width and 0 <= j < height
        ]
        for x in range(width)
        for y in range(height)
    }


def _links(predicate: str, cells: dict[str, list[str]]) -> list[str]:
    return [f"{predicate} {cell} {other}" for cell, others in cells.items() for other in others]


def _reachable(cells: dict[str, list[str]], start: str, closed: Container[str]) -> list[str]:
    reached = [start]
    for cell in reached:
        reached += [other for other in cells[cell] if other not in closed and other not in reached]
    return reached


def _elsewhere(rng: Random, places: list[str], place: str) -> str:
    return rng.choice([other for other in places if other != place])


def delivery(rng: Random, width: int, height: int, packages: int, agents: int) -> Generated:
    """Each package has a destination of its own."""
    cells = _cells(width, height)
    places, loads, trucks = list(cells), numbered("p", packages), numbered("t", agents)
    targets = dict(zip(loads, rng.sample(places, packages), strict=True))
    init = _links("adjacent", cells) + each("empty", trucks)
    init += [f"at {truck} {rng.choice(places)}" for truck in trucks]
    init += [f"at {load} {_elsewhere(rng, places, target)}" for load, target in targets.items()]
    goal = [f"at {load} {target}" for load, target in targets.items()]
    return Generated("delivery", {"cell": places, "package": loads, "truck": trucks}, init, goal)


def grid(rng: Random, width: int, height: int, keys: int, locks: int, shapes: int) -> Generated:
    """Most locks adjoin another. Keys and their destinations may lie behind them."""
    cells = _cells(width, height)
    places, names, forms = list(cells), numbered("key", keys), numbered("shape", shapes)
    for _ in range(10_000):
        robot = rng.choice(places)
        shape = {key: forms[i] if i < shapes else rng.choice(forms) for i, key in enumerate(names)}
        locked: dict[str, str] = {}
        for _ in range(locks):
            free = [cell for cell in places if cell != robot and cell not in locked]
            beside = [cell for cell in free if any(other in locked for other in cells[cell])]
            cell = rng.choice(beside if beside and rng.random() < 0.7 else free)
            locked[cell] = rng.choice(forms[:keys])
        at = {
            key: rng.choice(list(locked) if locked and rng.random() < 0.2 else places)
            for key in names
        }
        closed = dict(locked)
        for _ in range(shapes):
            reached = _reachable(cells, robot, closed)
            found = {shape[key] for key in names if at[key] in reached}
            closed = {cell: form for cell, form in closed.items() if form not in found}
        if not closed:
            break
    else:
        raise ValueError("no solvable layout")
    goal = []
    for key in sorted(rng.sample(names, rng.randint((keys + 1) // 2, keys))):
        inside = [cell for cell in locked if cell != at[key]]
        targets = inside if inside and rng.random() < 0.3 else places
        goal.append(f"at {key} {_elsewhere(rng, targets, at[key])}")
    init = ["arm-empty", f"at-robot {robot}", *_links("conn", cells)]
    init += each("place", places) + each("key", names) + each("shape", forms)
    init += [f"{'locked' if cell in locked else 'open'} {cell}" for cell in places]
    init += [f"lock-shape {cell} {form}" for cell, form in locked.items()]
    init += [f"key-shape {key} {shape[key]}" for key in names]
    init += [f"at {key} {at[key]}" for key in names]
    return Generated("grid", {"": places + forms + names}, init, goal)


def gripper(rng: Random, balls: int) -> Generated:
    rooms, hands, names = ["rooma", "roomb"], ["left", "right"], numbered("ball", balls)
    init = each("room", rooms) + each("gripper", hands) + each("ball", names)
    init += ["at-robby rooma", *each("free", hands), *(f"at {ball} rooma" for ball in names)]
    goal = [f"at {ball} roomb" for ball in names]
    return Generated("gripper-strips", {"": rooms + names + hands}, init, goal)


def logistics(rng: Random, cities: int, locations: int, packages: int, airplanes: int) -> Generated:
    """Each city has one truck, and its first location is its airport. A few packages stay put."""
    towns = {city: numbered(f"{city}-", locations) for city in numbered("city", cities)}
    places = [place for town in towns.values() for place in town]
    airports = [town[0] for town in towns.values()]
    trucks, planes = numbered("truck", cities), numbered("plane", airplanes)
    at = {load: rng.choice(places) for load in numbered("package", packages)}
    goal = [
        f"at {load} {_elsewhere(rng, places, place)}"
        for i, (load, place) in enumerate(at.items())
        if i == 0 or rng.random() < 0.9
    ]
    init = each("city", towns) + each("location", places) + each("airport", airports)
    init += each("truck", trucks) + each("airplane", planes) + each("package", at)
    init += [f"in-city {place} {city}" for city, town in towns.items() for place in town]
    at |= {truck: rng.choice(town) for truck, town in zip(trucks, towns.values(), strict=True)}
    at |= {plane: rng.choice(airports) for plane in planes}
    init += [f"at {thing} {place}" for thing, place in at.items()]
    objects = [*towns, *places, *at]
    rng.shuffle(objects)  # so that no policy can lean on the order of the actions
    return Generated("logistics", {"": objects}, init, goal)


def miconic(rng: Random, floors: int, passengers: int) -> Generated:
    levels, people = numbered("f", floors), numbered("p", passengers)
    init = each("floor", levels) + each("passenger", people) + [f"lift-at {levels[0]}"]
    init += [f"above {low} {high}" for low, high in combinations(levels, 2)]
    for person in people:
        origin, destination = rng.sample(levels, 2)
        init += [f"origin {person} {origin}", f"destin {person} {destination}"]
    return Generated("miconic", {"": people + levels}, init, each("served", people))


def reward(rng: Random, width: int, rewards: int) -> Generated:
    """A sixth of the cells are blocked."""
    cells = _cells(width, width)
    for _ in range(10_000):
        start, *blocked = rng.sample(list(cells), 1 + len(cells) // 6)
        reached = _reachable(cells, start, set(blocked))
        if len(reached) > max(rewards, len(cells) // 2):
            break
    prizes = rng.sample(reached[1:], rewards)
    init = [f"at {start}", *_links("adjacent", cells), *each("reward", prizes)]
    init += each("unblocked", (cell for cell in cells if cell not in blocked))
    return Generated("reward-strips", {"cell": list(cells)}, init, each("picked", prizes))


def spanner(rng: Random, locations: int, nuts: int, spare: int) -> Generated:
    corridor = ["shed", *numbered("location", locations), "gate"]
    tools, names = numbered("spanner", nuts + spare), numbered("nut", nuts)
    init = ["at bob shed", *(f"link {a} {b}" for a, b in pairwise(corridor))]
    init += [f"at {tool} {rng.choice(corridor[1:-1])}" for tool in tools] + each("useable", tools)
    init += [f"at {nut} gate" for nut in names] + each("loose", names)
    objects = {"man": ["bob"], "spanner": tools, "nut": names, "location": corridor}
    return Generated("spanner", objects, init, each("tightened", names))


def visitall(rng: Random, width: int, height: int, percent: int) -> Generated:
    """The goal is to visit `percent` of the cells."""
    cells = _cells(width, height)
    start = rng.choice(list(cells))
    wanted = rng.sample(list(cells), max(2, round(len(cells) * percent / 100)))
    init = [f"at-robot {start}", f"visited {start}", *_links("connected", cells)]
    return Generated(
        "grid-visit-all", {"place": list(cells)}, init, each("visited", sorted(wanted))
    )


GENERATORS: dict[str, Callable[..., Generated]] = {
    "blocks": blocks,
    "blocks_multi": blocks_multi,
    "childsnack": childsnack,
    "delivery": delivery,
    "grid": grid,
    "gripper": gripper,
    "logistics": logistics,
    "miconic": miconic,
    "reward": reward,
    "spanner": spanner,
    "visitall": visitall,
}
