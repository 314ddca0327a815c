"""The features of PDDL that are outside the fragment are refused by name.

The grammar accepts none of them, so they are looked for only in a text that does not parse.
"""

import re

_END = r"(?![^\s()])"
# What follows an opening parenthesis. A keyword before plain terms is an ordinary predicate.
_FORMS = {
    "non-deterministic effects": r"oneof(?=\s*\()",
    "probabilistic effects": r"probabilistic(?=\s+[\d./]+\s*\()",
    "preferences": r"preference(?=(?:\s+[\w\-]+)?\s*\()",
    "timed initial literals": r"at(?=\s+[\d.]+\s*\()",
}
_KEYWORDS = {
    "axioms in the form of PDDL 1.2": "axiom",
    "processes and events": "process|event",
    "trajectory constraints": "constraints|safety",
    "sensing actions, as in contingent planning,": "observe|observation|sensor|sense",
    "task hierarchies, as in HTN planning,": "task|method|htn|expansion",
    "agents, as in multi-agent planning,": "agent|private",
    "rewards, as in probabilistic planning,": "goal-reward|horizon|discount",
    "these parts of PDDL 1.2": "vars|timeless|extends|domain-variables|situation",
}
_ADVICE = {
    ":axiom": "; write (:derived (p ?x) CONDITION), with its :implies first and then its :context",
    ":vars": "; list those variables under :parameters",
    ":timeless": "; list those atoms in the problem's :init",
}
_PATTERNS = {name: rf"\(\s*({form})" for name, form in _FORMS.items()}
_PATTERNS |= {name: rf"(?<![^\s()])(:(?:{words})){_END}" for name, words in _KEYWORDS.items()}
# A requirement may name a feature that the file does not use, so the list of them is passed over.
_FEATURE = re.compile("|".join([r"\(\s*:requirements[^()]*", *_PATTERNS.values()]))


def first_unsupported(text: str) -> tuple[int, str] | None:
    """Return where the text first uses such a feature, and the message that names it."""
    features = dict(enumerate(_PATTERNS, 1))  # Each pattern has one group.
    for found in _FEATURE.finditer(text):
        group = found.lastindex
        if group is not None:
            word = found[group]
            cause = f"{features[group]} ('{word}') are not supported"
            return found.start(group), cause + _ADVICE.get(word, "")
    return None
