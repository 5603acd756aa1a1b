"""A proof as it is shown. It is plain data, since it travels from a worker and into a journal.

All its text is in the markup of `markup.py`. `Line` holds bare formulas.
"""

from typing import Literal, TypedDict


class Line(TypedDict):
    multiplier: str
    left: str
    relation: str
    right: str
    reason: str


class Case(TypedDict):
    where: list[str]
    lines: list[Line]
    total: str
    """What the lines add up to."""


class Step(TypedDict):
    id: str
    name: str
    statement: str
    by: Literal["sums", "solver"]
    opening: str
    cases: list[Case]
    facts: list[str]
    """Those that z3 was given, if the step is by the solver."""
    closing: str


class Exposition(TypedDict):
    """Of the proof at one size, which is most often every size."""

    title: str
    size: str
    preface: list[str]
    setting: list[str]
    statement: list[str]
    induction: str
    steps: list[Step]
    ending: str
