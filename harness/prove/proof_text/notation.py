"""Terms, in the paper's symbols."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from fractions import Fraction
from itertools import chain, count
from typing import NamedTuple

from ....model.display import exact
from ....properties.domains.cases import BATCH_NAMES
from ...text.markup import GREEK, as_formula, listing, together
from ..choices import options_of, replaced
from ..kernel.language import CLASSES, DRAWN, EMPTY, HORIZON, NOW, is_positive
from ..kernel.setting import MEMORY, Setting
from ..kernel.states import headcount
from ..kernel.terms import (
    COMPARISONS,
    FALSE,
    ONE,
    TRUE,
    ZERO,
    Rational,
    Sort,
    Term,
    applied,
    conjuncts,
    equal,
    factors,
    function,
    maximum,
    minimum,
    negation,
    partial_sums,
    substituted,
    summands,
    total_of,
    upto,
    variable,
)
from ..kernel.views import as_constant, as_edit, as_law, as_value, class_of, difference_of, name_of
from ..steps_and_terms import all_parts, cofactor
from ..tracing.claims import LENGTH
from .partial_sums import (
    ANY_CLASS,
    as_filled,
    before_differencing,
    class_of_one_hire,
    condition_on_each_class,
)
from .term_order import Summands, as_a_subject, place_in_a_sum, place_of_a_decision

HAT, TILDE = "\u0302", "\u0303"
_RESERVED = set("TtndVWBESuek")
_LETTERS = "abcpvwz"
"""The letters for long terms. The paper's functions f, g and h are not among them."""
_COSTS = ("u", "cost", "parameter")
_LONGEST_CHOICE, _LONGEST_SUM = 40, 30
_BOUND = "bound "


class Sides(NamedTuple):
    left: str
    relation: str
    right: str

    def __str__(self) -> str:
        return " ".join(self)


class Notation:
    """The symbols of one statement or step. A long term gets a letter; see `definitions`."""

    def __init__(self, setting: Setting, terms: Iterable[Term]) -> None:
        """Start with no letters. None will be that of a variable in these terms."""
        self._setting = setting
        self._taken = _RESERVED | {variable_name(x)[0] for term in terms for x in term.variables}
        self._names: dict[Term, str] = {}
        self._definitions: list[str] = []
        self.settled: Mapping[Term, Term] = {}
        """The choices that are written as the option which they are known to equal."""
        self.heads: set[str] = set()
        """The heads of all the terms that have been written."""

    def definitions(self) -> list[str]:
        """Define the letters that are new since the last call, each to follow "Let"."""
        new, self._definitions = self._definitions, []
        return new

    def call(self, term: Term, name: str) -> None:
        self._names[term] = name

    def abbreviate_offers(self, shown: Sequence[Term]) -> None:
        """Give a letter to the total of each m̄ in these terms."""
        read = dict.fromkeys(x for x in all_parts(*shown) if x.head == "offers")
        for total in (headcount((x,)) for x in sorted(read, key=place_of_a_decision)):
            if total not in self._names:
                self._define(total, self.number(total))

    def _define(self, term: Term, text: str) -> str:
        if any(name_of(x).startswith(_BOUND) for x in term.variables):
            # Its letter would stand outside the mean or the sum that gives it a meaning.
            return text
        name = self._names[term] = self._new_letter()
        self._definitions.append(f"${name} = {text}$")
        return name

    def _new_letter(self, first: str = "") -> str:
        names = chain(first, _LETTERS, (f"a_{{{index}}}" for index in count(1)))
        self._taken.add(name := next(x for x in names if x not in self._taken))
        return name

    # Conditions.

    def condition(self, condition: Term) -> str:
        """Write a condition as prose."""
        if condition in (TRUE, FALSE):
            return "$0 = 0$" if condition is TRUE else "$0 < 0$"
        return together(self.conditions(conjuncts(condition)))

    def conditions(self, conditions: Iterable[Term]) -> list[str]:
        """Write each condition, with `0 ≤ q` and `q ≤ d` joined as `0 ≤ q ≤ d`."""
        runs: list[list[str]] = []
        others = []
        for each in conditions:
            each = NOW < HORIZON if each is negation(equal(NOW, HORIZON)) else each
            if (holds := condition_on_each_class(each)) is not None:
                if sides := self._of_rows(holds):
                    _join(runs, list(sides))
                else:
                    others.append(self._in_every_class(holds))
            elif condition_on_each_class(negation(each)) is not None:
                others.append(f"it is false that {self.condition(negation(each))}")
            elif each.head not in COMPARISONS:
                others.append(self._compound(each))
            elif each.head != "=" or self._by_class(difference_of(each)) is not ZERO:
                _join(runs, list(self.comparison(each)))
        is_alone = len(runs) + len(others) == 1
        others = [x if is_alone or not x.startswith("either") else f"({x})" for x in others]
        return [*(f"${' '.join(links)}$" for links in runs), *others]

    def _compound(self, condition: Term) -> str:
        for s in condition.variables:
            if s.sort is Sort.BATCH and condition is is_positive(s):
                return f"the scores of ${self.batch(s)}$ are positive"
        is_denied = condition.head == "not"
        inner = negation(condition) if is_denied else condition
        if inner.head == "=":
            return f"${self.comparison(inner)._replace(relation='≠')}$"
        if inner.head == "and":
            options = (self.conditions(conjuncts(negation(x))) for x in inner.arguments)
            texts = [x[0] if len(x) == 1 else f"({together(x)})" for x in options]
            return f"either {' or '.join(texts)}"
        (s,), verb = inner.arguments, "are not" if is_denied else "are"
        return f"the entries of ${self.batch(s)}$ {verb} {inner.head}"

    def comparison(self, comparison: Term) -> Sides:
        """Write a comparison. Whole numbers read better as `q < d` than as `q + 1 ≤ d`."""
        difference, relation = self._by_class(difference_of(comparison)), comparison.head
        parts = list(summands(difference))
        has_both_sides = len({c > 0 for c, x in parts if x is not ONE}) == 2
        is_whole = difference.sort is Sort.WHOLE
        if relation == "≤" and is_whole and has_both_sides and (1, ONE) in parts:
            return self.sides(difference - 1, "<")
        if relation == "=" and as_a_subject(parts, -1) > as_a_subject(parts, 1):
            return self.sides(-difference, relation)
        return self.sides(difference, relation)

    def sides(self, difference: Term, relation: str) -> Sides:
        """Write a difference as two sides with no minus sign, so that what cancels is plain."""
        parts = list(summands(self._by_class(difference)))
        left, right = [(c, x) for c, x in parts if c > 0], [(-c, x) for c, x in parts if c < 0]
        return Sides(self._sum(left), relation, self._sum(right))

    # Numbers.

    def number(self, term: Term) -> str:
        """Write a number, with each cost outside a bracket, as in `−u·(d − q)`."""
        parts, bracketed = list(summands(self._by_class(term))), []
        for cost in dict.fromkeys(u for _, x in parts for u in factors(x) if u.head in _COSTS):
            own = [(c, x) for c, x in parts if factors(x).count(cost) == 1]
            if own[1:]:
                parts = [part for part in parts if part not in own]
                inner = self._by_class(cofactor(total_of(c * x for c, x in own), cost))
                leading, _ = min(summands(inner), key=lambda part: place_in_a_sum(part[1]))
                sign = 1 if leading > 0 else -1
                text = self.number(sign * inner)
                text = f"({text})" if (sign * inner).head == "+" else text
                bracketed.append((sign, f"{self._atom(cost)}·{text}"))
        return self._sum(parts, bracketed)

    def _sum(self, parts: Summands, last: Sequence[tuple[Rational, str]] = ()) -> str:
        named = [(c, x, self._monomial(x)) for c, x in parts]
        named.sort(key=lambda each: (each[1] is ONE, each[0] < 0, place_in_a_sum(each[1]), each[2]))
        if named and named[0][0] < 0 < named[-1][0]:
            named.insert(0, named.pop())
        written = [*((c, text) for c, _, text in named), *last]
        text = "".join(f" − {_times(-c, x)}" if c < 0 else f" + {_times(c, x)}" for c, x in written)
        return "−" + text[3:] if text.startswith(" −") else text[3:] or "0"

    def _monomial(self, monomial: Term) -> str:
        found = sorted(
            factors(monomial),
            key=lambda x: (
                not x.head.endswith("parameter"),
                x.head not in ("u", "cost"),
                place_in_a_sum(x),
                x.label,
            ),
        )
        return "·".join(map(self._atom, found))

    def _atom(self, term: Term) -> str:
        self.heads.add(term.head)
        if term in self._names:
            return self._names[term]
        match term.head, term.arguments:
            case "variable", _:
                return self._variable(term)
            case "upto", (read, i):
                return (
                    f"|{self.partial_sums(read)}|"
                    if i is CLASSES
                    else f"{self.partial_sums(read)}_{{≤{self.index(i)}}}"
                )
            case "cost", (i,):
                return f"u_{{{self.index(i)}}}"
            case "vacancies", _:
                return "d"
            case "T" | "n" | "k", _:
                return term.head
            case "d" | "u", _:
                hat = HAT * (term.head == "u" and as_constant(term).side)
                return f"{term.head}{hat}{self._of_class(class_of(term))}"
            case "parameter" | "whole-parameter", _:
                side, number = as_constant(term)
                return _parameter(self._setting.parameter_names[number], side)
            case "V" | "offers" | "EV", _:
                return self._value(term)
            case "best", (s, m):
                if (name := self.batch(s)) == "s":
                    return f"B({self.number(m)})"
                self.heads.add("other batch")
                return f"B_{{{name}}}({self.number(m)})"
            case "score", (s, i):
                return f"{self.batch(s)}_{{{self.index(i)}}}"
            case "size", (s,):
                return f"|{self.batch(s)}|"
            case "floor", (value,):
                return f"⌊{self.number(value)}⌋"
            case "power", (x, i):
                return f"({self.number(x)})^{{{self.index(i)}}}"
            case "if", (condition, first, second):
                text = self._choice(term, condition, first, second)
                return text if len(text) <= _LONGEST_CHOICE else self._define(term, text)
        return self._over_a_range(term)

    def _variable(self, x: Term) -> str:
        """Write a variable, with a prime if a parameter is written in the same way."""
        parameters = {_parameter(name, 0) for name in self._setting.parameter_names}
        return (text := variable_name(x)) + "′" * (text in parameters)

    def index(self, term: Term) -> str:
        return self.number(term).replace(" + ", "+").replace(" − ", "−")

    def state(self, q: Sequence[Term]) -> str:
        text = ", ".join(
            self.partial_sums(x) if x.sort is Sort.PARTIAL_SUMS else self.number(x) for x in q
        )
        return f"({text})" if q[1:] else text

    def _of_class(self, index: int) -> str:
        return f"_{{{index + 1}}}" if self._setting.vacancies[1:] else ""

    def _value(self, term: Term) -> str:
        side, t, s, q = as_value(term)
        hat, period = HAT * side, self.index(t)
        if term.head == "EV" and s in (EMPTY, MEMORY):
            return f"W{hat}_{{{period}}}{self.state(q) if q[1:] else f'({self.state(q)})'}"
        letter = f"{'W' if term.head == 'EV' else 'V'}{hat}"
        if term.head == "offers":
            letter = f"m{hat}" if hat else "m̄"
            if len(q) > 1:
                period += f",{class_of(term) + 1}"
        return f"{letter}_{{{period}}}({self.state(q)}, {self.batch(s)})"

    def _choice(self, term: Term, condition: Term, first: Term, second: Term) -> str:
        for word, extreme in (("max", maximum), ("min", minimum)):
            if (options := options_of(term, extreme))[1:]:
                return f'"{word}"({", ".join(map(self.number, options))})'
        one, other = self.number(first), self.number(second)
        return f'({one}" if "{as_formula(self.condition(condition))}", else "{other})'

    def _over_a_range(self, term: Term) -> str:
        first, f = term.arguments
        is_a_mean = term.head == "mean"
        name = "S" + "′" * (f.depth - 1) if is_a_mean else self._new_letter("ijl")
        bound = variable(_BOUND + name, DRAWN.sort if is_a_mean else Sort.WHOLE)
        self._names[bound] = name
        body = self.number(applied(f, bound))
        if is_a_mean:
            side, t, memory = as_law(first)
            hat = HAT * side
            given = "" if memory in (EMPTY, MEMORY) else f" ∣ {self.batch(memory)}"
            return f"E{hat}_{{{self.index(t)}}}[{body}{given}]"
        if term.head == "total":
            self._taken.discard(name)
            summed = f"({body})" if applied(f, bound).head == "+" and " " in body else body
            if len(body) <= _LONGEST_SUM or any(name_of(x).startswith(_BOUND) for x in f.variables):
                return f"Σ_{{{name}=1}}^{{{self.index(first)}}} {summed}"
            if f not in self._names:
                self._names[f] = self._new_letter("FGH")
                self._definitions.append(f"${self._names[f]}(x) = Σ_{{{name}=1}}^{{x}} {summed}$")
            return f"{self._names[f]}({self.number(first)})"
        self._names[term] = self._new_letter()
        self._taken.discard(name)
        counts = f"${name} = 0, …, {self.number(first)}$"
        self._definitions.append(f"${self._names[term]}$ maximise ${body}$ over {counts}")
        return self._names[term]

    # States, where the number of classes is unknown.

    def partial_sums(self, read: Term) -> str:
        if read.head != "row":
            return self._atom(read)
        entry = upto(read, ANY_CLASS)
        if found := as_filled(entry):
            return f"{self._operand(found.q)} ⊕ {self._operand(found.hires)}"
        states = self._as_states(entry)
        assert states is not None
        return self.number(states)

    def _operand(self, term: Term) -> str:
        text = self.partial_sums(term) if term.sort is Sort.PARTIAL_SUMS else self.number(term)
        return (
            f"({text})"
            if term not in self._names and term.head in ("row", "+") and " " in text
            else text
        )

    def _symbol(self, text: str) -> Term:
        """Make a variable that is written as this text, to stand in a sum for something else."""
        self._names[symbol := variable(text)] = text
        return symbol

    def _as_states(self, entry: Term) -> Term | None:
        """Put a symbol for each state in the place of its entry, if the sum has nothing else."""
        found = ZERO
        for coefficient, x in summands(entry):
            if (a := class_of_one_hire(x)) is not None:
                text = f"e_{{{self.index(a)}}}"
            elif ANY_CLASS in x.variables and (x.head == "upto" or as_filled(x)):
                text = (
                    self._operand(partial_sums(function(ANY_CLASS, x)))
                    if entry is not x
                    else self.partial_sums(partial_sums(function(ANY_CLASS, x)))
                )
            else:
                return None
            found += coefficient * self._symbol(text)
        return found

    def _of_rows(self, holds: Term) -> Sides | None:
        """Write a condition on each class as one of states, if it is one."""
        if holds.head not in COMPARISONS:
            return None
        counts = before_differencing(difference := difference_of(holds))
        if (states := self._as_states(difference if counts is None else counts)) is None:
            return None
        sides = self.sides(states, "⪯" if counts is None and holds.head == "≤" else holds.head)
        return Sides(*(x[1:-1] if variable(x) in self._names and x[0] == "(" else x for x in sides))

    def _in_every_class(self, holds: Term) -> str:
        with self.any_class() as i:
            text = self.condition(substituted(holds, {ANY_CLASS: i}))
        return f"{text} for each class ${self._names[i]}$"

    @contextmanager
    def any_class(self) -> Iterator[Term]:
        """Lend a variable for a class, whose letter is free again afterwards."""
        name = self._new_letter("ijl")
        self._names[i := variable(_BOUND + name)] = name
        yield i
        self._taken.discard(name)

    def _by_class(self, term: Term) -> Term:
        """Put a symbol for the count in one class in the place of two partial sums."""
        term = replaced(term, self.settled)
        for coefficient, x in summands(term):
            if x.head == "upto":
                read, i = x.arguments
                before, earlier = upto(read, i - 1), upto(read, i - 2)
                if any((-coefficient, y) in summands(term) for y in (before, earlier)):
                    count = self._symbol(f"{self.partial_sums(read)}_{{{self.index(i)}}}")
                    return self._by_class(term + coefficient * (count - x + before))
        return total_of(
            c * x for c, x in summands(term) if x.head != "upto" or ZERO not in x.arguments
        )

    # Batches.

    def batch(self, s: Term) -> str:
        if s.head == "variable":
            return self._names.get(s) or self._variable(s)
        if s not in self._names:
            description = self._described(s)
            if s.head == "with" and (letter := self.batch(as_edit(s).original)[0]).isalpha():
                names = (letter + "′" * primes for primes in count(1))
                self._names[s] = next(x for x in names if x not in self._names.values())
            else:
                self._names[s] = self._new_letter("rzvwo")
            self._definitions.append(f"${self._names[s]}$ be {description}")
        return self._names[s]

    def _described(self, s: Term) -> str:
        if s.head == "listed":
            return f"the batch $({', '.join(map(self.number, s.arguments))})$"
        original, *others = s.arguments
        name = self.batch(original)
        match s.head, others:
            case "with", [i, x]:
                return f"${name}$ with ${self.number(x)}$ in place of ${name}_{{{self.index(i)}}}$"
            case "midpoint", [r]:
                return f"the batch $({name} + {self.batch(r)})/2$"
            case "joined", [r]:
                return f"${name}$ and ${self.batch(r)}$ as one batch"
        return f"${name}$ without " + listing([f"${name}_{{{self.index(i)}}}$" for i in others])


def variable_name(x: Term) -> str:
    """Write a variable: `q[1]` and `S1` get subscripts, a pair `a_b` has its own two
    letters, and a user's word is set upright.
    """
    name = name_of(x)
    stem, _, index = name.removesuffix("]").partition("[")
    if index and len(stem) == 3 and "_" in stem[1:2]:
        return stem.split("_")[int(index) % 2]
    if x.sort is Sort.REAL and index and stem in BATCH_NAMES:
        # A batch of known length is written as the paper writes it, from s_1.
        return f"{stem}_{{{int(index) + 1}}}"
    if x.sort is Sort.BATCH and name[1:].isdigit():
        return f"{name[0]}^{{({name[1:]})}}" if name[1:] != "1" else name[0]
    if x.sort is Sort.WHOLE and x is not NOW and stem in _RESERVED and x is not LENGTH:
        # A class named e would give the hire e_{e′}.
        stem = "κ" if stem == "e" else f"{stem}′"
    stem = stem if len(stem.rstrip("′")) == 1 and stem != "_" else f'"{stem}"'
    return f"{stem}_{{{index}}}" if index else stem


def _parameter(name: str, side: int) -> str:
    """Write a parameter: `beta` is β. The rival's has a hat, or else a prime.

    A Latin letter gets a tilde, since any of them may also be a period, a state or an index.
    """
    if len(letter := GREEK.get(name, name)) > 1:
        return f'"{name}"' + "′" * side
    return letter + (TILDE + "′" * side if letter.isascii() else HAT * side)


def _join(runs: list[list[str]], links: list[str]) -> None:
    for other in runs if links[1] != "=" else ():
        for first, second in ((other, links), (links, other)):
            if "=" not in other and first[-1] == second[0] and not first[-1].isdigit():
                runs.remove(other)
                _join(runs, [*first, *second[1:]])
                return
    runs.append(links)


def _times(coefficient: Rational, monomial: str) -> str:
    text = exact(Fraction(coefficient))
    if not monomial or coefficient == 1:
        return monomial or text
    return f"({text}) {monomial}" if "/" in text else f"{text} {monomial}"
