"""What `decide` says about one batch: who gets an offer, in which class, and why."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, NamedTuple

from ...model.display import decimal, exact, outward, shown, shown_by_class
from ...model.files.fields import Document
from ...model.instance import Answer, Counts, Query, fill_order, plus
from ...model.literal import LiteralSolution
from ...model.solvers.approximate.bounded import Bounded
from ...model.solvers.approximate.solution import ApproximateAnswer
from ...model.solvers.break_even.forms import NoThresholds
from ...model.solvers.break_even.solution import BreakEvenSolution
from ...model.solvers.policy import score_digits
from ...model.solvers.thresholds import ThresholdSolution
from ..text.blocks import Block, Table


class Candidate(NamedTuple):
    position: int
    score: Fraction
    threshold: Fraction | None
    offered_class: int | None
    reason: str


@dataclass(frozen=True)
class Decision:
    answer: Answer
    candidates: list[Candidate]
    """The candidates from the best down. Equal scores keep their order of arrival."""

    worth: Sequence[tuple[Counts, Fraction]] = ()
    """The value J of each allowed action, under a changed model."""
    shared_digits: int = 0
    """How many leading digits all scores share. Numbers are printed with that many more."""

    @property
    def too_close(self) -> Sequence[int]:
        return self.answer.too_close if isinstance(self.answer, ApproximateAnswer) else ()

    def document(self) -> Document:
        candidates = [
            {
                "candidate": each.position,
                "score": exact(each.score),
                **_written("threshold", each.threshold),
                "class": each.offered_class,
                "reason": each.reason,
            }
            for each in self.candidates
        ]
        value, offers, continuation = self.answer
        return {
            "offers": list(offers),
            **_written("value", value),
            **_written("continuation", continuation),
            **({"too_close": bool(self.too_close)} if isinstance(value, Bounded) else {}),
            "candidates": candidates,
        }

    def blocks(self) -> Iterator[Block]:
        value, offers, continuation = self.answer
        rows = [
            [
                str(each.position),
                shown(each.score),
                self._bar(each),
                f"class {each.offered_class}" if each.offered_class else "no",
                each.reason,
            ]
            for each in self.candidates
        ]
        caption = f"Make {sum(offers)} offer{'s' * (sum(offers) != 1)}."
        yield (
            Table(caption, ["candidate", "score", "threshold", "offer", "why"], rows)
            if rows
            else caption
        )
        if self.worth:
            yield Table(
                "What each number of offers is worth:",
                ["offers", "J"],
                [[shown_by_class(m), self._shown(x)] for m, x in self.worth],
            )
        else:
            yield "A threshold is what that vacancy is expected to be worth if it is left open."
        if self.too_close:
            yield (
                "A score is too close to call: it lies between the bounds on its threshold, "
                "so either choice is as good, to that precision."
            )
        yield f"Expected value from here: {self._shown(value)}" + (
            "." if self.worth else f"; with no offer now: {self._shown(continuation)}."
        )

    def _bar(self, candidate: Candidate) -> str:
        if (bar := candidate.threshold) is None:
            return ""
        text = self._shown(bar)
        is_close = text == f"≈{shown(candidate.score)}" or candidate.reason.startswith("too close")
        return bar.interval if isinstance(bar, Bounded) and is_close else text

    def _shown(self, number: Fraction) -> str:
        if isinstance(number, Bounded) and number.lower < number.upper:
            text = number.printed(7 + self.shared_digits)
            return text if text.startswith("[") else f"≈{text}"
        if number.denominator == 1:
            return shown(number)
        if len(text := exact(number)) <= 16:
            return f"{text} ≈ {decimal(number, 6 + self.shared_digits)}"
        return f"≈{decimal(number, 10 + self.shared_digits)}"


def decide(solution: ThresholdSolution[Any], query: Query) -> Decision:
    answer, bars = solution.answer(*query), solution.thresholds(*query)
    scores, hires = query.scores, sum(answer.offers)
    classes = fill_order(solution.instance.vacancies, query.filled)
    too_close = answer.too_close if isinstance(answer, ApproximateAnswer) else ()
    candidates = []
    for rank, index in enumerate(sorted(range(len(scores)), key=lambda index: -scores[index])):
        score, bar = scores[index], bars[rank] if rank < len(bars) else None
        if bar is None and rank < sum(solution.instance.vacancies) - sum(query.filled):
            reason = "the model allows no further offer"
        elif bar is None:
            reason = "outranked for the open vacancies" if bars else "no vacancy is open"
        elif rank + 1 in too_close:
            reason = "too close to call"
        elif score == bar:
            reason = "on the threshold; a tie makes the offer"
        else:
            reason = "above the threshold" if score > bar else "below the threshold"
        if 0 < hires <= rank and score == scores.ranked[hires - 1]:
            reason += "; an equal score came earlier"
        candidates.append(
            Candidate(index + 1, score, bar, next(classes) + 1 if rank < hires else None, reason)
        )
    return Decision(answer, candidates, shared_digits=score_digits(solution.instance))


def decide_in_a_changed_model(
    solution: LiteralSolution | BreakEvenSolution, query: Query
) -> Decision:
    worth = list(solution.choices(*query).items())
    if isinstance(solution, BreakEvenSolution):
        with suppress(NoThresholds):
            return replace(decide(solution, query), worth=worth)
    answer, scores = solution.answer(*query), query.scores
    order, hires = sorted(range(len(scores)), key=lambda index: -scores[index]), sum(answer.offers)
    classes = fill_order(plus(query.filled, answer.offers), query.filled)
    candidates = [
        Candidate(
            index + 1,
            scores[index],
            None,
            next(classes) + 1 if rank < hires else None,
            f"{'among' if rank < hires else 'outside'} the {hires} best",
        )
        for rank, index in enumerate(order)
    ]
    return Decision(answer, candidates, worth, score_digits(solution.instance))


def _written(key: str, number: Fraction | None) -> Document:
    if isinstance(number, Bounded):
        return {
            key: number.estimate(17),
            f"{key}_bounds": [outward(number.lower, -1), outward(number.upper, 1)],
        }
    return {key: None if number is None else exact(number)}
