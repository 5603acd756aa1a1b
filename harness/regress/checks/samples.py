"""Random instances of a given shape, in every form and with every kind of number.

Hypothesis leans toward small draws, which suits theorems. A solver's faults also hide at sizes
and magnitudes, so these are drawn evenly, and shrunk afterwards in the model's own terms.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from math import comb
from random import Random

from ....model.instance import Instance
from ....model.laws import IID, Batch, Joint, Law, Markov
from ....properties.domains.cases import BATCH_NAMES, Case
from ....properties.domains.shapes import InstanceShape

NumberStyle = Callable[[Random], Fraction]


def _between(low: int, high: int, *denominators: int) -> NumberStyle:
    return lambda random: Fraction(random.randint(low, high), random.choice(denominators or [1]))


VARIED = (_between(-9, 99), _between(1, 999, 10), _between(-40, 90, 1, 2, 3))
"""Styles that give mostly distinct, positive scores, so that every rank and vacancy counts."""
PLAIN = (*VARIED, _between(0, 3), _between(-3, 5), _between(-12, -1), _between(-5, 9, 2, 3, 7))
AWKWARD: tuple[NumberStyle, ...] = (
    _between(-(10**7), 10**7),
    _between(-(10**21), 10**22),
    _between(-9, 30, 10**14),
    _between(-(10**9), 10**10, 999_999_937, 2**31, 10**9),
    lambda random: 1 + Fraction(random.randint(-3, 3), 10**18),
    lambda random: Fraction(2**53 + random.randint(-3, 3)),
    lambda random: Fraction(random.randint(-3, 9) * 10 ** random.choice([0, 0, 4, 10])),
)
HUGE = _between(9 * 10**21, 10**22)
"""Scores beyond any bound that a scope can set. They are scaled down to just within it."""
EVEN_WEIGHTS = (1, 1, 1, 2, 3, 5)
SKEWED_WEIGHTS = (1, 2, 97, 10**5, 10**13, 2**63)
FORMS = ("by period", "by period", "joint", "iid", "random size", "markov", "changing markov")


def sample(
    random: Random,
    shape: InstanceShape,
    styles: Sequence[NumberStyle] = PLAIN,
    forms: Sequence[str] = FORMS,
    weights: Sequence[int] = EVEN_WEIGHTS,
) -> Case:
    draw = _Draw(random, shape, random.choice(styles), weights)
    form = random.choice(forms)
    scores: list[Law] | Markov
    if form.endswith("markov"):
        scores = draw.chain(shape.periods - 1 if form == "changing markov" else 1)
    else:
        varies = form == "by period" or (form != "joint" and random.random() < 0.5)
        scores = [draw.law(form) for _ in range(shape.periods if varies else 1)]
    instance = Instance(shape.periods, shape.vacancies, scores, underage_cost=draw.costs())
    names = () if isinstance(scores, Markov) else BATCH_NAMES
    return Case({name: draw.vector(max(instance.batch_sizes)) for name in names}, instance)


class _Draw:
    def __init__(
        self, random: Random, shape: InstanceShape, style: NumberStyle, weights: Sequence[int]
    ) -> None:
        self._random, self._shape, self._style, self._weights = random, shape, style, weights

    def vector(self, length: int) -> Batch:
        return Batch([self._style(self._random) for _ in range(length)])

    def costs(self) -> list[Fraction]:
        choice = self._random.choice
        costs = [
            abs(cost) * choice((0, 1, 1, 1, 1, 7, Fraction(1, 3)))
            for cost in self.vector(len(self._shape.vacancies))
        ]
        return sorted((choice((cost, cost, cost, costs[0])) for cost in costs), reverse=True)

    def law(self, form: str) -> Law:
        random, n, count = self._random, self._shape.candidates, self._shape.outcomes
        sizes = [
            n,
            *(random.randint(0, n) if form == "random size" else n for _ in range(count - 1)),
        ]
        # As many values as keep the expanded law near the number of outcomes asked for.
        values = max(k for k in range(1, 9) if comb(k + n - 1, n) <= 2 * count + 2)
        if values > 1 and (form == "iid" or (form == "random size" and random.random() < 0.3)):
            chances = {sizes[-1]: Fraction(1, 3), n: Fraction(2, 3)} if sizes[-1] < n else n
            return IID(
                chances, self.vector(values), weights=random.choices(self._weights, k=values)
            )
        random.shuffle(sizes)
        return Joint(map(self.vector, sizes), weights=random.choices(self._weights, k=count))

    def chain(self, steps: int) -> Markov:
        random, n, count = self._random, self._shape.candidates, self._shape.outcomes
        ragged = random.random() < 0.2
        drawn = [self.vector(random.randint(0, n) if ragged and k else n) for k in range(count + 1)]
        if random.random() < 0.2:
            drawn[-1] = Batch(drawn[0][::-1])
        vectors = list(dict.fromkeys(drawn))

        def row() -> list[int]:
            weights = random.choices((0, *self._weights), k=len(vectors))
            return weights if any(weights) else [1] * len(vectors)

        matrices = [[row() for _ in vectors] for _ in range(max(steps, 1))]
        return Markov(vectors, initial_weights=row(), transition_weights=matrices)
