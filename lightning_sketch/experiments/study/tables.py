"""The study's results as a Markdown page. A part that has not been run shows as a dash."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from statistics import geometric_mean
from typing import Any

from lightning_sketch.experiments.evaluation.results import Summary, read_csv, read_results
from lightning_sketch.experiments.study.paper import DOMAINS, ROWS, Cell
from lightning_sketch.policy.checkpoint import read_checkpoint
from lightning_sketch.runtime.files import DATA, PACKAGE, read_text

MISSING = "–"
ANYTIME = "lama-anytime.csv"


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
            self.steps = last["global_step"]

    def summary(self, mode: str, eliminated: bool = False) -> Summary | None:
        return _summary(self.folder / mode, eliminated)

    def default(self) -> Summary | None:
        return self.summary(self.config["solver"]["select"], self.config["solver"]["eliminate"])

    def training(self) -> list[str]:
        if not self.trained:
            return [MISSING] * 2
        return [f"{self.validation['ratio']:.2f}", str(self.steps)]


def results_page(out: Path) -> str:
    policies = {row: v for row in ROWS if (v := Variant(out / row / "policy")).trained}
    return read_text(PACKAGE / "study" / "results.md.in").format(
        totals=_totals(policies),
        policies=_policies(policies),
        lengths=_lengths(policies),
        greedy=_selection(policies, "greedy"),
        sample=_selection(policies, "sample"),
        learned=_learned(out),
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


def _totals(policies: dict[str, Variant]) -> str:
    tested = {row: summary for row, policy in policies.items() if (summary := policy.default())}
    return _solved(tested, "sample")


def _solved(tested: dict[str, Summary], mode: str) -> str:
    solved, problems = (sum(getattr(s, x) for s in tested.values()) for x in ("solved", "problems"))
    paper = sum(ROWS[row].cells[mode].solved for row in tested)
    way = "samples its subgoals" if mode == "sample" else "picks its subgoals greedily"
    return f"**{solved} of {problems}** problems are solved; the paper has {paper} where it {way}."


def _lengths(policies: dict[str, Variant]) -> str:
    rows, ratios = [], []
    for domain in DOMAINS:
        policy = policies.get(f"{domain}_k1")
        if policy and (summary := policy.default()) and summary.length:
            paper = ROWS[f"{domain}_k1"].cells["sample"].length
            ratios.append([summary.length / paper, summary.quality, _over_anytime(domain, policy)])
            rows.append([domain, f"{summary.length:.1f}", paper, *map(_ratio, ratios[-1])])
    means = (geometric_mean(x) if all(x) else None for x in zip(*ratios, strict=True))
    header = ["Domain", "Mean length", "The paper's", "Over the paper's", "Over LAMA-first's"]
    total = ["**Geometric mean**", "", "", *(f"**{_ratio(mean)}**" for mean in means)]
    return table([*header, "Over anytime LAMA's"], [*rows, total])


def _over_anytime(domain: str, policy: Variant) -> float | None:
    if not (path := DATA / domain / ANYTIME).exists():
        return None
    theirs = {Path(x["problem"]).name: int(x["length"]) for x in read_csv(path) if x["length"]}
    ours = read_results(policy.folder / policy.config["solver"]["select"] / "results.csv")
    both = [(x.length, theirs[x.problem]) for x in ours if x.length and x.problem in theirs]
    return sum(a for a, _ in both) / sum(b for _, b in both) if both else None


def _ratio(value: float | None) -> str:
    return MISSING if value is None else f"{value:.2f}"


def _policies(policies: dict[str, Variant]) -> str:
    header = ["Policy", "Critic", "Selection", "Solved", "Subgoals", "Length", "PQ", "L_V/L_V*"]
    header += ["Steps", "Paper (sampled)", "Paper's L_V/L_V*"]
    rows = [
        [f"`{row}`", policy.config["learning"]["critic"], policy.config["solver"]["select"]]
        + _figures(policy.default())
        + policy.training()
        + [str(ROWS[row].cells["sample"]), f"{ROWS[row].ratio:.2f}"]
        for row, policy in policies.items()
    ]
    return table(header, rows)


def _selection(policies: dict[str, Variant], select: str) -> str:
    rows = [
        [f"`{row}`", _cell(policy.summary(f"{select}-cycles")), ROWS[row].cells[f"{select}-cycles"]]
        + [_cell(policy.summary(select)), ROWS[row].cells[select]]
        for row, policy in policies.items()
    ]
    return table(["Policy", "No cycle prevention", "Paper", "Cycle prevention", "Paper"], rows)


def _learned(out: Path) -> str:
    rows, tested = [], {}
    for row, paper in ROWS.items():
        if summary := (policy := Variant(out / row / "learned")).summary("greedy"):
            tested[row], theirs = summary, [paper.cells["greedy"], f"{paper.ratio:.2f}"]
            rows.append([f"`{row}_learned`", *_figures(summary), *policy.training(), *theirs])
    header = ["Config", "Solved", "Subgoals", "Length", "PQ", "L_V/L_V*", "Steps"]
    figures = table([*header, "Paper (greedy)", "Paper's L_V/L_V*"], rows)
    return f"{_solved(tested, 'greedy')}\n\n{figures}"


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
                + [_cell(_summary(folder / "width-0" / "greedy")), Cell(*paper["width_0"])]
                + [_cell(_summary(folder / "siw")), _cell(_summary(folder / "sketch"))]
            )
    header = ["Domain", "LAMA-first: solved / length", "Paper's LAMA", "Width-0 policy"]
    return table([*header, "Paper's width 0", "Classic SIW", "Written sketch (not learned)"], rows)
