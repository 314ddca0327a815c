"""PDDL is read from inside a Markdown fence, as a language model or a web page gives it."""

import re

from lightning_sketch.pddl.grammar import COMMENT
from lightning_sketch.pddl.mistakes import has_header

_FENCE_OR_COMMENT = re.compile(rf"(?P<fence>(?:`{{3,}}|~{{3,}})(?:[ \t]*[\w\-]+)?)|{COMMENT}")


def unfenced(text: str) -> str:
    """Keep only the blocks that hold a definition, each on the lines where it was."""
    if "```" not in text and "~~~" not in text:
        return text
    blocks = []
    start = 0
    for found in _FENCE_OR_COMMENT.finditer(text):
        if found["fence"]:
            blocks.append(text[start : found.start()])
            start = found.end()
    blocks.append(text[start:])

    # Prose may quote a header. If no block is plainly a definition, the parser will say why.
    kept = set(filter(_is_definition, blocks)) or set(filter(has_header, blocks)) or set(blocks)
    return " ".join(block if block in kept else "\n" * block.count("\n") for block in blocks)


def _is_definition(block: str) -> bool:
    code = re.sub(COMMENT, " ", block).lstrip()
    return code.startswith("(") and has_header(code)
