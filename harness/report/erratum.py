"""What the erratum and the table of the paper's parts take from a run. Templates have the text."""

from fnmatch import fnmatchcase

from markupsafe import Markup

from ...properties.catalogue import CATALOGUE
from ..evidence import BOUNDED, Result
from .corrections import TELLERS
from .findings import Findings, short_scope, weakest


def has_an_erratum(findings: Findings) -> bool:
    """Tell whether the run checked the whole paper, and refuted all that the text says is false."""
    results = findings.results
    false = [*TELLERS, *(id for id, claim in CATALOGUE.items() if claim.group == "printed")]
    return CATALOGUE.keys() <= results.keys() and all(results[id].witness for id in false)


def what_stands(findings: Findings) -> str:
    proved, total = sum(result.every_size for result in findings.numbered), len(findings.numbered)
    how_many = "all" if proved == total else f"{proved} of the"
    return (
        f"We proved {how_many} {total} parts of its lemmas and theorems, read with the conventions "
        "below and, for Theorem A.1(iii), with the fourth correction."
    )


def verdict_in_words(result: Result) -> str:
    """Word a verdict for a reader who does not know our labels."""
    if result.every_size:
        return result.label
    if result.kind == BOUNDED:
        return f"proved only for small sizes: {short_scope(result)}"
    return "tested only" if result.verdict == "held" else result.label


def weakest_label(findings: Findings, pattern: str) -> Markup:
    """Give the weakest verdict of the claims that match, in brackets, unless that is `proved`."""
    label = weakest([x for id, x in findings.results.items() if fnmatchcase(id, pattern)]).label
    return Markup({"proved": "", BOUNDED: " (bounded)"}.get(label, f" ({label})"))
