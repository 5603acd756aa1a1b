"""What further assumptions make of a refuted claim: for the terminal, a page, and JSON."""

from collections.abc import Sequence

from ...model.display import shown, shown_by_class, shown_list
from ...model.files.fields import Document
from ...properties.domains.cases import BATCH_NAMES
from ...properties.domains.instances import Instances
from ...properties.narrowings import NARROWINGS, as_python, parts_of
from ..evidence import Result
from ..run.tasks import Settings
from ..run.verify import VerifyRun

_BEST_FIRST = ("proved", "proved (bounded)", "held", "inconclusive", "vacuous", "refuted")


def _best_first(results: Sequence[Result]) -> list[Result]:
    def rank(result: Result) -> tuple[int, int]:
        return _BEST_FIRST.index(result.kind), list(NARROWINGS).index(result.claim.narrowing)

    return sorted(results, key=rank)


def narrowing_lines(run: VerifyRun, result: Result) -> list[str]:
    """List each single assumption with its verdict, and the pairs that are not refuted."""
    found, name = _best_first(run.narrowings_of(result)), result.claim.name
    if not result.witness:
        return [f"{name} is {result.label}, so there is nothing to narrow: {result.scope}"]
    if not found:
        return [f"{name} is refuted, and no further assumption was tried."]
    listed = [x for x in found if not (x.witness and parts_of(x.claim.narrowing)[1:])]
    rows = [(x.claim.narrowing, x.label, _grounds(x)) for x in listed]
    first, second, _ = (max(map(len, column)) for column in zip(*rows, strict=True))
    lines = [f"{name} is refuted. With a further assumption:"]
    lines += [f"  {narrowing:{first}}  {label:{second}}  {why}" for narrowing, label, why in rows]
    if others := len(found) - len(listed):
        lines.append(f"It is also refuted under each of {others} pairs of assumptions.")
    if not (best := next((x.claim.domain for x in found if x.stands), None)):
        return [*lines, "None of these was found to repair it."]
    assert isinstance(best, Instances)
    return [*lines, f"Write: domain={as_python(best)}"]


def _grounds(result: Result) -> str:
    if not (case := result.witness) or result.disagreement:
        return result.scope + result.why_bounded
    instance = case.instances[0]
    facts = {"d": shown_by_class(instance.vacancies), "u": shown_by_class(instance.underage_cost)}
    facts |= dict(zip(BATCH_NAMES, map(shown_list, case.batches), strict=False))
    facts |= {name: shown(value) for name, value in case.parameters.items()}
    return ", ".join([f"T = {instance.periods}", *(f"{name} = {x}" for name, x in facts.items())])


def repairs_text(run: VerifyRun, result: Result) -> str:
    """Name the narrowings that are proved for every size, and then those that are still open."""
    found = _best_first(run.narrowings_of(result))
    proved = [f"{x.claim.narrowing}: {x.label}" for x in found if x.every_size]
    unsettled = (x for x in found if not x.every_size and x.verdict not in ("refuted", "vacuous"))
    still_open = ", ".join(x.claim.narrowing for x in unsettled)
    parts = [*proved, f"open: {still_open}"] if still_open else proved
    return "; ".join(parts) or ("none" if found else "")


def narrowing_documents(run: VerifyRun, result: Result) -> list[Document]:
    return [
        {
            "assumptions": {
                name: str(getattr(each.claim.domain, name))
                for name in NARROWINGS[each.claim.narrowing]
            },
            "verdict": each.verdict,
            "every_size": each.every_size,
            "scope": _grounds(each),
            "disagreement": each.disagreement,
            "case": each.witness and each.witness.to_document(),
        }
        for each in _best_first(run.narrowings_of(result))
    ]


def how_to_narrow(result: Result, settings: Settings) -> list[str]:
    """Write the line that leads from a user's refuted claim to `narrow`, if it is one."""
    claim = result.claim
    if not (result.witness and claim.file and isinstance(claim.domain, Instances)):
        return []
    flags = [f"--profile={settings.profile}"] * (settings.profile == "deep")
    flags += [f"--seed={settings.seed}"] * bool(settings.seed)
    return [f"To seek an assumption that repairs it: {settings.command('narrow', claim, *flags)}"]
