"""Where the plans of `solve` and `improve` go, so that the best is never lost."""

import sys
from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from lightning_sketch.pddl.plans import format_plan
from lightning_sketch.runtime.errors import InputError
from lightning_sketch.runtime.outputs import PlanFile, check_outputs
from lightning_sketch.runtime.progress import say
from lightning_sketch.runtime.writing import is_stream
from lightning_sketch.solvers.result import Result
from lightning_sketch.solvers.trace import improvement


class PlanOutput:
    """A file gets each plan at once. A stream gets the last, however the `with` block ends."""

    def __init__(
        self, args: Namespace, others: Sequence[Path | None], inputs: Sequence[Any]
    ) -> None:
        self.is_stream = not args.plan or is_stream(args.plan)
        if args.keep_plans and self.is_stream:
            raise InputError("--keep-plans needs --plan FILE")
        self.file = PlanFile(args.plan, args.keep_plans) if args.plan else None
        check_outputs([*(self.file.files() if self.file else ()), *others], inputs)
        self.best, self._written = Result(None), Result(None).plan

    def set_aside(self) -> Path | None:
        return self.file.set_aside() if self.file else None

    def take(self, result: Result) -> None:
        self.best = result
        if not self.is_stream:
            self._write()

    def __enter__(self) -> "PlanOutput":
        return self

    def __exit__(self, kind: Any, *_: Any) -> None:
        self._write()
        if kind and self.best.history:
            say(improvement(self.best))

    def _write(self) -> None:
        if (plan := self.best.plan) is not None and plan is not self._written:
            (self.file or sys.stdout).write(format_plan(plan))
            self._written = plan
