"""Two variants or commits are compared on the tasks that both were run on."""

from collections import Counter
from statistics import geometric_mean

from benchmarks.measures import Run, by_task, commits, ratios, solved, values
from benchmarks.rows import Row


def side(rows: list[Row], name: str) -> Run:
    """A side is named as VARIANT, VARIANT@COMMIT or @COMMIT."""
    variant, _, commit = name.partition("@")
    if variant:
        rows = [row for row in rows if row["variant"] == variant]
    if commit:
        rows = [row for row in rows if row["commit"] == commit]
    kinds = sorted({f"{row['variant']} in {row['limit']} s" for row in rows})
    if len(kinds) != 1:
        raise SystemExit(f"{name}: must name one variant and limit, and names {kinds or 'none'}")
    return by_task(rows)


def comparison(rows: list[Row], base_name: str, new_name: str) -> str:
    base = side(rows, base_name)
    new = side(rows, new_name)
    tasks = sorted(base.keys() & new.keys())
    base = {task: base[task] for task in tasks}
    new = {task: new[task] for task in tasks}
    lines = _coverage(base_name, base, new) + _coverage(new_name, new, base)
    for column in "seconds", "cost", "length":
        both = ratios(values(solved(new), column), values(solved(base), column))
        if both:
            mean = geometric_mean(both.values())
            lines.append(f"{column}: {mean:.3f} times {base_name}'s, on {len(both)} tasks")
    return "\n".join(lines)


def _coverage(name: str, run: Run, other: Run) -> list[str]:
    plans = solved(run)
    finders = Counter(row["found_by"] for row in plans.values())
    alone = sorted(plans.keys() - solved(other).keys())
    return [
        f"{name} ({commits(run.values())}) solves {len(plans)} of {len(run)}",
        f"  found by: {', '.join(f'{finder} {count}' for finder, count in finders.most_common())}",
        f"  total length: {sum(values(plans, 'length').values()):.0f}",
        f"  it alone solves: {', '.join(map('/'.join, alone)) or 'none'}",
    ]
