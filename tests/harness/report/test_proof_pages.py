"""`secretary proof`, the pages of a report, and what is said where there is no proof."""

import json
import re
import shlex
import shutil
import subprocess

import pytest
from markdown_it import MarkdownIt
from support import ROOT

CLAIMS = ["--claims", ROOT / "tests/harness/prove/short_proof_claims.py", "--profile=quick"]
MARKUP = r"Größe & 50% of $x_1$ \input{a} <script>x</script> *a* [l](u) | ≤ m̄ 日本 ~^#"
ODD = f"""
from batch_secretary import *
@claim("odd", {MARKUP!r}, place={MARKUP!r})
@for_every("0 <= filled_up <= d, 0 <= δ <= 20, 0 <= T <= d")
def odd(p, s, filled_up, δ, T):
    yield at_most(p.EV(filled_up, s), p.V(filled_up, s) + δ + T)
"""


@pytest.mark.slow
def test_the_statement_is_the_traced_one_with_the_models_own_rules(secretary):
    out = secretary("proof", "lemma2.i", "--model=discount", "--profile=quick", "--json").out
    proof = json.loads(out)
    assert "J is what that action earns: B(m) + β·W_t(q + m)." in proof["setting"]
    assert proof["statement"] == [
        "Take any period 1 ≤ t ≤ T. If |s| = n and 1 ≤ q < d, "
        "then V_t(q − 1, s) + V_t(q + 1, s) ≤ 2 V_t(q, s)."
    ]
    assert "step 4 together, by induction backward" in proof["induction"]


@pytest.mark.slow
def test_a_bounded_proof_says_which_size_it_shows(secretary):
    status, out, err = secretary("proof", "open.loop", *CLAIMS)
    assert status == 0, err
    assert "This one is for n = 2, d = 2." in " ".join(out.split())
    steps = json.loads(secretary("proof", "open.loop", *CLAIMS, "--each-size", "--json").out)
    assert len({step["size"] for step in steps["steps"]}) == 6


@pytest.mark.slow
def test_latex_holds_a_users_text_as_text(secretary, write, tmp_path):
    out = secretary(
        "proof", "odd", "--claims", write("odd.py", ODD), "--profile=quick", "--latex"
    ).out
    assert out.isascii()
    assert out.count("{") == out.count("}")
    assert r"\input" not in out
    assert r"\text{filled}\_\text{up}" in out
    if shutil.which("pdflatex"):
        head = r"\documentclass{article}\usepackage{amsmath}\begin{document}"
        write("a.tex", head + out + r"\end{document}")
        subprocess.run(["pdflatex", "-halt-on-error", "a.tex"], cwd=tmp_path, check=True)


@pytest.mark.slow
def test_each_proved_claim_leads_to_pages_that_hold_text_as_text(secretary, write, tmp_path):
    verify = ["verify", "--claims", write("odd.py", ODD), "--profile=quick", "--workers=1"]
    assert secretary(*verify, "odd", "--out=out").status == 0
    out = tmp_path / "out"
    assert 'href="proofs/odd.html"' in (out / "index.html").read_text()
    assert "[proved](proofs/odd.md)" in (out / "README.md").read_text()
    markdown = MarkdownIt().render((out / "proofs/odd.md").read_text())
    for page in ((out / "proofs/odd.html").read_text(), markdown):
        assert page.count("&lt;script&gt;x&lt;/script&gt; *a* [l](u)") == 2
    command = re.search(r"secretary (proof odd .*)", (out / "proofs/odd.md").read_text())[1]
    assert "z3" not in secretary(*shlex.split(command), "--profile=quick").out
    assert command in (out / "proofs/odd.html").read_text()
    assert secretary(*verify, "lemma3", "--out=out").status == 0
    assert {path.stem for path in (out / "proofs").iterdir()} == {"lemma3"}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("id", "said"),
    [
        ("open.future", r"held .* could not show .* except in the last period; state the"),
        (
            "open.squares",
            r"held .* not even in the last period; it knows only the signs of products",
        ),
        ("open.branch", r"held .* at line \d+ it branches on a score.* use `when=`"),
        ("open.loop", r"bounded.* not for every size: at line \d+ it needs the value.*`range`"),
        ("multimodular.sum", r"bounded.* not for every size: its tables have no size"),
    ],
)
def test_the_verdicts_line_says_why_there_is_no_proof(id, said, secretary):
    out = secretary("verify", id, *CLAIMS, "--workers=1").out
    assert re.search(said, out), out


def test_a_fault_in_tracing_a_model_is_laid_at_the_models_line(secretary):
    options = ["--model=declined-offers", "--engine=prove", "--profile=quick", "--workers=1"]
    out = secretary("verify", "theorem1.ii", *options).out
    assert re.search(r"not for every size: in the model, at line \d+ of offers.py", out), out


@pytest.mark.slow
def test_a_claim_with_no_proof_prints_none(secretary):
    status, out, err = secretary("proof", "printed.threshold-indicator", "--profile=quick")
    assert (status, out, "it is refuted" in err) == (1, "", True)
    status, out, _ = secretary("proof", "open.branch", *CLAIMS, "--json")
    assert (status, json.loads(out)["steps"], json.loads(out)["verdict"]) == (1, [], "held")


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["lemma3", "--standalone"], "needs --latex"),
        (["lemma3", "--markdown", "--latex"], "cannot be combined"),
        (["lema1.ii"], "lemma1.ii"),
        (["lemma3", "--latex", "--json"], "--latex"),
        (["lemma1.ii", "--model=all"], "one model"),
    ],
)
def test_a_bad_request_gets_one_line(arguments, said, refused):
    assert said in refused("proof", *arguments)
