"""Settings that have no effect under the chosen critic, scorer or network."""

from lightning_sketch.config.settings import Config, flatten
from lightning_sketch.runtime.progress import warn

_OF_THE_EXACT_CRITIC = ["learning.temperature", "learning.regret", "focus.plans"]
_OF_THE_LEARNED_CRITIC = [
    "learning.gamma",
    "learning.entropy",
    "learning.exact_goals",
    "learning.caution",
    "learning.delta_clip",
]
_OF_DELTA = [
    "model.lookahead",
    "model.connectivity",
    "model.pairs",
    "model.relaxed_plan",
    "model.depth",
    "model.cost_share",
    "model.long_edges",
    "learning.blind",
]
_OF_PER_STATE = ["model.chunk"]
_OF_BOTH_SCORERS = ["model.scorer", "model.features", "model.layers"]


def warn_of_idle_settings(config: Config, has_own_network: bool) -> None:
    """Warn of each setting that was changed from its default to no effect."""
    values = flatten(config)
    defaults = flatten(Config())
    for cause, keys in _idle(config, has_own_network).items():
        for key in keys:
            if values[key] != defaults[key]:
                message = f"{key}={values[key]} has no effect with {cause}"
                warn({message: message})


def _idle(config: Config, has_own_network: bool) -> dict[str, list[str]]:
    """Return the keys that have no effect, by the choice that makes it so."""
    idle = {}
    if config.learning.critic == "exact":
        idle["learning.critic=exact"] = _OF_THE_LEARNED_CRITIC
    else:
        idle["learning.critic=learned"] = _OF_THE_EXACT_CRITIC

    if has_own_network:
        idle["a network of your own"] = _OF_BOTH_SCORERS + _OF_DELTA + _OF_PER_STATE
    elif config.model.scorer == "per_state":
        idle["model.scorer=per_state"] = _OF_DELTA
    else:
        idle["model.scorer=delta"] = _OF_PER_STATE
        if not config.model.relaxed_plan:
            idle["model.relaxed_plan=false"] = ["learning.blind"]
    return idle
