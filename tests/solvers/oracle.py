"""The model of Li and Yu (2021), solved straight from an instance's JSON document.

It imports nothing of ours, so it shares no slip with the code that it checks.
"""

from fractions import Fraction
from functools import cache
from itertools import product
from math import comb, prod

# The changed models: for each, the rules in which it departs from the paper's. `x` is the
# parameter, and `left` the number of periods to come. "earns" is J where the state moves to q + m:
# `taken` are the scores with offers, `room` the vacancies that stay open, and `later` is EV there.
RULES = {
    "paper": {},
    "discount": {"earns": lambda x, left, room, taken, later: sum(taken) + x * later},
    "waiting-cost": {"earns": lambda x, left, room, taken, later: sum(taken) - x * room + later},
    "tenure": {"earns": lambda x, left, room, taken, later: sum(taken * (left + 1)) + later},
    "uniform-price": {
        "earns": lambda x, left, room, taken, later: sum(min(taken) for _ in taken) + later
    },
    "fading-bonus": {
        "earns": lambda x, left, room, taken, later: (
            later
            + sum(taken)
            + len(taken) * (Fraction(1, (-2) ** left) + Fraction(3, left + 1))
            + len(taken) * {0: 4, 1: 0}.get(left, 1)
        )
    },
    "setup-cost": {"J": lambda x, d, q, m, n, best, EV: best - x * (m > 0) + EV(q + m)},
    "declined-offers": {
        "J": lambda x, d, q, m, n, best, EV: (
            best / 2 + sum(comb(m, k) * EV(q + k) for k in range(m + 1)) / 2**m
        )
    },
    "convex-shortfall": {"end": lambda x, d, q, u: -u * (d - q) ** 2},
    "overage": {"end": lambda x, d, q, u: -x if q == d else u * (q + 1 - d)},
    "offer-cap": {"allowed": lambda x, left, m, n: sum(m) <= x},
    "late-rush": {"allowed": lambda x, left, m, n: not (left and sum(m) > 1)},
    "class-caps": {"allowed": lambda x, left, m, n: set(m) <= {0, 1}},
    "top-class-first": {
        "allowed": lambda x, left, m, n: not (left & 1 and any(m[1:])),
        "end": lambda x, d, q, u: -u * (d - q) ** 2,
    },
    "crowded": {"J": lambda x, d, q, m, n, best, EV: best * 3 / 2 - m * m + 1 + EV(q + m)},
    "cautious": {"J": lambda x, d, q, m, n, best, EV: best + min(EV(q + m), 3)},
    "dear": {"J": lambda x, d, q, m, n, best, EV: best / 3 - m + EV(q + m) * Fraction(3, 4)},
    "half": {"allowed": lambda x, left, m, n: 2 * sum(m) <= n + 1},
}


def chances(table, count, probabilities="probabilities", weights="weights"):
    given = list(map(Fraction, table.get(probabilities) or table.get(weights) or [1] * count))
    return [x / sum(given) for x in given]


def batch(scores):
    return tuple(map(Fraction, scores))


def outcomes_of(law):
    """List each batch with its chance. Independent scores are listed in every order."""
    if "vectors" in law:
        return list(zip(map(batch, law["vectors"]), chances(law, len(law["vectors"])), strict=True))
    scores = list(zip(batch(law["values"]), chances(law, len(law["values"])), strict=True))
    sizes = law["candidates"] if isinstance(law["candidates"], dict) else {law["candidates"]: 1}
    return [
        (tuple(x for x, _ in picks), Fraction(chance) * prod(p for _, p in picks))
        for n, chance in sizes.items()
        for picks in product(scores, repeat=int(n))
    ]


class Oracle:
    def __init__(self, document, model="paper", parameter=None):
        self.document, self.rules, self.parameter = document, RULES[model], parameter
        self.T, self.d = document["periods"], tuple(document["vacancies"])
        self.u = batch(document["underage_cost"])
        self.outcomes, self._mean, self.J = cache(self.outcomes), cache(self._mean), cache(self.J)

    def outcomes(self, t, before=None):
        """The batches of period t with their chances, after the batch `before`."""
        if "scores" in self.document:
            laws = self.document["scores"]
            return outcomes_of(laws[t - 1] if isinstance(laws, list) else laws)
        chain = self.document["markov"]
        vectors = list(map(batch, chain["vectors"]))
        if t == 1:
            row = chances(chain, len(vectors), "initial", "initial_weights")
        else:
            given = chain.get("transitions") or chain["transition_weights"]
            matrices = given if isinstance(given[0][0], list) else [given]
            matrix = matrices[t - 2] if matrices[1:] else matrices[0]
            row = chances({"weights": matrix[vectors.index(before)]}, len(vectors))
        return list(zip(vectors, row, strict=True))

    def EV(self, t, q, s):
        """E V_{t+1}(q, ·), with the batch s in hand in period t."""
        return self._mean(t + 1, q, s if "markov" in self.document else None)

    def _mean(self, t, q, before):
        if t <= self.T:
            return sum(p * self.V(t, q, s) for s, p in self.outcomes(t, before) if p)
        if "end" in self.rules:
            by_class = zip(self.d, q, self.u, strict=True)
            return Fraction(sum(self.rules["end"](self.parameter, *each) for each in by_class))
        return -sum(u * (d - x) for u, d, x in zip(self.u, self.d, q, strict=True))

    def J(self, t, q, s):
        """The worth of each allowed action."""
        worth = {}
        for m in product(*(range(d - x + 1) for d, x in zip(self.d, q, strict=True))):
            allowed = self.rules.get("allowed", lambda *_: True)
            if sum(m) <= len(s) and allowed(self.parameter, self.T - t, m, len(s)):
                taken, end = sorted(s)[::-1][: sum(m)], tuple(map(sum, zip(q, m, strict=True)))
                best = sum(taken, Fraction(0))
                if "J" in self.rules:
                    given = (self.parameter, *self.d, *q, *m, len(s), best)
                    worth[m] = self.rules["J"](*given, lambda x: self.EV(t, (x,), s))
                elif "earns" in self.rules:
                    given = (self.parameter, self.T - t, sum(self.d) - sum(end), taken)
                    worth[m] = self.rules["earns"](*given, self.EV(t, end, s))
                else:
                    worth[m] = best + self.EV(t, end, s)
        return worth

    def V(self, t, q, s):
        return max(self.J(t, q, tuple(sorted(s)) if "scores" in self.document else s).values())

    def answer(self, t, q, s):
        """V, m̄ and EV. A tie goes to the most offers, and then to the higher classes."""
        value, _, offers = max((worth, sum(m), m) for m, worth in self.J(t, q, s).items())
        return value, offers, self.EV(t, q, s)

    def thresholds(self, t, q, s, count):
        """What each of the next hires, in the highest class with room, takes from EV."""
        found = []
        for _ in range(min(count, sum(self.d) - sum(q))):
            i = next(i for i, d in enumerate(self.d) if q[i] < d)
            before, q = q, (*q[:i], q[i] + 1, *q[i + 1 :])
            found.append(self.EV(t, before, s) - self.EV(t, q, s))
        return tuple(found)

    @property
    def value(self):
        return self._mean(1, (0,) * len(self.d), None)

    def decisions(self):
        """Yield each period and state, with the batches that can come and some that cannot."""
        for t, q in product(range(1, self.T + 1), product(*(range(d + 1) for d in self.d))):
            if "markov" in self.document:
                yield from ((t, q, batch(s)) for s in self.document["markov"]["vectors"])
                continue
            possible = [s for s, _ in self.outcomes(t)]
            on_the_thresholds = self.thresholds(t, q, (), 2)
            for s in dict.fromkeys([possible[0], possible[-1], on_the_thresholds]):
                yield t, q, s

    def sizes(self):
        """Each size that a batch can have. Every vector of a Markov chain counts."""
        if "markov" in self.document:
            return set(map(len, self.document["markov"]["vectors"]))
        return {len(s) for t in range(1, self.T + 1) for s, p in self.outcomes(t) if p}
