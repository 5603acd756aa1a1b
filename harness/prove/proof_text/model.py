"""The assumptions and the notation, read off the setting that the kernel was given."""

from collections.abc import Iterator

from ..kernel.language import HORIZON, NOW, size
from ..kernel.setting import MEMORY, Setting, Side
from ..kernel.states import headcount, is_a_row, is_not_negative, minus, plus
from ..kernel.terms import TRUE, all_of, constant_of, subterms
from .notation import HAT, Notation

_LONGEST_RULE = 60
"""The most terms in rules that are printed. Those traced state by state are far longer."""
_CHANGES = {
    "spread": "In each period its law is larger in convex order.",
    "transfer": "In each period its law is larger in submodular order.",
    "raise": "In each period its law is larger in the usual stochastic order.",
    "append": "Each of its batches is one of the first's, with one more score at the end.",
}
_OF_ROWS = (
    "We write $q_{≤i}$ for $q_{1} + … + q_{i}$, and $|q|$ for $q_{≤k}$.",
    "$q ≤ y$ compares counts, and $q ⪯ y$ means that $q_{≤i} ≤ y_{≤i}$ for each $i$.",
    "$e_{i}$ is one hire in class $i$, and is 0 if there is no such class.",
    "$q ⊕ a$ is $q$ after $a$ hires in the highest classes that have room,",
    'so $(q ⊕ a)_{≤i} = "min"(q_{≤i} + a, d_{≤i})$.',
)
_OF_BATCHES = {
    "size": "$|s|$ is the length of $s$.",
    "score": "$s_{i}$ is the entry of $s$ at position $i$, counting from 0.",
    "best": "$B(m)$ is the sum of the $m$ best scores of $s$, so the score of rank $m$ is "
    "$B(m) − B(m − 1)$.",
    "other batch": "$B_{r}(m)$ is the same for any other batch $r$.",
}


def setting_paragraphs(setting: Setting, heads: set[str]) -> list[str]:
    """Describe the setting. `heads` are those of the terms that the proof shows."""
    if not setting.sides:
        return list(filter(None, [_notation(heads)]))
    notation = Notation(setting, ())
    recursion = " ".join(_recursion(setting.side(0), notation))
    return [" ".join(_assumptions(setting)), _notation(heads | {"size", "best"}), recursion]


def _notation(heads: set[str]) -> str:
    return " ".join(text for head, text in _OF_BATCHES.items() if head in heads)


def _assumptions(setting: Setting) -> Iterator[str]:
    notation, side = Notation(setting, ()), setting.side(0)
    if setting.has_several_classes:
        costs = [notation.number(u) for u in side.costs] or ["u_{1}", "…", "u_{k}"]
        yield f"There are $T$ periods, and vacancies in ${len(side.costs) or 'k'}$ classes."
        order = " ≥ " if setting.ordered_costs else ", "
        yield f"Their costs are ${order.join(costs)} ≥ 0$."
        yield "A state or an action has a count for each class."
        yield from _OF_ROWS if is_a_row(setting.vacancies) else ()
    else:
        d = notation.state(side.vacancies)
        yield f"There are $T$ periods, ${d}$ vacancies, and a cost $u ≥ 0$."
    yield f"Each period brings a batch of {_scores(setting, notation)}."
    yield _laws(setting)
    if setting.parameters is not TRUE:
        yield f"The parameters are any for which {notation.condition(setting.parameters)}."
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


def _laws(setting: Setting) -> str:
    if setting.is_markov:
        matrix = "are the same in each" if setting.is_stationary else "may change with the"
        return f"The batches form a Markov chain, whose transitions {matrix} period."
    laws = "one law, which has" if setting.is_stationary else "any laws that have"
    return f"The batches are independent, with {laws} finite means."


def _recursion(side: Side, notation: Notation) -> Iterator[str]:
    setting, q, m = side.setting, side.q, side.m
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
    yield f"In period $t$, with ${filled}$ vacancies filled and the batch $s$ in hand,"
    yield f"the action of making ${offers}$ offers earns {earnings}."
    yield f"It is allowed if {room}{limit}."
    yield f"$V_{{t}}({filled}, s)$ is the most that an allowed action earns, and"
    yield f"$m̄_{{t}}({filled}, s)$ is {_tie_rule(setting)}."
    future, last = (notation.number(side.EV(t, MEMORY, q)) for t in (NOW, HORIZON))
    given = " ∣ s" if setting.is_markov else ""
    yield f"For $t < T$, ${future} = E_{{t+1}}[V_{{t+1}}({filled}, S){given}]$,"
    yield "where $E_{t+1}$ is the mean over the batch $S$ of period $t + 1$."
    yield f"At the end, ${last}$ is the terminal value, {final}."
    yield from (f"Here {each}." for each in notation.definitions())


def _tie_rule(setting: Setting) -> str:
    if not setting.has_tie_rule:
        return "any optimal action"
    if not setting.has_several_classes:
        return "the optimal action with the most offers"
    return "the optimal action with the most offers, and then the most to the highest classes"
