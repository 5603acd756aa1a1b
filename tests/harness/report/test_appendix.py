"""Several proofs as one text, and the Markdown of every proof as a parser and KaTeX read it."""

import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from committed_report import REPORTS, committed_appendix
from markdown_it import MarkdownIt
from support import EXAMPLES

from batch_secretary.harness.report.appendix import Paragraph, proof_blocks
from batch_secretary.harness.text.markup import as_latex, as_text
from batch_secretary.properties.catalogue import CATALOGUE

KATEX = Path("/usr/share/javascript/katex/katex.js")
TYPESET = """
const katex = require(process.argv[1]);
for (const formula of JSON.parse(require("fs").readFileSync(0, "utf8")))
  katex.renderToString(formula, {throwOnError: true, strict: "error"});
"""
CLASHES = """
from batch_secretary import *
def objective(d, q, m, best, EV, t, i, cap):
    return best - t * m + EV(q + m) + i + cap
parameters = [Parameter(f"0 <= {x} <= 1") for x in ("t", "i", "cap")]
model = Model("clash", parameters=parameters, objective=objective)
"""
BARS = """
from batch_secretary import *
@claim("bars", "With |x| in it.")
@for_every("0 <= filled_up <= d, 0 <= i <= n, n <= cap <= n, d <= δ <= d")
def bars(p, s, filled_up, i, cap, δ):
    if filled_up + i <= p.d:
        yield at_most(p.J(filled_up, i, s), p.V(filled_up, s) + cap + δ)
"""


def formulas_of(markdown):
    """Return the formulas that a parser finds, which must be all that were written."""
    blocks = MarkdownIt().enable("table").parse(markdown)
    tokens = [token for block in blocks for token in block.children or ()]
    assert [x.content for x in tokens if x.type == "text" and "`" in x.content] == []
    formulas = [token.content for token in tokens if token.type == "code_inline"]
    assert len(formulas) == len(re.findall(r"\$`[^`]*`\$", markdown))
    return formulas


def typeset(formulas):
    if not (KATEX.exists() and shutil.which("node")) and not os.environ.get("CI"):
        pytest.skip("it needs Node, and Debian's libjs-katex")
    # MathJax lacks this command, though KaTeX has it.
    assert [x for x in formulas if r"\char" in x] == []
    command = ["node", "-e", TYPESET, KATEX]
    done = subprocess.run(command, input=json.dumps(formulas), text=True, capture_output=True)
    assert done.returncode == 0, done.stderr


def test_each_committed_formula_survives_its_table_and_is_typeset():
    pages = [REPORTS / "appendix.md", REPORTS / "erratum.md", *REPORTS.glob("*/*.md")]
    formulas = {x for page in pages for x in formulas_of(page.read_text("utf-8"))}
    assert len(formulas) > 500
    typeset(sorted(formulas))


def load_on_github(markdown):
    """Count the formulas and their opening braces. At 2,000, GitHub's renderer gives up."""
    formulas = re.findall(r"(?s)\$`[^`]*`\$|```math\n.*?```", markdown)
    return len(formulas) + "".join(formulas).count("{")


def test_github_typesets_the_whole_of_each_committed_page():
    loads = {x.name: load_on_github(x.read_text("utf-8")) for x in REPORTS.rglob("*.md")}
    assert {name: load for name, load in loads.items() if load >= 2000} == {}
    assert load_on_github(committed_appendix()) > 2000


def test_a_fact_from_another_page_leads_to_it():
    pages = {x.name: x.read_text("utf-8") for x in REPORTS.glob("appendix/*.md")}
    for name, text in pages.items():
        for fact, other in re.findall(r"(Fact \d+)(?:\]\(([\w.]+)\))?", text):
            assert re.search(rf"(?m)^\*\*{fact}\b", pages[other or name]), (name, fact)


@pytest.mark.slow
def test_pages_are_written_whole_and_over_no_file_of_the_users(secretary, refused, write):
    claims = EXAMPLES / "true_conjecture.py"
    words = ["proof", "lemma4.i", "lemma2.i", "mine", "--claims", claims, "--profile=quick"]
    mine = write("my proofs/lemma2.md", "mine")
    assert "lemma2.md" in refused(*words, "--pages", "my proofs.md")
    assert (mine.read_text(), Path("my proofs.md").exists()) == ("mine", False)
    mine.unlink()
    for flags in ([], ["--markdown"]):
        assert secretary(*words, *flags, "--pages", "my proofs.md").status == 0
    linked = re.findall(r"\]\(my%20proofs/(.*?)\)", Path("my proofs.md").read_text("utf-8"))
    assert sorted(linked) == ["claim.mine.batch-helps.md", "lemma2.md", "lemma4.md"]
    assert sorted(x.name for x in mine.parent.iterdir()) == sorted(linked)
    assert "Assumptions" in (mine.parent / "claim.mine.batch-helps.md").read_text("utf-8")
    assert ".md" in refused(*words, "--pages", "proofs")


def test_a_bar_in_a_table_is_found():
    with pytest.raises(AssertionError):
        formulas_of("| a | b |\n|---|---|\n| $`|s|`$ | why |\n")


@pytest.mark.slow
def test_a_users_names_are_told_apart_and_typeset(secretary, write):
    files = ["--claims", write("bars.py", BARS), "--model", write("clash.py", CLASHES)]
    status, out, err = secretary("proof", "bars", *files, "--profile=quick", "--markdown")
    assert status == 0, err
    formulas = formulas_of(out)
    (statement, *_) = (x for x in formulas if "V_{t}(" in x and "delta" in x)
    for symbol in (r"\tilde{t}\cdot i", r"\tilde{i}", r"\text{cap}'", r"\text{cap} "):
        assert symbol in statement
    typeset(formulas)


def test_the_committed_appendix_has_each_result_and_leaves_nothing_to_the_solver():
    for text in (committed_appendix(), (REPORTS / "appendix.tex").read_text("utf-8")):
        ids = re.findall(r"(?m)^(?:## |\\subsection).*(?:\\\[|\{\[\})([\w.-]+)", text)
        assert sorted(ids) == sorted(id for id, x in CATALOGUE.items() if x.numbered_result)
        assert "z3" not in text


def test_in_the_committed_appendix_each_fact_stands_once_and_before_its_use():
    text = committed_appendix()
    stated = re.findall(r"(?m)^\*\*Fact (\d+)", text)
    assert stated == [str(number + 1) for number in range(len(stated))]
    announced = set()
    for line in text.splitlines():
        if line.startswith(("**Fact", "We prove")):
            announced.update(re.findall(r"Fact (\d+)", line))
        assert announced >= set(re.findall(r"Fact (\d+)", line)), line


@pytest.mark.slow
def test_several_ids_give_one_text(secretary):
    status, out, _ = secretary("proof", "lemma1.ii", "theorem2", "lemma2.i", "--profile=quick")
    text = " ".join(out.split())
    assert (status, re.findall(r"\[([a-z]+\d[\w.]*)\]", text)) == (
        0,
        ["lemma2.i", "lemma1.ii", "theorem2", "theorem2.eq3"],
    )
    for once in ("the terminal value:", "Fact 1 (B is concave).", "Lemma 2(i) (V_t is concave)."):
        assert text.count(once) == 1
    assert text.count("Each period has the same law.") == 1


@pytest.mark.slow
def test_a_claim_with_no_proof_among_several_fails_the_command(secretary):
    ids = ["lemma4.i", "printed.lemma4", "--profile=quick"]
    status, out, err = secretary("proof", *ids, "--latex", "--standalone")
    assert (status, "it is refuted" in err) == (1, True)
    assert out.startswith(r"\documentclass")
    assert out.endswith("\\end{document}\n")
    proofs = json.loads(secretary("proof", *ids, "--json").out)["proofs"]
    assert {(x["verdict"], bool(x["steps"])) for x in proofs} == {
        ("proved", True),
        ("refuted", False),
    }


def proof_with(id, assumptions, argument):
    blank = dict.fromkeys(("name", "place", "closing"), "") | {
        "cases": [],
        "facts": [],
        "cites": [],
    }
    lemma = blank | {"id": "lemma", "key": "k", "kind": "about the model"}
    steps = [lemma | {"statement": "It holds.", "opening": argument}]
    texts = dict.fromkeys(("words", "formula", "scope", "model"), "") | dict.fromkeys(
        ("id", "title", "label"), id
    )
    return texts | {"assumptions": assumptions, "symbols": [], "evident": [], "steps": steps}


@pytest.mark.parametrize(
    ("assumptions", "argument", "times"),
    [(["A.", "B."], "Thus.", 1), (["C."], "So.", 1), (["C."], "Thus.", 2)],
    ids=["more assumptions", "the same words", "other assumptions and other words"],
)
def test_a_lemma_is_shared_only_where_its_printed_proof_holds(assumptions, argument, times):
    proofs = [proof_with("a", ["A."], "So."), proof_with("b", assumptions, argument)]
    texts = [as_text(x.text) for x in proof_blocks(proofs) if isinstance(x, Paragraph)]
    assert texts.count("It holds.") == times


def test_a_proof_that_cites_other_facts_is_printed_in_full():
    text = committed_appendix()
    assert "The proof is that of Theorem 1(v)" not in text


def test_greek_and_accented_letters_are_typeset():
    assert as_latex("ξ ψ Ω ő £") == r"$\xi$ $\psi$ $\Omega$ \H{o} $\mathsterling$"
