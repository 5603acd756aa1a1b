"""The report folder, the counterexample files, and the evidence committed in reports/."""

import json
import re
from fnmatch import fnmatchcase
from fractions import Fraction
from pathlib import Path
from urllib.parse import unquote

import pytest
from committed_report import REPORTS, committed_files, committed_verdict
from markdown_it import MarkdownIt
from support import EXAMPLES

from batch_secretary import InputError, Instance, Joint
from batch_secretary.harness.files import writing as files
from batch_secretary.harness.report.corrections import TELLERS
from batch_secretary.harness.report.worked import work_through
from batch_secretary.harness.text.blocks import escaped
from batch_secretary.harness.text.formulas import latex_lines
from batch_secretary.model.display import exact
from batch_secretary.properties.catalogue import CATALOGUE
from batch_secretary.properties.domains.cases import Case

RULE = "printed.threshold-rule"
QUICKLY = ["--engine=sweep", "--profile=quick", "--workers=1"]


def stored(id=RULE):
    return json.loads((REPORTS / "counterexamples" / f"{id}.json").read_text())


def test_the_committed_report_links_to_each_of_its_proofs_and_to_nothing_that_is_missing():
    files, linked = set(committed_files()), set()
    for page in (path for path in files if path.suffix == ".md"):
        tokens = MarkdownIt().enable("table").parse(page.read_text("utf-8"))
        for token in (inner for outer in tokens for inner in outer.children or ()):
            if target := (token.attrGet("href") or token.attrGet("src") or "").partition("#")[0]:
                linked.add((page.parent / unquote(target)).resolve())
    assert linked <= files
    assert {path.stem for path in files if path.parent != REPORTS} <= {x.stem for x in linked}


def test_the_findings_name_only_results_proved_in_every_part(secretary):
    assert secretary("verify", "lemma3", "lemma2.i", "--engine=prove", "--out=out").status == 0
    text = Path("out/README.md").read_text()
    assert "only 1 of its 3 parts were checked" in text
    assert "lemmas and theorems hold" not in text


@pytest.mark.parametrize(
    ("id", "instance", "inputs", "told"),
    [
        (
            "threshold-rule",
            Instance(2, 2, Joint([[4, 1]])),
            [3, 2],
            "At q = 0 the thresholds are (1, 4). "
            "The printed rule sets s̄ = 1, so it hires the scores 3 and 2 and earns 5 in "
            "all. It is best to hire the score 3, which earns 7.",
        ),
        (
            "threshold-indicator",
            Instance(1, 2, Joint([[-2, 0]]), underage_cost=1),
            [-2, 0],
            "At q = 0 the thresholds are (-1, -1). "
            "The printed rule sets s̄ = 0, so it hires nobody and earns -2 in all. It is "
            "best to hire the score 0, which earns -1.",
        ),
        (
            "conclusion-direction",
            Instance(1, (1, 1), Joint([[3, 2]]), underage_cost=(3, 0)),
            [3, 2],
            "At q = (0, 0) the lowest score that gets an offer is 2, so by the printed sentence a "
            "further hire cannot raise that threshold. But at q = (1, 0) it is 3.",
        ),
        (
            "theoremA1.ii.negative-offers",
            Instance(1, (1, 1), Joint([[-5]]), underage_cost=(3, 0)),
            [-5],
            "At q = (0, 1) it admits m = (1, -1), so that q + m = (1, 0). That earns 0, and the "
            "best feasible action earns -3.",
        ),
        (
            "theoremA1.iii.above",
            Instance(1, (1, 1), Joint([[3, 2]])),
            [3, 2],
            "At q = (0, 0) we have m̄ = 2 and the threshold 2, but the number of scores above it "
            "is 1.",
        ),
    ],
)
def test_a_correction_is_told_with_the_numbers_of_its_witness(id, instance, inputs, told):
    claim, batch = CATALOGUE[f"printed.{id}"], {"s": tuple(map(Fraction, inputs))}
    case = Case(instance=instance, inputs=batch)
    assert TELLERS[claim.id](work_through(claim, case)) == told


def test_the_report_places_each_claim_of_the_paper_and_links_to_the_erratum():
    text = (REPORTS / "README.md").read_text("utf-8")
    named = re.findall(r"`([\w.*-]+)`", text.split("## Where each part")[1].split("\n## ")[0])
    own = [id for id, x in CATALOGUE.items() if x.group in ("paper", "printed", "steps")]
    assert [id for id in own if not any(fnmatchcase(id, x) for x in named)] == []
    assert "(erratum.md)" in text


def test_each_repair_of_the_erratum_is_a_claim_with_a_proof():
    repairs = re.findall("(?m)^   - Read.*", (REPORTS / "erratum.md").read_text("utf-8"))
    assert repairs
    for repair in repairs:
        cited = re.findall(r'\[proved( only)?[^]]*\]\(\S+ "(.*?)"\)', repair)
        assert cited, repair
        for is_bounded, id in cited:
            assert committed_verdict(CATALOGUE[id]) == ("proved", not is_bounded)


def test_the_erratum_is_for_the_authors_and_the_report_counts_its_errors():
    text = (REPORTS / "erratum.md").read_text("utf-8")
    prose = re.sub(r"<!--.*-->|\]\(.*?\)|\$`.*?`\$", "", text)
    assert re.findall("kernel|cvc5|z3|`", prose) == []
    errors = re.findall(r"(?m)^\d\. ", text.split("## Corrections")[1].split("\n## ")[0])
    assert f"The text has {len(errors)} errors" in (REPORTS / "README.md").read_text("utf-8")


@pytest.mark.slow
def test_a_run_on_part_of_the_paper_writes_no_erratum(secretary):
    secretary("verify", "printed.lemma4", "--profile=quick", "--workers=1", "--out=out")
    assert not Path("out/erratum.md").exists()
    assert "erratum" not in Path("out/README.md").read_text()


def test_the_committed_counterexamples_replay(secretary):
    files = list((REPORTS / "counterexamples").rglob("*.json"))
    status, out, _ = secretary("replay", *files)
    assert (status, out.count(" refutes ")) == (0, len(files))
    assert len(files) > 17


@pytest.mark.slow
def test_the_fast_solver_gives_the_pinned_baseline(secretary):
    status, out, _ = secretary("baseline", REPORTS / "baseline.json")
    assert status == 0, out


def test_a_changed_answer_is_a_readable_diff(secretary, write):
    pinned = json.loads((REPORTS / "baseline.json").read_text())
    die = pinned["instances"]["a die, rolled three times"]
    die["policy"]["t = 1"] = "4"
    status, out, _ = secretary(
        "baseline", write("b.json", json.dumps(pinned | {"instances": {"die": die}}))
    )
    assert status == 1
    assert out.startswith(
        "The answers differ on 1 of 1 instances.\n"
        "  die: the value is the same; 1 of 3 rows differ, up to t = 1\n"
    )
    assert '-    "t = 1": "4",\n+    "t = 1": "17/4",' in out


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (lambda file: file["case"]["inputs"].update(s=["9", "8"]), "the claim holds"),
        (lambda file: file.update(claim="lemma1.i.policy"), "the claim holds"),
        (lambda file: file.update(claim="theoremA2.i"), "outside the claim's assumptions"),
        (lambda file: file.update(claim="lemma3"), "outside the claim's assumptions"),
        (lambda file: file["case"].update(inputs={}), "outside the claim's assumptions"),
    ],
)
def test_replay_rejects_a_witness_that_does_not_refute(change, reason, secretary, write):
    change(file := stored())
    status, out, _ = secretary("replay", write("edited.json", json.dumps(file)))
    assert status == 1
    assert reason in out


def test_a_witness_against_a_wider_claim_does_not_refute_the_original(secretary, write):
    for claim in CATALOGUE.values():
        if claim.group == "without":
            file = write("moved.json", json.dumps(stored(claim.id) | {"claim": claim.compare}))
            assert secretary("replay", file).status == 1


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda file: file.update(format=2, more=1), "format: this release reads format 1"),
        (lambda file: file.pop("case"), "case: this key is missing"),
        (lambda file: file["case"].update(period=0), "case.period: 0 is not one of"),
        (lambda file: file["case"]["inputs"].update(s=["__import__('os')"]), "case.inputs.s[1]"),
        (
            lambda file: file["case"]["instance"].update(
                vacancies=900_000, periods=900, scores={"vectors": [[1, 2]]}
            ),
            "limit",
        ),
    ],
)
def test_replay_refuses_a_malformed_file(change, message, refused, write):
    change(file := stored())
    line = refused("replay", write("edited.json", json.dumps(file)))
    assert "edited.json" in line
    assert message in line


@pytest.mark.slow
def test_long_numbers_stay_exact_through_reports_and_replay(secretary, write):
    write(
        "mine.py",
        "from fractions import Fraction\nfrom batch_secretary import at_most, claim\n"
        "@claim('long', 'x', expected='refuted')\n"
        "def long(p, s):\n    yield at_most(p.V(0, s) + Fraction(1, 6**6000), p.V(0, s))\n",
    )
    assert secretary("verify", "long", "--claims=mine.py", "--out=out").status == 0
    path = Path("out/counterexamples/long.json")
    file = json.loads(path.read_text())
    assert file["failure"]["lhs"] == exact(Fraction(1, 6**6000))
    assert "≈1.2" in Path("out/README.md").read_text()
    law = {
        "candidates": 1,
        "values": [0, 1],
        "probabilities": [f"1/{2**63}", f"{2**63 - 1}/{2**63}"],
    }
    file["case"] |= {"instance": {"periods": 250, "vacancies": 1, "scores": law}, "period": 1}
    status, out, _ = secretary("replay", write("longer.json", json.dumps(file)), "--claims=mine.py")
    assert status == 0
    assert "they differ by" in out


@pytest.mark.slow
def test_out_removes_only_its_own_untouched_files(secretary):
    assert secretary("verify", "printed.lemma4", RULE, *QUICKLY, "--out=out").status == 0
    untouched, edited = sorted(Path("out/counterexamples").iterdir())
    edited.with_name("copy.json").write_text(untouched.read_text())
    edited.write_text(edited.read_text() + "\n")
    Path("out/notes.txt").write_text("mine")
    assert secretary("verify", "lemma3", *QUICKLY, "--out=out").status == 0
    left = {path.name for path in Path("out").rglob("*") if path.is_file()}
    assert left == {"README.md", "index.html", "report.json", "notes.txt", "copy.json", edited.name}


@pytest.mark.parametrize("name", ["out", "out/README.md", f"out/counterexamples/{RULE}.json"])
def test_out_never_replaces_a_users_file(name, refused, write):
    mine = write(name, "mine")
    assert name in refused("verify", RULE, "--out=out")
    assert mine.read_text() == "mine"


def test_a_failed_write_leaves_the_old_files_whole(tmp_path, monkeypatch):
    paths = [tmp_path / "a", tmp_path / "b"]
    files.write_all(dict.fromkeys(paths, files.ORIGIN))
    write_bytes = Path.write_bytes

    def until_the_disk_is_full(path, content):
        write_bytes(path, content[:3])
        if content == b"second":
            raise OSError(28, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", until_the_disk_is_full)
    with pytest.raises(InputError, match="No space left"):
        files.write_all(dict(zip(paths, ["first", "second"], strict=True)))
    assert {path: path.read_text() for path in tmp_path.iterdir()} == dict.fromkeys(
        paths, files.ORIGIN
    )


@pytest.mark.parametrize(
    "text",
    [
        "<b>x</b> &amp;",
        "[a](b) ![c](d)",
        "# title",
        "- item",
        "1. item",
        "---",
        "`a` *b* _c_ ~~d~~ \\",
        "a | b",
        "> q",
    ],
)
def test_text_stays_text_in_markdown(text):
    parser = MarkdownIt().enable(["table", "strikethrough"])
    for source in (escaped(text), f"| {escaped(text)} |\n|---|"):
        tokens = parser.parse(source)
        (inline,) = (token for token in tokens if token.type == "inline")
        assert tokens[0].type in ("paragraph_open", "table_open")
        assert [(child.type, child.content) for child in inline.children] == [("text", text)]


def test_every_formula_of_the_catalogue_is_typeset():
    assert [c.id for c in CATALOGUE.values() if c.formula and not latex_lines(c.formula)] == []


@pytest.mark.parametrize(
    ("formula", "latex"),
    [
        (
            "-1 <= b - (a - c) and 2 * (b + a) < delta",
            (r"- 1 \le b - (a - c)", r"2 \, (b + a) < \delta"),
        ),
        ("mbar[t] == s[[i]]", (r"{\bar{m}}_{t} = {s}_{[i]}",)),
        ("open('x', 'w')", ()),
        ("a ≤ b", ()),
        ("(" * 5000, ()),
    ],
    ids=range(5),
)
def test_formulas_keep_their_order_and_are_never_run(formula, latex):
    assert latex_lines(formula) == latex


@pytest.mark.parametrize("command", [["replay"], ["regress", "--replay"], ["baseline"], ["solve"]])
def test_every_stored_file_has_its_version_checked_however_the_key_is_spelt(
    command, refused, write
):
    assert "reads format 1 only" in refused(*command, write("new.json", '{"Format": 2, "more": 1}'))


def test_different_formulas_look_different():
    formulas = [
        "(s & r) | x",
        "s & (r | x)",
        "implies(implies(a, b), c)",
        "implies(a, implies(b, c))",
    ]
    formulas += ["local(f)", "lo(f)", "a - (b - c)", "a - b - c", "(a + b) * c", "a + b * c"]
    assert len({latex_lines(each) for each in formulas} - {()}) == len(formulas)


@pytest.mark.slow
@pytest.mark.parametrize("formula", ["_", "__x", "f()", "x[()]", "a_"])
def test_an_odd_formula_does_not_lose_the_report(formula, secretary, write):
    text = (
        (EXAMPLES / "true_conjecture.py")
        .read_text()
        .replace('period.")', f'period.", formula="{formula}")')
    )
    assert formula in text
    assert (
        secretary("verify", "mine", "--claims", write("a.py", text), "--out=o", *QUICKLY).status
        == 0
    )
    assert Path("o/index.html").exists()
