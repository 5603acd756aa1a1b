"""What `erratum.md` takes from a run. Its text is in its template."""

from collections.abc import Callable
from fnmatch import fnmatchcase

from markupsafe import Markup

from ...properties.catalogue import CATALOGUE
from .corrections import TELLERS
from .findings import Findings, weakest

_SHORT_LABELS = {"proved": "", "proved (bounded)": " (bounded)"}


def has_an_erratum(findings: Findings) -> bool:
    """Tell whether the run checked the whole paper, and has each example that the text needs."""
    results = findings.results
    return CATALOGUE.keys() <= results.keys() and all(results[id].witness for id in TELLERS)


def helpers(findings: Findings) -> dict[str, Callable[[str], str]]:
    def label_of(pattern: str) -> str:
        return weakest([x for id, x in findings.results.items() if fnmatchcase(id, pattern)]).label

    return {
        "verdict_of": lambda pattern: _SHORT_LABELS.get(label := label_of(pattern), f" ({label})"),
        "in_its_place": lambda id: Markup(f"`{id}`, {label_of(id)}"),
    }
