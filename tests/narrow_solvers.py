"""Solvers of one special case, as most public ones are: six right, and each slip of theirs."""

from itertools import groupby
from math import prod

from batch_secretary import IID, Unsupported
from batch_secretary.model.laws.batch import Batch


class Plain:
    """The recursion for n i.i.d. scores in small steps. A subclass's parameters are its scope."""

    def rows(self, T, n, d, u, values, probabilities):
        law = self.law(n, values, probabilities)
        rows = [[self.terminal(u, d - q) for q in range(d + 1)]]
        for _ in range(T):
            later = self.later(rows)
            rows.insert(0, [sum(p * self.best(later, q, s) for s, p in law) for q in range(d + 1)])
        return rows

    def law(self, n, values, probabilities):
        return IID(n, values, probabilities).outcomes

    def terminal(self, u, short):
        return -u * short

    def later(self, rows):
        return rows[0]

    def best(self, later, q, s):
        return max(s.best[m] + later[q + m] for m in range(min(len(s), len(later) - 1 - q) + 1))


class OneCandidate(Plain):
    def __call__(self, T, d, values, probabilities):
        return self.rows(T, 1, d, 0, values, probabilities)


class OneVacancy(Plain):
    def __call__(self, T, n, u, values, probabilities):
        return self.rows(T, n, 1, u, values, probabilities)


class PositiveScores(Plain):
    def __call__(self, T, n, d, u, values, probabilities):
        if min(values) <= 0:
            raise Unsupported("scores must be positive")
        return self.rows(T, n, d, u, values, probabilities)


class Dice(Plain):
    def __call__(self, T, d, values):
        if values != list(range(1, len(values) + 1)) or d > T:
            raise Unsupported("needs a die, and a roll for each vacancy")
        return self.rows(T, 1, d, 0, values, None)


class TwoFares(Plain):
    def __call__(self, T, d, values, probabilities):
        if len(values) != 2:
            raise Unsupported("needs two fares")
        return self.rows(T, 1, d, 0, values, probabilities)


class EquallyLikely(Plain):
    def __call__(self, T, d, values):
        return self.rows(T, 1, d, 0, values, None)


NARROW = {}


def wrong(solver):
    NARROW[solver.__name__] = solver()
    return solver


@wrong
class AllZero(OneCandidate):
    """Never fills its table."""

    def best(self, later, q, s):
        return 0


@wrong
class IgnoresChances(OneCandidate):
    """Takes every value as equally likely."""

    def law(self, n, values, probabilities):
        return super().law(n, values, None)


@wrong
class SixVacancies(OneCandidate):
    """Fills its table for up to six open vacancies."""

    def best(self, later, q, s):
        return super().best(later, q, s) if len(later) - 1 - q <= 6 else 0


@wrong
class HundredPeriods(OneCandidate):
    """Takes the values for settled after a hundred periods."""

    def later(self, rows):
        return rows[-100:][0]


@wrong
class FirstNotBest(OneVacancy):
    """Looks at the worst of a batch in place of the best."""

    def best(self, later, q, s):
        return super().best(later, q, Batch([min(s)]))


@wrong
class MustTakeTheLast(OneVacancy):
    """Forces a hire in the last period, whatever the cost."""

    def later(self, rows):
        return rows[0] if rows[1:] else [-(10**30), 0]


@wrong
class SixteenCandidates(OneVacancy):
    """Draws at most sixteen candidates."""

    def law(self, n, values, probabilities):
        return super().law(min(n, 16), values, probabilities)


@wrong
class ThreeOffers(PositiveScores):
    """Makes at most three offers a period."""

    def best(self, later, q, s):
        return super().best(later, q, Batch(s.ranked[:3]))


@wrong
class FlatPenalty(PositiveScores):
    """Charges u once, however many vacancies are open."""

    def terminal(self, u, short):
        return -u * bool(short)


@wrong
class UnorderedBatches(PositiveScores):
    """Leaves out the multinomial coefficient."""

    def law(self, n, values, probabilities):
        chance = dict(zip(values, probabilities, strict=True))
        return [(s, prod(map(chance.get, s))) for s, _ in super().law(n, values, probabilities)]


@wrong
class CountsFromZero(Dice):
    """Numbers the faces from 0."""

    def law(self, n, values, probabilities):
        return super().law(n, range(len(values)), None)


@wrong
class TwentyFaces(Dice):
    """Knows no die with more than twenty faces."""

    def law(self, n, values, probabilities):
        return super().law(n, values[:20], None)


@wrong
class FirstRowUnfilled(Dice):
    """Stops one period early, so only the value at the start is wrong."""

    def rows(self, *arguments):
        _, *rows = super().rows(*arguments)
        return [rows[0], *rows]


@wrong
class FortyEightSeats(OneCandidate):
    """Takes anyone while over 48 vacancies are open, which is right unless T is over 48 too."""

    def best(self, later, q, s):
        is_roomy = len(later) - 1 - q > 48
        return s[0] + later[q + 1] if is_roomy and s[0] > 0 else super().best(later, q, s)


@wrong
class SmallBuffer(OneCandidate):
    """Has room for 16,384 cells, and copies the last row that fits into the rest."""

    def later(self, rows):
        return rows[-(16_384 // len(rows[0])) :][0]


@wrong
class LateBatches(PositiveScores):
    """Makes at most one offer in a period that has 128 after it, if over 64 vacancies are open."""

    def later(self, rows):
        self.is_early = len(rows) > 128
        return rows[0]

    def best(self, later, q, s):
        is_capped = self.is_early and len(later) - 1 - q > 64
        return super().best(later, q, Batch(s.ranked[:1]) if is_capped else s)


@wrong
class SortsValuesAlone(OneCandidate):
    """Sorts the values, and leaves the probabilities where they were."""

    def law(self, n, values, probabilities):
        return super().law(n, sorted(values), probabilities)


@wrong
class LosesRepeats(TwoFares):
    """Keys a dict by the values, so a repeated one loses its first probability."""

    def law(self, n, values, probabilities):
        return [(Batch([v]), p) for v, p in dict(zip(values, probabilities, strict=True)).items()]


@wrong
class MergesNeighbours(OneCandidate):
    """Adds up the probabilities of equal values only where they stand side by side."""

    def law(self, n, values, probabilities):
        runs = groupby(zip(values, probabilities, strict=True), key=lambda entry: entry[0])
        merged = {v: sum(p for _, p in run) for v, run in runs}
        return [(Batch([v]), p) for v, p in merged.items()]


@wrong
class SetOfValues(EquallyLikely):
    """Counts a repeated value once."""

    def law(self, n, values, probabilities):
        return super().law(n, sorted(set(values)), None)
