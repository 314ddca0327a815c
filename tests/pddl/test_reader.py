import codecs
import re
from dataclasses import replace
from random import Random

import pytest
from support import SHARED, files_of, needs_shared, write_task

from lightning_sketch.config.settings import Limits
from lightning_sketch.pddl.plans import InvalidPlan, check_plan
from lightning_sketch.planner.solving import bfs, siw
from lightning_sketch.runtime.errors import InputError
from lightning_sketch.tasks.loading import load_task
from lightning_sketch.tasks.plans import ground_plan, plan_rows

DOMAIN = """; Café deliveries
(define (domain post)
  (:requirements :strips :typing)
  (:types letter parcel - item town)
  (:constants depot - town)
  (:predicates (at ?i - item ?t - town) (road ?a ?b - town) (open))
  (:action send
    :parameters (?i - item ?a ?b - town)
    :precondition (and (at ?i ?a) (road ?a ?b))
    :effect (and (at ?i ?b) (not (at ?i ?a)))))
"""
PROBLEM = """(define (problem monday) (:domain post)
  (:objects card - letter box - parcel hill vale - town)
  (:init (at card depot) (at box hill)
         (road depot hill) (road hill vale))
  (:goal (and (at card vale))))
"""
PLAN = [("send", "card", "depot", "hill"), ("send", "card", "hill", "vale")]
NEEDS, EFFECT, GOAL = "(and (at ?i ?a) (road ?a ?b))", "(at ?i ?b)", "(and (at card vale))"
METRIC = f"{GOAL})", f"{GOAL}) (:metric minimize (total-cost))"


def edited(folder, *edits):
    texts = [DOMAIN, PROBLEM]
    for old, new in zip(edits[::2], edits[1::2], strict=True):
        assert any(old in text for text in texts)
        texts = [text.replace(old, new) for text in texts]
    return load_task(*write_task(folder, *texts))


@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: text.encode("utf-16-le"),
        lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
        lambda text: text.encode("latin-1"),
        lambda text: text.replace("\n", "\r\n").encode(),
        lambda text: text.replace("\n", "\r").encode(),
        lambda text: text.upper().encode(),
        lambda text: f"```pddl\n{text}```".encode(),
        lambda text: (
            f"1) My (define (domain x)):\n~~~\n{text}~~~\nA plan:\n```\n(go)\n```".encode()
        ),
        lambda text: text.replace(" ", "\t\N{NO-BREAK SPACE}").encode(),
    ],
)
def test_ways_of_saving_give_the_same_model(tmp_path, save):
    clean = edited(tmp_path)
    paths = tmp_path / "mon café.pddl", tmp_path / "my problem.PDDL"
    for path, text in zip(paths, (DOMAIN, PROBLEM), strict=True):
        path.write_bytes(save(text))
    task = load_task(*paths)
    assert replace(task.domain, file="") == replace(clean.domain, file="")
    assert replace(task.problem, file="") == replace(clean.problem, file="")


@pytest.mark.parametrize(
    "edits",
    [
        ("(:requirements :strips :typing)", ""),
        (":strips :typing", ""),
        (":strips :typing", ":adl :durative-actions :fluents :no-such-thing"),
        ("(:action", "(:functions) (:constants) (:types) (:predicates) (:action"),
        (
            "(:types letter parcel - item town)",
            "",
            "(:action",
            "(:types letter parcel - item town) (:action",
        ),
        ("item town)", "item item town - object)"),
        ("(?i - item ?a", "(?i - (either letter parcel) ?a"),
        ("card - letter", "card - (either letter parcel)"),
        ("(at ?i - item ?t - town)", "(at ?x ?x)"),
        (NEEDS, "(and (and (at ?i ?a)) () (and) (not (not (road ?a ?b))) (not (= ?a ?b)))"),
        (EFFECT, "(and (at ?i ?b) (and))"),
        ("road", "exists"),
        ("road", "increase"),
        ("(at ", "(assign "),
        ("town", "domain"),
        ("box", "42"),
        *(("box", name) for name in ("b@x", "*box*", "<b+1>", "$b", "b/c", "b[1]", "b'", "1e5")),
        *(("road", name) for name in ("@road", "road!", "<road>", "a:road")),
        ("?a", "?@a.1"),
        ("box -", "bôx -", "box h", "bo\N{COMBINING CIRCUMFLEX ACCENT}x h"),
        ("(define", '(in-package "PDDL") #| a (long\ncomment |# (define'),
        (f"{GOAL})", f"{GOAL}) (:length (:serial 2))"),
        ("(road hill vale)", "(road ; (road vale depot)\n hill #| (dale) |# vale)"),
        (GOAL, "(and ; (open)\n (at card #| |# vale) #| (open) |#)"),
        (GOAL, "(and (at card #|x|# vale))"),
        (NEEDS, f"(or; (open)\n {NEEDS})"),
        ("(:init", "(:init (= hill hill) (not (= hill vale)) ()"),
        ("(:init", "(:init (= total-cost 0) (= (total-cost) 0.0)"),
        ("(:init", "(:init (and", "(road hill vale))", "(road hill vale)))"),
        (PROBLEM, DOMAIN + PROBLEM),
        (NEEDS, "(and (at ?i ?a) (road ?a ?b) (road hill vale))"),  # only the problem declares them
        ("(road hill vale)", "(road hill vale) (road hill vale) (not (open))"),
        (GOAL, "(and (at card vale) (road hill vale) (not (road vale hill)) (= hill hill))"),
    ],
)
def test_ways_of_writing_give_the_same_plan(tmp_path, edits):
    assert bfs(edited(tmp_path, *edits)).plan == PLAN


@pytest.mark.parametrize(
    ("edits", "length"),
    [
        ((NEEDS, "()"), 1),
        ((f":precondition {NEEDS}", ""), 1),
        ((NEEDS, "(and (at ?i ?a) (open))"), None),
        ((NEEDS, "(and (at ?i ?a) (not (road ?a ?b)))"), 1),
        ((NEEDS, "(and (at ?i ?a) (= ?b depot))"), None),
        ((GOAL, "(at card depot)"), 0),
        ((GOAL, "()"), 0),
        ((GOAL, "(and (at card vale) (not (at box hill)))"), 3),
        ((GOAL, "(and (at card vale) (road vale hill))"), None),
        ((GOAL, "(and (at card vale) (not (= hill hill)))"), None),
        (("(?i - item ?a", "(?i - parcel ?a"), None),
        # An atom that is both added and deleted stays true, also when two parameters coincide.
        ((EFFECT, "(at ?i ?b) (at ?i ?a)", GOAL, "(and (at card vale) (at card depot))"), 2),
        (
            (
                EFFECT,
                "(at ?i ?b) (open)",
                NEEDS,
                "(at ?i ?a)",
                GOAL,
                "(and (open) (at card depot) (at box hill))",
            ),
            1,
        ),
    ],
)
def test_semantics(tmp_path, edits, length):
    result = bfs(edited(tmp_path, *edits))
    assert (len(result.plan) if result.solved else None) == length


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("(:action", "(:axiom :implies (open)) (:action", "domain.pddl:7: axioms in the form of"),
        ("(at box hill)", "(at 10 (open))", "problem.pddl:3: timed initial literals"),
        ("(road ?a ?b))", "(rail ?a ?b))", "domain.pddl:9: undeclared predicate 'rail'"),
        ("(road ?a ?b))", "(road ?a ?c))", "domain.pddl:9: undeclared variable '?c'"),
        ("(road ?a ?b))", "(road ?a dale))", "domain.pddl:9: undeclared object 'dale'"),
        (
            "(road ?a ?b))",
            "(road ?a b))",
            "domain.pddl:9: undeclared object 'b' in (road ?a b); a v",
        ),
        ("(road ?a ?b))", "(raod ?a ?b))", "domain.pddl:9: undeclared predicate 'raod'"),
        ("(road ?a ?b))", "(roads ?a ?b))", "'roads'; did you mean 'road'?"),
        ("(road ?a ?b))", "(town ?b))", "'town' is a type"),
        ("box - parcel", "box- parcel", "problem.pddl:2: the dash in 'box-' needs a space"),
        ("box - parcel", "box-parcel", "problem.pddl:2: the dash in 'box-parcel' needs a space"),
        ("(?i - item ?a", "(?i-item ?a", "domain.pddl:8: the dash in '?i-item' needs a space"),
        ("(?i - item ?a", "(i - item ?a", "domain.pddl:8: 'i' must be a variable here: write ?i"),
        ("card - letter", "?card - letter", "problem.pddl:2: ?card is a variable"),
        ("hill vale - town", "hill, vale - town", "problem.pddl:2: syntax error at ',': names are"),
        ("(at box hill)", "(at box, hill)", "problem.pddl:3: undeclared object 'box,'"),
        ("(at box hill)", "at box hill", "problem.pddl:3: syntax error: :init lists atoms, each"),
        (
            "(at box hill)",
            "(at box hill",
            "problem.pddl:3: syntax error: a ')' is missing in :init",
        ),
        ("(at box hill)", "(at box hill))", "problem.pddl:3: syntax error: :init has one ')' too"),
        (
            f"{NEEDS}\n    :effect (and",
            f"{NEEDS[:-1]}\n    :effect (and)",
            "domain.pddl:9: syntax error: a ')' is missing in :precondition",
        ),
        (
            f":precondition {NEEDS}",
            f"(:precondition {NEEDS})",
            "9: syntax error: :precondition takes",
        ),
        (
            DOMAIN.splitlines()[5],
            "",
            "9: undeclared predicate 'at': the domain's (:predicates ...)",
        ),
        (
            DOMAIN.splitlines()[3],
            "",
            "6: undeclared type 'item': the domain's (:types ...) section",
        ),
        (
            PROBLEM,
            f"Here:\n```\n{PROBLEM.replace(GOAL, '(shut)')}```",
            "problem.pddl:7: undeclared",
        ),
        ("; Café", "% Café", "domain.pddl:1: syntax error at '%': a comment starts with ';'"),
        (NEEDS, NEEDS[:-1], "domain.pddl:9: syntax error: a ')' is missing in :precondition"),
        (NEEDS, "(at ?i ?a) (road ?a ?b)", "domain.pddl:9: :precondition lists several parts wi"),
        (NEEDS, "((at ?i ?a) (road ?a ?b))", "domain.pddl:9: 'and' is missing after the first"),
        (NEEDS, "and (at ?i ?a)", "domain.pddl:9: 'and' goes inside the parentheses"),
        (NEEDS, "(not at ?i ?a)", "domain.pddl:9: 'not' takes one formula in parentheses"),
        (GOAL, "(at card vale) (open)", "problem.pddl:5: :goal lists several parts without 'and'"),
        (
            GOAL,
            "(at ?card vale)",
            "problem.pddl:5: undeclared variable '?card' in (at ?card vale); an",
        ),
        (
            ":effect",
            ":effects",
            "domain.pddl:10: ':effects' is no keyword; did you mean ':effect'?",
        ),
        ("(:init", "(:initial", "problem.pddl:3: syntax error: expected"),
        ("(:goal", "(:goals", "problem.pddl:5: ':goals' is no keyword; did you mean ':goal'?"),
        (
            "(:objects",
            "(:object",
            "problem.pddl:2: ':object' is no keyword; did you mean ':objects'",
        ),
        (
            "(define (problem",
            "(defne (problem",
            "problem.pddl:1: found 'defne'; did you mean 'define'",
        ),
        (
            NEEDS,
            "(forrall (?x) (open))",
            "domain.pddl:9: 'forrall' is no keyword, and no predicate",
        ),
        (NEEDS, "(exist (?x) (open))", "did you mean 'exists'?"),
        (NEEDS, "(nad (open) (open))", "did you mean 'and'?"),
        (NEEDS, "(implies (open) (open))", "domain.pddl:9: 'implies' is no keyword: write 'imply'"),
        (NEEDS, "(when (open) (open))", "domain.pddl:9: 'when' may stand only in an effect"),
        (GOAL, "(when (open) (open))", "problem.pddl:5: 'when' may stand only in an effect; in a"),
        (EFFECT, "(imply (open) (open))", "domain.pddl:10: 'imply' may stand only in a condition"),
        (EFFECT, "(or (open) (open))", "domain.pddl:10: 'or' may stand only in a condition"),
        (EFFECT, "(exists (?x) (open))", "domain.pddl:10: 'exists' may stand only in a condition"),
        (":effect", ":observe", "domain.pddl:10: sensing actions"),
        ("(:action", "(:task go) (:action", "domain.pddl:7: task hierarchies"),
        (
            "(:action",
            "(:functions (n) - number (in ?i) - town) (:action",
            "7: object fluents ('in')",
        ),
        (
            "(at box hill)",
            "(oneof (open) (at box hill))",
            "problem.pddl:3: an uncertain initial st",
        ),
        ("(at box hill)", "(= (total-cost) none)", "3: the value of (total-cost) must be a number"),
        (EFFECT, "(increase (total-cost) -2)", "domain.pddl:10: negative costs are not allowed"),
        (EFFECT, "(increase (total-cost) (- 1 3))", "domain.pddl:10: negative costs are not allo"),
        (EFFECT, "(increase (total-cost) (/ 1 0))", "domain.pddl:10: a cost must be finite"),
        ("hill vale - town", "hill,vale - town", "'hill,vale' is one name"),
        (":precondition", ":precondtion", "did you mean ':precondition'?"),
        ("; Café", "# Café", "domain.pddl:1: syntax error at '#': a comment starts with ';'"),
        (PROBLEM, PROBLEM * 2, "problem.pddl:6: this file holds two problems"),
        ("(road hill vale)", "(road hill dale)", "problem.pddl:4: undeclared object 'dale'"),
        ("(road hill vale)", "(road hill)", "problem.pddl:4: 'road' has arity 2"),
        ("(at box hill)", "(open) (not (open))", "problem.pddl:3: (open) is both true and false"),
        ("(at box hill)", "(= hill vale)", "problem.pddl:3: (= hill vale) cannot be true"),
        ("(at box hill)", "(not (= hill hill))", "problem.pddl:3: (= hill hill) cannot be false"),
        (
            "(at box hill)",
            "(= (total-cost) 0) (= (total-cost) 0)\n(= (total-cost) 1)",
            "problem.pddl:4: (total-cost) has two values, 0 and 1",
        ),
        ("(at box hill)", "(= (total-cost) 0) (= total-cost 2)", "has two values, 0 and 2"),
        (
            METRIC[0],
            f"{METRIC[1]} (:metric minimize (total-time))",
            "problem.pddl:5: there are two metrics, (total-cost) and (total-time)",
        ),
        ("(open))", "(open) (or))", "domain.pddl:6: 'or' is a keyword"),
        ("(:action", "(:functions (n) - numbr) (:action", "7: 'numbr' is no type of a function"),
        (PROBLEM, f"{PROBLEM}(:goal (open))", "problem.pddl:6: syntax error: '(:goal' stands outs"),
        ("box - parcel", "box - crate", "problem.pddl:2: undeclared type 'crate'"),
        (
            "(?i - item ?a ?b",
            "(?i - item ?a ?a ?b",
            "domain.pddl:8: the variable ?a is listed twice",
        ),
        (":effect", ":result", "domain.pddl:10: syntax error: expected ')' or ':effect'"),
        ("vale))))", "vale)))", "problem.pddl:5: syntax error: a ')' is missing"),
        ("vale))))", "vale)))))", "problem.pddl:5: syntax error: there is one ')' too many"),
        (f"(:goal {GOAL})", "", "problem.pddl:1: a problem needs one :goal section"),
        (GOAL, "(and " * 150 + ")" * 150, "problem.pddl:5: nested deeper than limits.nesting=100"),
        (PROBLEM, "", "problem.pddl: not a PDDL problem"),
        (PROBLEM, DOMAIN, "problem.pddl:2: this is a domain, where a problem was expected"),
    ],
)
def test_faults_name_the_file_the_line_and_the_cause(tmp_path, old, new, message):
    with pytest.raises(InputError, match=re.escape(message)):
        edited(tmp_path, old, new)


def test_the_file_size_limit():
    with pytest.raises(InputError, match="domain.pddl: larger than limits.file_megabytes"):
        load_task(*files_of("gripper"), Limits(file_megabytes=1e-4))


def test_action_costs_are_reported(cli, tmp_path):
    task = edited(
        tmp_path,
        *("(:action", "(:functions (total-cost) - number (toll ?a ?b - town)) (:action"),
        *(EFFECT, f"{EFFECT} (increase (total-cost) (toll ?a ?b)) (increase (total-cost) 1)"),
        *("(:init", "(:init (= (total-cost) 0) (= (toll depot hill) 2.5) (= (toll hill vale) 4)"),
        *METRIC,
    )
    code, _, err = cli("solve", task.domain.file, task.problem.file, "--search", "bfs")
    assert code == 0 and "2 actions, cost 8.5" in err


def tolled(folder, cost, toll="3", *edits):
    return edited(
        folder,
        *("(:action", "(:functions (toll ?a ?b - town)) (:action"),
        *(EFFECT, f"{EFFECT} (increase (total-cost) {cost})"),
        *("(:init", f"(:init (= (toll depot hill) {toll}) (= (toll hill vale) 4)"),
        *edits,
    )


@pytest.mark.parametrize(
    ("cost", "toll", "total"),
    [
        ("1e-7", "3", 2e-7),
        ("(toll ?a ?b)", "2.5E+3", 2504),
        ("(toll ?a ?b)", ".5", 4.5),
        ("+2.", "1/4", 4),
        ("(toll ?a ?b)", "1/4", 4.25),
        ("(+ (toll ?a ?b) 1 2)", "-3", 7),
        ("(/ (* (toll ?a ?b) (toll hill vale)) (- 5 (- 3)))", "3", 3.5),
        ("(toll ?a ?b)", "3000000001", 3000000005),
    ],
)
def test_numbers_and_arithmetic_in_costs(tmp_path, cost, toll, total):
    task = tolled(tmp_path, cost, toll, *METRIC)
    assert bfs(task).cost == total
    plan = ground_plan(task, plan_rows(task, PLAN))
    assert plan.grounding.costs[plan.steps].sum() == total


@pytest.mark.parametrize(
    ("cost", "toll", "message"),
    [
        ("(toll ?a ?b)", "-1", ":3: negative costs are not allowed, and (toll depot hill) is -1"),
        ("(- 4 (toll ?a ?b))", "5", ": (send card depot hill) costs -1, and negative costs are"),
        ("(/ 1 (toll ?a ?b))", "0", ": (send card depot hill) costs inf, and a cost must be a fi"),
    ],
)
def test_a_cost_that_the_problem_makes_negative_is_refused(tmp_path, cost, toll, message):
    with pytest.raises(InputError, match=re.escape(f"problem.pddl{message}")):
        bfs(tolled(tmp_path, cost, toll, *METRIC))


def test_without_a_metric_every_action_applies_and_costs_1(tmp_path):
    task = tolled(tmp_path, "(toll ?a ?b)", "3", "(road depot hill)", "(road depot vale)")
    assert (bfs(task).cost, [*task.problem.warnings]) == (1, ["no metric"])


def test_under_the_metric_an_action_that_adds_nothing_is_free(tmp_path):
    assert bfs(edited(tmp_path, *METRIC)).cost == 0


@pytest.mark.parametrize(("part", "length"), [("(or)", None), ("()", 2), ("(and)", 2)])
def test_an_empty_form_after_the_atoms_of_a_goal(tmp_path, part, length):
    plan = bfs(edited(tmp_path, GOAL, f"(and (at card vale) {part})")).plan
    assert (plan and len(plan)) == length


def test_mutated_files_give_a_task_or_a_clean_error(tmp_path):
    rng, outcomes = Random(0), set()
    spare = ["(", ")", "-", "not", "and", "=", "?x", "1", "either", "increase", ":init", "é", "()"]
    for _ in range(1500):
        texts = [re.findall(r"[()]|[^\s()]+", re.sub(";.*", "", t)) for t in (DOMAIN, PROBLEM)]
        words = rng.choice(texts)
        for _ in range(rng.randint(1, 2)):
            i = rng.randrange(len(words))
            words[i : i + rng.randint(0, 2)] = rng.choices(spare + words, k=rng.randint(0, 2))
        try:
            task = load_task(*write_task(tmp_path, *map(" ".join, texts)))
            outcomes.add(bfs(task).solved)
        except InputError as error:
            assert re.match(r".*(domain|problem)\.pddl:[^\n]+$", str(error))
            outcomes.add("refused")
    assert outcomes == {True, False, "refused"}


def test_an_action_without_a_cost_does_not_apply(tmp_path):
    task = edited(
        tmp_path,
        *("(:action", "(:functions (toll ?a ?b - town)) (:action"),
        *(EFFECT, f"{EFFECT} (increase (total-cost) (toll ?a ?b))"),
        *("(:init", "(:init (road depot vale) (= (toll depot hill) 2) (= (toll hill vale) 4)"),
        *METRIC,
    )
    assert bfs(task).plan == PLAN
    [warning] = task.problem.warnings.values()
    assert warning.endswith(
        "(send card depot vale) is left out, as :init gives no value for its cost (toll depot vale)"
    )
    with pytest.raises(InvalidPlan, match=re.escape("no value for the cost (toll depot vale)")):
        check_plan(task.domain, task.problem, [("send", "card", "depot", "vale")])


def test_two_schemas_of_one_name_that_both_apply(tmp_path):
    copy = (
        f"(:action send :parameters (?i - item ?a ?b - town) :precondition {NEEDS} :effect (open))"
    )
    task = edited(tmp_path, "(:action", f"{copy} (:action", GOAL, "(and (open) (at card vale))")
    assert len(bfs(task).plan) == len(siw(task).plan) == 3
    with pytest.raises(InvalidPlan):
        check_plan(task.domain, task.problem, PLAN)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("(:domain post)", "(:domain mail)", ":1: the problem names the domain 'mail', but"),
        (
            EFFECT,
            f"{EFFECT} (at ?b ?i)",
            ":10: (at ?b ?i) in 'send' is ill-typed: ?b is a town, not an",
        ),
        ("(at box hill)", "(at hill box) (at vale box)", ":3: (at hill box) in :init is ill-typed"),
        (
            "box - parcel",
            "box Vale - parcel",
            ":2: 'vale' is declared with two types, parcel and town",
        ),
    ],
)
def test_a_doubtful_problem_gets_one_warning(cli, tmp_path, old, new, message):
    domain, problem = write_task(tmp_path, DOMAIN.replace(old, new), PROBLEM.replace(old, new))
    (tmp_path / "again.pddl").write_text(problem.read_text())
    solved = cli("solve", domain, problem)
    tested = cli("test", "--domain", domain, "--problems", problem, "again.pddl", "--jobs", 2)
    for code, _, err in solved, tested:
        assert code == 0 and err.count("warning") == 1 and f".pddl{message}" in err


@needs_shared
def test_the_public_mistakes(cli):
    cases = [*SHARED.glob("pddl-mistakes/*"), *SHARED.glob("reports/mistakes/*")]
    for case in cases:
        code, _, err = cli("solve", case / "domain.pddl", case / "problem.pddl", "--search", "bfs")
        kind = (case / "expected.txt").read_text().split()[0]
        assert re.match(rf"{kind}: {case}/\w+.pddl:\d", err) and (code == 2) == (kind == "error")
    assert cases


@needs_shared
@pytest.mark.parametrize("folder", ["pddl-cases", "adl-cases", "reports/cases"])
def test_the_public_cases(cli, folder):
    cases = list((SHARED / folder).iterdir())
    for case in cases:
        code, out, _ = cli("solve", case / "domain.pddl", case / "problem.pddl", "--search", "bfs")
        answer = "error" if code == 2 else f"optimal_length {len(out.splitlines())}"
        assert cli("solve", case / "domain.pddl", case / "problem.pddl").code == code, case
        assert code != 1 and answer == (case / "expected.txt").read_text().splitlines()[0], case
    assert cases
