"""This prints pymimir's seconds and nodes for one complete IW(k), for iw_speed.py.

It runs pymimir's grounded breadth-first search with novelty pruning at width k alone, not stopped
at goals. Parsing and grounding are not timed, and the repeats find their states already stored.
"""

import json
import sys
import timeit

from pymimir.advanced import search

domain, problem, width, repeats = sys.argv[1:]
mode = search.SearchContextOptions(search.GroundedOptions())
context = search.SearchContext.create(domain, problem, mode)
handler = search.DefaultBrFSEventHandler(context.get_problem(), True)
atoms = len(context.get_problem().get_repositories().get_fluent_ground_atoms())


def run() -> None:
    options = search.BrFSOptions()
    options.event_handler, options.stop_if_goal = handler, False
    options.pruning_strategy = search.ArityKNoveltyPruningStrategy.create(int(width), atoms)
    search.find_solution_brfs(context, options)


seconds = min(timeit.repeat(run, number=1, repeat=int(repeats)))
print(json.dumps([seconds, handler.get_statistics().get_num_expanded()]))
