"""Wrong solvers, each one plausible slip away from `Correct`. They measure `regress` itself."""

import math
from fractions import Fraction
from functools import cache
from itertools import accumulate, product

from batch_secretary import Joint, Markov
from batch_secretary.model.instance import actions, plus


class Correct:
    """The recursion in small steps, so that a slip overrides one of them."""

    def __init__(self, instance):
        self.instance, self.last, self.d = instance, instance.periods, instance.vacancies
        self.expected, self.sums = cache(self.expected), cache(self.sums)

    def answer(self, t, q, s):
        value, offers = self.best(t, q, s)
        return value, offers, self.later(t, q, s)

    def best(self, t, q, s):
        rewards = self.sums(s)
        options = {m: rewards[sum(m)] + self.later(t, plus(q, m), s) for m in self.actions(q, s)}
        offers = self.pick(options)
        return options[offers], offers

    def pick(self, options):
        return max(reversed(options), key=options.get)

    def sums(self, s):
        return list(accumulate(self.ranked(s), initial=0))

    def ranked(self, s):
        return sorted(s, reverse=True)

    def actions(self, q, s):
        return actions(self.d, q, len(s))

    def later(self, t, q, s):
        return self.expected(t + 1, q, self.instance.memory(t, s))

    def expected(self, t, q, memory):
        if t > self.last:
            return self.terminal(q)
        return self.mean([(self.best(t, q, s)[0], p) for s, p in self.outcomes(t, memory)])

    def mean(self, terms):
        return sum(value * p for value, p in terms)

    def outcomes(self, t, memory):
        return self.instance.outcomes(t, memory)

    def costs(self):
        return self.instance.underage_cost

    def terminal(self, q):
        return -sum(u * (d - x) for u, d, x in zip(self.costs(), self.d, q, strict=True))

    @property
    def is_markov(self):
        return isinstance(self.instance.scores, Markov)


class FewestOffers(Correct):
    """Also correct: of the optimal actions, it takes the one with the fewest offers."""

    def pick(self, options):
        return max(options, key=options.get)


class Floats(Correct):
    """Correct up to rounding."""

    def sums(self, s):
        return list(map(float, super().sums(s)))

    def terminal(self, q):
        return float(super().terminal(q))


WRONG = {}


def wrong(solver):
    WRONG[solver.__name__] = solver
    return solver


@wrong
class OnePeriodShort(Correct):
    """Stops the recursion one period early."""

    def expected(self, t, q, memory):
        return self.terminal(q) if t >= self.last else super().expected(t, q, memory)


@wrong
class NeverHiresAll(Correct):
    """Loops over m < n in place of m ≤ n."""

    def actions(self, q, s):
        return actions(self.d, q, max(len(s) - 1, 0))


@wrong
class LeavesOneOpen(Correct):
    """Loops over m < d − q, so the last vacancy stays open."""

    def actions(self, q, s):
        return [m for m in super().actions(q, s) if plus(q, m) != self.d or not any(m)]


@wrong
class MustHire(Correct):
    """Starts the loop at m = 1."""

    def actions(self, q, s):
        return super().actions(q, s)[1:] or super().actions(q, s)


@wrong
class AllOrNothing(Correct):
    """Compares only the two ends of the range of m."""

    def actions(self, q, s):
        return super().actions(q, s)[0], super().actions(q, s)[-1]


@wrong
class PreviousPeriodsLaw(Correct):
    """Uses the law of period t − 1 in period t."""

    def outcomes(self, t, memory):
        return super().outcomes(t if self.is_markov else max(t - 1, 1), memory)


@wrong
class FirstMatrixAlways(Correct):
    """Uses the first transition matrix at every step."""

    def outcomes(self, t, memory):
        return super().outcomes(min(t, 2) if self.is_markov else t, memory)


@wrong
class TransposedMatrix(Correct):
    """Reads a column of the transition matrix in place of a row."""

    def outcomes(self, t, memory):
        if memory is None:
            return super().outcomes(t, memory)
        chain = self.instance.scores
        return zip(chain.vectors, [row[memory] for row in chain.matrix(t - 1)], strict=True)


@wrong
class ForgetsTheChain(Correct):
    """Ignores dependence across periods."""

    def outcomes(self, t, memory):
        return super().outcomes(t, None)


@wrong
class IndependentScores(Correct):
    """Ignores dependence within a pair of candidates."""

    def outcomes(self, t, memory):
        joint = super().outcomes(t, memory)
        if self.is_markov or self.instance.batch_sizes != {2} or len(joint) > 8:
            return joint
        pairs = list(product(joint, repeat=2))
        vectors = [(x[0], y[1]) for (x, _), (y, _) in pairs]
        return Joint(vectors, [p * r for (_, p), (_, r) in pairs]).outcomes


@wrong
class CacheWithoutPeriod(Correct):
    """Leaves the period out of a cache key."""

    def later(self, t, q, s):
        known = vars(self).setdefault("known", {})
        if (key := (q, self.instance.memory(t, s))) not in known:
            known[key] = super().later(t, q, s)
        return known[key]


@wrong
class CacheWithoutCost(Correct):
    """Keeps its table between requests, under a key that lacks the cost."""

    previous = None

    def __init__(self, instance):
        super().__init__(instance)
        before = CacheWithoutCost.previous
        if before and before.instance.replace(underage_cost=0) == instance.replace(underage_cost=0):
            self.expected = before.expected
        CacheWithoutCost.previous = self


@wrong
class RoundsAtTwelveDigits(Correct):
    """Rounds each expectation at 1e-12."""

    def mean(self, terms):
        return round(Fraction(super().mean(terms)), 12)


@wrong
class CapsDenominators(Correct):
    """Keeps denominators below 2^256."""

    def mean(self, terms):
        return Fraction(super().mean(terms)).limit_denominator(2**256)


@wrong
class EpsilonTies(Correct):
    """Takes actions within 1e-12 of the best for ties."""

    def pick(self, options):
        enough = max(options.values()) - Fraction(1, 10**12)
        return next(m for m in reversed(options) if options[m] >= enough)


@wrong
class DropsRareOutcomes(Correct):
    """Skips outcomes with a probability below 1e-12."""

    def mean(self, terms):
        return super().mean([(value, p) for value, p in terms if p * 10**12 >= 1])


@wrong
class UnweightedMean(Correct):
    """Ignores the probabilities."""

    def mean(self, terms):
        return Fraction(sum(value for value, _ in terms), len(terms))


@wrong
class LastOutcomeOnly(Correct):
    """Writes = in place of += when it sums over outcomes."""

    def mean(self, terms):
        return terms[-1][0] * terms[-1][1]


@wrong
class MaximumOfMeans(Correct):
    """Decides before it sees the batch: the maximum and the expectation are swapped."""

    def outcomes(self, t, memory):
        outcomes = super().outcomes(t, memory)
        if self.is_markov or len(self.instance.batch_sizes) > 1:
            return outcomes
        columns = zip(*([score * p for score in s] for s, p in outcomes), strict=True)
        return [(tuple(map(sum, columns)), 1)]


@wrong
class SortsUpward(Correct):
    """Sorts the batch from the worst up."""

    def ranked(self, s):
        return sorted(s)


@wrong
class NeverSorts(Correct):
    """Assumes that the batch arrives sorted."""

    def ranked(self, s):
        return s


@wrong
class SortsAsText(Correct):
    """Sorts the scores before it parses them."""

    def ranked(self, s):
        return sorted(s, key=str, reverse=True)


@wrong
class DropsTiedScores(Correct):
    """Passes the batch through a set."""

    def actions(self, q, s):
        return actions(self.d, q, len(set(s)))

    def ranked(self, s):
        return super().ranked(set(s))


@wrong
class RejectsNegativeScores(Correct):
    """Never hires a negative score, whatever the cost of a vacancy."""

    def actions(self, q, s):
        return actions(self.d, q, sum(score >= 0 for score in s))


@wrong
class BestStartsAtZero(Correct):
    """Starts the running maximum at 0."""

    def best(self, t, q, s):
        value, offers = super().best(t, q, s)
        return (value, offers) if value >= 0 else (0, (0,) * len(q))


@wrong
class WholeScores(Correct):
    """Truncates scores to integers."""

    def ranked(self, s):
        return list(map(math.trunc, super().ranked(s)))


@wrong
class WholeCosts(Correct):
    """Truncates costs to integers."""

    def costs(self):
        return map(math.trunc, super().costs())


@wrong
class OverflowsAt64Bits(Correct):
    """Adds numerators in a 64-bit integer."""

    def sums(self, s):
        return [
            Fraction((x.numerator + 2**63) % 2**64 - 2**63, x.denominator) for x in super().sums(s)
        ]


@wrong
class CostHasWrongSign(Correct):
    """Rewards an open vacancy."""

    def terminal(self, q):
        return -super().terminal(q)


@wrong
class CostChargedOnce(Correct):
    """Charges u once for a class that is short, not once for each vacancy."""

    def terminal(self, q):
        return -sum(u * (x < d) for u, d, x in zip(self.costs(), self.d, q, strict=True))


@wrong
class CostChargedEachPeriod(Correct):
    """Charges for open vacancies in every period."""

    def expected(self, t, q, memory):
        return super().expected(t, q, memory) + self.terminal(q) * (t <= self.last)


@wrong
class CostsReversed(Correct):
    """Pairs the classes with the costs in reverse."""

    def costs(self):
        return super().costs()[::-1]


@wrong
class ThirdClassAtSecondCost(Correct):
    """Knows only a high and a low cost."""

    def costs(self):
        return [self.instance.underage_cost[min(i, 1)] for i in range(len(self.d))]


@wrong
class OneClassAPeriod(Correct):
    """Never lets a period's offers spill into a second class."""

    def actions(self, q, s):
        return [m for m in super().actions(q, s) if max(m) == sum(m)]


@wrong
class OffersToLowestClass(Correct):
    """Has the right value, but reports the offers from the lowest class up."""

    def answer(self, t, q, s):
        value, offers, later = super().answer(t, q, s)
        return value, next(m for m in self.actions(q, s) if sum(m) == sum(offers)), later


@wrong
class SingleThreshold(Correct):
    """Hires everyone above the threshold of the first rank."""

    def best(self, t, q, s):
        by_count = {sum(m): m for m in self.actions(q, s)}
        bar = self.later(t, q, s) - self.later(t, plus(q, by_count.get(1, by_count[0])), s)
        hires = min(sum(score >= bar for score in s), max(by_count))
        return self.sums(s)[hires] + self.later(t, plus(q, by_count[hires]), s), by_count[hires]


@wrong
class ContinuationAfterHiring(Correct):
    """Reports the continuation at q + m̄ in place of q."""

    def answer(self, t, q, s):
        value, offers = self.best(t, q, s)
        return value, offers, self.later(t, plus(q, offers), s)


@wrong
class PeriodsFromTheEnd(Correct):
    """Reads a query's period as the number of periods left."""

    def answer(self, t, q, s):
        return super().answer(self.last + 1 - t, q, s)


@wrong
class FilledAsOpen(Correct):
    """Reads q as the vacancies still open when it reports a value."""

    def answer(self, t, q, s):
        mirrored = tuple(d - x for d, x in zip(self.d, q, strict=True))
        return self.best(t, mirrored, s)[0], *super().answer(t, q, s)[1:]


@wrong
class SkipsEmptyBatches(Correct):
    """Skips an empty batch, and loses its probability."""

    def outcomes(self, t, memory):
        return [(s, p) for s, p in super().outcomes(t, memory) if s]


@wrong
class BufferOf32Candidates(Correct):
    """Reads only the first 32 candidates."""

    def ranked(self, s):
        return super().ranked(s[:32])

    def actions(self, q, s):
        return super().actions(q, s[:32])


@wrong
class AtMostTenOffers(Correct):
    """Prunes the search at ten offers a period."""

    def actions(self, q, s):
        return super().actions(q, s[:10])


@wrong
class FilledInOneByte(Correct):
    """Keeps q in one byte of its cache key."""

    def later(self, t, q, s):
        return super().later(t, tuple(x % 256 for x in q), s)


@wrong
class SixtyPeriodsAhead(Correct):
    """Assumes that values have settled 60 periods before the end."""

    def later(self, t, q, s):
        return super().later(max(t, self.last - 60), q, s)


@wrong
class SixtyFourOutcomes(Correct):
    """Reads only the first 64 outcomes of a law."""

    def outcomes(self, t, memory):
        return super().outcomes(t, memory)[:64]


@wrong
class DropsMinusSigns(Correct):
    """Reads each score without its sign."""

    def ranked(self, s):
        return super().ranked(list(map(abs, s)))
