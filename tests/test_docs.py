import re
import runpy

import nbformat
import pytest
from nbclient import NotebookClient
from support import ROOT, task_of

from benchmarks import report
from benchmarks.rows import RESULTS, read_rows
from lightning_sketch.experiments.study import figures

PAGES = [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")]
QUICK_NOTEBOOK = "STEPS = 10; SEEDS = [0]; PROBLEMS = 3"
QUICK_TRAINING = '"learning.steps": 2, "validation.every": 2, "validation.starts": 2'


@pytest.mark.parametrize(
    ("name", "shown"),
    [
        ("dead_ends", "was fatal"),
        ("own_domain", "actions in 200 subgoals"),
        ("read_a_decomposition", "40 of 40 problems solved"),
    ],
)
def test_a_notebook_runs(tmp_path, name, shown):
    notebook = nbformat.read(ROOT / "notebooks" / f"{name}.ipynb", as_version=4)
    stored = nbformat.writes(notebook)
    assert shown in stored and not re.search(r'[\s"]/(tmp|home|work|Users)/', stored)
    for cell in notebook.cells:
        if "parameters" in cell.metadata.get("tags", ()):
            cell.source = QUICK_NOTEBOOK
    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": tmp_path}}).execute()
    assert shown in nbformat.writes(notebook)


def test_the_api_example_runs(capsys):
    exec(examples("docs/api.md")[0], {})
    assert "Subgoal 2" in capsys.readouterr().out


def examples(page):
    return re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)


def test_the_examples_of_extending_run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    code = "\n".join(examples("docs/extending.md"))
    code, found = re.subn(r'"learning.steps": \d+', QUICK_TRAINING, code)
    assert found == 1
    names = {"__name__": "extending"}
    exec(code, names)
    out = capsys.readouterr().out
    assert "Jump 1 of" in out and "deepest 0 of 4" in out

    # The README's network trains on the same problems.
    (readme,) = examples("README.md")
    readme, found = re.subn(r"ls\.make_config\(.*", "config", readme)
    assert found == 1
    exec(readme, names)
    assert names["policy"].network_name == "extending.Mine"
    assert names["policy"].weights["score.weight"].shape == (1, 16)


def test_the_ppo_example_is_short_and_changes_the_policy():
    file = ROOT / "docs/examples/ppo.py"
    assert len(file.read_text().splitlines()) < 80
    train = runpy.run_path(str(file))["train"]
    task = task_of("gripper", "train/train-03")
    before, after = (train(rounds, steps=2, agents=2).rank(task, task.init) for rounds in (0, 1))
    assert after.probabilities.sum() == pytest.approx(1)
    assert after.probabilities != pytest.approx(before.probabilities)


def test_the_figure_of_the_ppo_example_is_that_of_its_rows():
    rows = read_rows(RESULTS / "ppo.csv")
    solved = sum(row["status"] == "solved" for row in rows)
    page = " ".join((ROOT / "docs/extending.md").read_text().split())
    assert f"solves {solved} of the {len(rows)} test problems" in page


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def test_links_lead_somewhere():
    for page in PAGES:
        prose = re.sub(r"```.*?```", "", page.read_text(), flags=re.DOTALL)
        for link in re.findall(r"\]\(([^):]+)\)", prose):
            file, _, anchor = link.partition("#")
            target = page.parent / file if file else page
            assert target.exists(), (page, link)
            if anchor:
                assert anchor in anchors(target), (page, link)


def test_each_table_stands_once_and_agrees_with_the_committed_rows():
    """If it fails after a measurement, run `python -m benchmarks.report update`."""
    text = "".join(page.read_text() for page in PAGES)
    for name, table in report.tables().items():
        assert text.count(report.marked(name, table)) == 1, name


def test_the_figures_plot_real_runs(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(figures, "DOMAINS", {"childsnack": figures.DOMAINS["childsnack"]})
    monkeypatch.setattr(figures, "TIMED", 20)
    monkeypatch.setattr(figures, "DELIVERY_STUDY", [(4, 4, 3, 2)])
    assert cli("figures", "--out", "f").code == 0
    assert {path.stem for path in tmp_path.glob("f/*.png")} == {
        "delivery",
        "length",
        "subgoals",
        "time",
    }
    assert figures.delivery_figure(1).axes[1].collections[0].get_offsets().tolist() == [[3, 6]]
