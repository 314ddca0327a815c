"""Problems like the learning track's, to choose settings by: track_problems.py IPC2023 OUT

It writes ten for each domain into OUT/<domain>/test, from the track's medium sizes to its largest,
beside the track's domain and training problems, as own_domains.py takes them. The generators follow
the shape of those problems, and are not the organisers' own.
"""

import shutil
import sys
from itertools import permutations, product
from pathlib import Path
from random import Random

from lightning_sketch.experiments.study.problem_text import Generated, each, numbered
from lightning_sketch.runtime.writing import write_atomically

STEPS = {"up": (-1, 0), "down": (1, 0), "left": (0, -1), "right": (0, 1)}


def some(rng, items):
    return rng.sample(items, rng.randint(1, len(items)))


def connected(rng, nodes, density):
    """The edges, both ways, of a random tree and of a share of the other pairs."""
    order = rng.sample(nodes, len(nodes))
    edges = {(a, rng.choice(order[:i])) for i, a in enumerate(order) if i}
    edges |= {(a, b) for a, b in permutations(nodes, 2) if a < b and rng.random() < density}
    return sorted(edges | {(b, a) for a, b in edges})


def floortile(rng, rows, columns, robots):
    tiles = {(r, c): f"tile_{r}_{c}" for r in range(rows + 1) for c in range(1, columns + 1)}
    colors, names = ["white", "black"], numbered("robot", robots)
    places = [(rng.randint(0, rows), c) for c in sorted(rng.sample(range(1, columns + 1), robots))]
    init = [f"robot-at {name} {tiles[place]}" for name, place in zip(names, places, strict=True)]
    init += [f"robot-has {name} {rng.choice(colors)}" for name in names]
    init += each("available-color", colors) + [
        f"clear {tiles[x]}" for x in tiles if x not in places
    ]
    for name, (dr, dc) in (STEPS | {"up": (1, 0), "down": (-1, 0)}).items():
        pairs = (((r + dr, c + dc), (r, c)) for r, c in tiles)
        init += [f"{name} {tiles[a]} {tiles[b]}" for a, b in pairs if a in tiles]
    goal = [f"painted {name} {colors[(r + c) % 2]}" for (r, c), name in tiles.items() if r]
    objects = {"tile": list(tiles.values()), "robot": names, "color": colors}
    return Generated("floortile", objects, init, goal)


def sokoban(rng, side, boxes):
    """The boxes are pushed one after another, and walls go only where nothing went."""
    name = {cell: "loc_{}_{}".format(*cell) for cell in product(range(1, side + 1), repeat=2)}
    floor = set(product(range(2, side), repeat=2))
    start, *starts = rng.sample(list(product(range(3, side - 1), repeat=2)), boxes + 1)
    robot, ends, used = start, list(starts), {start, *starts}
    for box in range(boxes):
        for _ in range(rng.randint(1, 4)):
            dr, dc = rng.choice(list(STEPS.values()))
            free, (r, c), came, queue = floor - set(ends), ends[box], {robot: robot}, [robot]
            for cell in queue:
                for step in rng.sample(list(STEPS.values()), 4):
                    if (
                        other := (cell[0] + step[0], cell[1] + step[1])
                    ) in free and other not in came:
                        came[other] = cell
                        queue.append(other)
            if (cell := (r - dr, c - dc)) not in came:
                continue
            while cell != robot:
                used.add(cell)
                cell = came[cell]
            for _ in range(rng.randint(1, side // 2)):
                if (r + dr, c + dc) in free:
                    robot, r, c = (r, c), r + dr, c + dc
                    ends[box] = r, c
                    used.add((r, c))
    density = rng.uniform(0.2, 0.7)
    floor = [cell for cell in sorted(floor) if cell in used or rng.random() > density]
    names, open_ = numbered("box", boxes), set(floor)
    init = [f"at-robot {name[start]}", *(f"clear {name[x]}" for x in floor if x not in starts)]
    init += [f"at {box} {name[cell]}" for box, cell in zip(names, starts, strict=True)]
    for (r, c), (way, (dr, dc)) in product(floor, STEPS.items()):
        if (r + dr, c + dc) in open_:
            init.append(f"adjacent {name[r, c]} {name[r + dr, c + dc]} {way}")
    goal = [f"at {box} {name[cell]}" for box, cell in zip(names, ends, strict=True)]
    return Generated("sokoban", {"location": list(name.values()), "box": names}, init, goal)


def transport(rng, vehicles, packages, locations, capacity):
    trucks = numbered("v", vehicles)
    loads = numbered("p", packages)
    places = numbered("l", locations)
    sizes = [f"c{i}" for i in range(capacity + 1)]
    init = [f"capacity {truck} {rng.choice(sizes[1:])}" for truck in trucks]
    init += [f"capacity-predecessor c{i} c{i + 1}" for i in range(capacity)]
    init += [f"at {thing} {rng.choice(places)}" for thing in loads + trucks]
    init += [f"road {a} {b}" for a, b in connected(rng, places, rng.random())]
    objects = {"vehicle": trucks, "package": loads, "location": places, "size": sizes}
    return Generated("transport", objects, init, [f"at {x} {rng.choice(places)}" for x in loads])


def satellite(rng, satellites, instruments, modes, directions):
    crafts, tools = numbered("sat", satellites), numbered("ins", instruments)
    kinds, ways = numbered("mod", modes), numbered("dir", directions)
    init = [f"pointing {craft} {rng.choice(ways)}" for craft in crafts] + each(
        "power_avail", crafts
    )
    for i, tool in enumerate(tools):
        init += [f"calibration_target {tool} {rng.choice(ways)}"]
        init += [f"on_board {tool} {crafts[i] if i < satellites else rng.choice(crafts)}"]
    init += [f"supports {tool} {kind}" for kind in kinds for tool in some(rng, tools)]
    goal = [f"pointing {craft} {rng.choice(ways)}" for craft in crafts if rng.random() < 0.5]
    goal += [f"have_image {way} {kind}" for way, kind in some(rng, list(product(ways, kinds)))]
    objects = {"satellite": crafts, "instrument": tools, "mode": kinds, "direction": ways}
    return Generated("satellite", objects, init, goal)


def rovers(rng, rovers, waypoints, cameras, objectives):
    names, places = numbered("rover", rovers), numbered("waypoint", waypoints)
    lenses, targets = numbered("camera", cameras), numbered("objective", objectives)
    modes, visible = ["colour", "high_res", "low_res"], connected(rng, places, rng.random() / 2)
    init = [f"at_lander general {rng.choice(places)}", *(f"visible {a} {b}" for a, b in visible)]
    imaging, goal = some(rng, names), []
    for name in names:
        init += [f"at {name} {rng.choice(places)}", f"empty {name}store"]
        init += [
            f"store_of {name}store {name}",
            *(f"can_traverse {name} {a} {b}" for a, b in visible),
        ]
    for kind in "soil", "rock":
        init += each(f"equipped_for_{kind}_analysis", some(rng, names))
        init += each(f"at_{kind}_sample", samples := some(rng, places))
        goal += each(f"communicated_{kind}_data", some(rng, samples))
    init += each("equipped_for_imaging", imaging)
    for lens in lenses:
        init += [f"calibration_target {lens} {rng.choice(targets)}"]
        init += [f"on_board {lens} {rng.choice(imaging)}"]
    init += [f"supports {lens} {mode}" for mode in modes for lens in some(rng, lenses)]
    init += [f"visible_from {target} {place}" for target in targets for place in some(rng, places)]
    goal += [
        f"communicated_image_data {x} {mode}" for x, mode in some(rng, [*product(targets, modes)])
    ]
    objects = {"lander": ["general"], "mode": modes, "rover": names, "waypoint": places}
    objects |= {"store": [f"{x}store" for x in names], "camera": lenses, "objective": targets}
    return Generated("rover", objects, init, goal)


SIZES = {  # the smallest and the largest
    floortile: ((10, 10, 4), (34, 28, 28)),
    sokoban: ((20, 5), (99, 79)),
    transport: ((10, 5, 20, 4), (50, 194, 99, 10)),
    satellite: ((15, 15, 3, 15), (99, 195, 10, 98)),
    rovers: ((5, 15, 5, 15), (30, 197, 99, 236)),
}

if __name__ == "__main__":
    for generator, (smallest, largest) in SIZES.items():
        track, out = (Path(root, generator.__name__) for root in sys.argv[1:])
        shutil.copytree(track / "training", out / "train", dirs_exist_ok=True)
        shutil.copy(track / "domain.pddl", out)
        for i in range(10):
            sizes = [a + (b - a) * i // 9 for a, b in zip(smallest, largest, strict=True)]
            text = generator(Random(i), *sizes).pddl(f"p{i}", f"sizes {sizes}")
            write_atomically(out / "test" / f"p{i}.pddl", text)
