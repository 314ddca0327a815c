from pathlib import Path

import pytest

from lightning_sketch.experiments.evaluation.reference import Reference, references
from lightning_sketch.runtime.errors import InputError

PROBLEMS = [Path("easy/a.pddl"), Path("easy/b, c.pddl")]


@pytest.mark.parametrize(
    "text",
    [
        'problem,length,cost\na.pddl,3,4.5\n"b, c.pddl",,\n',
        'The length of each problem\n\n"Cost","Problem","Length"\n"4.5","a",3\n-,"b, c",n/a',
        "sep=;\nproblem;length;cost;\neasy\\a.pddl;3,0;4,5;\n;;;\nb, c;;;\n",
        'problem\tlength\tcost\tnote\n# none\na\t3\t4.5\t"two\nlines"\nb, c\n',
        "problem | length | cost\na | 3 | 4.5\nb, c | | \n",
    ],
)
def test_dialects_give_the_same_figures(tmp_path, text):
    (tmp_path / "r.csv").write_text(text)
    found = references(PROBLEMS, tmp_path / "r.csv")
    assert found == {PROBLEMS[0]: Reference(3, 4.5), PROBLEMS[1]: Reference(None, None)}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name,steps\na,3", "r.csv: needs a header"),
        ("problem;length,cost\na;3,4", "r.csv:1: the header mixes"),
        ("Title\nproblem;length\na;1.234", "r.csv:3: length: '1.234' is ambiguous"),
        ("problem,length\na,3,5", "r.csv:2: has more columns"),
        ("problem,length\na,3\na,4", "r.csv:3: a has other figures"),
    ],
)
def test_a_doubtful_file_is_refused(tmp_path, text, message):
    (tmp_path / "r.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        references(PROBLEMS, tmp_path / "r.csv")
