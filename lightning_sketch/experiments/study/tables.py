"""The study's results are laid out as a Markdown page. A part that has not been run is a dash."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from statistics import fmean, geometric_mean
from typing import Any

from lightning_sketch.experiments.evaluation.results import Summary, read_csv, read_results
from lightning_sketch.experiments.study.paper import DOMAINS, FAILED_ROWS, ROWS, Cell
from lightning_sketch.policy.checkpoint import read_checkpoint
from lightning_sketch.runtime.files import DATA, read_text

TEMPLATE = Path(__file__).with_name("results.md.in")
MISSING = "–"
FIGURES = ["Solved", "Subgoals", "Length", "PQ"]
TRAINING = ["L_V/L_V*", "Steps"]
PAPER = ["Paper (greedy)", "Paper's L_V/L_V*"]


def table(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


class TrainedPolicy:
    """A trained policy of the study has a folder, which also holds a test for each mode."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        best = read_checkpoint(folder / "best.ckpt")
        self.config = best["config"]
        self.selection = self.config["solver"]["select"]
        self.ratio = best["validation"]["ratio"]
        self.steps = read_checkpoint(folder / "last.ckpt")["global_step"]

    def tested(self, mode: str, eliminated: bool = False) -> Summary | None:
        return _summary(self.folder / mode, eliminated)

    def tested_with_its_defaults(self) -> Summary | None:
        return self.tested(self.selection, self.config["solver"]["eliminate"])


Policies = dict[str, TrainedPolicy]  # by the paper's row


def results_page(out: Path) -> str:
    policies = _trained(out, "policy")
    return read_text(TEMPLATE).format(
        learned=_learned(_trained(out, "learned")),
        policies=_policies(policies),
        lengths=_lengths(policies),
        greedy=_selection(policies, "greedy"),
        sample=_selection(policies, "sample"),
        short_plans=_short_plans(policies),
        baselines=_baselines(out),
    )


def _trained(out: Path, variant: str) -> Policies:
    folders = {row: out / row / variant for row in ROWS}
    return {
        row: TrainedPolicy(folder)
        for row, folder in folders.items()
        if (folder / "best.ckpt").exists()
    }


def _learned(policies: Policies) -> str:
    tests = {row: policy.tested("greedy") for row, policy in policies.items()}
    lines = [
        [f"`{row}_learned`", *_beside_the_paper(row, policy, tests[row])]
        for row, policy in policies.items()
    ]
    header = ["Config", *FIGURES, *TRAINING, *PAPER]
    return f"{_total(tests)}\n\n{table(header, lines)}"


def _policies(policies: Policies) -> str:
    tests = {row: policy.tested_with_its_defaults() for row, policy in policies.items()}
    lines = []
    for row, policy in policies.items():
        critic = policy.config["learning"]["critic"]
        figures = _beside_the_paper(row, policy, tests[row])
        lines.append([f"`{row}`", critic, policy.selection, *figures])
    header = ["Policy", "Critic", "Selection", *FIGURES, *TRAINING, *PAPER]
    return f"{_total(tests)}\n\n{table(header, lines)}"


def _beside_the_paper(row: str, policy: TrainedPolicy, test: Summary | None) -> list[object]:
    paper = ROWS[row]
    training = _number(policy.ratio), policy.steps
    return [*_figures(test), *training, paper.cells["greedy"], _number(paper.ratio)]


def _total(tests: dict[str, Summary | None]) -> str:
    done = {row: test for row, test in tests.items() if test}
    solved = sum(test.solved for test in done.values())
    problems = sum(test.problems for test in done.values())
    paper = sum(ROWS[row].cells["greedy"].solved for row in done)
    return f"**{solved} of {problems}** problems are solved; the paper's greedy runs solve {paper}."


def _lengths(policies: Policies) -> str:
    lines = []
    ratio_rows = []
    for domain in DOMAINS:
        row = f"{domain}_k1"
        test = policies[row].tested_with_its_defaults() if row in policies else None
        if test is None or test.length is None:
            continue
        paper = ROWS[row].cells["greedy"].length
        over_the_paper = None if row in FAILED_ROWS else test.length / paper
        ratios = over_the_paper, test.quality, _over_anytime_lama(domain, policies[row])
        ratio_rows.append(ratios)
        lines.append([domain, _number(test.length, 1), paper, *map(_number, ratios)])
    means = [_mean_of_known(column) for column in zip(*ratio_rows, strict=True)]
    lines.append(["**Geometric mean**", "", "", *means])
    header = ["Domain", "Mean length", "The paper's", "Over the paper's", "Over LAMA-first's"]
    return table([*header, "Over anytime LAMA's"], lines)


def _over_anytime_lama(domain: str, policy: TrainedPolicy) -> float | None:
    """The ratio is of total lengths, on the problems that both solve."""
    lama = read_csv(DATA / domain / "lama-anytime.csv")
    theirs = {Path(line["problem"]).name: int(line["length"]) for line in lama if line["length"]}
    results = read_results(policy.folder / policy.selection / "results.csv")
    ours = {result.problem: result.length for result in results if result.length}
    both = ours.keys() & theirs.keys()
    if not both:
        return None
    return sum(ours[name] for name in both) / sum(theirs[name] for name in both)


def _selection(policies: Policies, selection: str) -> str:
    lines = []
    for row, policy in policies.items():
        line: list[object] = [f"`{row}`"]
        for mode in f"{selection}-cycles", selection:
            line += [_cell(policy.tested(mode)), ROWS[row].cells[mode]]
        lines.append(line)
    return table(["Policy", "No cycle prevention", "Paper", "Cycle prevention", "Paper"], lines)


def _short_plans(policies: Policies) -> str:
    lines = []
    for row, policy in policies.items():
        if policy.config["width"] != 1:
            continue
        action_cost = policy.config["learning"]["action_cost"]
        if action_cost:
            plain = _quality(_summary(policy.folder.parent / "no-jump-cost" / "greedy"))
            with_jump_cost = f"{_quality(policy.tested('greedy'))} at {action_cost:g}"
        else:
            plain = _quality(policy.tested("greedy"))
            with_jump_cost = "not used"
        nearest = _quality(policy.tested("nearest"))
        eliminated = _quality(policy.tested("greedy", eliminated=True))
        both = _quality(policy.tested("nearest", eliminated=True))
        lines.append([f"`{row}`", plain, with_jump_cost, nearest, eliminated, both])
    header = ["Policy", "Plain", "Jump cost", "and nearest", "and elimination", "and both"]
    return table(header, lines)


def _baselines(out: Path) -> str:
    lines = []
    for domain, paper in DOMAINS.items():
        folder = out / f"{domain}_k1"
        siw_results = folder / "siw" / "results.csv"
        if not siw_results.exists():
            continue
        lama = [row.reference_length for row in read_results(siw_results) if row.reference_length]
        lama_cell = f"{len(lama)} / {fmean(lama):.1f}" if lama else MISSING
        width_0 = _cell(_summary(folder / "width-0" / "greedy"))
        siw = _cell(_summary(folder / "siw"))
        sketch = _cell(_summary(folder / "sketch"))
        lines.append([domain, lama_cell, paper.lama, width_0, Cell(*paper.width_0), siw, sketch])
    header = ["Domain", "LAMA-first: solved / length", "Paper's LAMA", "Width-0 policy"]
    return table([*header, "Paper's width 0", "Classic SIW", "Written sketch (not learned)"], lines)


def _summary(folder: Path, eliminated: bool = False) -> Summary | None:
    path = folder / "results.csv"
    return Summary.of(read_results(path), eliminated) if path.exists() else None


def _figures(test: Summary | None) -> list[str]:
    if test is None:
        return [MISSING] * len(FIGURES)
    means = _number(test.subgoals, 1), _number(test.length, 1)
    return [str(test.solved), *means, _number(test.quality)]


def _cell(test: Summary | None) -> str:
    return " / ".join(_figures(test)) if test else MISSING


def _quality(test: Summary | None) -> str:
    if test is None:
        return MISSING
    if test.solved < test.problems:
        return f"{_number(test.quality)} ({test.solved} solved)"
    return _number(test.quality)


def _mean_of_known(ratios: Iterable[float | None]) -> str:
    known = [ratio for ratio in ratios if ratio]
    return f"**{geometric_mean(known):.2f}**" if known else MISSING


def _number(value: float | None, decimals: int = 2) -> str:
    return MISSING if value is None else f"{value:.{decimals}f}"
