"""The facts about multimodularity that §3 recalls."""

from ...model.instance import one_more
from ..claim import claim
from ..domains.numbers import Grid, Lengths, Numbers, PointSet, Regions, Vector, region
from ..language.arithmetic import Number, Scores, all_of, choose, indicator, maximum
from ..language.multimodularity import (
    GridFunction,
    GridPoint,
    anti_multimodular,
    anti_multimodular_by_definition,
)
from ..language.obligations import Obligations, ascending, equal
from ..language.structure import concave

PLACE = "§3, multimodularity"


def _anti(*size: int) -> Grid:
    return Grid(region(*size), "anti-multimodular")


JOINTLY = Numbers(
    "f(x, y) anti-multimodular on a multimodular set",
    Regions(fewest_dimensions=2),
    lambda *size: {"f": _anti(*size)},
)


@claim(
    "multimodular.definition",
    "The quick local test, which the other claims use, agrees with the definition by change of "
    "variables, on functions that pass and on functions that fail.",
    place=PLACE,
    formula="iff(local(f), supermodular(f(x[1] - z, x[2] - x[1], ..., x[n] - x[n - 1])))",
    domain=Numbers(
        "any f on a multimodular set", Regions(), lambda *size: {"f": Grid(region(*size))}
    ),
)
def definition(f: GridFunction) -> Obligations:
    quick = indicator(all_of(anti_multimodular(f, "f(·)")))
    defined = indicator(all_of(anti_multimodular_by_definition(f, "f(·)")))
    yield equal(quick, defined, "I(f passes the local test) = I(f meets the definition)")


@claim(
    "multimodular.one-dimension",
    "In one dimension, anti-multimodular means discrete concave.",
    place=PLACE,
    formula="iff(antimultimodular(g), g(k - 1) + g(k + 1) <= 2 * g(k))",
    domain=Numbers("any g on 0, …, n", Lengths(), lambda n: {"g": Vector(n + 1)}),
)
def one_dimension(g: Scores) -> Obligations:
    table: GridFunction = {(k,): value for k, value in enumerate(g)}
    defined = indicator(all_of(anti_multimodular_by_definition(table, "g(·)")))
    yield equal(defined, indicator(all_of(concave(g, "g(·)"))), "I(anti-multimodular) = I(concave)")


@claim(
    "multimodular.concave-of-sum",
    "A concave function of the sum of the coordinates is anti-multimodular.",
    place=PLACE,
    formula="implies(concave(g), antimultimodular(g(x[1] + ... + x[n])))",
    domain=Numbers(
        "g discrete concave",
        Regions(),
        lambda *size: {"points": PointSet(region(*size)), "g": Vector(size[-1] + 1, "concave")},
    ),
)
def concave_of_sum(points: tuple[GridPoint, ...], g: Scores) -> Obligations:
    yield from anti_multimodular({x: g[sum(x)] for x in points}, "g(Σ ·)")


@claim(
    "multimodular.sum",
    "The sum of two anti-multimodular functions is anti-multimodular.",
    place=PLACE,
    formula="antimultimodular(f(x) + g(x))",
    domain=Numbers(
        "f and g anti-multimodular", Regions(), lambda *size: {"f": _anti(*size), "g": _anti(*size)}
    ),
)
def closed_under_sum(f: GridFunction, g: GridFunction) -> Obligations:
    yield from anti_multimodular({x: f[x] + g[x] for x in f}, "(f + g)(·)")


@claim(
    "multimodular.expectation",
    "The expectation of anti-multimodular functions is anti-multimodular.",
    place=PLACE,
    formula="antimultimodular(p * f(x) + (1 - p) * g(x))",
    domain=Numbers(
        "f and g anti-multimodular; 0 ≤ p ≤ 1",
        Regions(),
        lambda *size: {"f": _anti(*size), "g": _anti(*size), "p": Vector(1, "chance")},
    ),
    note="Two outcomes suffice: any finite law is built by mixing two at a time.",
)
def closed_under_expectation(f: GridFunction, g: GridFunction, p: Scores) -> Obligations:
    yield from anti_multimodular({x: p[0] * f[x] + (1 - p[0]) * g[x] for x in f}, "Ef(·)")


@claim(
    "multimodular.maximum",
    "Maximising over the last coordinate, on a multimodular set, keeps anti-multimodularity.",
    place=PLACE,
    formula="antimultimodular(Max(f(x, y), y in Y(x)))",
    domain=JOINTLY,
)
def closed_under_maximum(f: GridFunction) -> Obligations:
    yield from anti_multimodular({x: maximum(row) for x, row in _rows(f).items()}, "g(·)")


@claim(
    "multimodular.sensitivity",
    "The largest maximiser falls by at most 1 with each coordinate, and more with the later ones.",
    place=PLACE,
    formula="-1 <= Delta[x[n]](ybar) <= ... <= Delta[x[1]](ybar) <= 0",
    domain=JOINTLY,
)
def sensitivity(f: GridFunction) -> Obligations:
    best = {x: _largest_maximiser(row) for x, row in _rows(f).items()}
    for x in best:
        steps = [one_more(x, i) for i in reversed(range(len(x)))]
        changes = [(f"ȳ{step} − ȳ{x}", best[step] - best[x]) for step in steps if step in best]
        if changes:
            yield from ascending([("−1", -1), *changes, ("0", 0)])


def _rows(f: GridFunction) -> dict[GridPoint, list[Number]]:
    """f(x, 0), f(x, 1), … for each x."""
    rows: dict[GridPoint, list[Number]] = {}
    for point in sorted(f):
        rows.setdefault(point[:-1], []).append(f[point])
    return rows


def _largest_maximiser(row: list[Number]) -> Number:
    top = maximum(row)
    return maximum(choose(value == top, y, 0) for y, value in enumerate(row))
