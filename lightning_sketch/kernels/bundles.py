"""Which kernels each job needs at once, by the packages or modules that hold them.

A bundle is compiled in one go, on all cores. Any other kernel is compiled at its first call, with
the rest of its module. So a wrong entry here costs time on a first run, and nothing else.
"""

LOADING = "kernels", "tasks"
_PLANS = *LOADING, "improvement.elimination"
WIDTH = *_PLANS, "width.symmetry", "width.differences", "width.abstraction", "width.ground"
STATE_SPACES = *WIDTH, "width.space"
SEARCH = *_PLANS, "search"
IMPROVEMENT = *LOADING, "search", "improvement"
REPLANNING = *SEARCH, "improvement.annotated", "improvement.suffixes"
POLICY = *WIDTH, "encoding.graphs", "encoding.connectivity", "encoding.merging", "network"
TRAINING = *POLICY, *STATE_SPACES
