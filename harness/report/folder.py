"""The folder that `verify --out` writes, and `report.json` (format 1) within it."""

import json
from collections.abc import Iterable
from contextlib import suppress
from hashlib import sha256
from pathlib import Path

from ...model.files.fields import Document
from ...model.files.stored import ORIGIN, json_text, stored
from ...properties.claim import Claim
from ..evidence import REPLAY, Evidence, Result
from ..files.writing import check_replaceable, is_replaceable, write_all
from ..run.tasks import Settings, counterexample_name, proof_name
from ..run.verify import VerifyRun
from ..witness import counterexamples
from .narrowings import narrowing_documents

_OPTIONAL_PAGES = ("erratum.md", "models.md", "dependencies.svg")
_PROOF_SUFFIXES = (".json", ".md", ".html")
_NOT_RUN = Evidence("abstained", reason="it was not run, since a counterexample was kept")


def check_destination(folder: Path, claims: Iterable[Claim], settings: Settings) -> None:
    names = ["report.json", "README.md", "index.html", *_OPTIONAL_PAGES]
    for claim in claims:
        names.append(counterexample_name(settings, claim))
        names += [proof_name(settings, claim, suffix) for suffix in _PROOF_SUFFIXES]
    # A counterexample that a person has put here may yet be reused, and is then left as it is.
    kept = {each.path.resolve() for each in settings.kept if each.engine == REPLAY}
    check_replaceable(path for name in names if (path := folder / name).resolve() not in kept)


def write_report(folder: Path, run: VerifyRun) -> Document:
    """Write the folder, and return its `report_document`, which is slow to build again."""
    from .pages import pages

    proofs = [_proof_files(result, run) for result in run.results]
    document = _document(run, proofs)
    fresh = _counterexample_files(folder, document)
    reused = {Path(x.reused_from).resolve() for r in run.results for x in r.evidence.values()}
    fresh = {x: text for x, text in fresh.items() if x.resolve() not in reused or is_replaceable(x)}
    fresh |= {folder / name: text for files in proofs for name, text in files.items()}
    stale = {} if run.cut_short else _written_earlier(folder)
    texts = {folder / "report.json": json_text(document, depth=3)}
    written = pages(run, folder)
    write_all(texts | {folder / name: text for name, text in written.items()} | fresh)
    # `check_destination` has shown that these are ours.
    for name in _OPTIONAL_PAGES:
        if name not in written:
            (folder / name).unlink(missing_ok=True)
    for path, digest in stale.items():
        # A file that has been edited since is no longer ours.
        with suppress(OSError):
            if path not in fresh and _digest(path.read_bytes()) == digest:
                path.unlink()
    return document


def report_document(run: VerifyRun) -> Document:
    """Build `report.json`. It holds no time and no machine, so one seed gives the same bytes."""
    return _document(run, [_proof_files(result, run) for result in run.results])


def _document(run: VerifyRun, proofs: list[dict[str, str]]) -> Document:
    claims = [
        _result_document(result, run) | {"proof": _proof_entry(files)}
        for result, files in zip(run.results, proofs, strict=True)
    ]
    return stored(
        {
            "seed": run.settings.seed,
            "profile": run.settings.profile,
            **({"model_profile": name} if (name := run.settings.model_profile) else {}),
            **({"proof_profile": name} if (name := run.settings.proof_profile) else {}),
            **({"require": "proved"} if run.settings.needs_proofs else {}),
            "engines": list(run.engines),
            "complete": not run.cut_short,
            "as_expected": run.as_expected,
            **(_models_document(run) if any(r.claim.model.is_changed for r in run.results) else {}),
            "claims": claims,
        }
    )


def _models_document(run: VerifyRun) -> Document:
    models = (each.model for each in run.settings.models)
    return {
        "models": [{"name": model.name, **model.to_document()} for model in models],
        "left_out": [
            {"id": claim.id, "model": claim.model.name, "reason": why}
            for claim, why in run.left_out
        ],
    }


def _result_document(result: Result, run: VerifyRun) -> Document:
    claim, witness = result.claim, result.witness
    evidence = {name: result.evidence.get(name, _NOT_RUN) for name in run.engines}
    reused = {"reused": True} if result.is_reused else {}
    return {
        "id": claim.id,
        **(
            {"model": claim.model.name} if claim.model.is_changed or run.settings.models[1:] else {}
        ),
        "verdict": result.verdict,
        "every_size": result.every_size,
        "every_k": result.every_k,
        **claim.to_document(),
        "as_expected": result.as_expected,
        "scope": result.scope,
        "disagreement": result.disagreement,
        "engines": {name: _evidence_document(each) for name, each in evidence.items()},
        "counterexample": witness and counterexamples.to_document(claim, witness) | reused,
        **({"narrowings": found} if (found := narrowing_documents(run, result)) else {}),
    }


def _proof_entry(files: dict[str, str]) -> Document | None:
    if not files:
        return None
    proof, *pages = ({"file": name, "sha256": _digest(x.encode())} for name, x in files.items())
    return proof | {"pages": pages}


def _proof_files(result: Result, run: VerifyRun) -> dict[str, str]:
    """Render a proof's JSON file and its pages, and return each text by its file's name."""
    if result.verdict != "proved":
        return {}
    text = json_text(result.evidence["prove"].proof, depth=4, ascii_only=False)
    files = {proof_name(run.settings, result.claim): text}
    if result.expositions:
        from .pages import pages_of_a_proof

        files |= pages_of_a_proof(result, run.settings)
    return files


def _digest(content: bytes) -> str:
    return sha256(content).hexdigest()


def _evidence_document(evidence: Evidence) -> Document:
    return {
        "verdict": evidence.verdict,
        "scope": evidence.full_scope,
        "reason": evidence.reason,
        "instances": evidence.instances,
        "screened": evidence.screened,
        "failing_instances": evidence.failing_instances,
        "obligations": evidence.tally.obligations + evidence.proved_obligations,
        "strict": evidence.tally.strict,
        "tight": evidence.tally.tight,
        "failed": evidence.tally.failed,
        "premise_unmet": evidence.tally.premise_unmet,
        "off_the_chain": evidence.tally.off_the_chain,
        **({"suspects": evidence.suspects} if evidence.suspects else {}),
        **({"reused": True} if evidence.reused_from else {}),
        "rests_on": evidence.rests_on,
        "confirmed_by_cvc5": evidence.confirmed_by_cvc5,
        "witness": evidence.witness and evidence.witness.to_document(),
    }


def _counterexample_files(folder: Path, report: Document) -> dict[Path, str]:
    has_several = len(report.get("models", ())) > 1
    files = {}
    for claim in report["claims"]:
        if document := claim["counterexample"]:
            model = f"@{document['model']}" if has_several and "model" in document else ""
            path = folder / "counterexamples" / Path(f"{claim['id']}{model}.json").name
            files[path] = json_text({key: x for key, x in document.items() if key != "reused"})
    return files


def _written_earlier(folder: Path) -> dict[Path, str]:
    """The files of the report that is in the folder now, each with its digest."""
    try:
        report = json.loads((folder / "report.json").read_bytes())
        files = _counterexample_files(folder, report)
        proofs = [claim["proof"] for claim in report["claims"] if claim.get("proof")]
        proofs += [page for proof in proofs for page in proof.get("pages", ())]
        return {path: _digest(text.encode()) for path, text in files.items()} | {
            folder / "proofs" / Path(each["file"]).name: each["sha256"] for each in proofs
        }
    except (OSError, ValueError, KeyError, TypeError, AttributeError, RecursionError):
        return {}


def write_queries(folder: Path, run: VerifyRun) -> None:
    """A script for each proved claim, in which every `(check-sat)` must answer `unsat`."""
    scripts = {}
    for result in run.results:
        proof = result.evidence.get("prove")
        if proof and proof.verdict == "proved":
            # With `(reset)` between them, no solver needs to be told that the script is
            # incremental.
            queries = "(reset)\n".join(f"; {id}\n{text}" for id, text in proof.queries)
            header = f"; {ORIGIN}\n; {result.claim.name}: {proof.scope}\n"
            scripts[folder / f"{result.claim.name}.smt2"] = header + queries
    write_all(scripts)
