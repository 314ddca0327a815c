"""Stored configs and checkpoints of every format open in today's form."""

import pytest
import yaml
from support import FIXTURES

from lightning_sketch import InputError, load_config
from lightning_sketch.config import migration
from lightning_sketch.config.loading import config_text
from lightning_sketch.config.settings import Config, dotted, flatten
from lightning_sketch.policy.archive import load_archive
from lightning_sketch.policy.checkpoint import read_checkpoint

FORMATS = range(1, migration.FORMAT + 1)


def stored(number):
    return yaml.safe_load((FIXTURES / f"format-{number}-run/config.yaml").read_text())


@pytest.fixture
def load(tmp_path):
    def from_values(values):
        (tmp_path / "c.yaml").write_text(yaml.safe_dump(values))
        return load_config(tmp_path / "c.yaml")

    return from_values


@pytest.mark.parametrize("number", FORMATS)
def test_a_runs_config_and_checkpoint_open_whole_and_alike(number):
    folder = FIXTURES / f"format-{number}-run"
    of_file = flatten(load_config(folder / "config.yaml"))
    of_checkpoint = dotted(read_checkpoint(folder / "last.ckpt")["config"])
    del of_file["data.root"], of_checkpoint["data.root"]
    assert of_checkpoint.items() <= of_file.items()
    for key, value in dotted(load_archive(folder / "last.ckpt")["config"]).items():
        if key not in {"data.root", *migration.DROPPED}:
            assert of_file[migration.RENAMED.get(key, key)] == value


def test_the_keys_of_format_1_are_those_of_its_fixture():
    assert sorted(migration.KEYS_OF_FORMAT_1) == sorted(dotted(stored(1)))


def test_a_hand_written_config_with_every_section_has_todays_defaults(load):
    sections = "data", "model", "learning", "validation", "solver", "limits", "trainer"
    config = load({"seed": 0, "width": 1, "abstract": False} | {name: {} for name in sections})
    config.data.root = "."
    assert config == Config()


@pytest.mark.parametrize("key", ["seed", "model.chunk", "limits.nesting"])
def test_a_file_that_lacks_a_key_of_format_1_is_not_of_it(load, key):
    values = stored(1)
    section, _, name = key.rpartition(".")
    del values.get(section, values)[name]
    assert load(values).relevance and not load(stored(1)).relevance


def test_an_edited_file_stays_of_its_format(load):
    first, third = stored(1), stored(3)
    first["solver"]["backtracking"] = True
    config = load(first)
    assert config.solver.backtracking and not config.relevance and config.focus.problems == 0
    del third["relevance"], third["focus"]["plans"]
    config = load(third)
    assert config.relevance and config.focus.plans == Config().focus.plans


def test_the_inputs_of_an_earlier_format_follow_its_jump_cost(load):
    values = stored(3)
    assert load(values).model.depth
    values["learning"] |= {"action_cost": 0, "cost_share": 0.5}
    assert not load(values).model.depth and load(values).model.cost_share == 0.5
    assert load(values | {"format": 4}).model == load(stored(3)).model


def test_a_stored_config_says_its_format_and_that_decides(load):
    assert yaml.safe_load(config_text(Config()))["format"] == migration.FORMAT
    assert load(stored(1) | {"format": migration.FORMAT}).relevance
    assert not load({"format": 1}).relevance


@pytest.mark.parametrize(
    ("number", "message"),
    [(99, "c.yaml: config format 99 is newer"), ("new", "c.yaml:1: format: must be"), (0, "must")],
)
def test_an_unknown_format_is_refused(load, number, message):
    with pytest.raises(InputError, match=message):
        load({"format": number})


def test_a_stored_config_opens_with_settings_that_are_gone(load, capsys):
    values = stored(3)
    values["learning"]["draws"] = 4
    values["trainer"]["default_root_dir"] = "elsewhere"
    assert load(values) == load(stored(3)) and not capsys.readouterr().err


def test_one_entry_drops_or_renames_a_setting(load, monkeypatch, capsys):
    monkeypatch.setattr(migration, "DROPPED", {*migration.DROPPED, "solver.gone", "gone"})
    monkeypatch.setattr(migration, "RENAMED", {"solver.depth": "model.layers"})
    old = {"solver": {"gone": True, "depth": 7}, "gone": 1}
    assert load(old).model.layers == 7
    assert "c.yaml: solver.gone is no longer a setting" in capsys.readouterr().err
    checkpoint = {"format": migration.FORMAT, "config": old}
    found = migration.migrate_checkpoint(checkpoint, "c.ckpt")["config"]
    assert found == {"solver": {}, "model": {"layers": 7}}


@pytest.mark.parametrize("number", FORMATS)
def test_every_format_gives_the_same_entries(number):
    def entries(number):
        checkpoint = read_checkpoint(FIXTURES / f"format-{number}-run/last.ckpt")
        callbacks = {name: set(state) for name, state in checkpoint["callbacks"].items()}
        return set(checkpoint) - {"network"}, set(checkpoint["problems"]), callbacks

    assert entries(number) == entries(migration.FORMAT)
