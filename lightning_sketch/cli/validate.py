"""`validate` checks any planner's plan. It grounds nothing, and so needs no kernel."""

from argparse import Namespace

from lightning_sketch.cli import exit_codes
from lightning_sketch.config.settings import Config, Limits
from lightning_sketch.pddl.plan_files import read_plan_lines
from lightning_sketch.pddl.reader import read_domain, read_problem
from lightning_sketch.pddl.validation import judge, timed_actions
from lightning_sketch.runtime.errors import InputError
from lightning_sketch.runtime.progress import say, warn


def main(args: Namespace) -> int:
    limits = _limits(args.overrides)
    domain = read_domain(args.domain, limits)
    problem = read_problem(args.problem, domain, limits)
    warn(problem.warnings)
    lines = read_plan_lines(args.given, domain, limits.file_megabytes)
    if domain.durative and timed_actions(domain, lines) is None:
        say(
            f"warning: {args.given}: its lines are not of the form 0.000: (go a b) [12.000],"
            " so the actions are taken one after another, and then scheduled"
        )
    verdict = judge(domain, problem, lines)
    print(verdict)
    return exit_codes.DONE if verdict.valid else exit_codes.INVALID_PLAN


def _limits(overrides: list[str]) -> Limits:
    for setting in overrides:
        if not setting.startswith("limits."):
            raise InputError(f"{setting}: only limits.* can be set for validate")
    if not overrides:
        return Limits()
    from lightning_sketch.config.loading import override  # only now, for a quick start

    return override(Config(), overrides).limits
