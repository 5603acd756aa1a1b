"""A real case, solved by the literal recursion, in which the kernel's terms can be evaluated."""

from fractions import Fraction
from random import Random

from batch_secretary.harness.witness.exact import literal
from batch_secretary.model.instance import actions, states


class Real:
    """Out of range it gives junk, so that a rule with too weak a guard is found false.

    With `any_optimum`, m̄ is an optimal action that is picked at random.
    """

    def __init__(self, claim, case, *, any_optimum=False):
        self.models = [claim.model_in(case, is_rival=side) for side in (False, True)]
        self.instances, self.any_optimum = case.instances, any_optimum
        self.horizon, self.candidates = case.instance.periods, max(case.instance.batch_sizes)

    def vacancies(self, side):
        return self.instances[side].vacancies

    def costs(self, side):
        return self.instances[side].underage_cost

    def parameter(self, side, index):
        return list(self.models[side].values.values())[index]

    def V(self, side, t, s, q):
        return max(self._choices(side, t, s, q).values(), default=junk("V", side, t, s, q))

    def offers(self, side, t, s, q):
        choices = self._choices(side, t, s, q)
        optimal = [m for m, value in choices.items() if value == max(choices.values())]
        if not optimal:
            return tuple(int(junk(i, side, t, s, q)) for i in range(len(q)))
        return Random(repr((side, t, s, q))).choice(optimal) if self.any_optimum else optimal[-1]

    def EV(self, side, t, s, q):
        if not self._exists(side, t, q):
            return junk("EV", side, t, q)
        return literal(self.instances[side], self.models[side]).continuation(
            t, q, self._on_chain(s)
        )

    def outcomes(self, side, t, s):
        if not 1 <= t <= self.horizon:
            return [(s, junk("law", side, t))]
        instance = self.instances[side]
        return instance.outcomes(t, instance.memory(t - 1, self._on_chain(s)) if t > 1 else None)

    def _exists(self, side, t, q):
        return 1 <= t <= self.horizon and q in states(self.vacancies(side))

    def _on_chain(self, s):
        chain = self.instances[0].chain
        return chain.vectors[0] if chain and s not in chain.states else s

    def _choices(self, side, t, s, q):
        d = self.vacancies(side)
        feasible = actions(d, q, len(s)) if self._exists(side, t, q) else ()
        rules = self.models[side].in_period(self.horizon - t)
        allowed = [m for m in feasible if rules.allows(d, q, m, len(s))]
        if allowed and self._on_chain(s) is s:
            return literal(self.instances[side], self.models[side]).choices(t, q, s)
        return {m: rules.J(d, q, m, s, lambda x: self.EV(side, t, s, x)) for m in allowed}


def junk(*key):
    return Fraction(Random(repr(key)).randint(-9, 9))
