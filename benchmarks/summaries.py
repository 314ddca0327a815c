"""results/domains.csv has one row for each suite, variant, limit and domain.

It is worked out from the rows of the tasks. Some older runs kept only this summary, and theirs
stands until they are measured again.
"""

from collections import defaultdict
from statistics import fmean

from benchmarks.measures import Run, by_task, commits, solved, values
from benchmarks.rows import RESULTS, Row, read_rows
from benchmarks.suites import SUITES

DOMAINS_FILE = RESULTS / "domains.csv"
KEY = ["suite", "variant", "limit", "domain"]
SUMMARY_COLUMNS = [
    *KEY,
    "problems",
    "solved",
    "subgoals",  # the mean over the plans that have subgoals
    "length",  # the mean over all plans
    "over_reference_length",  # these two divide our total by the reference's
    "over_reference_cost",
    "commit",
]


def summaries() -> list[Row]:
    groups = defaultdict(list)
    for suite in SUITES:
        for row in read_rows(RESULTS / f"{suite}.csv"):
            groups[suite, row["variant"], row["limit"], row["domain"]].append(row)
    by_key = {tuple(row[column] for column in KEY): row for row in read_rows(DOMAINS_FILE)}
    for key, rows in groups.items():
        by_key[key] = dict(zip(KEY, key, strict=True)) | summary(by_task(rows))
    return [by_key[key] for key in sorted(by_key)]


def summary(run: Run) -> Row:
    plans = solved(run)
    by_subgoals = {task: row for task, row in plans.items() if row["found_by"] != "best-first"}
    return {
        "problems": str(len(run)),
        "solved": str(len(plans)),
        "subgoals": _mean(by_subgoals, "subgoals"),
        "length": _mean(plans, "length"),
        "over_reference_length": _over_reference(plans, "length"),
        "over_reference_cost": _over_reference(plans, "cost"),
        "commit": commits(run.values()),
    }


def _mean(plans: Run, column: str) -> str:
    known = values(plans, column).values()
    return f"{fmean(known):.1f}" if known else ""


def _over_reference(plans: Run, column: str) -> str:
    ours = values(plans, column)
    theirs = values(plans, f"reference_{column}")
    both = ours.keys() & theirs.keys()
    their_total = sum(theirs[task] for task in both)
    return f"{sum(ours[task] for task in both) / their_total:.3f}" if their_total else ""
