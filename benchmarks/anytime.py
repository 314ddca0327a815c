"""Plans that improve, on one core: anytime.py AUTOSCALE [RUN [DOMAIN ...]]

    autoscale      the development tasks, with the policies of autoscale.py, 30 s
    lama-anytime   p03 and p13, 30 s
    paper          every fourth test problem of the paper's domains, at k = 1, 30 s
    public         `logistics_k2` on the folder given as DOMAIN, 3 s
    methods        the first of p13, p08 and p03 with a plan, and one more method each time, 10 s
    paper-methods  the same on the last two rollout problems of the paper's domains

Without RUN it prints the tables, and draws docs/figures/anytime.png.
"""

import sys
from pathlib import Path
from statistics import geometric_mean
from unittest.mock import patch

from anytime_report import METHODS, TIMES, report
from autoscale_tasks import DEVELOPMENT, domains, tasks
from policy_runs import outcome_of
from records import Records

from lightning_sketch import DATA
from lightning_sketch.experiments.evaluation.reference import references
from lightning_sketch.experiments.study.paper import DOMAINS
from lightning_sketch.improvement.improver import SHARES
from lightning_sketch.runtime.folders import problem_files

FIGURES = ["first_seconds", "first_cost", "optimal", *(f"cost_{x}" for x in TIMES)]


def measure(domain: Path, problem: Path, *options: object) -> list[object]:
    result = outcome_of(domain, problem, *options).result
    costs = [min((cost for at, cost in result.history if at <= x), default=None) for x in TIMES]
    return [*(result.history or [(None, None)])[0], int(result.optimal), *costs]


def ours(run: str, name: str, files: tuple[Path, Path], seconds: int, flags: list[object]) -> None:
    options = "--anytime", "--time-limit", seconds, *flags
    records.measure([run, name, files[1].stem], measure, *files, *options)


def add_methods(name: str, files: tuple[Path, Path], policy: list[object]) -> bool:
    """Improve the plan as it was found, with one more method each time. Whether there is one."""
    for number, method in enumerate(METHODS):
        later = dict.fromkeys(METHODS[number + 1 :], 0)
        with patch.dict(SHARES, later):  # the forked worker inherits the patch
            ours(f"up to {method}", name, files, 10, [*policy, "--no-eliminate"])
        rows = records.select(run=f"up to {METHODS[0]}", domain=name, problem=files[1].stem)
        if not rows[0]["first_cost"]:
            return False
    return True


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
            for task in tasks(root, [name], (13, 8, 3)):
                if add_methods(name, task.files, task.policy):
                    break
    elif run == "paper-methods":
        for name in names or DOMAINS:
            for file in problem_files([DATA / name / "rollout"])[-2:]:
                add_methods(name, (DATA / name / "domain.pddl", file), ["--ckpt", f"{name}_k1"])
    else:
        report(root, records)
