"""A run of `verify`, for the terminal."""

from collections import Counter
from collections.abc import Sequence
from textwrap import fill

from ...model.errors import printable
from ...model.rules import Model
from ..evidence import Result
from ..run.verify import VerifyRun
from ..text.blocks import plain
from .findings import Findings, headline, plural
from .narrowings import how_to_narrow, repairs_text
from .survival import Survival
from .worked import work_through

_COLOURS = {"proved": "green", "held": "blue", "refuted": "magenta"}
_WIDTH = 100
_MOST_WORKED = 3
_MOST_DESCRIBED = 3


def print_run(run: VerifyRun, *, each_claim: bool) -> None:
    """Print the verdicts. Without `each_claim`, the catalogue is summed up to fit one screen."""
    survival = Survival(run)
    has_table = len(survival.models) > 1
    _print_models(survival.models, in_full=each_claim or len(survival.models) <= _MOST_DESCRIBED)
    if each_claim:
        listed = [r for r in run.results if not r.claim.model.is_changed or not r.as_expected]
        _print_lines(listed if has_table else run.results, run)
        if has_table:
            print(plain([survival.table_of_claims()]))
    else:
        if (findings := Findings(run)).results:
            _print_summary(findings)
        if survival.models:
            print("\n" + plain([survival.table_of_results()]))
        searches = (r.evidence["search"] for r in run.results if "search" in r.evidence)
        for sentence, count in Counter(x for each in searches for x in each.suspects).items():
            print(printable(f"For {plural(count, 'claim')}, {sentence}."))
        print("--list shows every claim.")
        _print_lines([r for r in run.results if r.claim.file or not r.as_expected], run)
    for reason, names in survival.left_out.items():
        print(f"Left out: {plural(len(names), 'claim')}, each because {reason}.")
    _print_counterexamples(run, of_users_claims=not has_table)
    print(f"\n{headline(run)}")


def _print_models(models: Sequence[Model], *, in_full: bool) -> None:
    if in_full:
        paragraphs = [model.summary for model in models]
    else:
        paragraphs = [f"Models, which --list describes: {', '.join(m.heading for m in models)}."]
    for text in paragraphs:
        print(fill(printable(text), _WIDTH, subsequent_indent="  ", break_on_hyphens=False))


def _print_counterexamples(run: VerifyRun, *, of_users_claims: bool) -> None:
    """Print the only counterexample, or else those that a user would ask for."""
    refuted = [result for result in run.results if result.witness]
    surprises = [r for r in refuted if not r.as_expected and not r.claim.file][:_MOST_WORKED]
    for result in refuted:
        claim = result.claim
        is_wanted = len(refuted) == 1 or result in surprises or (claim.file and of_users_claims)
        if result.witness and is_wanted:
            worked = work_through(claim, result.witness)
            advice = [] if run.narrowings else how_to_narrow(result, run.settings)
            print("\n" + plain([f"{claim.name}: {claim.statement}", *worked.blocks, *advice]))
    for result in refuted:
        if repairs := repairs_text(run, result):
            print(f"Assumptions that repair {result.claim.name}: {repairs}")


def _print_summary(findings: Findings) -> None:
    print(fill(" ".join(findings.lead()), _WIDTH), end="\n\n")
    rows = [
        [row.title, row.label, row.scope, "; ".join(r.claim.fails_with for r in row.variants)]
        for row in findings.rows
    ]
    table = [["result", "verdict", "scope", "can fail with"], *rows]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    for row in table if rows else ():
        print("  ".join(map(str.ljust, row, widths)).rstrip())
    if findings.corrections:
        ids = ", ".join(result.claim.id for result in findings.corrections)
        print("\n" + fill(f"Fail as printed: {ids}.", _WIDTH, break_on_hyphens=False))


def _print_lines(results: Sequence[Result], run: VerifyRun) -> None:
    from rich.console import Console
    from rich.text import Text

    console = Console(soft_wrap=True)
    names = [r.claim.name if len(run.settings.models) > 1 else r.claim.id for r in results]
    width, label_width = max(map(len, names), default=0), max([7, *(len(r.label) for r in results)])
    for name, result in zip(names, results, strict=True):
        colour = _COLOURS.get(result.verdict, "yellow") if result.as_expected else "bold red"
        surprise = "" if result.as_expected else "NOT AS EXPECTED: "
        scope = printable(f"  {surprise}{result.scope}{result.why_bounded}")
        console.print(
            Text.assemble(f"{name:{width}}  ", (f"{result.label:{label_width}}", colour), scope)
        )
