"""The signs of products. To z3, each product of unknowns is an unknown of its own."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, islice, pairwise, product

from ..kernel.terms import (
    COMPARISONS,
    ONE,
    ZERO,
    Sort,
    Term,
    conjuncts,
    constant_of,
    factors,
    subterms,
    summands,
    total_of,
)
from ..kernel.views import CONSTANTS, as_constant, as_value, difference_of
from ..steps_and_terms import cofactor
from .context import ProofContext

_MOST_PAIRS, _MOST_OF_A_RISE, _MOST_CHOICES = 120, 24, 48


def products(context: ProofContext) -> None:
    monomials = [x for x in context.terms("*") if x is not ONE]
    if not monomials:
        return
    sums = [*_at_the_end(context), *_choices_written_out(context), *context.terms("+"), *monomials]
    pairs = [*_of_premises(context, set(monomials)), *_of_a_rise(context, sums)]
    for a, b in pairs:
        context.use("product", a, b)
    stated = set(subterms(context.goal.clause, set()))
    # A discounted EV gets its facts from the lemmas, times the discount.
    sums = [each for each in sums if each in stated or not _is_discounted(each)]
    split = dict.fromkeys(pair for each in sums for pair in _factorings(context, each))
    for a, b in islice(split, _MOST_PAIRS):
        with_each_sign(context, a, b)


def with_each_sign(context: ProofContext, a: Term, b: Term) -> None:
    """State that the sign of a·b follows from those of a and b."""
    for a_sign, b_sign in product((1, -1), repeat=2):
        context.use("product", a_sign * a, b_sign * b)


def _choices_written_out(context: ProofContext) -> list[Term]:
    """State that u·max(x, y) is u·x or u·y, if a rule has such a product. Return those options.

    So a proof does not depend on whether the rule says `maximum` or `if`.
    """
    rules = (rule.value for side in context.setting.sides for rule in side.rules)
    if not any(_choices_in(x) for x in subterms(rules, set()) if x.head == "*"):
        return []
    options, waiting = [], [pair for x in context.terms("+") for pair in _choices_in(x)]
    waiting = list(dict.fromkeys(waiting))
    for factor, choice in islice(waiting, _MOST_CHOICES):
        _, if_true, if_false = choice.arguments
        for option in (if_true, if_false):
            with_each_sign(context, factor, choice - option)
            options.append(factor * option)
            waiting += [pair for pair in _choices_in(options[-1]) if pair not in waiting]
    return options


def _choices_in(total: Term) -> list[tuple[Term, Term]]:
    """List each choice between two numbers that a sum multiplies by an unknown, after that."""
    multiplied = (x for _, each in summands(total) if each.head == "*" for x in factors(each))
    return [(cofactor(total, x), x) for x in dict.fromkeys(multiplied) if x.head == "if"]


def _is_discounted(total: Term) -> bool:
    heads = ({x.head for x in factors(monomial)} for _, monomial in summands(total))
    return any({"EV", "parameter"} <= each for each in heads)


def _at_the_end(context: ProofContext) -> Iterator[Term]:
    """Yield the goal's comparisons with each EV replaced by the terminal value."""

    def final(x: Term) -> Term:
        if x.head != "EV":
            return x
        side, _, _, state = as_value(x)
        return context.setting.side(side).terminal(state)

    for conclusion in conjuncts(context.goal.clause.conclusion):
        if conclusion.head in COMPARISONS:
            yield total_of(c * final(x) for c, x in summands(difference_of(conclusion)))


def _factorings(context: ProofContext, total: Term) -> Iterator[tuple[Term, Term]]:
    multiplied = (x for _, each in summands(total) if each.head == "*" for x in factors(each))
    found = list(dict.fromkeys(multiplied))
    costs = list(dict.fromkeys(u for side in context.setting.sides for u in side.costs))
    if any(u in found for u in costs):
        # Summing by parts brings out the gaps between the costs, whose signs are known.
        gaps = [high - low for high, low in pairwise([*costs, ZERO])]
        cofactors = [cofactor(total, u) for u in costs]
        yield from _unless_linear(zip(gaps, accumulate(cofactors), strict=True))
        yield from _unless_linear(product([*costs, *gaps], cofactors) if len(costs) == 2 else ())
        return
    for factor in found:
        other = cofactor(total, factor)
        constant = sum(c for c, monomial in summands(other) if monomial is ONE)
        yield from _unless_linear([(factor, other), (factor, other - constant)])
        if factor.sort is Sort.WHOLE:
            yield factor - 1, other


def _of_a_rise(context: ProofContext, sums: Sequence[Term]) -> Iterator[tuple[Term, Term]]:
    """Pair the rival's excess in cost, or in a parameter, with each term that it multiplies."""
    for known in conjuncts(context.setting.assumptions):
        parts = [x for _, x in summands(difference_of(known))] if known.head == "≤" else []
        by_side = {as_constant(x).side: x for x in parts if x.head in CONSTANTS}
        if len(parts) == len(by_side) == 2:
            high = by_side[1]
            found = dict.fromkeys([*context.terms("offers"), *(cofactor(x, high) for x in sums)])
            others = [x for x in found if constant_of(x) is None][:_MOST_OF_A_RISE]
            yield from ((-difference_of(known), sign * x) for x in others for sign in (1, -1))


def _unless_linear(pairs: Iterable[tuple[Term, Term]]) -> Iterator[tuple[Term, Term]]:
    return (pair for pair in pairs if all(constant_of(x) is None for x in pair))


def _of_premises(context: ProofContext, monomials: set[Term]) -> Iterator[tuple[Term, Term]]:
    """Yield the pairs of premises whose product has only terms that the goal has too."""
    premises = (*conjuncts(context.setting.assumptions), *conjuncts(context.goal.clause.premise))
    multiplied = {ONE, *(x for monomial in monomials for x in factors(monomial))}
    slacks = [
        -difference_of(each)
        for each in premises
        if each.head in ("≤", "<")
        and all(x in multiplied for _, x in summands(difference_of(each)))
    ]
    for a, b in product([x for x in slacks if len(list(summands(x))) <= 2], slacks):
        if all(x.head != "*" or x is ONE or x in monomials for _, x in summands(a * b)):
            yield a, b
