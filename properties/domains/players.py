"""Rivals that play the same instance in another way: a policy, and the prophet."""

import traceback
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

from ...model.display import shown, shown_list
from ...model.errors import InputError, printable
from ...model.instance import Instance
from ...model.laws import Batch
from ...model.literal_prophet import prophet_steps
from ...model.numerals import exact_number
from ...model.rules import NAME, Model, ModelError
from ...model.whole import Whole
from ..language.arithmetic import Number, Scores, Symbolic
from ..language.period import Period
from .cases import Case
from .rivals import Coupling, Rival


class PolicyError(ModelError):
    """A policy is faulty. The error names its file and line, and the state."""


class RivalPlayer(Rival):
    coupling = Coupling()

    def added_to(self, case: Case, model: Model) -> Case:
        return replace(case, rival=case.instance)

    def objections(self, case: Case, first: Instance, second: Instance) -> Iterator[str]:
        if second != first:
            yield "the second instance is not the same as the first"

    def further_steps(self, instance: Instance) -> int:
        """Estimate what it takes to solve the rival, beyond a literal recursion."""
        return 0


class Prophet(RivalPlayer):
    name, words = "prophet", "that is the same, and is played by one who sees every later batch"

    def further_steps(self, instance: Instance) -> int:
        return prophet_steps(instance)


PROPHET = Prophet()


@dataclass(frozen=True)
class Policy(RivalPlayer):
    """A rule for the number of offers, which a claim can take as its rival.

    `function(p, s, q)` gets the period `p` of the optimal solution, the batch in hand and the
    vacancies filled. It is asked only while a vacancy is open, and the best scores get its offers.

    >>> greedy = Policy("greedy", lambda p, s, q: minimum(size(s), p.d - q))
    >>> @claim("mine.greedy", "Haste is optimal.", domain=Instances(rival=greedy))
    ... def haste(p, s):
    ...     yield at_most(p.V(0, s), p.rival.V(0, s))
    >>> verify(haste, profile="quick").results[0].verdict
    'refuted'
    """

    name: str
    function: Callable[[Period, Scores, int], Any]

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not NAME.fullmatch(self.name):
            raise InputError("must be a word of letters, digits, -, _ and .", "name")
        if not callable(self.function):
            raise InputError("must be a function of p, s and q", f"{self.name}: function")

    @property
    def words(self) -> str:  # type: ignore[override]
        return f"that is the same, and is played by the policy {self.name}"

    def offers(self, p: Period, s: Scores, q: int) -> Number:
        """Call the function. Where its answer is one number, that must be an allowed action."""
        try:
            if (offers := self.function(p, s, Whole(q))) is None:
                raise InputError("it returned None; return the number of offers")
            offers = exact_number(offers)
        except (Exception, SystemExit) as error:
            named = f"{type(error).__name__}: {error}"
            cause = error.cause if isinstance(error, InputError) else named
            raise self.fault(cause, p, s, q, error) from None
        if not isinstance(offers, Symbolic) and (offers,) not in (allowed := p.actions(q, s)):
            counts = ", ".join(str(m) for (m,) in allowed)
            raise self.fault(f"it makes {shown(offers)} offers, but may make {counts}", p, s, q)
        return offers

    def fault(
        self, cause: str, p: Period, s: Scores, q: int, raised: BaseException | None = None
    ) -> PolicyError:
        batch = f", s = {shown_list(s)}" if isinstance(s, Batch) else ""
        state = f"d = {p.d}, q = {q}{batch}, with {p.periods_after} periods after this one"
        return self.error(f"{cause} (at {state})", raised)

    def error(self, cause: str, raised: BaseException | None = None) -> PolicyError:
        """Make an error at the line that has `raised` one, or else at the policy's first line."""
        function = self.function
        code = getattr(function, "__code__", getattr(type(function).__call__, "__code__", None))
        file, line = (code.co_filename, code.co_firstlineno) if code else ("", None)
        for frame in traceback.extract_tb(raised.__traceback__ if raised else None):
            line = frame.lineno if frame.filename == file else line
        place = f"policy {self.name}" + f", line {line}" * bool(line)
        return PolicyError(printable(cause), place, file)
