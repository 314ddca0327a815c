"""These tables set our runs on the paper's domains beside the paper's greedy runs."""

from collections.abc import Collection
from statistics import geometric_mean

from benchmarks.measures import commits
from benchmarks.rows import RESULTS, Row, read_rows, select
from benchmarks.summaries import summaries
from lightning_sketch.experiments.study.paper import FAILED_ROWS, ROWS
from lightning_sketch.experiments.study.tables import table

LEARNED = "learned-critic+greedy"
BUNDLED = "bundled+greedy"


def paper_totals() -> str:
    paper_solved = sum(row.cells["greedy"].solved for row in ROWS.values())
    lines = [["The paper, best of five seeds", f"{paper_solved} of 680", "1", "1", ""]]
    labels = {
        LEARNED: "Ours, with the paper's `learned` critic",
        BUNDLED: "Ours, the bundled policies",
    }
    for variant, label in labels.items():
        rows = _by_domain("paper", variant)
        lengths = _over_the_papers(rows, "_k1"), _over_the_papers(rows, "_k2")
        lines.append([label, coverage(rows.values()), *lengths, commits(rows.values())])
    return table(["Greedy runs", "Solved", "Length at k = 1", "At k = 2", "Commit"], lines)


def paper_rows() -> str:
    learned = _by_domain("paper", LEARNED)
    bundled = _by_domain("paper", BUNDLED)
    lines = []
    for name, paper in ROWS.items():
        cell = paper.cells["greedy"]
        theirs = f"{cell.solved} / {cell.subgoals} / {cell.length}"
        over_lama = f"{float(bundled[name]['over_reference_length']):.2f}"
        lines.append([f"`{name}`", theirs, _cell(learned[name]), _cell(bundled[name]), over_lama])
    header = ["Configuration", "The paper", "`learned` critic", "Bundled", "Over LAMA-first"]
    return table(header, lines)


def paper_network() -> str:
    fits = {(row["variant"], row["domain"]): row for row in read_rows(RESULTS / "paper.fits.csv")}
    lines = []
    for variant in "paper-network", "paper-network+decay":
        for name, row in _by_domain("paper", variant).items():
            fit = fits[variant, name]
            lines.append(
                [
                    f"`{name}`",
                    f"`{variant}`",
                    f"{row['solved']} of {row['problems']}",
                    f"{float(row['subgoals']):.0f} / {float(row['length']):.0f}",
                    f"{float(fit['best_ratio']):.2f} / {float(fit['late_ratio']):.2f}",
                    f"{float(fit['seconds']) / 60:.0f}",
                    row["commit"],
                ]
            )
    header = ["Configuration", "Variant", "Solved", "Subgoals / length", "L_V/L_V*: best / late"]
    return table([*header, "Minutes", "Commit"], lines)


def public_problems() -> str:
    rows = _by_domain("public", "bundled").values()
    ratios = [float(row["over_reference_length"]) for row in rows if row["over_reference_length"]]
    spread = f"{geometric_mean(ratios):.2f} ({min(ratios):.2f} to {max(ratios):.2f})"
    header = ["Policies", "Solved", "Length over LAMA-first's", "Commit"]
    return table(header, [[len(rows), coverage(rows), spread, commits(rows)]])


def learned_sketches() -> str:
    rows = _by_domain("paper", "sketch").values()
    header = ["Sketches", "Test problems solved by SIW_R", "Commit"]
    return table(header, [[len(rows), coverage(rows), commits(rows)]])


def coverage(rows: Collection[Row]) -> str:
    """It sums the summaries of several domains."""
    solved = sum(int(row["solved"]) for row in rows)
    problems = sum(int(row["problems"]) for row in rows)
    return f"{solved} of {problems}"


def _by_domain(suite: str, variant: str) -> dict[str, Row]:
    return {row["domain"]: row for row in select(summaries(), suite=suite, variant=variant)}


def _cell(row: Row) -> str:
    return f"{row['solved']} / {float(row['subgoals']):.1f} / {float(row['length']):.1f}"


def _over_the_papers(rows: dict[str, Row], suffix: str) -> str:
    """This is the geometric mean of our mean lengths over the paper's, at one width."""
    names = [name for name in rows if name.endswith(suffix) and name not in FAILED_ROWS]
    ratios = [float(rows[name]["length"]) / ROWS[name].cells["greedy"].length for name in names]
    return f"{geometric_mean(ratios):.2f}"
