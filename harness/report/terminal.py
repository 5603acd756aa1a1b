"""A run of `verify`, for the terminal."""

from collections.abc import Sequence
from textwrap import fill

from ...model.errors import printable
from ..evidence import Result
from ..run.verify import Run
from .blocks import plain
from .findings import Findings, headline, plural
from .survival import Survival
from .worked import work_through

_COLOURS = {"proved": "green", "held": "blue", "refuted": "magenta"}
_WIDTH = 100
_MOST_WORKED = 3


def print_run(run: Run, *, each_claim: bool) -> None:
    """Unless `each_claim` is asked for, the catalogue is summed up to fit one screen."""
    findings, survival = Findings(run), Survival(run)
    own = list(findings.results.values())
    for model in survival.models:
        print(fill(printable(model.summary), _WIDTH, subsequent_indent="  "))
    if own and not each_claim:
        _print_summary(findings)
        own = [result for result in own if result.claim.file or not result.as_expected]
    has_table = len(survival.models) > 1
    _print_lines(
        [*own, *(r for r in survival.results if not has_table or not r.as_expected)],
        named=len(run.settings.models) > 1,
    )
    if has_table:
        print(plain([survival.plain_table()]))
    for reason, names in survival.left_out.items():
        print(f"Left out: {plural(len(names), 'claim')}, each because {reason}.")
    refuted = [result for result in run.results if result.witness]
    surprises = [r for r in refuted if not r.as_expected and not r.claim.file][:_MOST_WORKED]
    for result in refuted:
        if result.witness and (
            len(refuted) == 1 or result in surprises or (result.claim.file and not has_table)
        ):
            claim = result.claim
            print(
                "\n"
                + plain(
                    [
                        f"{claim.name}: {claim.statement}",
                        *work_through(claim, result.witness).blocks,
                    ]
                )
            )
    print(f"\n{headline(run)}")


def _print_summary(findings: Findings) -> None:
    print(fill(" ".join(findings.lead()), _WIDTH), end="\n\n")
    rows = [
        [row.title, row.label, row.scope, "; ".join(r.claim.shows_needed for r in row.needs)]
        for row in findings.rows
    ]
    table = [["result", "verdict", "scope", "shown to need"], *rows]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    for row in table if rows else ():
        print("  ".join(map(str.ljust, row, widths)).rstrip())
    if findings.corrections:
        print(
            "\n"
            + fill(
                "Fail as printed: " + ", ".join(r.claim.id for r in findings.corrections) + ".",
                _WIDTH,
                break_on_hyphens=False,
            )
        )
    print("--list shows every claim.")


def _print_lines(results: Sequence[Result], *, named: bool) -> None:
    from rich.console import Console
    from rich.text import Text

    console = Console(soft_wrap=True)
    names = [result.claim.name if named else result.claim.id for result in results]
    width, label_width = max(map(len, names), default=0), max([7, *(len(r.label) for r in results)])
    for name, result in zip(names, results, strict=True):
        colour = _COLOURS.get(result.verdict, "yellow") if result.as_expected else "bold red"
        surprise = "" if result.as_expected else "NOT AS EXPECTED: "
        scope = printable(f"  {surprise}{result.scope}{result.why_bounded}")
        console.print(
            Text.assemble(f"{name:{width}}  ", (f"{result.label:{label_width}}", colour), scope)
        )
