"""The bundled policies on public problems: coverage_public.py FOLDER [NAME ...]

FOLDER holds either the paper's domains (<domain>/problems) or the IPC 2023 learning track's
(<domain>/testing/<level>). Each problem has 120 s, one core and 8 GB. Results that are already in
runs/public are reused.
"""

import subprocess
import sys
from pathlib import Path

from timing import PROGRAM

from lightning_sketch.evaluation.results import Row, Summary, read_results
from lightning_sketch.files import POLICIES, problem_files
from lightning_sketch.study.tables import table


def tested(name: str, folder: Path, problems: Path, reference: str) -> list[Row]:
    results = Path("runs/public", name, "results.csv")
    if not results.exists() or len(read_results(results)) < len(problem_files([problems])):
        command = [*PROGRAM, "test", "--ckpt", name, "--time-limit", "120", "--out", results.parent]
        command += ["--domain", folder / "domain.pddl", "--reference", folder / reference]
        subprocess.run([*command, "--problems", problems], check=True, stdout=subprocess.DEVNULL)
    return read_results(results)


def figures(rows: list[Row]) -> list[str]:
    summary, slowest = Summary.of(rows), max((row.seconds for row in rows if row.solved), default=0)
    quality = "–" if summary.quality is None else f"{summary.quality:.2f}"
    return [f"{summary.solved} of {summary.problems}", quality, f"{slowest:.1f}"]


def main(root: Path, names: list[str]) -> None:
    lines = []
    for name in names or sorted(path.stem for path in POLICIES.glob("*.ckpt")):
        folder = root / name.removeprefix("ipc23_").rpartition("_k")[0]
        if name.startswith("ipc23_") and (folder / "testing").is_dir():
            rows = tested(name, folder, folder / "testing", "reference.csv")
            for level in "easy", "medium", "hard":
                lines.append(
                    [f"`{name}`, {level}", *figures([r for r in rows if level in r.problem])]
                )
        elif not name.startswith("ipc23_") and (folder / "problems").is_dir():
            rows = tested(name, folder, folder / "problems", "lama-first.csv")
            lines.append([f"`{name}`", *figures(rows)])
    print(table(["Policy", "Solved", "Length over the reference's", "Slowest (s)"], lines))


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2:])
