"""The reporter works from rows alone, and runs no planner."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from benchmarks.comparison import comparison
from benchmarks.rows import read_rows, select


def main(argv: list[str] | None = None) -> None:
    parser = ArgumentParser(prog="python -m benchmarks.report", description=__doc__)
    commands = parser.add_subparsers(required=True)

    command = commands.add_parser("compare", help="compare two variants or commits")
    command.add_argument("base", help="VARIANT, VARIANT@COMMIT or @COMMIT")
    command.add_argument("new", help="the same")
    command.add_argument("rows", type=Path, nargs="+", help="files that the runner wrote")
    command.add_argument("--limit", help="take only the rows with this limit")
    command.set_defaults(run=compare)

    args = parser.parse_args(argv)
    args.run(args)


def compare(args: Namespace) -> None:
    rows = [row for file in args.rows for row in read_rows(file)]
    if args.limit:
        rows = select(rows, limit=args.limit)
    print(comparison(rows, args.base, args.new))


if __name__ == "__main__":
    main()
