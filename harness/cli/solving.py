"""`solve` and `decide`."""

import re
from fractions import Fraction
from itertools import count
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from ...model.display import decimal, exact, outward
from ...model.errors import InputError, within
from ...model.files.fields import Document
from ...model.files.instances import load
from ...model.instance import Instance
from ...model.literal import LiteralSolution
from ...model.numerals import rational
from ...model.rules import Model
from ...model.solvers import fast
from ...model.solvers.approximate import Bounded, approximate
from ...model.solvers.chains import ChainSolution
from ..files import check_replaceable
from ..report import decisions, thresholds
from ..report.blocks import Block, plain
from .checking import OneModel
from .terminal import AsJson, print_json, progress, remark

Approx = Annotated[
    bool,
    Option(
        "--approx",
        help="Use floats, with bounds that are sure to hold. A continuous law implies it.",
    ),
]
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
    approx: Approx = False,
    model: OneModel = None,
    as_json: AsJson = False,
) -> None:
    """The expected value and the optimal thresholds."""
    if rules := _changed_model(model, approx=approx, csv=csv, plot=plot, simulate=simulate):
        _solve_literally(file, rules, as_json=as_json)
        return
    if plot and plot.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise InputError("the name must end in .png, .svg or .pdf", "--plot", str(plot))
    check_replaceable([csv] if csv else [], mark=thresholds.CSV_START)
    instance = load(file, notify=remark)
    if plot and not any(instance.vacancies):
        raise InputError("there is no vacancy, so no threshold to draw", "--plot", str(file))
    solution = _solved(file, instance, approx=approx)
    document, sentence = _stated(solution.expected_value)
    blocks: list[Block] = [sentence]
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
    approx: Approx = False,
    model: OneModel = None,
    as_json: AsJson = False,
) -> None:
    """Who gets an offer, in which class, and why."""
    rules = _changed_model(model, approx=approx)
    instance = load(file, notify=remark)
    with within(file=file):
        query = instance.query(period, _entries(filled), _entries(scores))
        instance.memory(query.period, query.scores)
        if rules:
            decision = decisions.decide_literally(LiteralSolution(instance, rules), query)
        else:
            decision = decisions.decide(_solved(file, instance, approx=approx), query)
    if as_json:
        print_json(decision.document())
    else:
        print(plain(decision.blocks()))


def _solved(file: Path, instance: Instance, *, approx: bool) -> ChainSolution[Any]:
    is_exact = not approx and all(source.is_exact for source in instance.sources)
    solver, done = fast.solve if is_exact else approximate, count(1)
    with within(file=file), progress("solving, periods done") as update:
        if is_exact and fast.will_be_slow(instance):
            remark(
                f"{file}: the exact answer will take a while; --approx gives sure bounds far sooner"
            )
        return solver(instance, advance=lambda: update(next(done), instance.periods))


def _changed_model(option: str | None, **flags: object) -> Model | None:
    if option is None:
        return None
    from ..models import one_model

    if not (model := one_model(option).model).is_changed:
        return None
    for flag, value in flags.items():
        if value is not None and value is not False:
            raise InputError(
                "it rests on the paper's thresholds, so it does not go with --model", f"--{flag}"
            )
    return model


def _solve_literally(file: Path, model: Model, *, as_json: bool) -> None:
    instance = load(file, notify=remark)
    with within(file=file):
        solution = LiteralSolution(instance, model)
        document, sentence = _stated(solution.expected_value)
    if as_json:
        print_json(document | {"model": model.name})
    else:
        print(plain([sentence, thresholds.values_table(solution)]))


def _stated(value: Fraction) -> tuple[Document, str]:
    rounded = decimal(value)
    if isinstance(value, Bounded):
        lower, upper = outward(value.lower, -1), outward(value.upper, 1)
        sentence = (
            f"Expected value: surely between {outward(value.lower, -1, 12)} and "
            f"{outward(value.upper, 1, 12)}"
        )
        return {"lower": lower, "upper": upper, "decimal": rounded}, sentence
    in_full, about = exact(value), "" if rational(rounded) == value else "≈"
    return {
        "expected_value": in_full,
        "decimal": rounded,
    }, f"Expected value: {about}{rounded}, exactly {_abbreviated(in_full)}"


def _entries(text: str) -> list[str]:
    text = re.sub(r"^[(\[](.*)[)\]]$", r"\1", text.strip())
    return text.split(",") if text.strip() else []


def _abbreviated(text: str) -> str:
    if len(text) <= 100:
        return text
    parts = (f"{part[:10]}…{part[-10:]}" if len(part) > 30 else part for part in text.split("/"))
    return f"{'/'.join(parts)} ({len(text):,} characters; --json gives them all)"
