"""`solve` and `decide`."""

import re
from itertools import count
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ...model.display import decimal, exact
from ...model.errors import InputError, within
from ...model.files.fields import Document
from ...model.files.instances import load
from ...model.instance import Instance
from ...model.numerals import rational
from ...model.solvers import fast
from ..files import check_replaceable
from ..report import decisions, thresholds
from ..report.blocks import Block, plain
from .terminal import AsJson, print_json, progress, remark

InstanceFile = Annotated[Path, Argument(metavar="FILE", help="An instance, in TOML or JSON.")]


def solve(
    file: InstanceFile,
    csv: Annotated[
        Path | None, Option(metavar="FILE", help="Write the whole threshold table.")
    ] = None,
    plot: Annotated[
        Path | None, Option(metavar="FILE", help="Draw the thresholds: .png, .svg or .pdf.")
    ] = None,
    simulate: Annotated[
        int | None, Option(metavar="N", help="Also play the policy N times.")
    ] = None,
    seed: Annotated[int, Option(min=0, help="For --simulate.")] = 0,
    as_json: AsJson = False,
) -> None:
    """The exact expected value and the optimal thresholds."""
    if plot and plot.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise InputError("the name must end in .png, .svg or .pdf", "--plot", str(plot))
    check_replaceable([csv] if csv else [], mark=thresholds.CSV_START)
    instance = load(file, notify=remark)
    if plot and not any(instance.vacancies):
        raise InputError("there is no vacancy, so no threshold to draw", "--plot", str(file))
    solution = _solved(file, instance)
    value = solution.expected_value
    in_full, rounded = exact(value), decimal(value)
    document: Document = {"expected_value": in_full, "decimal": rounded}
    about = "" if rational(rounded) == value else "≈"
    blocks: list[Block] = [f"Expected value: {about}{rounded}, exactly {_abbreviated(in_full)}"]
    with within(file=file):
        if simulate is not None:
            from ...model.solvers.simulate import simulate as play

            with progress("simulating, runs done") as update:
                mean, low, high = play(
                    solution, simulate, seed, lambda done: update(done, simulate)
                )
            document["simulation"] = {
                "runs": simulate,
                "seed": seed,
                "mean": mean,
                "low": low,
                "high": high,
            }
            interval = f"95% interval {low:.7g} to {high:.7g} ({simulate:,} runs, seed {seed})"
            blocks.append(f"Simulated mean: {mean:.7g}, {interval}")
        if plot:
            from ..report.plots import plot_thresholds

            plot_thresholds(solution, plot)
    if csv:
        with progress("writing, periods done") as update:
            if not thresholds.write_csv(solution, csv, update):
                remark(f"{csv}: the exact column is left out, since it would take over 100 MB")
    if as_json:
        print_json(document | thresholds.document(solution))
    else:
        print(plain([*blocks, *thresholds.readable(solution)]))


def decide(
    file: InstanceFile,
    period: Annotated[str, Option(metavar="T", help="The period, counting from 1.")],
    filled: Annotated[str, Option(metavar="Q[,Q...]", help="The vacancies filled, by class.")],
    scores: Annotated[str, Option(metavar="S,S...", help="The batch in hand: --scores=-1,2.5")],
    as_json: AsJson = False,
) -> None:
    """Who gets an offer, in which class, and why."""
    instance = load(file, notify=remark)
    with within(file=file):
        query = instance.query(period, _entries(filled), _entries(scores))
        instance.memory(query.period, query.scores)
    decision = decisions.decide(_solved(file, instance), query)
    if as_json:
        print_json(decision.document())
    else:
        print(plain(decision.blocks()))


def _solved(file: Path, instance: Instance) -> fast.Solution:
    done = count(1)
    with within(file=file), progress("solving, periods done") as update:
        return fast.solve(instance, advance=lambda: update(next(done), instance.periods))


def _entries(text: str) -> list[str]:
    text = re.sub(r"^[(\[](.*)[)\]]$", r"\1", text.strip())
    return text.split(",") if text.strip() else []


def _abbreviated(text: str) -> str:
    if len(text) <= 100:
        return text
    parts = (f"{part[:10]}…{part[-10:]}" if len(part) > 30 else part for part in text.split("/"))
    return f"{'/'.join(parts)} ({len(text):,} characters; --json gives them all)"
