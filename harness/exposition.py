"""A proof as it is shown. It is plain data, since it travels from a worker and into a journal.

All its text is in the markup of `markup.py`. `WrittenLine` holds bare formulas.
"""

from typing import Literal, TypedDict


class WrittenLine(TypedDict):
    multiplier: str
    left: str
    relation: str
    right: str
    reason: str


class WrittenCase(TypedDict):
    where: list[str]
    lines: list[WrittenLine]
    total: str
    """What the lines add up to."""


class WrittenStep(TypedDict):
    id: str
    name: str
    statement: str
    by: Literal["sums", "solver"]
    opening: str
    cases: list[WrittenCase]
    facts: list[str]
    """The facts that z3 was given, if the step is by the solver."""
    closing: str


class Exposition(TypedDict):
    """The written proof of one stage, which most often covers every size."""

    title: str
    size: str
    preface: list[str]
    setting: list[str]
    statement: list[str]
    induction: str
    steps: list[WrittenStep]
    ending: str
