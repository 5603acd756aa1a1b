"""Random real cases, and random terms in them, for the tests of the kernel's rules."""

from contextlib import suppress
from fractions import Fraction

from changed_models import SEEING
from domain_options import OPTIONS
from situations import Real

from batch_secretary import InputError, Instances, at_most, claim
from batch_secretary.harness.prove.kernel.language import DRAWN, EMPTY, NOW, mean, named, size
from batch_secretary.harness.prove.kernel.states import headcount
from batch_secretary.harness.prove.kernel.terms import (
    Sort,
    choose,
    function,
    number,
    partial_sums,
    variable,
)
from batch_secretary.harness.prove.sizes import Stage
from batch_secretary.harness.prove.tracing.evaluation import Evaluation
from batch_secretary.harness.prove.tracing.models import trace_model
from batch_secretary.harness.search.case_strategies import draw_cases
from batch_secretary.harness.search.strategies import Bounds
from batch_secretary.model.laws.batch import Batch
from batch_secretary.model.rules import PAPER, Model
from batch_secretary.properties.language.arithmetic import CannotEncode
from batch_secretary.properties.what_if import SHIPPED

MUST_HIRE = Model("must-hire", allowed=lambda d, q, m: m >= 1 or q == d)
"""It has no V for an empty batch."""
BY_SIZE = Model(
    "by-size",
    objective=lambda d, q, m, best, EV, n: best - n + EV(q + m),
    allowed=lambda d, q, m, n: 2 * m <= n + 1,
)
WORLDS = [(options, PAPER) for options in OPTIONS] + [
    ({}, model) for model in (*SHIPPED.values(), *SEEING.values(), MUST_HIRE, BY_SIZE)
]
WORLDS += [
    ({"classes": "several", "scores": "markov"}, PAPER),
    *(({"classes": "several"}, x) for x in (SHIPPED | SEEING).values() if x.classes == "several"),
    ({"rival": "larger-beta"}, SHIPPED["discount"]),
    ({"rival": "larger-cap"}, SHIPPED["offer-cap"]),
]
"""Every option of a domain, every rival, and every changed model."""
BOUNDS = Bounds(periods=3, candidates=3, vacancies=3, class_sizes=((2, 2), (2, 1, 1)))
UP_TO_SIX = Bounds(
    3, 3, class_sizes=((2, 2), (2, 1, 1), (1, 2, 1, 1), (1,) * 5, (1,) * 6), most_steps=8000
)
ANY_STATE = variable("q", Sort.PARTIAL_SUMS)
COUNTS = [variable(name) for name in "xyz"]
BATCHES = [variable(name, Sort.BATCH) for name in "sr"]


def name_of(world):
    options, model = world
    return "-".join([model.name, *(f"{key}={value}" for key, value in options.items())])


def mixed(world, random):
    """With one more option now and then."""
    options, model = world
    other = random.choice(OPTIONS) if random.random() < 0.5 else {}
    if model is PAPER or not other.keys() & {"classes", "batch_size"}:
        with suppress(InputError):
            return Instances(**other | options), model
    return Instances(**options), model


class Scene:
    """One real case of the domain. Its terms are mostly in range, and now and then just out."""

    def __init__(self, domain, model, random, *, every_k=False):
        probe = claim("probe", "", domain=domain)(lambda p, s, r: [at_most(0, 0)])
        probe = probe.extended("probe", "", domain=domain, model=model)
        cases = []
        while not cases:
            cases = draw_cases(random.randint, probe, UP_TO_SIX if every_k else BOUNDS)
        self.case, self.random = random.choice(cases), random
        self.real = Real(probe, self.case, any_optimum=domain.ties == "any")
        d = self.case.instance.vacancies
        known = Stage(self.real.candidates, d, is_unrolled=True)
        n = domain.range_of("n").only
        unknown = Stage(n, (domain.range_of("d").only,) * len(d))
        if every_k:
            known = unknown = Stage(n, is_for_every_k=True)
        try:
            self.stage = random.choice([known, unknown, unknown])
            self.setting = trace_model(domain, model, self.stage).setting
        except CannotEncode:
            self.stage, self.setting = known, trace_model(domain, model, known).setting

    def evaluation(self):
        random, given = self.random, [Batch(s) for s in self.case.batches[:2]]
        values = {x: random.randint(-1, 3) for x in COUNTS} | {NOW: self.case.period}
        values[ANY_STATE] = tuple(random.randint(0, d) for d in self.case.instance.vacancies)
        for s in (*BATCHES, DRAWN):
            other = Batch(Fraction(random.randint(-3, 3)) for _ in range(random.randint(0, 4)))
            values[s] = random.choice([*given, *given, other])
        return Evaluation(self.real, values)

    def count(self):
        pick = self.random.choice
        near = [0, 0, 0, 0, 1, 1, 1, 2, 2, 3, -1, pick(COUNTS), size(pick(BATCHES)) - 1]
        if self.random.random() < 0.04:
            near = [
                size(DRAWN),
                headcount(self.side().offers(NOW, BATCHES[0], self.side().vacancies)),
            ]
        return number(pick(near))

    def counts(self):
        tops, random = self.case.instance.vacancies, self.random
        if random.random() < 0.6:
            counts = tuple(number(random.choice([0, random.randint(0, d)])) for d in tops)
        else:
            counts = tuple(self.count() for _ in tops)
        return (self.partial_sums(counts),) if self.stage.is_for_every_k else counts

    def partial_sums(self, counts):
        """The partial sums of these counts; or a variable, an m̄, or sums that miss 0."""
        i, start = variable("class"), self.random.choice([0] * 12 + [1, -1])
        listed = partial_sums(
            function(i, start + sum(choose(i >= j, x, 0) for j, x in enumerate(counts, 1)))
        )
        (offers,) = self.side().offers(NOW, BATCHES[0], (ANY_STATE,))
        return self.random.choice([listed] * 4 + [ANY_STATE, offers])

    def period(self):
        return number(self.random.choice([NOW] * 5 + [NOW + 1, NOW + 1, NOW - 1, 1, 2, 3, 0]))

    def side(self):
        return self.random.choice(self.setting.sides)

    def score(self):
        known = number(Fraction(self.random.randint(-6, 6), 2))
        return self.random.choice([known, named("score", BATCHES[1], self.count())])

    def batch(self, depth=2):
        if not depth or self.random.random() < 0.55:
            return self.random.choice([*BATCHES] * 6 + [EMPTY, DRAWN])
        one, other = self.batch(depth - 1), self.batch(depth - 1)
        return self.random.choice(
            [
                named("with", one, self.count(), self.score()),
                named("with", one, self.count(), self.score()),
                named("without", one, *(self.count() for _ in range(self.random.randint(1, 2)))),
                named("midpoint", one, other),
                named("joined", one, other),
                named("listed", *(self.score() for _ in range(self.random.randint(1, 3)))),
            ]
        )

    def V(self):
        return self.side().V(self.period(), self.batch(1), self.counts())

    def EV(self):
        return self.side().EV(self.period(), self.batch(1), self.counts())

    def law(self):
        return self.side().law(self.period(), self.random.choice([*BATCHES, BATCHES[0]]))

    def mean(self):
        value = self.side().V(self.period(), DRAWN, self.counts())
        return mean(self.law(), DRAWN, self.random.choice([value, named("score", DRAWN, 0)]))

    def best(self):
        return named("best", self.batch(), self.count())

    def function(self):
        i = COUNTS[0]
        return function(i, named("best", self.batch(1), i) - self.score() * i)

    def of_sort(self, sort):
        if sort is Sort.PARTIAL_SUMS:
            return self.counts()[0]
        return {Sort.WHOLE: self.count, Sort.REAL: self.score, Sort.BATCH: self.batch}[sort]()
