import re

from support import ROOT


def test_the_worked_example_gives_what_the_page_shows(cli, tmp_path, capsys):
    page = (ROOT / "docs/debugging.md").read_text()
    blocks = re.findall(r"^```\w*\n(.*?)^```", page, re.DOTALL | re.MULTILINE)
    domain, problem, solve, mending, plan, validate, code, printed = blocks

    def check(session):
        command, shown = session.split("\n", 1)
        code, out, err = cli(*command.split()[2:])
        assert (code, err + out) == (1, shown)

    (tmp_path / "domain.pddl").write_text(domain)
    (tmp_path / "problem.pddl").write_text(problem)
    check(solve)
    for old, new in re.findall(r"^-(.*)\n\+(.*)", mending, re.MULTILINE):
        problem = problem.replace(old, new)
    (tmp_path / "problem.pddl").write_text(problem)
    (tmp_path / "mine.plan").write_text(plan)
    check(validate)
    exec(code, {})
    assert capsys.readouterr().out == printed
