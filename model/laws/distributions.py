"""The continuous distributions of one score. A new one is a class here, listed in `BY_NAME`.

Its fields are its keys in an instance file. Its formulas work on Arb's balls, which carry a proved
error.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple

from ..display import shown
from ..errors import InputError, within
from ..numerals import positive
from .arrays import Floats
from .batch import Row

if TYPE_CHECKING:
    from numpy.random import Generator

Ball = Any
ArrayShape = tuple[int, int]
_FAR = 9.5
"""Where a normal tail is cut, in standard deviations. An exponential one is as thin at 45."""


class Cut(NamedTuple):
    """A point x, with P(S > x) and E[S; S > x]."""

    x: Ball
    tail: Ball
    mean: Ball


class Cuts(NamedTuple):
    """Rising points that span nearly all of a law, and the mean of all of it."""

    points: list[Cut]
    mean: Ball


class Distribution(ABC):
    @property
    @abstractmethod
    def extremes(self) -> Row:
        """The two ends beyond which a score is very rare."""

    @property
    def spread(self) -> Fraction:
        """The width of the range in which most scores fall, within a small factor."""
        return self.extremes[1] - self.extremes[0]

    @abstractmethod
    def cuts(self, cells: int) -> Cuts:
        """Cut the law of a score's own part, which is all of it unless scores are correlated."""

    @property
    def is_correlated(self) -> bool:
        return False

    def shared_cuts(self, cells: int) -> Cuts | None:
        """Cut the law of the part that is added to every score of a batch, if there is one."""
        return None

    @abstractmethod
    def draw(self, generator: "Generator", shape: ArrayShape) -> Floats:
        """Draw scores, with one batch in each row."""


@dataclass(frozen=True)
class Uniform(Distribution):
    low: Fraction
    high: Fraction

    def __post_init__(self) -> None:
        _require_in_order(self.low, self.high)

    @property
    def extremes(self) -> Row:
        return self.low, self.high

    def cuts(self, cells: int) -> Cuts:
        points = (ball(k) / cells for k in range(cells + 1))
        standard = Cuts([Cut(z, 1 - z, (1 - z * z) / 2) for z in points], ball(0.5))
        return _moved(standard, ball(self.low), ball(self.high - self.low))

    def draw(self, generator: "Generator", shape: ArrayShape) -> Floats:
        return generator.uniform(float(self.low), float(self.high), shape)


@dataclass(frozen=True)
class Exponential(Distribution):
    mean: Fraction

    def __post_init__(self) -> None:
        _require_positive(mean=self.mean)

    @property
    def extremes(self) -> Row:
        return Fraction(0), 20 * self.mean

    def cuts(self, cells: int) -> Cuts:
        tails = ((z, (-z).exp()) for z in _graded(0, 45, cells, centre=1.5))
        standard = Cuts([Cut(z, tail, (z + 1) * tail) for z, tail in tails], ball(1))
        return _moved(standard, ball(0), ball(self.mean))

    def draw(self, generator: "Generator", shape: ArrayShape) -> Floats:
        return generator.exponential(float(self.mean), shape)


@dataclass(frozen=True)
class Normal(Distribution):
    mean: Fraction
    sd: Fraction
    correlation: Fraction = Fraction(0)

    def __post_init__(self) -> None:
        _require_positive(sd=self.sd)
        if not 0 <= self.correlation < 1:
            cause = f"must be at least 0 and below 1, not {shown(self.correlation)}"
            raise InputError(cause, "correlation")

    @property
    def extremes(self) -> Row:
        return self.mean - 6 * self.sd, self.mean + 6 * self.sd

    @property
    def is_correlated(self) -> bool:
        return bool(self.correlation)

    def cuts(self, cells: int) -> Cuts:
        return self._part(self.mean, 1 - self.correlation, cells)

    def shared_cuts(self, cells: int) -> Cuts | None:
        return self._part(Fraction(0), self.correlation, cells) if self.correlation else None

    def _part(self, mean: Fraction, share: Fraction, cells: int) -> Cuts:
        root, height = ball(2).rsqrt(), (2 * ball(0).pi()).rsqrt()
        points = [
            Cut(z, (z * root).erfc() / 2, height * (z * z / -2).exp())
            for z in _graded(-_FAR, _FAR, cells, centre=0.7)
        ]
        return _moved(Cuts(points, ball(0)), ball(mean), ball(self.sd) * ball(share).sqrt())

    def draw(self, generator: "Generator", shape: ArrayShape) -> Floats:
        mean, sd, shared = float(self.mean), float(self.sd), float(self.correlation)
        common = generator.normal(0, sd * math.sqrt(shared), (shape[0], 1)) if shared else 0
        return common + generator.normal(mean, sd * math.sqrt(1 - shared), shape)


@dataclass(frozen=True)
class Lognormal(Distribution):
    mu: Fraction
    sigma: Fraction

    def __post_init__(self) -> None:
        _require_positive(sigma=self.sigma)
        for key, number, most in (("mu", self.mu, 200), ("sigma", self.sigma, 4)):
            if abs(number) > most:
                cause = f"{shown(number)} is beyond the limit of {most}"
                raise InputError(f"{cause}; it is on the scale of the logarithm", key)

    @property
    def extremes(self) -> Row:
        median = Fraction(math.exp(self.mu))
        return tuple(median * (1 + Fraction(math.expm1(z * self.sigma))) for z in (-6, 6))

    @property
    def spread(self) -> Fraction:
        return 12 * self.sigma * Fraction(math.exp(self.mu))

    def cuts(self, cells: int) -> Cuts:
        mu, sigma, root = ball(self.mu), ball(self.sigma), ball(2).rsqrt()
        mean, reach = (mu + sigma * sigma / 2).exp(), float(self.sigma)
        points = [
            Cut(
                (mu + sigma * z).exp(),
                (z * root).erfc() / 2,
                mean * ((z - sigma) * root).erfc() / 2,
            )
            for z in _graded(-_FAR, _FAR + reach, cells, centre=max(0.7, reach / 2))
        ]
        return Cuts(points, mean)

    def draw(self, generator: "Generator", shape: ArrayShape) -> Floats:
        return generator.lognormal(float(self.mu), float(self.sigma), shape)


@dataclass(frozen=True)
class Gamma(Distribution):
    shape: Fraction
    scale: Fraction

    def __post_init__(self) -> None:
        _require_a_shape(500, shape=self.shape)
        _require_positive(scale=self.scale)

    @property
    def extremes(self) -> Row:
        sd = Fraction(math.sqrt(self.shape))
        low, high = max(self.shape - 6 * sd, Fraction(0)), self.shape + 6 * sd + 14
        return self.scale * low, self.scale * high

    def cuts(self, cells: int) -> Cuts:
        k, middle, sd = ball(self.shape), float(self.shape), math.sqrt(self.shape)
        low, high = max(middle - _FAR * sd, 0), middle + _FAR * sd + 50
        gamma, points = k.gamma(), []
        for z in _graded(low, high, cells, centre=middle + 0.5 * sd, unit=sd):
            tail = z.gamma_upper(k, regularized=1)
            points.append(Cut(z, tail, k * tail + z**k * (-z).exp() / gamma))
        return _moved(Cuts(points, k), ball(0), ball(self.scale))

    def draw(self, generator: "Generator", shape: ArrayShape) -> Floats:
        return generator.gamma(float(self.shape), float(self.scale), shape)


@dataclass(frozen=True)
class Beta(Distribution):
    alpha: Fraction
    beta: Fraction
    low: Fraction = Fraction(0)
    high: Fraction = Fraction(1)

    def __post_init__(self) -> None:
        _require_a_shape(100, alpha=self.alpha, beta=self.beta)
        _require_in_order(self.low, self.high)

    @property
    def extremes(self) -> Row:
        return self.low, self.high

    def cuts(self, cells: int) -> Cuts:
        a, b, total = ball(self.alpha), ball(self.beta), self.alpha + self.beta
        middle = float(self.alpha / total)
        sd = math.sqrt(middle * (1 - middle) / (total + 1))
        gammas, points = (a + b).gamma() / (a.gamma() * b.gamma()), []
        # A skewed tail reaches further than a normal one.
        reach = sd * (_FAR + 50 / math.sqrt(min(self.alpha, self.beta)))
        low, high = max(middle - reach, 0), min(middle + reach, 1)
        for z in _graded(low, high, cells, centre=middle, unit=sd):
            tail = self._tail(z, a, b)
            height = gammas * z**a * (1 - z) ** b
            points.append(Cut(z, tail, (a * tail + height) / (a + b)))
        return _moved(Cuts(points, a / (a + b)), ball(self.low), ball(self.high - self.low))

    def _tail(self, z: Ball, a: Ball, b: Ball) -> Ball:
        from flint import ctx

        # Its series cancels. With too few bits to spare, Arb would integrate, which is far slower.
        with ctx.workprec(ctx.prec + 3 * int(self.alpha + self.beta)):
            if z < a / (a + b):
                return 1 - z.beta_lower(a, b, regularized=1)
            return (1 - z).beta_lower(b, a, regularized=1)

    def draw(self, generator: "Generator", shape: ArrayShape) -> Floats:
        share = generator.beta(float(self.alpha), float(self.beta), shape)
        return float(self.low) + float(self.high - self.low) * share


BY_NAME: dict[str, Any] = {
    "uniform": Uniform,
    "exponential": Exponential,
    "normal": Normal,
    "lognormal": Lognormal,
    "gamma": Gamma,
    "beta": Beta,
}


def ball(number: Fraction | float) -> Ball:
    from flint import arb, fmpq

    return arb(fmpq(*number.as_integer_ratio()))


def _graded(low: float, high: float, cells: int, *, centre: float, unit: float = 1) -> list[Ball]:
    """Points that lie closest near the centre, where the thresholds are likely to be."""
    import numpy as np
    from flint import arb

    first, last = np.arctan((np.array([low, high]) - centre) / (1.7 * unit))
    inner = centre + 1.7 * unit * np.tan(np.linspace(first, last, cells + 1)[1:-1])
    return list(map(arb, [low, *inner.tolist(), high]))


def _moved(standard: Cuts, origin: Ball, scale: Ball) -> Cuts:
    """Turn the cuts of Z into those of origin + scale · Z."""
    points = [
        Cut(origin + scale * z, tail, origin * tail + scale * mean)
        for z, tail, mean in standard.points
    ]
    return Cuts(points, origin + scale * standard.mean)


def _require_positive(**numbers: Fraction) -> None:
    for key, number in numbers.items():
        with within(key):
            positive(number)


def _require_a_shape(most: int, **numbers: Fraction) -> None:
    """Refuse a shape parameter so extreme that the chances would take minutes."""
    for key, number in numbers.items():
        if not Fraction(1, 100) <= number <= most:
            raise InputError(f"must be from 0.01 to {most}, not {shown(number)}", key)


def _require_in_order(low: Fraction, high: Fraction) -> None:
    if low >= high:
        raise InputError("must be above low", "high")
