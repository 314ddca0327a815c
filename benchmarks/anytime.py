"""Plans that improve, on one core: anytime.py AUTOSCALE [RUN [DOMAIN ...]]

    autoscale      the development tasks, with the policies of autoscale.py, 30 s
    lama-anytime   p03 and p13, 30 s
    paper          every fourth test problem of the paper's domains, at k = 1, 30 s
    public         `logistics_k2` on the folder given as DOMAIN, 3 s
    methods        p08, or p03 if that has no plan, with every method and without each, 10 s

Without RUN it prints the tables, and draws docs/figures/anytime.png.
"""

import sys
from pathlib import Path
from statistics import geometric_mean
from unittest.mock import patch

from anytime_report import TIMES, report
from autoscale_tasks import DEVELOPMENT, Task, domains, tasks
from policy_runs import outcome_of
from records import Records

from lightning_sketch import DATA
from lightning_sketch.evaluation.reference import references
from lightning_sketch.folders import problem_files
from lightning_sketch.improvement.course import Course
from lightning_sketch.improvement.improver import SHARES
from lightning_sketch.study.paper import DOMAINS

FIGURES = ["first_seconds", "first_cost", "optimal", *(f"cost_{x}" for x in TIMES)]


def measure(domain: Path, problem: Path, *options: object) -> list[object]:
    result = outcome_of(domain, problem, *options).result
    costs = [min((cost for at, cost in result.history if at <= x), default=None) for x in TIMES]
    return [*(result.history or [(None, None)])[0], int(result.optimal), *costs]


def ours(run: str, name: str, files: tuple[Path, Path], seconds: int, policy: list[object]) -> None:
    options = "--anytime", "--time-limit", seconds, *policy
    records.measure([run, name, files[1].stem], measure, *files, *options)


def without(method: str, task: Task) -> bool:
    """Whether there is a plan. Elimination has its own turn, and also follows each new plan."""
    run = f"without {method}"
    eliminated = (lambda course: course) if method == "elimination" else Course.eliminated
    with patch.dict(SHARES, {method: 0}), patch.object(Course, "eliminated", eliminated):
        ours(run, task.name, task.files, 10, task.policy)  # the forked worker inherits the patches
    (row,) = records.select(run=run, domain=task.name, problem=task.problem.stem)
    return bool(row["first_cost"])


if __name__ == "__main__":
    root, run, names = Path(sys.argv[1]), "".join(sys.argv[2:3]), sys.argv[3:]
    records = Records("anytime", ["run", "domain", "problem"], FIGURES)
    if run == "autoscale":
        for task in tasks(root, names, DEVELOPMENT):
            ours(run, task.name, task.files, 30, task.policy)
    elif run == "lama-anytime":
        for task in tasks(root, names, (3, 13)):
            options = "--search", run, "--time-limit", 30
            records.measure([run, task.name, task.problem.stem], measure, *task.files, *options)
    elif run == "paper":
        for name in names or DOMAINS:
            for file in problem_files([DATA / name / "test"])[3::4]:
                ours(run, name, (DATA / name / "domain.pddl", file), 30, ["--ckpt", f"{name}_k1"])
    elif run == "public":
        domain, files = Path(names[0], "domain.pddl"), problem_files([Path(names[0], "problems")])
        for file in files:
            ours(run, "logistics", (domain, file), 3, ["--ckpt", "logistics_k2"])
        rows = records.select(run=run)
        lama = {x.stem: y.length for x, y in references(files).items()}
        for column in "first_cost", "cost_3":
            mean = geometric_mean(float(row[column]) / lama[row["problem"]] for row in rows)
            total = sum(float(row[column]) for row in rows) / sum(lama.values())
            print(f"{column} over LAMA-first's: geometric mean {mean:.3f}, in total {total:.3f}")
    elif run == "methods":
        for name in names or domains(root):
            task = next((x for x in tasks(root, [name], (8, 3)) if without("nothing", x)), None)
            for method in [*SHARES, "nothing, again"] if task else []:
                without(method, task)
    else:
        report(root, records)
