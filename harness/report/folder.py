"""The folder that `verify --out` writes, and `report.json` (format 1) within it."""

import json
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path

from ...model.files.fields import Document
from ...model.files.stored import ORIGIN, json_text, stored
from ...properties.claim import Claim
from ..evidence import Evidence, Result
from ..files import check_replaceable, write_all
from ..run.verify import Run
from ..witness import counterexamples


def check_destination(folder: Path, claims: Iterable[Claim]) -> None:
    pages = [folder / name for name in ("report.json", "README.md", "index.html")]
    check_replaceable([*pages, *(_counterexample_path(folder, claim.id) for claim in claims)])


def write_report(folder: Path, run: Run) -> None:
    from .pages import pages

    document = report_document(run)
    fresh = _counterexample_files(folder, document)
    stale = {} if run.cut_short else _written_earlier(folder)
    texts = {folder / "report.json": json_text(document)}
    write_all(texts | {folder / name: text for name, text in pages(run).items()} | fresh)
    for path, text in stale.items():
        # A file that has been edited since is no longer ours.
        with suppress(OSError):
            if path not in fresh and path.read_bytes() == text.encode():
                path.unlink()


def report_document(run: Run) -> Document:
    """It holds no time and no machine, so that the same seed gives the same bytes."""
    return stored(
        {
            "seed": run.settings.seed,
            "profile": run.settings.profile,
            "engines": list(run.engines),
            "complete": not run.cut_short,
            "as_expected": run.as_expected,
            "claims": [_result_document(result) for result in run.results],
        }
    )


def _result_document(result: Result) -> Document:
    claim, witness = result.claim, result.witness
    return {
        "id": claim.id,
        "verdict": result.verdict,
        **claim.to_document(),
        "as_expected": result.as_expected,
        "scope": result.scope,
        "disagreement": result.disagreement,
        "engines": {name: _evidence_document(each) for name, each in result.evidence.items()},
        "counterexample": witness and counterexamples.to_document(claim, witness),
    }


def _evidence_document(evidence: Evidence) -> Document:
    return {
        "verdict": evidence.verdict,
        "scope": evidence.scope,
        "reason": evidence.reason,
        "instances": evidence.instances,
        "failing_instances": evidence.failing_instances,
        "obligations": evidence.tally.obligations + evidence.proved_obligations,
        **asdict(evidence.tally),
        "rests_on": evidence.rests_on,
        "witness": evidence.witness and evidence.witness.to_document(),
    }


def _counterexample_path(folder: Path, id: str) -> Path:
    return folder / "counterexamples" / f"{Path(id).name}.json"


def _counterexample_files(folder: Path, report: Document) -> dict[Path, str]:
    return {
        _counterexample_path(folder, claim["id"]): json_text(claim["counterexample"])
        for claim in report["claims"]
        if claim["counterexample"]
    }


def _written_earlier(folder: Path) -> dict[Path, str]:
    try:
        return _counterexample_files(folder, json.loads((folder / "report.json").read_bytes()))
    except (OSError, ValueError, KeyError, TypeError, RecursionError):
        return {}


def write_queries(folder: Path, run: Run) -> None:
    """A script for each proved claim, in which every `(check-sat)` must answer `unsat`."""
    scripts = {}
    for result in run.results:
        proof = result.evidence.get("prove")
        if proof and proof.verdict == "proved":
            queries = (
                f"; {id}\n(push 1)\n{text}(check-sat)\n(pop 1)\n" for id, text in proof.queries
            )
            header = f"; {ORIGIN}\n; {result.claim.id}: {proof.scope}\n(set-logic QF_LRA)\n"
            scripts[folder / f"{result.claim.id}.smt2"] = header + "".join(queries)
    write_all(scripts)
