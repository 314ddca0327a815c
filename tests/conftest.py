from importlib import import_module
from typing import NamedTuple

import pytest

from lightning_sketch.cli import main
from lightning_sketch.kernels.compiling import compile_ahead


class Output(NamedTuple):
    code: int
    out: str
    err: str


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Run a command in this process, from an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        code = main([str(argument) for argument in arguments])
        return Output(code, *capsys.readouterr())

    return run


@pytest.fixture(autouse=True, scope="session")
def one_thread_by_default():
    """The tests fill the cores themselves. Those of threads say how many they want."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("lightning_sketch.planner.solving.MOST_THREADS", 1)
        yield


def pytest_configure(config):
    """Compile once on all cores, and not in each worker."""
    if not hasattr(config, "workerinput"):
        import_module("lightning_sketch.planner.anytime")
        import_module("lightning_sketch.policy.policy")
        import_module("lightning_sketch.lifted.search")
        compile_ahead(
            "kernels", "tasks", "width", "search", "lifted", "improvement", "encoding", "network"
        )
