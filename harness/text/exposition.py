"""A proof as it is shown. It is plain data, since it travels from a worker and into a journal.

All its text is in the markup of `markup.py`. A step refers to another by its key, since steps get
their numbers only when proofs are put together.
"""

from typing import Literal, TypedDict


class WrittenLine(TypedDict):
    """A line of a sum, as the kernel checked it."""

    multiplier: str
    inequality: str
    reason: str


class WrittenLink(TypedDict):
    """A sign of a calculation, and the bare formula after it. The first has only a formula."""

    relation: str
    expression: str
    reason: str


class WrittenCase(TypedDict):
    where: list[str]
    lines: list[WrittenLine]
    total: str
    """What the lines add up to."""
    text: str
    """The case in words, which lead into the calculation if there is one."""
    chain: list[WrittenLink]
    is_by_contradiction: bool
    counting: list[str]
    """Sentences to follow the calculation, which show that the lemmas in it apply."""


class WrittenStep(TypedDict):
    id: str
    key: str
    name: str
    place: str
    """The numbered result of the paper that it states, if any."""
    kind: Literal["own", "about the model", "about batches"]
    """Whether it is a part of the claim, or else what the lemma is about."""
    cites: list[str]
    statement: str
    by: Literal["sums", "solver"]
    opening: str
    cases: list[WrittenCase]
    facts: list[str]
    """The facts that z3 was given, if the step is by the solver."""
    closing: str


class Exposition(TypedDict):
    """The written proof of one stage, which most often covers every size."""

    id: str
    title: str
    label: str
    """How other proofs refer to it: its number in the paper, or else its id."""
    size: str
    words: str
    formula: str
    """The claim in the paper's notation, as `formulas.py` reads it, if it is one of ours."""
    scope: str
    model: str
    assumptions: list[str]
    symbols: list[list[str]]
    """The notation. Each entry is a symbol and its meaning."""
    statement: list[str]
    evident: list[str]
    """The parts of the statement that need no step."""
    steps: list[WrittenStep]
