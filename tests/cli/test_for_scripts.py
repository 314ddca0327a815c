"""What a script relies on: statuses, the last line of a plan file, limits and the cache."""

import json
import pkgutil
from importlib import import_module
from pathlib import Path
from types import SimpleNamespace

import psutil
import pytest
from support import files_of, pigeons, write_task

import lightning_sketch
from lightning_sketch.cli.arguments import parse
from lightning_sketch.cli.searches import prepare
from lightning_sketch.kernels import compiling
from lightning_sketch.kernels.everything import kernel_modules
from lightning_sketch.runtime.cache import read_cached
from lightning_sketch.search.best_first import NODE_BYTES

SMALL = files_of("gripper", "train/train-01")
TOLLS = """(define (domain d) (:predicates (done)) (:functions (total-cost))
    (:action go :effect (and (done) (increase (total-cost) 2.5))))"""


def status():
    return json.loads(Path("trace").read_text())["status"]


def test_a_plan_file_ends_in_its_cost_and_standard_output_does_not(cli, tmp_path):
    plan = cli("solve", *SMALL).out
    cli("solve", *SMALL, "--plan-file", "p", "--trace-json", "trace")
    assert Path("p").read_text() == f"{plan}; cost = {len(plan.splitlines())} (unit cost)\n"
    assert status() == "solved"

    problem = """(define (problem p) (:domain d) (:init) (:goal (done))
        (:metric minimize (total-cost)))"""
    files = write_task(tmp_path, TOLLS, problem)
    cli("solve", *files, "--plan", "p")
    cli("improve", *files, "p", "--plan", "q", "--time-limit", "1m")
    assert Path("p").read_text() == Path("q").read_text() == "(go)\n; cost = 2.5 (general cost)\n"


def test_limits_take_units(capsys):
    def limits(time, memory):
        args = parse(["solve", "d", "p", "--time-limit", time, "--memory-limit", memory])
        return args.time_limit, args.memory_limit

    assert limits("90s", "2G") == limits("1.5m", "2048mb") == limits("9e1", "2") == (90, 2)
    assert limits("1h", "512M") == (3600, 0.5)
    for time, memory in ("5x", "1"), ("m", "1"), ("0s", "1"), ("inf", "1"), ("1", "2h"):
        with pytest.raises(SystemExit):
            limits(time, memory)
        assert "such as" in capsys.readouterr().err


def test_the_searches_are_sized_to_the_memory_limit():
    def nodes(*words):
        return prepare(parse(["solve", *map(str, SMALL), *words])).config.limits.search_nodes

    assert 3 * NODE_BYTES * nodes("--memory-limit", "500M") < 250 * 2**20
    assert nodes("--memory-limit", "16G") > nodes()
    assert nodes("--memory-limit", "500M", "limits.search_nodes=777") == 777


def test_a_run_that_grows_past_its_memory_limit_ends_with_that_status(cli, tmp_path, monkeypatch):
    sizes = iter([0] * 20)
    monkeypatch.setattr(
        psutil.Process, "memory_info", lambda _: SimpleNamespace(rss=next(sizes, 2**40))
    )
    options = "--memory-limit", "2G", "--time-limit", "1m", "--trace-json", "trace"
    code, out, err = cli("solve", *pigeons(tmp_path), *options)
    assert (code, out, status()) == (1, "", "memory limit")
    assert "the memory limit of 2G was passed" in err


def test_a_limit_below_the_size_of_the_program_ends_it_at_once(cli):
    assert cli("solve", *SMALL, "--memory-limit", "10M", "--trace-json", "trace").code == 1
    assert status() == "memory limit"


def test_nothing_is_left_to_compile_after_compile(cli):
    assert cli("compile").code == 0
    for module in pkgutil.walk_packages(lightning_sketch.__path__, "lightning_sketch."):
        if not module.name.endswith("__main__"):
            import_module(module.name)
    assert {name.rpartition(".")[0] for name in compiling.KERNELS} == set(kernel_modules())
    for name, kernel in compiling.KERNELS.items():
        assert read_cached(name, *kernel._cache.keys), name
    assert "0 of them were compiled now" in cli("compile").err
