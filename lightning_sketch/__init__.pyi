from .config.loading import load_config as load_config
from .config.loading import make_config as make_config
from .config.settings import Limits as Limits
from .config.settings import Solver as Solver
from .encoding.hetero import state_graph as state_graph
from .encoding.vocabulary import Vocabulary as Vocabulary
from .experiments.evaluation.table import evaluate as evaluate
from .planner.anytime import improve as improve
from .planner.solving import best_first as best_first
from .planner.solving import bfs as bfs
from .planner.solving import siw as siw
from .policy.checkpoint import load_policy as load_policy
from .policy.checkpoint import save_policy as save_policy
from .policy.policy import Policy as Policy
from .runtime.errors import GaveUp as GaveUp
from .runtime.errors import InputError as InputError
from .runtime.errors import TrainingError as TrainingError
from .runtime.files import DATA as DATA
from .sketches.distill import distill as distill
from .sketches.explain import explain as explain
from .sketches.rules import load_sketch as load_sketch
from .sketches.siw_r import siw_r as siw_r
from .solvers.trace import format_trace as format_trace
from .tasks.loading import load_task as load_task
from .training.fit import fit as fit
from .width.iw import IW as IW

__version__: str
