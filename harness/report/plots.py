"""Pictures. They use floats, and decide nothing."""

import io
from itertools import cycle, groupby
from pathlib import Path
from typing import Any

import numpy as np

from ...model.display import shown_list
from ...model.files.stored import ORIGIN
from ...model.instance import Instance
from ...model.laws import Batch
from ...model.rules import PAPER
from ...model.solvers.policy import FLOAT_RANGE, check_float_range, policy_rows, spread
from ...model.solvers.thresholds import ThresholdSolution
from ..files.writing import replacing
from ..witness.exact import literal
from .matplotlib_import import importing_matplotlib
from .worked import Worked

with importing_matplotlib():
    import matplotlib
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from matplotlib.patches import Patch
    from matplotlib.ticker import MaxNLocator

_ANYONE = "#d5d5d5"
_MOST_PANELS = 4
_MOST_POINTS = 1000
"""The most points to draw along an axis, which has fewer pixels than that."""
_METADATA = {
    "png": {"Software": ORIGIN},
    "svg": {"Creator": ORIGIN, "Date": None},
    "pdf": {"Creator": ORIGIN, "CreationDate": None},
}


def plot_thresholds(solution: ThresholdSolution[Any], path: Path) -> None:
    """Draw the thresholds over time, and over time and hires. Each Markov state gets a row."""
    instance = solution.instance
    check_float_range(instance)
    chain, periods, vacancies = instance.chain, instance.periods, sum(instance.vacancies)
    lowest = float(min(instance.extremes, default=0))
    times, hires = (np.array(spread(count, _MOST_POINTS)) for count in (periods, vacancies))
    rows = [list(each) for _, each in groupby(policy_rows(solution), key=lambda row: row.period)]
    panels = min(len(rows[0]), _MOST_PANELS)
    figure = Figure(figsize=(10, 3.6 * panels), layout="constrained")
    for state, (curves, image) in enumerate(figure.subplots(panels, 2, squeeze=False)):
        grid: Any = np.array([rows[t][min(state, len(rows[t]) - 1)].floats(hires) for t in times])
        # A threshold at or below every score, such as −u at the end, would squeeze the scale.
        grid = np.ma.masked_less_equal(grid, lowest)
        for column in spread(len(hires), 6):
            marker = "o" if periods <= 30 else ""
            (line,) = curves.plot(
                times + 1, grid[:, column], marker=marker, ms=3, label=hires[column]
            )
            anyone = 1 + times[np.ma.getmaskarray(grid)[:, column]]
            strip = curves.get_xaxis_transform()
            curves.plot(
                anyone, [0.03] * len(anyone), "v", ms=4, color=line.get_color(), transform=strip
            )
        curves.margins(y=0.1)
        curves.legend(title="hired so far", fontsize="small")
        curves.set(xlabel="period", ylabel="score needed for the next offer")
        if chain and periods > 1:
            curves.set_title(f"batch in hand: {shown_list(chain.vectors[state])}"[:60])
        extent = (0.5, periods + 0.5, -0.5, vacancies - 0.5)
        palette = matplotlib.colormaps["viridis"].with_extremes(bad=_ANYONE)
        colours = image.imshow(
            grid.T, palette, origin="lower", aspect="auto", extent=extent, interpolation="nearest"
        )
        if grid.count():
            figure.colorbar(colours, label="score needed")
        if np.ma.is_masked(grid):
            key = [Patch(color=_ANYONE, label="anyone is hired (▼ on the left)")]
            image.legend(
                handles=key,
                loc="lower left",
                bbox_to_anchor=(0, 1),
                frameon=False,
                fontsize="small",
            )
        image.set(xlabel="period", ylabel="hired so far")
        for axis in (curves.xaxis, image.xaxis, image.yaxis):
            axis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    with replacing(path) as draft:
        draft.write_bytes(_saved(figure, path.suffix[1:].lower()))


def plot_counterexample(worked: Worked) -> tuple[str, bytes] | None:
    """A description and an SVG image, where a picture helps."""
    instance = worked.case.instance
    if not instance or len(instance.vacancies) > 1 or worked.case.rival:
        return None
    too_large = any(abs(number) > FLOAT_RANGE for number in worked.case.numbers())
    if too_large or not 1 <= len(worked.reads) <= 4 or not 1 <= instance.vacancies[0] <= 6:
        return None
    figure = Figure(figsize=(4.6, 2.7), layout="constrained")
    axes = figure.subplots()
    if len({s for _, _, s in worked.reads}) > 1:
        description = _values(axes, worked)
    elif worked.reads[0][2]:
        description = _ranks(axes, instance, [t for _, t, _ in worked.reads], worked.reads[0][2])
    else:
        return None
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.spines[["top", "right"]].set_visible(False)
    figure.legend(loc="outside right upper", fontsize="small", frameon=False)
    return description, _saved(figure, "svg")


def _values(axes: Axes, worked: Worked) -> str:
    for (instance, t, s), marker in zip(worked.reads, cycle("osD^")):
        filled = range(instance.vacancies[0] + 1)
        values = [float(literal(instance, PAPER).V(t, (q,), s)) for q in filled]
        label = f"s = {shown_list(s)}"[:24]
        axes.plot(filled, values, marker=marker, fillstyle="none", ms=8, label=label)
    axes.set(xlabel="vacancies filled, q", ylabel="V(q, s)")
    return "The value at each batch that the failed inequality compares."


def _ranks(axes: Axes, instance: Instance, periods: list[int], s: Batch) -> str:
    d = instance.vacancies[0]
    axes.bar(range(1, len(s) + 1), list(map(float, s.ranked)), 0.4, color="#c9d6e3", label="score")
    axes.axhline(0, color="grey", lw=0.6)
    axes.use_sticky_edges = False
    markers = cycle("osD^")
    for t in periods:
        later = [literal(instance, PAPER).continuation(t, (q,), s) for q in range(d + 1)]
        for q in range(min(d, 2)):
            ranks = range(1, min(len(s), d - q) + 1)
            bars = [float(later[q + i - 1] - later[q + i]) for i in ranks]
            label = f"threshold,\nt = {t}, q = {q}"
            axes.plot(ranks, bars, marker=next(markers), fillstyle="none", ms=8, label=label)
    axes.set(xlabel="rank, i", xlim=(0.4, len(s) + 0.6))
    return "The scores in order, against the threshold of each rank."


def _saved(figure: Figure, kind: str) -> bytes:
    buffer = io.BytesIO()
    # A fixed salt and no date make the same figure the same bytes.
    with matplotlib.rc_context({"svg.hashsalt": "secretary"}):
        figure.savefig(buffer, format=kind, metadata=_METADATA[kind], dpi=110)
    return buffer.getvalue()
