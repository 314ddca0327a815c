"""What a policy's subgoals change, and how far they follow a sketch."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from lightning_sketch.pddl.model import Problem, show
from lightning_sketch.sketches.facts import Facts
from lightning_sketch.sketches.rules import Sketch
from lightning_sketch.sketches.termination import terminates, verdict
from lightning_sketch.solvers.result import Result, Subgoal

EXAMPLES = 3
PATTERNS = 8


@dataclass
class Explanation:
    """Counts of subgoal steps, before action elimination. `str` gives the report."""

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
        """Whether the sketch is proved to terminate."""
        return self.sketch is not None and terminates(self.sketch)

    @property
    def conformity(self) -> float:
        """The share of steps that satisfy some rule."""
        return 1 - len(self.violations) / max(1, self.steps)

    def __str__(self) -> str:
        lines = [f"{self.solved} of {self.problems} problems solved, with {self.steps} subgoals."]
        predicates = self.predicates.most_common()
        sections = {
            "Subgoals that add (+) or delete (-) an atom of each predicate": predicates,
            "The commonest kinds of subgoal": self.patterns.most_common(PATTERNS),
        }
        if self.rules:
            rules = [*self.rules.items(), ("no rule", len(self.violations))]
            sections["Subgoals that satisfy each rule"] = rules
        for title, counts in sections.items():
            lines += ["", f"{title}:"]
            lines += [f"{n / max(1, self.steps):8.1%} {n:6}  {name}" for name, n in counts]
        if self.violations:
            spread = self.violations[:: max(1, len(self.violations) // EXAMPLES)]
            lines += ["", "Examples that satisfy no rule:", *spread[:EXAMPLES]]
        return "\n".join(lines + (["", verdict(self.sketch)] if self.sketch else []))


def explain(runs: Iterable[tuple[Problem, Result]], sketch: Sketch | None = None) -> Explanation:
    """Sum up runs, solved or not, and compare their subgoals with `sketch` if one is given."""
    report = Explanation(rules={rule.text: 0 for rule in sketch.rules} if sketch else {})
    report.sketch = sketch
    for problem, result in runs:
        report.problems += 1
        report.solved += result.solved
        report.steps += len(result.subgoals)
        for subgoal in result.subgoals:
            changed = {f"+{a[0]}" for a in subgoal.added} | {f"-{a[0]}" for a in subgoal.deleted}
            report.predicates.update(sorted(changed))
            report.patterns[" ".join(sorted(changed))] += 1
        if sketch:
            _compare(report, sketch, problem, result.subgoals)
    return report


def _compare(
    report: Explanation, sketch: Sketch, problem: Problem, subgoals: list[Subgoal]
) -> None:
    facts = Facts(sketch.domain, problem)
    after = sketch.values(facts)
    for number, subgoal in enumerate(subgoals, 1):
        facts.apply(subgoal.added, subgoal.deleted)
        before, after = after, sketch.values(facts)
        rules = sketch.satisfied(before, after)
        for rule in rules:
            report.rules[rule.text] += 1
        if not rules:
            values = ", ".join(f"{name} {before[name]} -> {after[name]}" for name in before)
            report.violations.append(
                f"  {Path(problem.file).name}, subgoal {number}: {values}\n"
                f"    {' '.join(map(show, subgoal.actions))}"
            )
