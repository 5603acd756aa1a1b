"""Backward induction on break-even scores."""

from bisect import bisect_right
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise
from math import lcm

from gmpy2 import mpz

from ... import limits
from ...display import decimal
from ...instance import Answer, Counts, Instance
from ...laws import Batch
from ...laws.arrays import Floats, floats
from ...numerals import Numerals
from ...rationals import as_fraction, reduced, scaled
from ...rules import Model
from ..exact.fast import checked_scale
from ..exact.order_statistics import OrderStatistics, order_statistics
from ..exact.steps import sure_batch
from ..thresholds import Filled, ThresholdSolution, ThresholdTable
from .forms import Form, Forms, NoThresholds, forms_at, forms_in_general, weight_of


class Rest:
    """g(q, m), which is J less the scores, at every state and action, over one denominator."""

    def __init__(self, forms: Forms, later: Sequence[Fraction]) -> None:
        self.weight = weight_of(forms)
        self.numerators, self.denominator = _evaluated(forms, later)
        self.drops = [
            [before - after for before, after in pairwise(row)] for row in self.numerators
        ]
        """What each further offer takes from g."""
        for q, drops in enumerate(self.drops):
            if any(first > second for first, second in pairwise(drops)):
                raise NoThresholds(f"at q = {q} its objective is not concave in the offers")

    def threshold(self, q: int, rank: int) -> Fraction:
        drop, weight = self.drops[q][rank - 1], self.weight
        return reduced(drop * weight.denominator, self.denominator * weight.numerator)

    def expected(self, law: OrderStatistics, scale: int) -> list[Fraction]:
        """E V at each state. The law's scores have been multiplied by `scale`."""
        top, bottom = self.denominator * self.weight.numerator, scale * self.weight.denominator
        found = []
        for row, drops in zip(self.numerators, self.drops, strict=True):
            means, losses = 0, 0
            for drop, mean, chance in zip(drops, law.mean, law.chance, strict=False):
                column = bisect_right(law.values, drop * bottom // top)
                means += mean[column]
                losses += drop * chance[column]
            total = means * top + (row[0] * law.denominator - losses) * bottom
            found.append(reduced(total, self.denominator * bottom * law.denominator))
        return found


def _evaluated(forms: Forms, later: Sequence[Fraction]) -> tuple[list[list[int]], int]:
    """Return the forms' values as integers over one denominator, since fractions would be slow."""
    coefficients = (
        x for row in forms for form in row for x in (form.constant, *form.future.values())
    )
    inner, outer = (lcm(*{x.denominator for x in each}) for each in (coefficients, later))
    values = list(map(mpz, scaled(later, outer)))

    def numerator(form: Form) -> int:
        constant, *weights = scaled([form.constant, *form.future.values()], inner)
        terms = (weight * values[x] for weight, x in zip(weights, form.future, strict=True))
        return sum(terms, constant * outer)

    return [list(map(numerator, row)) for row in forms], mpz(inner) * outer


class Outlook:
    """The view from one period: the continuation, and the break-even scores of a usual batch.

    As `Thresholds`, it gives those of a period's first offer.
    """

    def __init__(self, later: list[Fraction], rest: Callable[[], Rest]) -> None:
        self.later, self._rest = later, rest
        self._first: list[Fraction] = []
        """The score that a first offer needs, by the vacancies that are open."""

    def rest(self) -> Rest:
        """Compute g(q, m). Only its first offers are kept, since all would fill the memory."""
        rest, states = self._rest(), range(len(self.later) - 1)
        self._first = self._first or [rest.threshold(q, 1) for q in reversed(states)]
        return rest

    def threshold(self, vacancies: int) -> Fraction:
        return self._first[vacancies - 1]

    def value(self, vacancies: int) -> Fraction:
        return self.later[-1 - vacancies]

    def rounded(self, vacancies: int, digits: int) -> str:
        return decimal(self.threshold(vacancies), digits)

    def floats(self, count: int) -> Floats:
        return floats(self._first[:count])

    @property
    def characters(self) -> int:
        return 2 * self.later[0].denominator.bit_length() * 3 // 10 + 8


class BreakEvenSolution(ThresholdSolution[Outlook]):
    """The exact solution of a changed model, or `NoThresholds` if it is not of the form.

    `advance` is called once a period.
    """

    def __init__(
        self, instance: Instance, model: Model, advance: Callable[[], object] = lambda: None
    ) -> None:
        model.check_classes(instance)
        if instance.vacancies[1:]:
            raise NoThresholds("there are several classes")
        if model.reads("ranked"):
            raise NoThresholds("its objective reads the ranked scores, and not only their sum")
        self.model, (self._d,) = model, instance.vacancies
        if not all(max(law.sizes) for law in instance.batch_distributions):
            raise NoThresholds("a period never has a candidate")
        if model.reads("n") and any(len(law.sizes) > 1 for law in instance.batch_distributions):
            raise NoThresholds("a rule reads n, and the size of a batch is random")
        offers = min(self._d, max(instance.batch_sizes))
        limits.LITERAL_WORK.check(instance.periods * self._d * offers)
        self._scale = checked_scale(instance, advice="")
        remembered = lru_cache(1 if model.reads("periods_after") else None)
        self.forms = remembered(lambda t, n: forms_in_general(self._rules(t), self._d, n))
        self.depends_on_rank = False
        """Whether rank i at q can need another score than a first offer at q + i − 1 does."""
        self.is_capped = False
        """Whether some state allows fewer offers than the batch and the vacancies would."""
        super().__init__(instance, advance)

    def _solve(
        self, costs: list[Fraction], advance: Callable[[], object]
    ) -> ThresholdTable[Outlook]:
        instance, states = self.instance, range(self._d + 1)
        final = (self.model.terminal((self._d,), (q,), instance.underage_cost) for q in states)
        statistics = lru_cache(maxsize=1)(lambda law: order_statistics(law, self._d, self._scale))
        later: dict[int | None, list[Fraction]] = {None: list(map(as_fraction, final))}
        table: ThresholdTable[Outlook] = []
        for t in range(instance.periods, 0, -1):
            table.append({memory: self._outlook(t, row) for memory, row in later.items()})
            if instance.chain:
                later = self._markov_step(t, table[-1])
            else:
                rest = self._noted(table[-1][None].rest(), self.usual_size(t))
                later = {None: rest.expected(statistics(instance.law(t)), self._scale)}
            advance()
        table.append({None: self._outlook(1, later[None])})
        return table[::-1]

    def _markov_step(
        self, t: int, outlooks: dict[int | None, Outlook]
    ) -> dict[int | None, list[Fraction]]:
        """Go back one period: solve each vector as a sure batch, and mix them by the rows."""
        instance, chain, sure = self.instance, self.instance.chain, []
        assert chain
        for s in chain.vectors:
            rest = self._noted(outlooks[instance.memory(t, s)].rest(), self.usual_size(t))
            sure.append(
                rest.expected(sure_batch(scaled(s.ranked, self._scale), self._d), self._scale)
            )
        return {
            memory: [
                sum(map(Fraction.__mul__, row, x), Fraction(0)) for x in zip(*sure, strict=True)
            ]
            for memory, row in zip(instance.memories(t - 1), chain.rows(t), strict=True)
        }

    def usual_size(self, t: int) -> int:
        return max((self.instance.chain or self.instance.law(t)).sizes)

    def first_alike(self, t: int) -> int:
        """Return the first period that is known to have the same rules as period t."""
        return t if self.model.reads("periods_after") else 1

    def _rules(self, t: int) -> Model:
        return self.model.in_period(self.instance.periods - t)

    def _outlook(self, t: int, later: list[Fraction]) -> Outlook:
        return Outlook(later, lambda: self._rest(t, self.usual_size(t), later))

    def _rest(self, t: int, n: int, later: list[Fraction]) -> Rest:
        forms = self.forms(self.first_alike(t), n)
        return Rest(forms or forms_at(self._rules(t), n, later), later)

    def _noted(self, rest: Rest, n: int) -> Rest:
        for q, drops in enumerate(rest.drops):
            self.is_capped |= len(drops) < min(n, self._d - q)
            self.depends_on_rank |= any(x != rest.drops[q + i][0] for i, x in enumerate(drops))
        return rest

    def thresholds(
        self, period: int, filled: Filled, scores: Numerals | None = None
    ) -> tuple[Fraction, ...]:
        """Return a score for each allowed offer. A batch of an unusual size may have none."""
        t, (q,), s = self.instance.query(period, filled, () if scores is None else scores)
        later = self.margins(t, (q,), self.instance.memory(t, s)).later
        rest = self._rest(t, self.usual_size(t) if scores is None else len(s), later)
        return tuple(rest.threshold(q, rank + 1) for rank in range(len(rest.drops[q])))

    def EV(self, t: int, q: Counts, memory: int | None) -> Fraction:
        """E V_t(q, ·), as in the literal recursion."""
        return self._main_table[t - 1][memory].later[q[0]]

    def choices(self, t: int, q: Counts, s: Batch) -> dict[Counts, Fraction]:
        """J for every allowed action, by the model's own rule."""
        later = self.margins(t, q, self.instance.memory(t, s)).later
        return self._rules(t).choices((self._d,), q, s, lambda x: later[x[0]])

    def answer(self, period: int, filled: Filled, scores: Numerals) -> Answer:
        t, q, s = self.instance.query(period, filled, scores)
        value, offers = max((worth, m) for m, worth in self.choices(t, q, s).items())
        return Answer(value, offers, self.margins(t, q, self.instance.memory(t, s)).later[q[0]])
