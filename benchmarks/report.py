"""The reporter works from rows alone, and runs no planner."""

import re
from argparse import ArgumentParser, Namespace
from pathlib import Path

from benchmarks import (
    autoscale_tables,
    competition_tables,
    cores,
    numeric_tables,
    paper_tables,
    replanning,
)
from benchmarks.checkout import HOME
from benchmarks.comparison import comparison
from benchmarks.rows import read_rows, replace_rows, select
from benchmarks.summaries import DOMAINS_FILE, SUMMARY_COLUMNS, summaries
from lightning_sketch.experiments.study.figures import save

PAGES = [HOME / "README.md", *sorted((HOME / "docs").glob("*.md"))]
# A page names a table in a comment on the line above it, by its function's name.
MARKED_TABLE = re.compile(r"<!-- table: (\w+) -->\n(?:\|.*\n)*")
TABLES = [
    paper_tables.paper_totals,
    paper_tables.paper_rows,
    paper_tables.paper_network,
    paper_tables.public_problems,
    paper_tables.learned_sketches,
    autoscale_tables.autoscale_training,
    cores.two_cores,
    competition_tables.learning_track,
    competition_tables.adl_domains,
    numeric_tables.numeric_track,
    numeric_tables.numeric_learning,
    numeric_tables.durative_domains,
    replanning.replanning,
]
TABLES_WITH_PUBLISHED_FIGURES = [autoscale_tables.autoscale_totals, autoscale_tables.anytime_costs]


def main(argv: list[str] | None = None) -> None:
    parser = ArgumentParser(prog="python -m benchmarks.report", description=__doc__)
    commands = parser.add_subparsers(required=True)

    for run in show, update:
        command = commands.add_parser(run.__name__, help=run.__doc__)
        command.add_argument(
            "--autoscale", type=Path, metavar="DIR", help="for the tables with published figures"
        )
        command.set_defaults(run=run)

    command = commands.add_parser("compare", help=compare.__doc__)
    command.add_argument("base", help="VARIANT, VARIANT@COMMIT or @COMMIT")
    command.add_argument("new", help="the same")
    command.add_argument("rows", type=Path, nargs="+", help="files that the runner wrote")
    command.add_argument("--limit", help="take only the rows with this limit")
    command.set_defaults(run=compare)

    args = parser.parse_args(argv)
    args.run(args)


def show(args: Namespace) -> None:
    """This prints the tables of the docs."""
    for name, text in tables(args.autoscale).items():
        print(marked(name, text))


def update(args: Namespace) -> None:
    """This writes the tables into the docs, draws their picture, and rewrites domains.csv."""
    texts = tables(args.autoscale)
    for page in PAGES:
        page.write_text(with_tables(page.read_text(), texts))
    save(autoscale_tables.autoscale_figure(), HOME / "docs/figures/autoscale.png")
    replace_rows(DOMAINS_FILE, SUMMARY_COLUMNS, summaries())


def compare(args: Namespace) -> None:
    """This compares two variants or commits."""
    rows = [row for file in args.rows for row in read_rows(file)]
    if args.limit:
        rows = select(rows, limit=args.limit)
    print(comparison(rows, args.base, args.new))


def tables(autoscale: Path | None = None) -> dict[str, str]:
    texts = {make.__name__: make() for make in TABLES}
    if autoscale:
        texts |= {make.__name__: make(autoscale) for make in TABLES_WITH_PUBLISHED_FIGURES}
    return texts


def marked(name: str, text: str) -> str:
    return f"<!-- table: {name} -->\n{text}\n"


def with_tables(page: str, texts: dict[str, str]) -> str:
    """A table that is not among `texts` stays as it is."""

    def current(match: re.Match[str]) -> str:
        name = match[1]
        return marked(name, texts[name]) if name in texts else match[0]

    return MARKED_TABLE.sub(current, page)


if __name__ == "__main__":
    main()
