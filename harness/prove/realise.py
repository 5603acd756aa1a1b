"""From a z3 model to a real instance. The result is only a guess until it has been replayed."""

from collections.abc import Mapping
from fractions import Fraction
from itertools import pairwise
from typing import Any

from ...model.instance import Instance
from ...model.laws import Joint, Markov, Row
from ...properties.domains.cases import Case
from ...properties.domains.instances import with_extra_vacancy
from ...properties.language.arithmetic import Scores
from .periods import Step, UnknownPeriod


def realise(
    step: Step, period: UnknownPeriod, inputs: Mapping[str, Scores], model: Any
) -> Case | None:
    def read(numbers: Scores) -> Row:
        return tuple(step.theory.value_in(model, number) for number in numbers)

    domain, batches = step.domain, {name: read(row) for name, row in step.batches.items()}
    now = batches.get("S") or batches.get("s") or (Fraction(1),) * step.n
    scores: list[Joint] | Markov = [Joint([now])]
    periods, costs = 1, read(step.costs)
    if step.last and domain.is_markov:
        scores = Markov(dict.fromkeys([now, *batches.values()]), transitions=[])
    elif not step.last:
        if domain.is_markov or domain.classes == "several" or not step.n or not period.d:
            return None
        # If the future candidates are sure, their scores in order are the margins of EV.
        margins = [high - low for high, low in pairwise(read(tuple(period.table(now).values())))]
        costs = (max(-min(margins), Fraction(0)),)
        margins += [min(margins)] * (-len(margins) % step.n)
        future = [Joint([margins[i : i + step.n]]) for i in range(0, len(margins), step.n)]
        periods, scores = (
            1 + len(future),
            [future[0] if domain.is_stationary else Joint([now]), *future],
        )
    instance = Instance(
        periods, step.vacancies, scores, underage_cost=[abs(u) for u in costs], any_cost_order=True
    )
    rival = with_extra_vacancy(instance) if domain.rival == "extra-vacancy" else instance
    given = {name: read(row) for name, row in inputs.items()}
    return Case(given, instance, 1, None if domain.rival == "none" else rival)
