"""`solve` and `decide`."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Context, Option

from ...model.display import decimal, exact, outward
from ...model.errors import InputError, within
from ...model.files.fields import Document
from ...model.instance import Instance, states
from ...model.literal import LiteralSolution
from ...model.numerals import positive, rational
from ...model.rules import PAPER, Model
from ...model.solvers.approximate.bounded import Bounded
from ...model.solvers.approximate.solution import Approximation
from ...model.solvers.break_even.forms import NoThresholds
from ...model.solvers.break_even.solution import BreakEvenSolution
from ...model.solvers.exact import fast
from ...model.solvers.exact.prophet import prophet_value
from ...model.solvers.policy import score_digits
from ...model.solvers.thresholds import ThresholdSolution
from ..files.instance_files import load
from ..files.writing import check_replaceable
from ..report import decisions, thresholds
from ..text.blocks import Block, plain
from .claim_commands import OneModel, Set
from .terminal import AsJson, print_json, progress, remark, steps

if TYPE_CHECKING:
    from ..run.policy_values import PolicyValue

Approx = Annotated[
    bool,
    Option(
        "--approx",
        help="Use floats, with bounds that are sure to hold. A continuous law implies it.",
    ),
]
Width = Annotated[
    str | None,
    Option(metavar="X", help="Aim for bounds on each threshold within X. It implies --approx."),
]
InstanceFile = Annotated[Path, Argument(metavar="FILE", help="An instance, in TOML or JSON.")]


def solve(
    context: Context,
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
    width: Width = None,
    model_option: OneModel = None,
    values: Set = None,
    policies: Annotated[
        list[str] | None,
        Option("--policy", metavar="FILE.py:NAME", help="Also value this policy. May repeat."),
    ] = None,
    prophet: Annotated[
        bool, Option("--prophet", help="Also value one who sees every batch beforehand.")
    ] = False,
    as_json: AsJson = False,
) -> None:
    """The expected value and the optimal thresholds."""
    approx |= width is not None
    model = context.with_resource(_model(model_option, values, approx=approx))
    if plot and plot.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise InputError("the name must end in .png, .svg or .pdf", "--plot", str(plot))
    check_replaceable([csv] if csv else [], mark=thresholds.CSV_START)
    instance = load(file, notify=remark)
    if plot and not any(instance.vacancies):
        raise InputError("there is no vacancy, so no threshold to draw", "--plot", str(file))
    valued = _policy_values(policies or (), file, instance, model_option, values or ())
    with within(file=file):
        rivals, rival_lines = _rivals(instance, model, valued, prophet=prophet)
    solution: ThresholdSolution[Any] | LiteralSolution
    if model.is_changed:
        options = {"--csv": csv, "--plot": plot, "--simulate": simulate}
        flags = [flag for flag, value in options.items() if value is not None]
        solution = _solved_changed(file, instance, model, flags)
    else:
        solution = _solved(file, instance, width, approx=approx)
    with within(file=file):
        document, sentence = _stated(solution.expected_value, score_digits(instance))
    document |= _model_fields(model) | rivals
    blocks: list[Block] = [*_model_line(model), sentence, *rival_lines]
    if isinstance(solution, ThresholdSolution):
        with within(file=file):
            if simulate is not None:
                document["simulation"], simulated = _simulated(solution, simulate, seed)
                blocks.append(simulated)
            if plot:
                from ..report.plots import plot_thresholds

                plot_thresholds(solution, plot)
        if csv:
            with progress("writing, periods done") as update:
                if not thresholds.write_csv(solution, csv, update):
                    remark(f"{csv}: the exact column is left out, since it would take over 100 MB")
    if as_json:
        table = thresholds.document(solution) if isinstance(solution, ThresholdSolution) else {}
        print_json(document | table)
        return
    if isinstance(solution, LiteralSolution | BreakEvenSolution):
        blocks.append(thresholds.values_table(instance, solution.EV))
    blocks += thresholds.readable(solution) if isinstance(solution, ThresholdSolution) else ()
    print(plain(blocks))


def _policy_values(
    options: Sequence[str], file: Path, instance: Instance, model: str | None, values: Sequence[str]
) -> "dict[str, PolicyValue]":
    if not options:
        return {}
    from ..run.policy_values import value_of
    from ..user_code.models import one_model
    from ..user_code.policies import named_policies

    named, model_name = named_policies(options), one_model(model, values)
    with within(file=file):
        return {each.policy.name: value_of(each, instance, model_name) for each in named}


def _rivals(
    instance: Instance, model: Model, policies: "dict[str, PolicyValue]", *, prophet: bool
) -> tuple[Document, list[str]]:
    """State the exact expected values of the policies and the prophet, as JSON and as lines."""
    document, lines = Document(), []

    def stated(whose: str, value: Fraction, provisos: Sequence[str] = ()) -> str:
        sentence = _stated(value, score_digits(instance), whose)[1]
        lines.append(sentence + "".join(f"; provided that {each}" for each in provisos))
        return exact(value)

    if policies:
        document["policies"] = {name: stated(f"Policy {name}", *x) for name, x in policies.items()}
    if provisos := {name: x.provisos for name, x in policies.items() if x.provisos}:
        document["provisos"] = provisos
    if prophet and (model.is_changed or not instance.is_finite):
        raise InputError("it needs the paper's model, and a finite law of the scores", "--prophet")
    if prophet:
        document["prophet"] = stated("Prophet", prophet_value(instance))
    return document, lines


def _simulated(solution: ThresholdSolution[Any], runs: int, seed: int) -> tuple[Document, str]:
    from ...model.solvers.simulate import simulate

    with progress("simulating, runs done") as update:
        mean, low, high = simulate(solution, runs, seed, lambda x: update(x, runs))
    digits = min(7 + score_digits(solution.instance), 17)
    interval = f"95% interval {low:.{digits}g} to {high:.{digits}g} ({runs:,} runs, seed {seed})"
    document = {"runs": runs, "seed": seed, "mean": mean, "low": low, "high": high}
    return document, f"Simulated mean: {mean:.{digits}g}, {interval}"


def decide(
    context: Context,
    file: InstanceFile,
    period: Annotated[str, Option(metavar="T", help="The period, counting from 1.")],
    filled: Annotated[str, Option(metavar="Q[,Q...]", help="The vacancies filled, by class.")],
    scores: Annotated[str, Option(metavar="S,S...", help="The batch in hand: --scores=-1,2.5")],
    approx: Approx = False,
    width: Width = None,
    model_option: OneModel = None,
    values: Set = None,
    as_json: AsJson = False,
) -> None:
    """Who gets an offer, in which class, and why."""
    approx |= width is not None
    model = context.with_resource(_model(model_option, values, approx=approx))
    instance = load(file, notify=remark)
    with within(file=file):
        query = instance.query(period, _entries(filled), _entries(scores))
        instance.memory(query.period, query.scores)
        if model.is_changed:
            solution = _solved_changed(file, instance, model)
            decision = decisions.decide_in_a_changed_model(solution, query)
        else:
            decision = decisions.decide(_solved(file, instance, width, approx=approx), query)
    if as_json:
        print_json(decision.document() | _model_fields(model))
    else:
        print(plain([*_model_line(model), *decision.blocks()]))


def _solved(
    file: Path, instance: Instance, width: str | None, *, approx: bool
) -> ThresholdSolution[Any]:
    if approx or not instance.is_finite:
        return _approximated(file, instance, width)
    with within(file=file):
        if fast.will_be_slow(instance):
            advice = "--approx gives sure bounds far sooner"
            remark(f"{file}: the exact answer will take a while; {advice}")
        with steps("solving, periods done", instance.periods) as advance:
            return fast.solve(instance, advance=advance)


def _approximated(file: Path, instance: Instance, width: str | None) -> Approximation:
    with within("--width"):
        wanted = None if width is None else positive(width)
    with within(file=file):
        with steps("solving, periods done", instance.periods) as advance:
            solution = Approximation(instance, advance, wanted)
        with steps("solving on a finer grid, periods done", instance.periods) as advance:
            solution.refine(advance)
    if wanted and (widest := solution.widest) > wanted:
        reached = outward(widest, 1, 2)
        remark(f"{file}: --width was not reached; a threshold's bounds are up to {reached} apart")
    return solution


@contextmanager
def _model(option: str | None, values: list[str] | None, *, approx: bool) -> Iterator[Model]:
    """Give the model that is named, whose rules are exact in the block."""
    if option is None and not values:
        yield PAPER
        return
    from ..user_code.exact import exactly
    from ..user_code.models import one_model

    model = one_model(option, values or ()).model.at_defaults()
    if approx and model.is_changed:
        cause = "it rests on the paper's thresholds, so it does not go with --model"
        raise InputError(cause, "--approx or --width")
    with exactly(model.functions):
        yield model


def _model_line(model: Model) -> list[str]:
    return [model.summary] if model.is_changed else []


def _model_fields(model: Model) -> Document:
    return {"model": model.name, **model.to_document()} if model.is_changed else {}


def _solved_changed(
    file: Path, instance: Instance, model: Model, flags: Sequence[str] = ()
) -> BreakEvenSolution | LiteralSolution:
    """Solve under a changed model. `flags` are the given ones that need thresholds."""
    with within(file=file):
        if not instance.is_finite:
            cause = "a changed model is solved exactly, so it needs listed values or a score file"
            raise InputError(f"{cause}, and no Poisson batch size", "scores")
        try:
            with steps("solving, periods done", instance.periods) as advance:
                return BreakEvenSolution(instance, model, advance)
        except NoThresholds as why:
            reason = f"no thresholds were found for the model {model.name}: {why}"
        if flags:
            raise InputError(f"it needs thresholds, and {reason}", flags[0])
        count = (instance.periods - 1) * len(states(instance.vacancies))
        with steps("solving by the literal recursion, states done", count) as advance:
            solution = LiteralSolution(instance, model, advance)
    remark(f"{file}: {reason}")
    return solution


def _stated(
    value: Fraction, shared_digits: int, whose: str = "Expected value"
) -> tuple[Document, str]:
    digits = 10 + shared_digits
    if isinstance(value, Bounded):
        lower, upper = outward(value.lower, -1), outward(value.upper, 1)
        sentence = (
            f"Expected value: surely between {outward(value.lower, -1, digits + 2)} and "
            f"{outward(value.upper, 1, digits + 2)}"
        )
        return {"lower": lower, "upper": upper, "decimal": value.estimate(digits)}, sentence
    rounded = decimal(value, digits)
    in_full, about = exact(value), "" if rational(rounded) == value else "≈"
    return {
        "expected_value": in_full,
        "decimal": rounded,
    }, f"{whose}: {about}{rounded}, exactly {_abbreviated(in_full)}"


def _entries(text: str) -> list[str]:
    text = re.sub(r"^[(\[](.*)[)\]]$", r"\1", text.strip())
    return text.split(",") if text.strip() else []


def _abbreviated(text: str) -> str:
    if len(text) <= 100:
        return text
    parts = (f"{part[:10]}…{part[-10:]}" if len(part) > 30 else part for part in text.split("/"))
    return f"{'/'.join(parts)} ({len(text):,} characters; --json gives them all)"
