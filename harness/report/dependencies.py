"""The picture of which result rests on which, as the machine proofs of one run have it."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from ...properties.catalogue import CATALOGUE
from ...properties.claim import Claim
from ..evidence import Result

_SAME_STATEMENT = {"best.concave": "lemma4.i", "best.convex": "lemma4.iv"}
"""The ids of lemmas that are parts of the paper's results.

A proof has these facts about the m best as lemmas, under names of its own.
"""
WIDTH, HEIGHT, _COLUMN, _ROW, _MARGIN = 132, 24, 236, 32, 8


class Box(NamedTuple):
    title: str
    x: int
    y: int


class Picture(NamedTuple):
    boxes: list[Box]
    arrows: list[tuple[Box, Box]]
    """The arrows, each from what is used to what uses it."""

    @property
    def width(self) -> int:
        return max(box.x for box in self.boxes) + WIDTH + 5 * _MARGIN

    @property
    def height(self) -> int:
        return max(box.y for box in self.boxes) + HEIGHT + _MARGIN


def picture(numbered: Sequence[Result]) -> Picture | None:
    """Lay out the boxes and arrows.

    A box stands to the right of all that it rests on. An arrow that others imply is left out.
    """
    rests_on: dict[str, set[str]] = {}
    for result in numbered:
        if result.verdict == "proved" and not result.claim.id.endswith(".markov"):
            ids = (_SAME_STATEMENT.get(id, id) for id in result.evidence["prove"].rests_on)
            rests_on.setdefault(_title(result.claim), set()).update(
                _title(CATALOGUE[id]) for id in ids if id in CATALOGUE
            )
    rests_on = {title: (used & rests_on.keys()) - {title} for title, used in rests_on.items()}
    if not any(rests_on.values()):
        return None
    # Results that are proved together, in one induction, share a column.
    strict = {
        title: {x for x in used if title not in rests_on[x]} for title, used in rests_on.items()
    }

    @cache
    def column(title: str) -> int:
        return max((column(x) + 1 for x in strict[title]), default=0)

    boxes: dict[str, Box] = {}
    for number in range(max(map(column, strict)) + 1):
        titles = [title for title in strict if column(title) == number]
        titles.sort(key=lambda title: max((boxes[x].y for x in strict[title]), default=0))
        boxes |= {
            title: Box(title, _MARGIN + number * _COLUMN, _MARGIN + row * _ROW)
            for row, title in enumerate(titles)
        }
    arrows = [
        (boxes[used], boxes[title])
        for title in rests_on
        for used in sorted(rests_on[title])
        if not any(used in strict[between] for between in strict[title])
    ]
    return Picture(list(boxes.values()), arrows)


def _title(claim: Claim) -> str:
    return claim.place.removeprefix("Proof of ").split(",")[0]
