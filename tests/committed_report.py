"""What the proofs and counterexamples that git keeps in reports/ say of each claim."""

import json
import re

from support import ROOT

from batch_secretary.harness.prove.proof_files import limits_from
from batch_secretary.harness.prove.sizes import sizes_within

REPORTS = ROOT / "reports"


def committed_verdict(claim):
    """Return the verdict, and whether it is a proof for every size."""
    proof, counterexample = (
        REPORTS / x / f"{claim.name}.json" for x in ("proofs", "counterexamples")
    )
    if proof.exists():
        sizes, *_ = sizes_within(claim, limits_from(json.loads(proof.read_bytes())["limits"]))
        return "proved", sizes.is_everything
    return "refuted" if counterexample.exists() else "held", False


def committed_files():
    ignored = {REPORTS / "report.json", *REPORTS.rglob("*.html")}
    return [path for path in REPORTS.rglob("*") if path.is_file() and path not in ignored]


def committed_appendix():
    """Return the Markdown of the appendix's pages, in the order of its index."""
    pages = re.findall(r"\]\((appendix/.*?)\)", (REPORTS / "appendix.md").read_text("utf-8"))
    return "\n".join((REPORTS / page).read_text("utf-8") for page in pages)
