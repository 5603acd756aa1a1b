"""What the files that git keeps in reports/ say of each claim."""

from support import ROOT

REPORTS = ROOT / "reports"
TEXT = "".join((REPORTS / name).read_text("utf-8") for name in ("README.md", "models.md"))


def name_of(model, id):
    return id if model == "paper" else f"{id}@{model}"


def committed_verdict(name):
    """Return the verdict, and whether it is a proof for every size."""
    if (REPORTS / "proofs" / f"{name}.json").exists():
        return "proved", f"[proved (bounded)](proofs/{name}.json)" not in TEXT
    return "refuted" if (REPORTS / "counterexamples" / f"{name}.json").exists() else "held", False


def committed_files():
    ignored = {REPORTS / "report.json", *REPORTS.rglob("*.html")}
    return [path for path in REPORTS.rglob("*") if path.is_file() and path not in ignored]
