from random import Random

import pytest

from lightning_sketch.runtime.errors import InputError
from lightning_sketch.runtime.files import read_text

WORDS = ["go", "b1", "c[1]", "x,y", "*a*", "<b+1>", "?x", "A_B", "=", "1.000:", "café", "Köln"]
OPENINGS = ["", "\t\t", ";;;;;;;;;;;;;;;;\n", "; -*- coding: latin-1 -*-\n", "; ===***===\n"]


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "latin-1"]
)
def test_a_text_that_is_short_or_no_prose_is_read_as_it_was_written(tmp_path, encoding):
    rng = Random(0)
    for _ in range(100):
        lines = [f"({' '.join(rng.choices(WORDS, k=3))})\n" for _ in range(rng.choice([1, 2, 200]))]
        text = rng.choice(OPENINGS) + "".join(lines)
        line_ending = rng.choice(["\n", "\r\n", "\r"])
        (tmp_path / "file").write_bytes(text.replace("\n", line_ending).encode(encoding))
        assert read_text(tmp_path / "file") == text


def test_a_binary_file_is_refused(tmp_path):
    (tmp_path / "file").write_bytes(b"PK\x03\x04" + bytes(16) + b"\xff\xd8")
    with pytest.raises(InputError, match="file: not a text file"):
        read_text(tmp_path / "file")
