"""Every setting and its default. These are the keys of a config file and of `key=value`."""

import math
from dataclasses import Field, asdict, dataclass, field, fields, is_dataclass, replace
from difflib import get_close_matches
from numbers import Integral, Real
from pathlib import Path
from typing import Any, cast

from lightning_sketch.runtime.errors import BadSetting, InputError
from lightning_sketch.runtime.files import HOME
from lightning_sketch.runtime.folders import domain_beside, domain_nearby, problem_files

SELECTIONS = "greedy", "sample", "nearest"
SPLITS = "train", "validation", "rollout", "test"
SIMILARITY = 0.75  # that an unknown key needs with a setting, for that to be suggested


def _within(default: float, low: float, high: float = math.inf) -> Any:
    return field(default=default, metadata={"range": (low, high)})


def _one_of(*choices: str) -> Any:
    return field(default=choices[0], metadata={"choices": choices})


class _Section:
    """A section of the settings takes no attribute but its own, so that a slip is not ignored."""

    def __setattr__(self, name: str, value: Any) -> None:
        names = [setting.name for setting in fields(cast(Any, self))]
        if name not in names and not name.startswith("_"):
            section = "" if isinstance(self, Config) else f"{type(self).__name__.lower()}."
            similar = get_close_matches(name, names, n=1, cutoff=SIMILARITY)
            hint = f"did you mean {similar[0]}?" if similar else f"there are {', '.join(names)}"
            raise BadSetting(section + name, f"no such setting; {hint}")
        super().__setattr__(name, value)


@dataclass
class Data(_Section):
    """Paths are files or folders under `root`. A null split is the folder of its name, if any."""

    root: str = "."  # relative to the config file
    domain: str = "domain.pddl"
    train: list[str] | None = None
    validation: list[str] | None = None  # enumerated, for L_V/L_V*; else taken from `train`
    rollout: list[str] | None = None  # larger validation problems, judged by solving them
    test: list[str] | None = None
    seed: int = _within(0, 0, 2**31 - 1)  # of the focused problems and plans, and so of validation
    max_actions: int = _within(20_000, 1)  # a problem with more ground actions is left out
    max_states: int = _within(100_000, 1)  # a problem with more states is not enumerated
    max_jumps: int = _within(20_000_000, 1)  # nor one with more pairs (s, s' in N_k(s))
    total_jumps: int = _within(150_000_000, 1)  # over all the problems of a split
    seconds: float = _within(30.0, 0)  # the time budget for enumerating a split; 0: none

    def domain_file(self) -> Path:
        return HOME / self.root / self.domain

    def domain_of(self, problem: Path) -> Path:
        """Return `domain`, or the problem's own if that is empty or a default that is missing."""
        is_chosen = self.domain != Data.domain
        if self.domain and (is_chosen or self.domain_file().is_file()):
            return self.domain_file()
        path = domain_beside(problem) or domain_nearby(problem)
        if path is None:
            raise InputError(f"{problem}: no domain file was found for it: give --domain FILE")
        return path

    def files(self, split: str) -> list[Path]:
        """List the problem files of one of the `SPLITS`."""
        root = HOME / self.root  # loading makes `root` absolute, unless it is bundled data
        names = getattr(self, split)
        if names is None:
            names = [split] if (root / split).is_dir() else []
        return problem_files(root / name for name in names)


@dataclass
class Focus(_Section):
    """A focused problem is a small one that is cut out of a training problem."""

    problems: int = _within(300, 0)
    failures: int = _within(300, 0)  # further ones, cut where the policy's rollouts go wrong
    plans: float = _within(0.5, 0)  # with less than this share of `problems`, learn from plans too
    max_states: int = _within(10_000, 1)
    seconds: float = _within(45.0, 0)  # the time budget for each of the two kinds
    share: float = _within(0.7, 0, 1)  # of the samples, at least


@dataclass
class Model(_Section):
    """The model is the network, with the inputs that it is given."""

    scorer: str = _one_of("delta", "per_state")
    features: int = _within(64, 1, 4096)
    layers: int = _within(4, 1, 1000)
    lookahead: bool = True  # delta: mark the objects in the atoms that some candidate adds
    connectivity: bool = True  # delta: tell whether the objects of open goals are connected
    pairs: bool = True  # delta: the relations that hold between two arguments of a changed atom
    relaxed_plan: bool = True  # delta: what the relaxed plan of the state needs
    depth: bool = True  # delta: how long a candidate's jump is, and what it costs
    cost_share: float = _within(0.75, 0, 1)  # delta: how far the inputs count an action by its cost
    long_edges: bool = True  # delta: an atom of arity 3 or more is an edge per pair of arguments
    max_table: float = _within(40.0, 0)  # hide a static predicate with more edges per object
    chunk: int = _within(4096, 1)  # per_state: objects of candidates embedded at a time


@dataclass
class Learning(_Section):
    """Learning covers the samples, the loss and the optimiser."""

    critic: str = _one_of("exact", "learned")
    steps: int = _within(3000, 1)
    minutes: float = _within(4.25, 0)  # the time budget, enumeration included
    cooldown: float = _within(0.3, 0, 1)  # in this last share of it, the rate decays by the clock
    sampling: str = _one_of("distance", "walks", "uniform")  # how states are drawn
    batch_size: int = _within(32, 1)
    rate: float = _within(2e-3, 0)  # of Adam
    final_rate: float = _within(0.02, 0, 1)  # the share of `rate` left at the last step
    gradient_norm: float = _within(1.0, 0)  # 0: no clipping
    action_cost: float = _within(0.2, 0)  # a jump costs 1 + action_cost * its actions
    cost_share: float = _within(0.75, 0, 1)  # how far an action counts by its cost in the domain
    blind: float = _within(0.2, 0, 1)  # the share of the samples that come without a relaxed plan
    dead_end_cost: float = _within(20.0, 0)
    # The exact critic
    temperature: float = _within(0.25, 1e-6)  # the target policy is softmax(-Q* / temperature)
    regret: float = _within(0.3, 0)  # weight of the expected Q* - V* beside the cross-entropy
    # The learned critic
    gamma: float = _within(0.999, 0, 1)
    entropy: float = _within(0.3, 0)  # weight of the entropy bonus
    exact_goals: bool = True  # δ takes V = 0 at a goal, without waiting for the critic to learn it
    caution: float = _within(0.0, 0)  # weight of -log π(no dead end), over all the candidates
    delta_clip: float = _within(3.0, 0)  # also turns on the Huber loss; 0: neither


@dataclass
class Validation(_Section):
    """Validation chooses the best checkpoint, and ends a run that is near optimal."""

    every: int = _within(250, 1)  # training steps
    starts: int = _within(200, 1)  # start states per problem: all, or a fixed sample
    failure_cost: int = _within(50, 1)  # the cost charged to a run that misses the goal
    seconds: float = _within(10.0, 0)  # the time budget for one validation's rollouts; 0: none
    margin: float = _within(0.5, 0)  # how much longer the runs of a later checkpoint may be
    stop_ratio: float = _within(1.005, 0)  # stop when L_V/L_V* is at most this,
    patience: int = _within(4, 1)  # with every rollout solved, this many times in a row


@dataclass
class Solver(_Section):
    """The solver's settings say how a policy is followed, and what happens where it fails.

    It remembers which of them it was given, so that a call can change just those of a policy's.
    """

    __slots__ = ("_given",)  # a slot, so that `vars` holds the settings alone

    select: str = _one_of(*SELECTIONS)
    margin: float = _within(1.5, 0)  # `nearest` looks this far below the best logit
    cycle_prevention: bool = True
    eliminate: bool = True  # action elimination on the finished plan
    symmetry: bool = True  # in large tasks, ground only a few of each set of identical objects
    max_calls: int = _within(0, 0)  # of IW(k); 0: 100 + 10 * (objects + goals)
    adaptive: bool = True  # a slow greedy run drops relaxed plans, and shares with the search
    backtracking: bool = True  # go on where the greedy run fails
    best_first: bool = True  # and not only by the policy's jumps, but by the best-first search too
    backtracking_seconds: float = _within(300.0, 0)  # for all that, without a time limit

    def __new__(cls, *values: Any, **named: Any) -> "Solver":
        solver = super().__new__(cls)
        in_order = [setting.name for setting in fields(cls)]
        solver._given = frozenset([*in_order[: len(values)], *named])  # type: ignore[has-type]
        return solver

    def __post_init__(self) -> None:
        check(self, "solver.")

    def __setattr__(self, name: str, value: Any) -> None:
        if name in vars(self):  # it has had its first value
            self._given: frozenset[str] = self._given | {name}
        super().__setattr__(name, value)

    def over(self, others: "Solver") -> "Solver":
        """Return `others`, with the settings that this one was given."""
        return replace(others, **{name: getattr(self, name) for name in self._given})


@dataclass
class Limits(_Section):
    """The limits bound the size of an input, and the memory of a search."""

    file_megabytes: float = _within(32.0, 0)
    nesting: int = _within(100, 1, 200)
    ground_actions: int = _within(4_000_000, 1, 2**31 - 1)
    search_nodes: int = _within(4_000_000, 1, 2**31 - 1)

    def __post_init__(self) -> None:
        check(self, "limits.")


@dataclass
class Config(_Section):
    """A config holds all the settings of a run, and of the policy that it gives."""

    seed: int = _within(0, 0, 2**31 - 1)
    width: int = _within(1, 0, 2)
    abstract: bool = False  # Abstracted IW(1) in place of IW(1)
    relevance: bool = True  # leave out the actions that cannot help towards the goal
    data: Data = field(default_factory=Data)
    focus: Focus = field(default_factory=Focus)
    model: Model = field(default_factory=Model)
    learning: Learning = field(default_factory=Learning)
    validation: Validation = field(default_factory=Validation)
    solver: Solver = field(default_factory=Solver)
    limits: Limits = field(default_factory=Limits)
    trainer: dict[str, Any] = field(default_factory=dict)  # arguments of Lightning's Trainer


def dotted(values: dict[str, Any]) -> dict[str, Any]:
    """Flatten sections of settings, so that a key reads as `model.layers`."""
    flat: dict[str, Any] = {}
    for key, value in values.items():
        if isinstance(value, dict):
            flat |= {f"{key}.{name}": part for name, part in value.items()}
        else:
            flat[str(key)] = value
    return flat


def nested(flat: dict[str, Any]) -> dict[str, Any]:
    """Group settings with dotted keys into their sections."""
    values: dict[str, Any] = {}
    for key, value in flat.items():
        section, _, name = key.partition(".")
        if name:
            values.setdefault(section, {})[name] = value
        else:
            values[key] = value
    return values


def flatten(config: Config) -> dict[str, Any]:
    """Return every setting by its dotted key."""
    return dotted(asdict(config))


def from_dict(values: dict[str, Any]) -> Config:
    """Invert `asdict`, and check the values. A missing key takes its default."""
    config = _build(Config, values, "")
    if config.abstract and config.width != 1:
        raise BadSetting("abstract", f"needs width=1, not {config.width}")
    return config


def checked(config: Config) -> Config:
    """Return a checked copy of a config, whose attributes may have been set since it was made."""
    return from_dict(asdict(config))


def _build(kind: Any, values: dict[str, Any], prefix: str) -> Any:
    sections = {
        setting.name: _build(setting.type, values[setting.name], f"{setting.name}.")
        for setting in fields(kind)
        if is_dataclass(setting.type) and setting.name in values
    }
    built = kind(**values | sections)
    check(built, prefix, finite=True)
    return built


def check(section: Any, prefix: str, finite: bool = False) -> None:
    """Refuse a bad value, and give each other the plain type of its setting: 1e3 becomes 1000."""
    for setting in fields(section):
        key = prefix + setting.name
        value = _plain_value(key, getattr(section, setting.name), setting)
        if finite and value == math.inf:
            raise BadSetting(key, "must be a finite number")
        vars(section)[setting.name] = value  # not by assignment, which would count it as given


def _plain_value(key: str, value: Any, setting: Field[Any]) -> Any:
    if setting.type is bool:
        if value not in (True, False):
            raise BadSetting(key, f"must be true or false, not {value!r}")
        return bool(value)
    if setting.type is int:
        if isinstance(value, Real) and math.isfinite(value) and value % 1 == 0:
            value = math.floor(value)
        low, high = setting.metadata["range"]
        check_number(key, value, low, high, whole=True)
        return int(value)
    if setting.type is float:
        check_number(key, value, *setting.metadata["range"])
        return float(value)
    if "choices" in setting.metadata:
        choices = setting.metadata["choices"]
        if value not in choices:
            raise BadSetting(key, f"must be one of {', '.join(choices)}, not {value!r}")
        return str(value)
    if setting.type is str:
        if not isinstance(value, str | Path):
            raise BadSetting(key, f"must be a path, not {value!r}")
        return str(value)
    if setting.type == list[str] | None and value is not None:
        if not (isinstance(value, list | tuple) and all(isinstance(x, str | Path) for x in value)):
            raise BadSetting(key, "must be a list of paths")
        return [str(path) for path in value]
    return value


def check_number(
    key: str, value: Any, low: float, high: float = math.inf, whole: bool = False
) -> None:
    """Refuse all but a number in the range. A `whole` one must be an integer, and no float."""
    if isinstance(value, Integral if whole else Real) and low <= cast(float, value) <= high:
        return
    kind = "a whole number" if whole else "a finite number"
    allowed = f"at least {low}" if high == math.inf else f"from {low} to {high}"
    raise BadSetting(key, f"must be {kind} {allowed}, not {value!r}")
