import pytest
from support import DATA, files_of

from lightning_sketch.experiments.study.splits import SPLITS, problems
from lightning_sketch.pddl.reader import read_domain, read_problem
from lightning_sketch.planner.solving import best_first
from lightning_sketch.tasks.loading import make_task


@pytest.mark.parametrize("domain", SPLITS)
def test_data_is_what_the_generators_produce(domain):
    folder = DATA / domain
    stored = {p.relative_to(folder).as_posix(): p.read_text() for p in folder.glob("*/*.pddl")}
    assert stored == dict(problems(domain, SPLITS[domain]))
    assert sum(name.startswith("test/") for name in stored) == 40


@pytest.mark.parametrize("domain", SPLITS)
def test_no_problem_occurs_twice_and_small_ones_have_plans(domain):
    model = read_domain(files_of(domain)[0])
    read = {path: read_problem(path, model) for path in (DATA / domain).glob("*/*.pddl")}
    contents = {
        (frozenset([*p.init, *p.values.items()]), frozenset(p.positive)) for p in read.values()
    }
    assert len(contents) == len(read)
    for path, problem in read.items():
        if path.parent.name == "train":
            assert best_first(make_task(model, problem)).plan, path


def test_generate(cli, tmp_path):
    sizes = ["width=3", "rewards=2", "--count", 2]
    assert cli("generate", "reward", "--out", "a", *sizes).code == 0
    assert cli("solve", "a/domain.pddl", "a/problems/problems-02.pddl").out.count("pick") == 2
    code, _, err = cli("generate", "reward", "--out", "a", "--seed", 1, *sizes)
    assert code == 2 and "exists with other content" in err
    assert "its sizes are width=N rewards=N" in cli("generate", "reward", "--out", "b", "n=1").err
    assert "--count needs" in cli("generate", "reward", "--out", "b", "--count", 2).err
    assert "cannot generate" in cli("generate", "blocks", "--out", "b", "blocks=0").err
