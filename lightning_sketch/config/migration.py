"""The one migration, from stored configs and checkpoints of any format to today's form.

Nothing else knows what earlier formats held. Settings are named here by their dotted keys.

- To take a setting away, add it to `DROPPED`. To rename one, add it to `RENAMED`. These hold for
  every format, so an old name must never be used again.
- To add a setting whose default changes what a stored run does, raise `FORMAT`, and give in
  `ADDED` the value that keeps the earlier behaviour.
"""

from pathlib import Path
from typing import Any

from lightning_sketch.config.settings import Learning, dotted, nested
from lightning_sketch.runtime.errors import BadSetting, InputError
from lightning_sketch.runtime.progress import warn

FORMAT = 4

DROPPED = {"learning.draws", "trainer.default_root_dir"}
RENAMED: dict[str, str] = {}  # from the old key to the new

# The settings that each format brought, with the values that keep the behaviour of earlier ones.
ADDED: dict[int, dict[str, Any]] = {
    2: {
        "relevance": False,
        "data.seconds": 0.0,
        "focus.problems": 0,
        "focus.failures": 0,
        "focus.max_states": 10_000,
        "focus.seconds": 45.0,
        "focus.share": 0.7,
        "model.pairs": False,
        "model.relaxed_plan": False,
        "model.long_edges": False,
        "model.max_table": 0.0,
        "learning.cooldown": 0.0,
        "learning.sampling": "distance",
        "learning.cost_share": 0.0,
        "learning.blind": 0.2,
        "learning.caution": 0.0,
        "validation.seconds": 0.0,
        "validation.margin": 0.0,
        "solver.backtracking": False,
        "solver.backtracking_seconds": 300.0,
    },
    3: {
        "focus.plans": 0.0,
        "learning.draws": 0,
        "validation.seconds": 10.0,  # which the first files of format 2 lack
        "solver.adaptive": False,
        "solver.best_first": True,
    },
}

# The config.yaml of a run of format 1, 2 or 3 does not say its format, but has all of these.
KEYS_OF_FORMAT_1 = """
    seed width abstract
    data.root data.domain data.train data.validation data.rollout data.test
    data.max_actions data.max_states data.max_jumps data.total_jumps
    model.scorer model.features model.layers model.lookahead model.connectivity model.chunk
    learning.critic learning.steps learning.minutes learning.batch_size learning.rate
    learning.final_rate learning.gradient_norm learning.action_cost learning.dead_end_cost
    learning.temperature learning.regret learning.gamma learning.entropy learning.exact_goals
    learning.delta_clip
    validation.every validation.starts validation.failure_cost validation.stop_ratio
    validation.patience
    solver.select solver.margin solver.cycle_prevention solver.eliminate solver.symmetry
    solver.max_calls
    limits.file_megabytes limits.nesting limits.ground_actions limits.search_nodes
""".split()  # noqa: SIM905


def migrate_config(values: dict[str, Any], path: Path) -> dict[str, Any]:
    """Return today's settings for the contents of a config file, written by `fit` or by hand."""
    settings = {key: value for key, value in values.items() if key != "format"}
    keys = set(dotted(settings))
    stored_as = values.get("format", _format_by_keys(keys))
    if stored_as is None:
        for key in sorted(keys & DROPPED):
            warn({f"{path}: {key}": f"{path}: {key} is no longer a setting, and has no effect"})
        return _migrate_settings(settings, FORMAT)
    if type(stored_as) is not int or stored_as < 1:
        raise BadSetting("format", f"must be a whole number from 1 to {FORMAT}, not {stored_as!r}")
    _refuse_newer(stored_as, f"{path}: config")
    return _migrate_settings(settings, stored_as)


def migrate_checkpoint(checkpoint: dict[str, Any], path: Path) -> dict[str, Any]:
    """Return the contents of a checkpoint as today's format has them."""
    stored_as = checkpoint["format"]
    _refuse_newer(stored_as, f"{path}: checkpoint")
    checkpoint = checkpoint | {
        "format": FORMAT,
        "config": _migrate_settings(checkpoint["config"], stored_as),
    }
    if stored_as < 4:
        checkpoint.pop("first_format", None)
        checkpoint["vocabulary"].pop("reads_metric", None)
        if "optimizer_states" in checkpoint:
            _migrate_training_state(checkpoint)
    return checkpoint


def _refuse_newer(stored_as: int, what: str) -> None:
    if stored_as > FORMAT:
        raise InputError(
            f"{what} format {stored_as} is newer than this version's ({FORMAT});"
            " upgrade lightning_sketch"
        )


def _format_by_keys(keys: set[str]) -> int | None:
    """Tell the format of a config file that does not say it, or None if `fit` did not write it."""
    if not keys.issuperset(KEYS_OF_FORMAT_1):
        return None
    for number in 1, 2:
        later = ADDED[number + 1].keys()
        if len(keys & later) < len(later) / 2:  # its user may have added a few by hand
            return number
    return 3


def _migrate_settings(values: dict[str, Any], stored_as: int) -> dict[str, Any]:
    """Add what the format lacked, then rename and drop. A faulty entry is left for its check."""
    values = {key: dict(part) if isinstance(part, dict) else part for key, part in values.items()}
    for number, added in ADDED.items():
        if number > stored_as:
            _fill_in(values, added)
    if stored_as < 4:  # the jump's cost then decided on the network's inputs too
        flat = dotted(values)
        is_delta = flat.get("model.scorer") != "per_state"
        inputs = {
            "model.depth": not is_delta or flat.get("learning.action_cost") != 0,
            "model.cost_share": flat.get("learning.cost_share", Learning.cost_share),
        }
        _fill_in(values, inputs)
    for key, value in dotted(values).items():
        section, _, name = key.rpartition(".")
        holder = values.get(section) if section else values
        if key in {*DROPPED, *RENAMED} and isinstance(holder, dict) and name in holder:
            del holder[name]
            if key in RENAMED:
                _fill_in(values, {RENAMED[key]: value})
    return values


def _fill_in(values: dict[str, Any], settings: dict[str, Any]) -> None:
    """Give the nested `values` those of the dotted `settings` that they lack."""
    for key, part in nested(settings).items():
        if values.get(key) is None:
            values[key] = part
        elif isinstance(part, dict) and isinstance(values[key], dict):
            values[key] = part | values[key]


def _migrate_training_state(checkpoint: dict[str, Any]) -> None:
    """Complete what a run of format 1, 2 or 3 kept in order to resume."""
    step = checkpoint["global_step"]
    state = checkpoint["callbacks"].pop("Validate")  # one callback did the work of these four
    checkpoint["callbacks"] |= {
        "SIWValidation": {"step": state.get("step", step)},  # format 1 saved only on validating
        "StopNearOptimal": {"streak": state["streak"]},
        "BestCheckpoint": {"best": state["best"], "record": state.get("record", state["best"])},
        "TimeBudget": {"seconds": state["seconds"]},
    }
    checkpoint["callbacks"].pop("Budget", None)  # format 2 kept the seconds there too
    checkpoint["lr_schedulers"] = [{"last_epoch": step}]
    checkpoint["module"] = "SketchModule"

    # Format 1 kept no record. It enumerated all that it could, and had nothing else.
    whole_problems_only: dict[str, Any] = {
        "read": None,
        "enumerated": None,
        "focused": [],
        "sizes": [],
        "failure_seconds": 0.0,
        "plans": [],
    }
    # The digest of formats 2 and 3 was of atoms' numbers, which mean nothing outside their run.
    checkpoint["problems"] = whole_problems_only | checkpoint.get("problems", {}) | {"digest": None}
    checkpoint["problems"]["first_sizes"] = checkpoint["problems"]["sizes"]
