import copy
import pickle
import re
from dataclasses import asdict
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from support import DATA, ROOT, task_of

from lightning_sketch import load_policy
from lightning_sketch.config.idle import warn_of_idle_settings
from lightning_sketch.config.loading import config_text, load_config, make_config
from lightning_sketch.config.settings import Config, Limits, Solver, flatten
from lightning_sketch.config.yaml_files import read_yaml
from lightning_sketch.experiments.study.paper import ROWS
from lightning_sketch.runtime.errors import InputError
from lightning_sketch.runtime.progress import forget_warnings

CONFIGS = sorted((ROOT / "conf").glob("*.yaml"))


@pytest.mark.parametrize("path", CONFIGS, ids=lambda path: path.stem)
def test_a_config_loads_and_holds_only_what_differs(path, capsys):
    config = load_config(path.stem, ["data.root=."] * path.stem.startswith("ipc23"))
    defaults = asdict(Config())
    for key, value in read_yaml(path).items():
        pairs = value.items() if isinstance(value, dict) else [(None, value)]
        assert all(x != (defaults[key][name] if name else defaults[key]) for name, x in pairs)
    forget_warnings()
    warn_of_idle_settings(config, has_own_network=False)
    assert not capsys.readouterr().err
    if path.stem in ROWS:
        assert path.stem.endswith(f"_k{config.width}") and len(config.data.files("test")) == 40


def test_every_row_has_a_config():
    assert len(ROWS) == 17 and set(ROWS) <= {path.stem for path in CONFIGS}
    for row in ROWS:  # focused problems are chosen by their goal distances
        config = load_config(f"{row}_learned")
        assert (config.width, config.data.root) == ((x := load_config(row)).width, x.data.root)
        assert config.learning.critic == "learned" and config.learning.sampling != "distance"
        assert config.learning.minutes <= 25 and config.focus.problems == config.focus.failures == 0


def test_the_docs_name_every_setting():
    text = (ROOT / "docs" / "configuration.md").read_text()
    assert [key for key in flatten(Config()) if f"`{key}`" not in text] == []


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "latin-1"])
def test_encodings_and_relative_paths(tmp_path, encoding):
    (tmp_path / "données").mkdir()
    path = tmp_path / "my config.yaml"
    path.write_bytes(
        "# é\r\nseed: 3\r\nmodel:\r\ndata: {root: données, train: a}\r\n".encode(encoding)
    )
    config = load_config(path, ["learning.rate=1e-4", "trainer.devices=2"])
    assert (config.seed, config.learning.rate, config.trainer) == (3, 1e-4, {"devices": 2})
    assert config.data.train == ["a"]
    assert config.data.domain_file() == tmp_path / "données" / "domain.pddl"


def test_bundled_data_is_found_from_anywhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    config = load_config("logistics_k2")
    assert config.data.root == "data/logistics"
    assert config.data.domain_file() == DATA / "logistics" / "domain.pddl"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "model: {layres: 3}",
            "c.yaml:1: model.layres: no such setting; did you mean model.layers",
        ),
        ("modle:\n  layers: 3", "c.yaml:1: modle: no such setting; did you mean model?"),
        (
            "model:\nlayers: 3",
            "c.yaml:2: layers: no such setting, but there is model.layers; is the",
        ),
        (
            "model.layers: 3",
            "c.yaml:1: model.layers: a file takes no dotted key; put 'model:' above",
        ),
        ("model:\n  layers: many", "c.yaml:2: model.layers: needs a whole number, not 'many'"),
        (
            "seed: 1\nlearning:\n  rate:",
            "c.yaml:3: learning.rate: has no value, and needs a number",
        ),
        ("learning:\n  rate: 0,1", "c.yaml:2: learning.rate: needs a number, not '0,1'"),
        ("relevance: maybe", "c.yaml:1: relevance: needs true or false, not 'maybe'"),
        (
            "model:\n  layers:3",
            "c.yaml:2: not valid YAML: write 'layers: 3', with a colon and a sp",
        ),
        ("seed: 1\nwidth = 2", "c.yaml:2: not valid YAML: write 'width: 2', with a colon"),
        ("seed:1", "c.yaml:1: not valid YAML: write 'seed: 1'"),
        (
            "model:\n\xa0\xa0layers: 3",
            "c.yaml:2: not valid YAML: this line has a no-break space (U+00A0)",
        ),
        ("seed: 1\nwidth:\u20092", "c.yaml:2: not valid YAML: this line has a thin space (U+2009)"),
        ("seed: 1\n  width: 2", "c.yaml:2: not valid YAML: this line is indented too far"),
        (
            "model:\n    layers: 3\n  chunk: 9",
            "c.yaml:3: not valid YAML: this line is not indented",
        ),
        (
            "data:\n  train: [a, b\nseed: 1",
            "c.yaml:2: not valid YAML: the [ on this line is not cl",
        ),
        ("seed: 1\nmodel\nwidth: 1", "c.yaml:2: not valid YAML: a colon is missing"),
        ("model: {layers: 0}", "c.yaml:1: model.layers: must be"),
        ("model: 3", "c.yaml:1: model: needs settings indented beneath it, not 3"),
        ("learning: {rate: .nan}", "c.yaml:1: learning.rate: must be a finite"),
        ("learning: {rate: .inf}", "c.yaml:1: learning.rate: must be a finite"),
        ("learning: {critic: best}", "c.yaml:1: learning.critic: must be one of exact, learned"),
        ("data: {train: {a: b}}", "c.yaml:1: data.train: needs a path, or a list of them"),
        ("data: {train: [[a]]}", "c.yaml:1: data.train"),
        ("data: {root: '???'}", "c.yaml:1: data.root: needs a value: add data.root="),
        ("seed: ${nowhere}", "c.yaml:1: seed: "),
        ("width: 2\nabstract: true", "c.yaml:2: abstract: needs width=1"),
        ("seed: 1\nseed: 2", "c.yaml:2: not valid YAML"),
        ("seed: 1\n\twidth: 2", "c.yaml:2: not valid YAML: this line has a tab"),
        ("seed: !!python/object/apply:os.getpid []", "c.yaml:1: not valid YAML"),
        ("- seed", "c.yaml:1: not valid YAML: expected lines"),
        ("7", "c.yaml:1: "),
    ],
)
def test_a_bad_config_names_its_file_and_key(tmp_path, text, message):
    (tmp_path / "c.yaml").write_text(text)
    with pytest.raises(InputError, match=re.escape(message)):
        load_config(tmp_path / "c.yaml")


@pytest.mark.parametrize("item", ["width=3", "seed=x", "model.size=1", "seed=[", "trainer.speed=1"])
def test_a_bad_override_exits_2(cli, item):
    code, _, err = cli("fit", "--config", "gripper_k1", item)
    assert code == 2 and item.split("=")[0] in err and len(err.splitlines()) == 1


@pytest.mark.parametrize("name", ["2024_01", "007", "1e3", "no", "1:30", "a${b", "${x}", "a: b #c"])
def test_a_path_stays_as_it_was_written(tmp_path, monkeypatch, name):
    (tmp_path / name).mkdir()
    monkeypatch.chdir(tmp_path)
    typed = load_config("gripper_k1", [f"data.root={name}", f"data.train={name}"])
    assert (typed.data.root, typed.data.train) == (str(tmp_path / name), [name])
    monkeypatch.chdir(name)
    made = make_config(name, [name], ["seed=1"])
    assert (made.data.root, made.data.domain) == (str(tmp_path / name), name)
    (tmp_path / "c.yaml").write_text(config_text(made))
    assert load_config(tmp_path / "c.yaml") == made


def test_paths_in_a_file_are_text_and_interpolations_still_work(tmp_path, monkeypatch):
    monkeypatch.setenv("SPLIT", "easy")
    (tmp_path / "c.yaml").write_text(
        "data:\n  root: 2024_01\n  train:\n  - 007\n  - ${oc.env:SPLIT}\n  test: k${width}\n"
    )
    data = load_config(
        tmp_path / "c.yaml", ["data.rollout=[1_0, 010]", "data.validation=null"]
    ).data
    assert (data.root, data.train, data.test) == (
        str(tmp_path / "2024_01"),
        ["007", "easy"],
        ["k1"],
    )
    assert (data.rollout, data.validation) == (["1_0", "010"], None)


def test_an_override_of_many_names_is_no_file_name(cli):
    names = ",".join(f"train/absent-{n}.pddl" for n in range(30))
    code, _, err = cli("fit", "--config", "gripper_k1", f"data.train=[{names}]")
    assert code == 2 and "absent-0.pddl: no such file" in err


@pytest.mark.parametrize(
    "given",
    [
        {"select": "best"},
        {"max_calls": -1},
        {"max_calls": 1.5},
        {"max_calls": float("inf")},
        {"margin": "x"},
        {"eliminate": "false"},
        {"search_nodes": 0},
    ],
)
def test_a_bad_value_in_python_is_refused_by_name(given):
    with pytest.raises(InputError, match=f"{min(given)}: must be"):
        (Limits if "search_nodes" in given else Solver)(**given)


@pytest.mark.parametrize("number", [1e3, np.float32(1000), np.int64(1000), Fraction(2000, 2)])
def test_a_whole_number_of_any_type_is_an_int(number):
    solver = Solver(max_calls=number, margin=number, eliminate=np.True_)
    values = solver.max_calls, Limits(search_nodes=number).search_nodes, solver.margin
    assert [repr(value) for value in values] == ["1000", "1000", "1000.0"]
    assert solver.eliminate is True


def test_a_whole_float_serves_in_a_file_and_in_an_override(tmp_path):
    (tmp_path / "c.yaml").write_text("limits: {search_nodes: 1e6, nesting: 50.0}")
    config = load_config(tmp_path / "c.yaml", ["learning.steps=2e3"])
    values = config.limits.search_nodes, config.limits.nesting, config.learning.steps
    assert repr(values) == "(1000000, 50, 2000)"


def test_whole_floats_solve_and_a_float_is_no_seed():
    task = task_of("gripper", "train/train-03", Limits(search_nodes=1e6, ground_actions=1e5))
    policy = load_policy("gripper_k1")
    assert policy.solve(task, Solver(max_calls=1e3)).solved
    with pytest.raises(InputError, match="seed: must be a whole number"):
        policy.solve(task, Solver(select="sample"), seed=1.0)


def test_a_dict_of_overrides_equals_their_strings():
    typed = ["learning.steps=500", "model.layers=2", "data.test=[a,b]", "trainer.devices=2"]
    given = {
        "learning.steps": np.int64(500),
        "model": {"layers": 2},
        "data.test": (Path("a"), "b"),
        "trainer.devices": 2,
    }
    assert make_config("d", ["t"], given) == make_config("d", ["t"], typed)
    assert load_config("gripper_k1", given) == load_config("gripper_k1", typed)
    for key, message in ("learning.lr", "no such setting"), ("width", "must be"):
        with pytest.raises(InputError, match=f"^{key}: {message}"):
            load_config("gripper_k1", {key: 7})


def test_an_unknown_attribute_is_refused():
    config = Config()
    with pytest.raises(InputError, match="learning.lr: no such setting; there are critic, steps"):
        config.learning.lr = 0.1
    with pytest.raises(InputError, match="^widht: no such setting; did you mean width"):
        config.widht = 2
    for section in "data", "focus", "model", "validation", "solver", "limits":
        with pytest.raises(InputError, match=f"{section}.other: no such setting"):
            getattr(config, section).other = 1


def test_a_solver_changes_only_the_settings_that_it_was_given():
    own = Solver(select="nearest", adaptive=False, eliminate=False)
    assert Solver().over(own) == own
    change = Solver("sample", adaptive=True)
    change.backtracking = False
    expected = Solver(select="sample", eliminate=False, backtracking=False)
    for same in change, copy.deepcopy(change), pickle.loads(pickle.dumps(change)):
        assert same.over(own) == expected
    assert load_config("gripper_k1").solver.over(own) == load_config("gripper_k1").solver


@pytest.mark.parametrize(
    ("settings", "has_own_network", "idle"),
    [
        ({"learning.gamma": 0.5, "learning.regret": 1}, False, ["learning.gamma"]),
        (
            {"learning": {"critic": "learned", "gamma": 0.5, "regret": 1}},
            False,
            ["learning.regret"],
        ),
        ({"model.chunk": 9, "model.pairs": False}, False, ["model.chunk"]),
        ({"model": {"scorer": "per_state", "chunk": 9, "pairs": False}}, False, ["model.pairs"]),
        ({"model.layers": 2, "model.max_table": 9}, True, ["model.layers"]),
    ],
)
def test_a_setting_without_effect_gets_a_warning(capsys, settings, has_own_network, idle):
    forget_warnings()
    warn_of_idle_settings(make_config("d", ["t"], settings), has_own_network)
    assert re.findall(r"warning: (\S+)=.* has no effect", capsys.readouterr().err) == idle
