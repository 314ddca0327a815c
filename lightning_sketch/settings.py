"""Every setting and its default. These are the keys of a config file and of `key=value`."""

import math
from dataclasses import asdict, dataclass, field, fields, is_dataclass
from pathlib import Path
from typing import Any

from lightning_sketch.errors import InputError
from lightning_sketch.files import HOME, problem_files

SELECTIONS = ("greedy", "sample", "nearest")


def _within(default: float, low: float, high: float = math.inf) -> Any:
    return field(default=default, metadata={"range": (low, high)})


def _one_of(*choices: str) -> Any:
    return field(default=choices[0], metadata={"choices": choices})


@dataclass
class Data:
    """Paths are files or folders under `root`. A null split is the folder of its name, if any."""

    root: str = "."  # relative to the config file
    domain: str = "domain.pddl"
    train: list[str] | None = None
    validation: list[str] | None = None  # enumerated, for L_V/L_V*; else taken from `train`
    rollout: list[str] | None = None  # larger validation problems, judged by solving them
    test: list[str] | None = None
    max_actions: int = _within(20_000, 1)  # a problem with more ground actions is left out
    max_states: int = _within(100_000, 1)  # a problem with more states is not enumerated
    max_jumps: int = _within(20_000_000, 1)  # nor one with more pairs (s, s' in N_k(s))
    total_jumps: int = _within(150_000_000, 1)  # over all problems, at 6 bytes each

    def domain_file(self) -> Path:
        return HOME / self.root / self.domain

    def files(self, split: str) -> list[Path]:
        root = HOME / self.root  # loading makes `root` absolute, unless it is bundled data
        names = getattr(self, split)
        if names is None:
            names = [split] if (root / split).is_dir() else []
        return problem_files(root / name for name in names)


@dataclass
class Model:
    scorer: str = _one_of("delta", "per_state")
    features: int = _within(32, 1, 4096)
    layers: int = _within(6, 1, 1000)
    lookahead: bool = True  # delta: mark the objects in the atoms that some candidate adds
    connectivity: bool = True  # delta: tell whether the objects of open goals are connected
    chunk: int = _within(1024, 1)  # per_state: objects of candidates embedded at a time


@dataclass
class Learning:
    critic: str = _one_of("exact", "learned")
    steps: int = _within(2000, 1)
    minutes: float = _within(9.0, 0)  # the time budget, enumeration included
    batch_size: int = _within(32, 1)
    rate: float = _within(2e-3, 0)  # of Adam
    final_rate: float = _within(0.02, 0, 1)  # the share of `rate` left at the last step
    gradient_norm: float = _within(1.0, 0)  # 0: no clipping
    action_cost: float = _within(0.1, 0)  # a jump costs 1 + action_cost * its actions
    dead_end_cost: float = _within(20.0, 0)
    # The exact critic
    temperature: float = _within(0.25, 1e-6)  # the target policy is softmax(-Q* / temperature)
    regret: float = _within(0.3, 0)  # weight of the expected Q* - V* beside the cross-entropy
    # The learned critic
    gamma: float = _within(0.999, 0, 1)
    entropy: float = _within(0.3, 0)  # weight of the entropy bonus
    exact_goals: bool = True  # δ takes V = 0 at a goal, without waiting for the critic to learn it
    delta_clip: float = _within(3.0, 0)  # also turns on the Huber loss; 0: neither


@dataclass
class Validation:
    every: int = _within(250, 1)  # training steps
    starts: int = _within(200, 1)  # start states per problem: all, or a fixed sample
    failure_cost: int = _within(50, 1)  # the subgoals charged to a run that misses the goal
    stop_ratio: float = _within(1.005, 0)  # stop when L_V/L_V* is at most this,
    patience: int = _within(4, 1)  # with every rollout solved, this many times in a row


@dataclass
class Solver:
    select: str = _one_of(*SELECTIONS)
    margin: float = _within(1.5, 0)  # `nearest` looks this far below the best logit
    cycle_prevention: bool = True
    eliminate: bool = True  # action elimination on the finished plan
    symmetry: bool = True  # in large tasks, ground only a few of each set of identical objects
    max_calls: int = _within(0, 0)  # of IW(k); 0: 100 + 10 * (objects + goals)


@dataclass
class Limits:
    file_megabytes: float = _within(32.0, 0)
    nesting: int = _within(100, 1, 200)
    ground_actions: int = _within(4_000_000, 1, 2**31 - 1)
    search_nodes: int = _within(4_000_000, 1, 2**31 - 1)


@dataclass
class Config:
    seed: int = _within(0, 0, 2**31 - 1)
    width: int = _within(1, 0, 2)
    abstract: bool = False  # Abstracted IW(1) in place of IW(1)
    data: Data = field(default_factory=Data)
    model: Model = field(default_factory=Model)
    learning: Learning = field(default_factory=Learning)
    validation: Validation = field(default_factory=Validation)
    solver: Solver = field(default_factory=Solver)
    limits: Limits = field(default_factory=Limits)
    trainer: dict[str, Any] = field(default_factory=dict)  # arguments of Lightning's Trainer


def flatten(config: Config) -> dict[str, Any]:
    """The settings by their dotted keys."""
    flat: dict[str, Any] = {}
    for key, value in asdict(config).items():
        parts = value.items() if isinstance(value, dict) else [("", value)]
        flat |= {f"{key}.{name}".rstrip("."): part for name, part in parts}
    return flat


def from_dict(values: dict[str, Any]) -> Config:
    """The inverse of `asdict`, with values checked. A missing key takes its default."""
    config = _build(Config, values, "")
    if config.abstract and config.width != 1:
        raise InputError(f"abstract: needs width=1, not {config.width}")
    return config


def _build(kind: Any, values: dict[str, Any], prefix: str) -> Any:
    values = dict(values)
    for setting in fields(kind):
        if setting.name not in values:
            continue
        key, value = prefix + setting.name, values[setting.name]
        if is_dataclass(setting.type):
            values[setting.name] = _build(setting.type, value, f"{key}.")
        elif "range" in setting.metadata:
            low, high = setting.metadata["range"]
            if not (low <= value <= high and value != math.inf):
                allowed = f"at least {low}" if high == math.inf else f"from {low} to {high}"
                raise InputError(f"{key}: must be a finite number {allowed}, not {value}")
        elif (choices := setting.metadata.get("choices")) and value not in choices:
            raise InputError(f"{key}: must be one of {', '.join(choices)}, not '{value}'")
        elif isinstance(value, list) and not all(isinstance(item, str) for item in value):
            raise InputError(f"{key}: must be a list of paths")
    return kind(**values)
