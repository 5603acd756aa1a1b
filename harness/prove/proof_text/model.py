"""The assumptions and the notation, read off the setting that the kernel was given."""

from collections.abc import Iterator

from ..kernel.language import HORIZON, NOW, size
from ..kernel.setting import MEMORY, Setting, Side
from ..kernel.states import headcount, is_for_every_k, is_not_negative, minus, plus
from ..kernel.terms import TRUE, all_of, constant_of, number, subterms
from .notation import HAT, TILDE, Notation

_LONGEST_RULE = 60
"""The most terms in rules that are printed. Those traced state by state are far longer."""
_LARGER = "In each period its law is larger in {} order, so {} function has no smaller a mean."
_CHANGES = {
    "spread": _LARGER.format("convex", "a convex"),
    "transfer": _LARGER.format("submodular", "a submodular"),
    "raise": _LARGER.format("the usual stochastic", "an increasing"),
    "append": "Each of its batches is one of the first's, with one more score at the end.",
}
_OF_PARTIAL_SUMS = [
    ["$q_{≤i}$", "the partial sum $q_{1} + … + q_{i}$; and $|q|$ is $q_{≤k}$"],
    ["$q ≤ y$", "the order in which $q_{i} ≤ y_{i}$ for each class $i$"],
    ["$q ⪯ y$", "the order in which $q_{≤i} ≤ y_{≤i}$ for each class $i$"],
    ["$e_{i}$", "one hire in class $i$, or 0 if there is no such class"],
    [
        "$q ⊕ a$",
        "the state after $a$ hires in the highest classes that have room, so that "
        '$(q ⊕ a)_{≤i} = "min"(q_{≤i} + a, d_{≤i})$',
    ],
]
_OF_BATCHES = {
    "size": ["$|s|$", "the length of a batch $s$"],
    "score": ["$s_{i}$", "the entry of $s$ at position $i$, counting from 0 if $|s|$ is unknown"],
    "best": ["$B(m)$", "the sum of the $m$ best of $s$, so that $s_{[m]} = B(m) − B(m − 1)$"],
    "other batch": ["$B_{r}(m)$", "the same sum for another batch $r$"],
}


def symbols(setting: Setting, heads: set[str]) -> list[list[str]]:
    """Define the notation and the recursion. `heads` are those of the terms in the proof."""
    if not setting.sides:
        return [entry for head, entry in _OF_BATCHES.items() if head in heads]
    of_batches = (entry for head, entry in _OF_BATCHES.items() if head in heads | {"size", "best"})
    of_states = _OF_PARTIAL_SUMS if is_for_every_k(setting.vacancies) else []
    return [*of_batches, *of_states, *_recursion(setting.side(0), Notation(setting, ()))]


def assumptions(setting: Setting) -> Iterator[str]:
    """Yield a sentence for each assumption, so that more assumptions give more sentences."""
    if not setting.sides:
        return
    notation, side = Notation(setting, ()), setting.side(0)
    if setting.has_several_classes:
        d = ", ".join(map(notation.number, side.costs and side.vacancies)) or "d_{1}, …, d_{k}"
        costs = [notation.number(u) for u in side.costs] or ["u_{1}", "…", "u_{k}"]
        yield f"There are $T$ periods, and ${d}$ vacancies in ${len(side.costs) or 'k'}$ classes."
        yield f"Their costs are ${(' ≥ ' if setting.ordered_costs else ', ').join(costs)} ≥ 0$."
        yield "A state or an action has a count for each class."
    else:
        d = notation.state(side.vacancies)
        yield f"There are $T$ periods, ${d}$ vacancies, and a cost $u ≥ 0$."
    yield f"Each period brings a batch of {_scores(setting, notation)}, with finite means."
    if setting.candidates is not None and not setting.is_random:
        yield "A batch has that length unless a statement gives another."
    for side_of_it, bound in (("below", setting.least_score), ("above", setting.most_score)):
        if bound is not None:
            yield f"No score is {side_of_it} ${notation.number(number(bound))}$."
    if setting.bounds is not TRUE:
        yield f"The claim assumes that {notation.condition(setting.bounds)}."
    yield from _laws(setting)
    yield f"$m̄$ is {_tie_rule(setting)}."
    if setting.parameters is not TRUE:
        yield f"The parameters are any for which {notation.condition(setting.parameters)}."
    for name in (x for x in setting.parameter_names if len(x) == 1 and x.isascii()):
        yield f"The parameter {name} is written ${name}{TILDE}$."
    if rival := setting.rival:
        yield "A hat marks a second instance, which is otherwise the same."
        if rival.extra_vacancies:
            yield f"It has ${notation.number(setting.side(1).vacancies[0])}$ vacancies."
        if rival.has_higher_cost:
            yield f"Its cost is $u{HAT} ≥ u$."
        if rival.change:
            yield _CHANGES[rival.change]


def _scores(setting: Setting, notation: Notation) -> str:
    scores, n = "positive scores" if setting.positive_scores else "scores", setting.candidates
    if n is None:
        return f"any number of {scores}"
    if setting.is_random:
        return f"at most ${notation.number(n)}$ {scores}"
    return f"$n ≥ 1$ {scores}" if constant_of(n) is None else f"$n = {notation.number(n)}$ {scores}"


def _laws(setting: Setting) -> Iterator[str]:
    if setting.is_markov:
        yield "The batches form a Markov chain, so $W$ and $E$ also depend on the batch in hand."
        yield "That is not written where it is $s$."
    else:
        yield "The batches are independent."
    if setting.is_stationary:
        yield f"Each period has the same {'transitions' if setting.is_markov else 'law'}."


def _recursion(side: Side, notation: Notation) -> Iterator[list[str]]:
    q, m = side.q, side.m
    filled, offers = notation.state(q), notation.state(m)
    rules = [rule.value for rule in side.rules]
    if sum(1 for _ in subterms(rules, set())) > _LONGEST_RULE:
        earnings, final = "what the model says", "as the model gives it"
        limit = ", and the model allows it"
    else:
        earnings = f"${notation.number(side.J(NOW, MEMORY, q, m))}$"
        final = f"${notation.number(side.terminal(q))}$"
        allowed = side.rules.allowed.value
        limit = "" if allowed is TRUE else f", with {notation.condition(allowed)}"
    fits = is_not_negative(minus(side.vacancies, plus(q, m)))
    room = notation.condition(all_of(is_not_negative(m), headcount(m) <= size(MEMORY), fits))
    future, last = (notation.number(side.EV(t, MEMORY, q)) for t in (NOW, HORIZON))
    several = ", with several classes" * side.setting.has_several_classes
    here = "".join(f"; here let {each}" for each in notation.definitions())
    yield ["$t$", "a period, with $1 ≤ t ≤ T$"]
    yield ["$q$", "the state, which is what is filled, with $0 ≤ q ≤ d$"]
    yield ["$s$", "the batch in hand"]
    yield [f"${offers}$", f"an action{several}, which is allowed if {room}{limit}"]
    yield ["$J$", f"what that action earns{several}: {earnings}{here}"]
    yield [f"$V_{{t}}({filled}, s)$", f"the most that can be earned, by $m̄_{{t}}({filled}, s)$"]
    mean = f"$E_{{t+1}}[V_{{t+1}}({filled}, S)]$"
    yield [f"${future}$", f"for $t < T$, the mean {mean} over the next batch $S$"]
    yield [f"${last}$", f"the terminal value{several}: {final}"]


def _tie_rule(setting: Setting) -> str:
    if not setting.has_tie_rule:
        return "any optimal action"
    if not setting.has_several_classes:
        return "the optimal action with the most offers"
    return "the optimal action with the most offers, and then the most to the highest classes"
