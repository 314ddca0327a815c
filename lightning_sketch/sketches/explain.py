"""`explain` reports what a policy's subgoals change, and how far they follow a sketch."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from lightning_sketch.pddl.model import Problem, show
from lightning_sketch.sketches.facts import Interpretation
from lightning_sketch.sketches.rules import Sketch
from lightning_sketch.sketches.termination import terminates, verdict
from lightning_sketch.solvers.result import Result, Subgoal

# With these the report fits on a screen.
SHOWN_VIOLATIONS = 3
SHOWN_PATTERNS = 8


@dataclass
class Explanation:
    """An explanation counts subgoal steps, before action elimination. `str` gives the report."""

    problems: int = 0
    solved: int = 0
    steps: int = 0
    predicates: Counter[str] = field(default_factory=Counter)  # "+at" adds one, "-at" deletes one
    patterns: Counter[str] = field(default_factory=Counter)  # all such changes of a step together
    rules: dict[str, int] = field(default_factory=dict)  # the steps that satisfy each
    violations: list[str] = field(default_factory=list)  # the steps that satisfy none
    sketch: Sketch | None = None

    @property
    def terminates(self) -> bool:
        """This is true if the sketch is proved to terminate."""
        return self.sketch is not None and terminates(self.sketch)

    @property
    def conformity(self) -> float:
        """Conformity is the share of steps that satisfy some rule."""
        return 1 - len(self.violations) / max(1, self.steps)

    def __str__(self) -> str:
        lines = [f"{self.solved} of {self.problems} problems solved, with {self.steps} subgoals."]
        lines += self._table(
            "Subgoals that add (+) or delete (-) an atom of each predicate",
            self.predicates.most_common(),
        )
        lines += self._table(
            "The commonest kinds of subgoal", self.patterns.most_common(SHOWN_PATTERNS)
        )
        if self.rules:
            counts = [*self.rules.items(), ("no rule", len(self.violations))]
            lines += self._table("Subgoals that satisfy each rule", counts)
        if self.violations:
            stride = max(1, len(self.violations) // SHOWN_VIOLATIONS)
            lines += ["", "Examples that satisfy no rule:"]
            lines += self.violations[::stride][:SHOWN_VIOLATIONS]
        if self.sketch:
            lines += ["", verdict(self.sketch)]
        return "\n".join(lines)

    def _table(self, title: str, counts: list[tuple[str, int]]) -> list[str]:
        steps = max(1, self.steps)
        rows = [f"{count / steps:8.1%} {count:6}  {name}" for name, count in counts]
        return ["", f"{title}:", *rows]


def explain(runs: Iterable[tuple[Problem, Result]], sketch: Sketch | None = None) -> Explanation:
    """Sum up runs, solved or not, and compare their subgoals with `sketch` if one is given."""
    report = Explanation(sketch=sketch)
    if sketch:
        report.rules = {rule.text: 0 for rule in sketch.rules}
    for problem, result in runs:
        report.problems += 1
        if result.solved:
            report.solved += 1
        report.steps += len(result.subgoals)
        for subgoal in result.subgoals:
            added = {f"+{atom[0]}" for atom in subgoal.added}
            deleted = {f"-{atom[0]}" for atom in subgoal.deleted}
            changes = sorted(added | deleted)
            report.predicates.update(changes)
            report.patterns[" ".join(changes)] += 1
        if sketch:
            _compare(report, sketch, problem, result.subgoals)
    return report


def _compare(
    report: Explanation, sketch: Sketch, problem: Problem, subgoals: list[Subgoal]
) -> None:
    """Count the rules that each subgoal of a run satisfies, and note those that satisfy none."""
    facts = Interpretation(sketch.domain, problem)
    after = sketch.values(facts)
    for number, subgoal in enumerate(subgoals, 1):
        before = after
        facts.apply(subgoal.added, subgoal.deleted)
        after = sketch.values(facts)
        rules = sketch.satisfied(before, after)
        for rule in rules:
            report.rules[rule.text] += 1
        if not rules:
            values = ", ".join(f"{name} {before[name]} -> {after[name]}" for name in before)
            report.violations.append(
                f"  {Path(problem.file).name}, subgoal {number}: {values}\n"
                f"    {' '.join(map(show, subgoal.actions))}"
            )
