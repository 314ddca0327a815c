import hashlib
import os
import shutil
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from statistics import fmean

import pytest
import torch
import yaml
from distributed import Client, LocalCluster
from support import DATA, files_of, rows_in

import lightning_sketch as ls
from lightning_sketch.runtime.files import POLICIES

DOMAIN = DATA / "gripper/domain.pddl"
# These have 2, 3 and 4 balls, and a ball takes two subgoals.
PROBLEMS = [files_of("gripper", f"train/train-0{balls}")[1] for balls in (2, 3, 4)]
TEST = ["test", "--domain", DOMAIN, "--problems", *PROBLEMS, "--out", "t"]


def summary(out):
    return {line[:14].strip(): line[15:] for line in out.splitlines()}


def test_mean_subgoals_are_of_the_greedy_run_alone(cli):
    figures = summary(cli(*TEST, "--ckpt", "gripper_k1", "solver.max_calls=6").out)
    assert figures["greedy run"] == "2/3"
    assert figures["mean subgoals"].startswith("5.0,")


def test_a_policy_that_never_reaches_the_goal_has_no_mean_subgoals(cli, monkeypatch):
    def give_up(*_):
        raise ls.GaveUp("on purpose")

    monkeypatch.setattr("lightning_sketch.solvers.greedy.Greedy.__call__", give_up)
    figures = summary(cli(*TEST, "--ckpt", "gripper_k1").out)
    assert (figures["coverage"], figures["greedy run"]) == ("3/3", "0/3")
    assert "mean subgoals" not in figures


def test_only_a_search_with_subgoals_has_their_mean(cli):
    assert summary(cli(*TEST, "--search", "bfs").out).keys() == {"coverage", "mean length"}
    figures = summary(cli(*TEST, "--search", "siw").out)
    assert float(figures["mean subgoals"]) == fmean([2, 3, 4])


def test_the_settings_and_the_checkpoint_stay_with_their_rows(cli, tmp_path):
    checkpoint = shutil.copy(POLICIES / "gripper_k1.ckpt", tmp_path / "mine.ckpt")
    cli(*TEST, "--ckpt", "mine.ckpt", "--no-eliminate", "--seed", 3, "limits.nesting=50")
    cli(*TEST, "--sketch", "gripper")
    first = yaml.safe_load((tmp_path / "t/earlier/results-settings.yaml").read_text())
    assert first["checkpoint"]["file"] == str(checkpoint)
    assert first["checkpoint"]["sha256"] == hashlib.sha256(checkpoint.read_bytes()).hexdigest()
    assert first["checkpoint"]["config"]["width"] == 1
    assert (first["seed"], first["solver"]["eliminate"], first["limits"]["nesting"]) == (
        3,
        False,
        50,
    )
    second = yaml.safe_load((tmp_path / "t/results-settings.yaml").read_text())
    assert second["sketch"]["file"].endswith("gripper.yaml") and "checkpoint" not in second


def test_evaluate_gives_the_rows_of_the_command(cli):
    cli(*TEST, "--ckpt", "gripper_k1", "--no-backtracking", "solver.max_calls=6")
    rows = ls.evaluate(ls.load_policy("gripper_k1"), DOMAIN, PROBLEMS, greedy=True, max_calls=6)
    assert [row["subgoals"] for row in rows] == [4, 6, None]
    for row, written in zip(rows, rows_in("t"), strict=True):
        assert list(row) == list(written)
        for column in row.keys() - {"seconds", "plan"}:
            assert written[column] == ("" if row[column] is None else str(row[column]))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"domain": DATA / "blocks/domain.pddl", "problems": DATA / "blocks/validation"}, "ball"),
        ({"problems": []}, "no problems"),
        ({"problems": ["nowhere"]}, "nowhere: no such file"),
        ({"time_limit": -1}, "time_limit"),
        ({"selection": "greedy"}, "solver.selection"),
        ({"greedy": True, "backtracking": True}, "does not go with"),
        ({"select": "best"}, "solver.select"),
    ],
)
def test_bad_input_is_refused_and_gives_no_rows(arguments, message):
    arguments = {"domain": DOMAIN, "problems": PROBLEMS} | arguments
    with pytest.raises(ls.InputError, match=message):
        ls.evaluate(ls.load_policy("gripper_k1"), **arguments)


@pytest.fixture(params=["threads", "processes", "dask"])
def executor(request, tmp_path):
    if request.param == "dask":
        cluster = LocalCluster(
            n_workers=1,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
            local_directory=tmp_path,
        )
        with cluster, Client(cluster) as client:
            yield client.get_executor()
    else:
        with (ThreadPoolExecutor if request.param == "threads" else ProcessPoolExecutor)(2) as pool:
            yield pool


def test_an_executor_gives_the_same_rows_for_every_kind_of_policy(executor, monkeypatch):
    class Local(torch.nn.Module):
        def __init__(self, vocabulary):
            super().__init__()
            self.score = torch.nn.Linear(vocabulary.feature_sizes["candidate"], 1)

        def forward(self, graph):
            return self.score(graph["candidate"].x).squeeze(1)

    def rows(policy, **options):
        table = ls.evaluate(policy, DOMAIN, names, time_limit=60, **options)
        return [row | {"seconds": None} for row in table]

    monkeypatch.chdir(PROBLEMS[0].parent)  # which is not the folder of a cluster's workers
    names = [file.name for file in PROBLEMS]
    torch.manual_seed(0)
    bundled = ls.load_policy("gripper_k1")
    own = ls.Policy.from_network(Local(bundled.vocabulary), bundled.vocabulary, width=1)
    shallowest = ls.Policy.from_function(lambda task, state, tree: -tree.depth, width=1)
    for policy in bundled, own, shallowest:
        here = rows(policy)
        assert [row["problem"] for row in here if row["solved"]] == names
        assert rows(policy, executor=executor) == here

    ours = os.getpid()

    def only_elsewhere(task, state, tree):
        assert os.getpid() != ours
        return -tree.depth

    if not isinstance(executor, ThreadPoolExecutor):
        assert rows(ls.Policy.from_function(only_elsewhere), executor=executor) == here
