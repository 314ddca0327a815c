"""The study's results as a Markdown page. A part that has not been run shows as a dash."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from statistics import geometric_mean
from typing import Any

from lightning_sketch.evaluation.results import Summary, read_results
from lightning_sketch.files import PACKAGE, read_text
from lightning_sketch.policy.checkpoint import read_checkpoint
from lightning_sketch.study.paper import DOMAINS, ROWS

MISSING = "–"


def table(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


class Variant:
    """A trained policy of the study, with its tests."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.trained = folder, (folder / "best.ckpt").exists()
        if self.trained:
            best, last = (read_checkpoint(folder / f"{name}.ckpt") for name in ("best", "last"))
            self.config, self.validation = best["config"], best["validation"]
            self.seconds = last["callbacks"]["Validate"]["seconds"]

    def summary(self, mode: str, eliminated: bool = False) -> Summary | None:
        return _summary(self.folder / mode, eliminated)

    def default(self) -> Summary | None:
        return self.summary(self.config["solver"]["select"], self.config["solver"]["eliminate"])

    def training(self) -> list[str]:
        if not self.trained:
            return [MISSING] * 2
        return [f"{self.validation['ratio']:.2f}", f"{self.seconds:.0f}"]


def results_page(out: Path) -> str:
    policies = {row: v for row in ROWS if (v := Variant(out / row / "policy")).trained}
    return read_text(PACKAGE / "study" / "results.md.in").format(
        totals=_totals(policies),
        policies=_policies(policies),
        greedy=_selection(policies, "greedy"),
        sample=_selection(policies, "sample"),
        learned=_learned(out, policies),
        short_plans=_short_plans(out, policies),
        baselines=_baselines(out, policies),
    )


def _summary(folder: Path, eliminated: bool = False) -> Summary | None:
    path = folder / "results.csv"
    return Summary.of(read_results(path), eliminated) if path.exists() else None


def _figures(summary: Summary | None) -> list[str]:
    if summary is None:
        return [MISSING] * 4
    means = (summary.subgoals, ".1f"), (summary.length, ".1f"), (summary.quality, ".2f")
    return [str(summary.solved), *(MISSING if x is None else format(x, form) for x, form in means)]


def _cell(summary: Summary | None) -> str:
    return " / ".join(_figures(summary)) if summary else MISSING


def _paper_cell(cell: list[float]) -> str:
    return "{} / {} / {} / {:.2f}".format(*cell)


def _totals(policies: dict[str, Variant]) -> str:
    tested = {row: summary for row, policy in policies.items() if (summary := policy.default())}
    solved, problems = (sum(getattr(s, x) for s in tested.values()) for x in ("solved", "problems"))
    paper = sum(ROWS[row]["sample"][1][0] for row in tested)
    text = f"**{solved} of {problems}** problems are solved; the paper has {paper}."
    if qualities := [s.quality for row, s in tested.items() if row.endswith("_k1") and s.quality]:
        text += (
            f" At k = 1, PQ is **{geometric_mean(qualities):.2f}** on the geometric\nmean of"
            f" {len(qualities)} domains, and {max(qualities):.2f} at worst."
        )
    return text


def _policies(policies: dict[str, Variant]) -> str:
    header = ["Policy", "Critic", "Selection", "Solved", "Subgoals", "Length", "PQ", "L_V/L_V*"]
    header += ["Training (s)", "Paper (sampled)", "Paper's L_V/L_V*"]
    rows = [
        [f"`{row}`", policy.config["learning"]["critic"], policy.config["solver"]["select"]]
        + _figures(policy.default())
        + policy.training()
        + [_paper_cell(ROWS[row]["sample"][1]), f"{ROWS[row]['ratio']:.2f}"]
        for row, policy in policies.items()
    ]
    return table(header, rows)


def _selection(policies: dict[str, Variant], select: str) -> str:
    rows = [
        [f"`{row}`", _cell(policy.summary(f"{select}-cycles")), _paper_cell(ROWS[row][select][0])]
        + [_cell(policy.summary(select)), _paper_cell(ROWS[row][select][1])]
        for row, policy in policies.items()
    ]
    return table(["Policy", "No cycle prevention", "Paper", "Cycle prevention", "Paper"], rows)


def _learned(out: Path, policies: dict[str, Variant]) -> str:
    rows = []
    for row, policy in policies.items():
        if policy.config["learning"]["critic"] != "learned":
            policy = Variant(out / row / "learned")
        paper = _paper_cell(ROWS[row]["greedy"][1]), f"{ROWS[row]['ratio']:.2f}"
        rows.append([f"`{row}`", *_figures(policy.summary("greedy")), *policy.training(), *paper])
    header = ["Row", "Solved", "Subgoals", "Length", "PQ", "L_V/L_V*", "Training (s)"]
    return table([*header, "Paper (greedy)", "Paper's L_V/L_V*"], rows)


def _short_plans(out: Path, policies: dict[str, Variant]) -> str:
    def quality(summary: Summary | None) -> str:
        lost = summary and summary.solved < summary.problems
        return _figures(summary)[3] + (f" ({summary.solved} solved)" if summary and lost else "")

    rows = []
    for row, policy in policies.items():
        if policy.config["width"] == 1:
            cost, greedy = policy.config["learning"]["action_cost"], policy.summary("greedy")
            plain = _summary(out / row / "no-jump-cost" / "greedy") if cost else greedy
            rows.append(
                [
                    f"`{row}`",
                    quality(plain),
                    f"{quality(greedy)} at {cost:g}" if cost else "not used",
                ]
                + [quality(policy.summary("nearest")), quality(policy.summary("greedy", True))]
                + [quality(policy.summary("nearest", True))]
            )
    header = ["Policy", "Plain", "Jump cost", "and nearest", "and elimination", "and both"]
    return table(header, rows)


def _baselines(out: Path, policies: dict[str, Variant]) -> str:
    rows = []
    for domain, paper in DOMAINS.items():
        folder = out / f"{domain}_k1"
        if folder.name in policies and (folder / "siw" / "results.csv").exists():
            lama = [
                n for r in read_results(folder / "siw" / "results.csv") if (n := r.reference_length)
            ]
            rows.append(
                [domain, f"{len(lama)} / {sum(lama) / max(1, len(lama)):.1f}", paper["lama"]]
                + [_cell(_summary(folder / "width-0" / "greedy")), _paper_cell(paper["width_0"])]
                + [_cell(_summary(folder / "siw")), _cell(_summary(folder / "sketch"))]
            )
    header = ["Domain", "LAMA-first: solved / length", "Paper's LAMA", "Width-0 policy"]
    return table([*header, "Paper's width 0", "Classic SIW", "Written sketch (not learned)"], rows)
