"""What `decide` says about one batch: who gets an offer, in which class, and why."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from ...model.display import decimal, exact, shown
from ...model.files.fields import Document
from ...model.instance import Answer, Query, fill_order
from ...model.solvers.fast import Solution
from .blocks import Block, Table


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
    """From the best down. Equal scores keep their order of arrival."""

    def document(self) -> Document:
        candidates = [
            {
                "candidate": each.position,
                "score": exact(each.score),
                "threshold": None if each.threshold is None else exact(each.threshold),
                "class": each.offered_class,
                "reason": each.reason,
            }
            for each in self.candidates
        ]
        value, offers, continuation = self.answer
        return {
            "offers": list(offers),
            "value": exact(value),
            "continuation": exact(continuation),
            "candidates": candidates,
        }

    def blocks(self) -> Iterator[Block]:
        value, offers, continuation = self.answer
        rows = [
            [
                str(each.position),
                shown(each.score),
                "" if each.threshold is None else _both(each.threshold),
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
        yield "A threshold is what that vacancy is expected to be worth if it is left open."
        yield f"Expected value from here: {_both(value)}; with no offer now: {_both(continuation)}."


def decide(solution: Solution, query: Query) -> Decision:
    answer, bars = solution.answer(*query), solution.thresholds(*query)
    scores, hires = query.scores, sum(answer.offers)
    classes = fill_order(solution.instance.vacancies, query.filled)
    candidates = []
    for rank, index in enumerate(sorted(range(len(scores)), key=lambda index: -scores[index])):
        score, bar = scores[index], bars[rank] if rank < len(bars) else None
        if bar is None:
            reason = "outranked for the open vacancies" if bars else "no vacancy is open"
        elif score == bar:
            reason = "on the threshold; a tie makes the offer"
        else:
            reason = "above the threshold" if score > bar else "below the threshold"
        if 0 < hires <= rank and score == scores.ranked[hires - 1]:
            reason += "; an equal score came earlier"
        candidates.append(
            Candidate(index + 1, score, bar, next(classes) + 1 if rank < hires else None, reason)
        )
    return Decision(answer, candidates)


def _both(number: Fraction) -> str:
    text = exact(number)
    if number.denominator == 1:
        return shown(number)
    return f"{text} ≈ {decimal(number, 6)}" if len(text) <= 16 else f"≈{decimal(number)}"
