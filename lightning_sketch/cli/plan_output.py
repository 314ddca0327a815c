"""Where the plans and traces of `solve` and `improve` go, so that the best is never lost."""

import json
import sys
from argparse import Namespace
from pathlib import Path

from lightning_sketch.cli.searches import input_files
from lightning_sketch.pddl.model import Problem
from lightning_sketch.runtime.errors import (
    GaveUp,
    InputError,
    Interrupted,
    OutOfRoom,
    TooManyActions,
)
from lightning_sketch.runtime.outputs import ResultFile, check_outputs
from lightning_sketch.runtime.progress import say
from lightning_sketch.solvers.result import Result
from lightning_sketch.solvers.trace import (
    cost_line,
    format_trace,
    improvement,
    plan_text,
    trace_data,
)


class PlanOutput:
    """The outputs of one command, as a context manager around its work.

    A file gets each result at once. A stream gets the last one, however the block ends. Only bad
    input before `begin` leaves the older files where they are.
    """

    def __init__(self, args: Namespace) -> None:
        trace_path: Path | None = getattr(args, "trace_json", None)
        self._plan_file = ResultFile(args.plan, args.keep_plans) if args.plan else None
        self._trace_file = ResultFile(trace_path) if trace_path else None
        self._shows_trace: bool = getattr(args, "trace", False)
        if args.keep_plans and not _is_plain(self._plan_file):
            raise InputError("--keep-plans needs --plan FILE")
        kept_policy: Path | None = getattr(args, "keep_policy", None)
        check_outputs([self._plan_file, self._trace_file, kept_policy], input_files(args))
        self.best = Result(None)
        self._has_begun = False
        self._has_metric = False
        self._plans_written = 0
        self._last_written: str | None = None

    def begin(self, problem: Problem) -> None:
        """Set the older files aside. Call it once the input is known to be good."""
        self._has_metric = problem.metric is not None
        self._set_aside()

    def _set_aside(self) -> None:
        for file in self._plan_file, self._trace_file:
            if file:
                file.set_aside()
        self._has_begun = True

    def take(self, result: Result) -> None:
        """Note the best result so far. One without a plan never takes the place of a plan."""
        if self.best.solved and not result.solved:
            return
        self.best = result
        if not self._has_begun:
            self._set_aside()
        if _is_plain(self._plan_file):
            self._write_plan()
        if _is_plain(self._trace_file):
            self._write_trace()

    def say_where_the_older_plan_is(self) -> None:
        if self._plan_file and self._plan_file.earlier:
            say(f"The older plan is now in {self._plan_file.earlier}")

    def __enter__(self) -> "PlanOutput":
        return self

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if not self._has_begun:
            if isinstance(error, InputError | OSError):
                return
            self._set_aside()
        if error and not self.best.solved:
            self.best = Result.gave_up(_cause(error))
        try:
            self._write_plan()
        finally:
            self._write_trace()
        if self._shows_trace and (self.best.solved or not error):
            sys.stderr.write(format_trace(self.best))
        elif error and self.best.history:
            say(improvement(self.best))
        if error:
            self.say_where_the_older_plan_is()

    def _write_plan(self) -> None:
        if not self.best.solved:
            return
        text = plan_text(self.best)
        if _is_plain(self._plan_file):
            text += cost_line(self.best, self._has_metric)
        if text == self._last_written:
            return
        if self._plan_file:
            self._plan_file.write(text, self._plans_written + 1)
        else:
            print(text, end="", flush=True)
        self._last_written = text
        self._plans_written += 1

    def _write_trace(self) -> None:
        if self._trace_file:
            self._trace_file.write(json.dumps(trace_data(self.best), indent=1) + "\n")


def _is_plain(file: ResultFile | None) -> bool:
    return file is not None and not file.is_stream


def _cause(error: BaseException) -> GaveUp:
    if isinstance(error, MemoryError):
        return OutOfRoom("out of memory")
    if isinstance(error, Interrupted | KeyboardInterrupt):
        return GaveUp("interrupted")
    return OutOfRoom(error) if isinstance(error, TooManyActions) else GaveUp(error)
