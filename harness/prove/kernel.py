"""The only code that can say that a claim is proved. With `facts.py`, this is the kernel.

A `Proof` needs `unsat` for a failure of every goal, on every way through the claim. It may use a
fact about a continuation only if the fact's lemma has such a proof too, for the same model.
"""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache, partial
from typing import Any

from ...model.instance import Counts
from ...model.rules import Model
from ...properties.claim import Claim
from ...properties.domains.instances import Instances
from ...properties.domains.numbers import Numbers
from ...properties.language.arithmetic import CannotEncode, negation
from ...properties.language.indices import Part
from .branches import Branches, every_way
from .encoding import Encoding, Goal, Options, encode
from .foundations import FOUNDATIONS, Unknowns
from .induction import (
    FLOOR,
    INVARIANT,
    KEEPS_ORDER,
    PRIORITY_FILL,
    SELF_SUPPORTING,
    SHAPE_FOR_ORDER,
    STEEPER,
    slopes_drop,
    slopes_keep_order,
)
from .lemmas import lemma_name
from .queries import Doubt, Record, settle
from .sizes import Stage
from .smt import OutOfWork, Solver
from .suggestions import Known
from .theory import Theory

_MOST_WAYS = 400
_SEAL = object()
Shown = Mapping[str, list[Record]]
"""Lemmas by the name under which facts need them."""


class Proof:
    """A claim at one stage, with every lemma that it rests on."""

    def __init__(self, seal: object, own: Record, lemmas: Shown) -> None:
        assert seal is _SEAL, "only the kernel makes proofs"
        self.own, self.lemmas = own, lemmas


@dataclass(frozen=True)
class Kernel:
    """A lemma's proof is reused only between kernels with the same `run`."""

    work: int
    export: bool = False
    trims: bool = False
    """Whether to find out which lemmas a proof can do without."""
    run: object = field(default_factory=object)

    def prove(self, claim: Claim, stage: Stage) -> Proof:
        """Raises `Doubt`, `OutOfWork` or `CannotEncode` if there is no proof."""
        stated: dict[str, list[Record]] = {}
        for lemma in claim.rests_on:
            assert isinstance(lemma, Claim)
            # Under the claim's own assumptions, whatever those of the lemma are.
            if isinstance(lemma.domain, Numbers) or isinstance(claim.domain, Numbers):
                raise Doubt(f"it rests on {lemma.id}, which is not about a period")
            try:
                proofs = [
                    _stated_lemma(self, lemma, claim.domain, claim.model, each)
                    for each in _all_lengths(stage)
                ]
            except (Doubt, OutOfWork, CannotEncode):
                raise Doubt(f"it rests on {lemma.id}, which was not proved") from None
            stated |= {name: records for proof in proofs for name, records in proof.lemmas.items()}
            stated[lemma_name(lemma)] = [proof.own for proof in proofs]
        support = _Support(self, claim, stage)
        own = support.as_part_of_the_invariant() or self.show(claim, stage, support.has)
        # Its hypothesis is about a later batch, which may have another length.
        for other in _all_lengths(stage) if claim.by_induction else ():
            own.needs |= set() if other == stage else self.show(claim, other, support.has).needs
        own.needs.update(lemma_name(each) for each in claim.rests_on if isinstance(each, Claim))
        own.needs.discard(lemma_name(claim))
        return Proof(_SEAL, own, {**stated, **support.closure(own.needs - stated.keys())})

    def show(self, claim: Claim, stage: Stage, known: Known, **fixed: Any) -> Record:
        """The claim's own goals, from the facts that `known` admits."""
        record = Record(claim.id)
        for part in claim.parts:
            # z3 counts the steps of its plain simplex engine far faster.
            solver = Solver(self.work * (max(len(stage.d), 2) ** 2 if stage.is_general else 6))

            def attempt(way: Branches, part: Part = part, solver: Solver = solver) -> None:
                for thorough in (False, True):
                    theory = Theory(way.again(), solver.can_hold, is_general=stage.is_general)
                    encoding = encode(
                        claim, part, stage, theory, known, Options(thorough=thorough, **fixed)
                    )
                    try:
                        settle(encoding, solver, record, export=self.export, trims=self.trims)
                        break
                    except Doubt as doubt:
                        if thorough or not doubt.model or not encoding.world or fixed:
                            raise

            for _ in every_way(attempt, _MOST_WAYS):
                pass
        return record


class _Support:
    """The lemmas about continuations that hold for one claim's model, domain and stage."""

    def __init__(self, kernel: Kernel, claim: Claim, stage: Stage) -> None:
        self._kernel, self._claim, self._stage = kernel, claim, stage
        self._found: dict[str, list[Record]] = defaultdict(list)
        self._answers: dict[Hashable, bool] = {}

    def has(self, name: str, vacancies: Counts) -> bool:
        stage, domain = self._stage, self._claim.domain
        assert isinstance(domain, Instances)
        if stage.is_general:
            stage = Stage(None, (None,) * len(vacancies))
        else:
            stage = stage._replace(n=stage.longest, d=vacancies)
        if (name, stage) not in self._answers:
            shown = _lemmas(self._kernel, name, domain, self._claim.model, stage)
            self._answers[name, stage] = name in shown
            for each, records in shown.items():
                self._found[each] += [
                    r for r in records if not any(r is x for x in self._found[each])
                ]
        return self._answers[name, stage]

    def as_part_of_the_invariant(self) -> Record | None:
        """Such a claim has been proved for every batch and continuation already."""
        claim, domain = self._claim, self._claim.domain
        if not self._stage.is_general or not isinstance(domain, Instances) or domain.ties == "any":
            return None
        parts = (x for x in INVARIANT[domain.classes] if (x.id, x.parts) == (claim.id, claim.parts))
        if not any(parts) or not self.has(claim.id, self._stage.d):  # type: ignore[arg-type]
            return None
        step = self._found[claim.id][-1]
        return replace(step, needs=set(step.needs))

    def closure(self, names: Iterable[str]) -> Shown:
        needed: dict[str, list[Record]] = {}
        waiting = sorted(names)
        while waiting:
            if (name := waiting.pop()) not in needed:
                needed[name] = (
                    [_foundation(self._kernel, name)] if name in FOUNDATIONS else self._found[name]
                )
                assert needed[name], f"{name} was assumed, but not proved"
                waiting += sorted(need for record in needed[name] for need in record.needs)
        return needed


def _lemmas(kernel: Kernel, name: str, domain: Instances, model: Model, stage: Stage) -> Shown:
    """The lemma, if it can be proved, with all that it may have used."""
    # A step is proved for any continuation and any batch, so it need not assume these.
    is_random = stage.is_general or domain.batch_size == "random"
    plain = replace(
        domain,
        scores="independent",
        batch_size="random" if is_random and domain.rival == "none" else "fixed",
        candidates=None,
        vacancies=None,
        positive_scores=False,
        ties="most",
    )
    alone = replace(plain, rival="none", batch_size="random" if is_random else "fixed")
    invariant = _invariant(kernel, alone, model, stage)
    if name in SELF_SUPPORTING:
        return {
            **invariant,
            **_self_supporting(kernel, name, alone if name == FLOOR else plain, model, stage),
        }
    if name == STEEPER:
        return {**invariant, **_steeper(kernel, domain.scores, alone, model, stage)}
    return invariant


def _all_lengths(stage: Stage) -> list[Stage]:
    """A lemma is about every batch that a period can bring."""
    if stage.is_general or stage.longest is None or not stage.is_random:
        return [stage]
    return [stage._replace(n=n) for n in range(stage.longest + 1)]


@lru_cache(maxsize=256)
def _stated_lemma(
    kernel: Kernel, lemma: Claim, domain: Instances, model: Model, stage: Stage
) -> Proof:
    return kernel.prove(replace(lemma, domain=domain, model=model), stage)


def _step(kernel: Kernel, lemma: Claim, stage: Stage, known: Known, **fixed: Any) -> list[Record]:
    """Empty if it is not proved."""
    try:
        return [kernel.show(lemma, each, known, **fixed) for each in _all_lengths(stage)]
    except (Doubt, OutOfWork, CannotEncode):
        return []


def _base(kernel: Kernel, lemma: Claim, stage: Stage) -> list[Record]:
    return _step(kernel, lemma, stage._replace(is_random=False), lambda *_: False, of_terminal=True)


@lru_cache(maxsize=4096)
def _invariant(kernel: Kernel, domain: Instances, model: Model, stage: Stage) -> Shown:
    """The largest set of parts that the terminal value has, and that a step keeps, given all."""
    parts = [replace(each, domain=domain, model=model) for each in INVARIANT[domain.classes]]
    bases = {each.id: _base(kernel, each, stage) for each in parts if each.id != PRIORITY_FILL}
    kept = [each for each in parts if bases.get(each.id, True)]
    while True:
        names = {each.id for each in kept}
        # Priority fill speaks of the period in hand, so it cannot help to prove itself.
        given = {each.id: names - ({PRIORITY_FILL} & {each.id}) for each in kept}
        steps = {
            each.id: _step(kernel, each, stage, partial(_is_among, given[each.id])) for each in kept
        }
        if all(steps.values()):
            return {id: [*bases.get(id, []), *records] for id, records in steps.items()}
        kept = [each for each in kept if steps[each.id]]


def _is_among(names: Collection[str], name: str, vacancies: Counts) -> bool:
    return name in names


def _given_invariant(
    kernel: Kernel, domain: Instances, model: Model, stage: Stage, own: str
) -> Known:
    """The invariant of the claim's own side, and the lemma that is its own hypothesis."""
    alone = replace(
        domain, rival="none", batch_size="random" if stage.is_general else domain.batch_size
    )
    names = _invariant(kernel, alone, model, stage).keys()
    return lambda name, d: name == own or (name in names and (stage.is_general or d == stage.d))


@lru_cache(maxsize=4096)
def _self_supporting(
    kernel: Kernel, name: str, domain: Instances, model: Model, stage: Stage
) -> Shown:
    lemma = replace(SELF_SUPPORTING[name], domain=domain, model=model)
    needed = [_base(kernel, lemma, stage)]
    needed.append(
        needed[0]
        and _step(kernel, lemma, stage, _given_invariant(kernel, domain, model, stage, name))
    )
    if name == KEEPS_ORDER and all(needed):
        shape = replace(
            SHAPE_FOR_ORDER[domain.rival], domain=replace(domain, rival="none"), model=model
        )
        needed.append(
            _step(kernel, shape, stage, _given_invariant(kernel, domain, model, stage, ""))
        )
    return {name: [record for records in needed for record in records]} if all(needed) else {}


@lru_cache(maxsize=4096)
def _steeper(kernel: Kernel, scores: str, domain: Instances, model: Model, stage: Stage) -> Shown:
    """That EV_{t+1} is steeper than EV_{t+2}.

    With independent periods, it is enough that each step makes the continuation steeper. With one
    law or one matrix, it is enough that the last step does, and that each keeps the order.
    """
    drop, keep = (
        replace(each, domain=domain, model=model) for each in (slopes_drop, slopes_keep_order)
    )
    known = partial(_given_invariant, kernel, domain, model, stage)
    if scores in ("independent", "identical") and (
        each_step := _step(kernel, drop, stage, known(""))
    ):
        return {STEEPER: each_step}
    if scores in ("identical", "markov") and (
        last := _step(kernel, drop, stage, known(""), horizon=0)
    ):
        kept = _step(kernel, keep, stage, known(STEEPER))
        return {STEEPER: last + kept} if kept else {}
    return {}


@lru_cache(maxsize=64)
def _foundation(kernel: Kernel, name: str) -> Record:
    goals, needs = FOUNDATIONS[name]
    record, solver = Record(name, needs=set(needs)), Solver(kernel.work)
    theory = Theory(Branches(), solver.can_hold, is_general=True)
    failures = [Goal(negation(goal), "<", 0, is_stated=False) for goal in goals(Unknowns(theory))]
    settle(Encoding(theory, None, {}, failures), solver, record, export=kernel.export)
    return record
