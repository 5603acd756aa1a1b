"""Why there is no proof, in the user's terms, and what to try next."""

from contextlib import suppress

from ..text.markup import as_text
from .kernel.language import HORIZON, NOW
from .kernel.statements import Clause
from .kernel.terms import Term, all_of, conjuncts, equal, negation, subterms
from .kernel.views import as_constant
from .proof_text.clauses import Sentences, with_definitions
from .proof_text.notation import Notation
from .tactics.context import ProofContext
from .tactics.goal_search import GoalNotProved, GoalSearch
from .tracing.claims import Trace
from .tracing.model_family import ModelFamily
from .z3_solver import Budget, OutOfWork, Z3Solver

_MEANINGS = {"EV": "W is EV", "best": "B(m) is the sum of the m best"}
_LONGEST_FORMULA = 160


def why_not_proved(traced: Trace, not_proved: GoalNotProved, work: int) -> str:
    """Explain a goal that has neither a proof nor a counterexample."""
    try:
        return traced.error or _why_not_proved(traced, not_proved, work)
    except (OutOfWork, RecursionError):
        return "the prover could not show it, nor tell which part is missing; split it"


def _why_not_proved(traced: Trace, not_proved: GoalNotProved, work: int) -> str:
    context, stage, budget = not_proved.context, traced.stage, Budget(work)
    conclusion = _unproved_conclusion(context, budget)
    goal = _formula(traced, context, conclusion)
    where = f"at {stage}, " if stage.is_unrolled else ""
    missing = f"{where}the prover could not show {goal}"
    if conclusion not in traced.obligations and context.goal.clause in traced.statement.clauses():
        return f"{missing}, which keeps its code in range; narrow the range, or test it with `if`"
    heads = {term.head for term in subterms(context.goal.clause, set())}
    if ModelFamily.of(traced.claim.domain, traced.claim.model).domain.iid:
        return f"{missing}; it makes no use of the candidates' being i.i.d."
    if "mean" in heads:
        return f"{missing}; state what holds at each batch as a claim, and name that in rests_on"
    if traced.setting.sides and _holds_at_the_end(traced, context, conclusion, budget):
        advice = "state the fact about EV that it needs as a claim, and name that in rests_on"
        return f"{missing}, except in the last period; {advice}"
    is_plain = all(x.head != "*" or not x.arguments for x in subterms([conclusion], set()))
    last = ", not even in the last period" if traced.setting.sides else ""
    if factors := _parameters_in_products(traced):
        return f"{missing}{last}; {_advice_on(factors, traced)}"
    if not is_plain:
        return f"{missing}{last}; it knows only the signs of products of unknowns"
    return f"{missing}{last}; its lemmas do not give this, and it found no counterexample"


def _advice_on(factors: list[str], traced: Trace) -> str:
    family = ModelFamily.of(traced.claim.domain, traced.claim.model)
    if name := next((x for x in factors if x != family.larger), None):
        return f"it knows little of what {name} multiplies, so fix that with --set {name}=VALUE"
    return (
        f"it knows little of what {family.larger} multiplies, and the rival's {family.larger} "
        "stays unknown even if ours is fixed; state a step as a claim, and name that in rests_on"
    )


def _parameters_in_products(traced: Trace) -> list[str]:
    """Name the parameters that the model's rules multiply by another unknown."""
    rules = (rule.value for rules in traced.setting.rules for rule in rules)
    products = (x for x in subterms(rules, set()) if x.head == "*")
    found = (x for each in products for x in each.arguments if x.head.endswith("parameter"))
    return [traced.setting.parameter_names[as_constant(x).number] for x in found]


def _unproved_conclusion(context: ProofContext, budget: Budget) -> Term:
    conclusions = conjuncts(context.goal.clause.conclusion)
    with suppress(OutOfWork):
        solver = Z3Solver(budget, [*context.failure, *context.facts.values()])
        for each in conclusions:
            if solver.is_possible(negation(each)):
                return each
    return conclusions[0]


def _formula(traced: Trace, context: ProofContext, conclusion: Term) -> str:
    notation = Notation(traced.setting, context.goal.clause)
    clause = context.goal.clause._replace(conclusion=conclusion)
    text = as_text(Sentences(traced).comparison(clause, notation))
    letters = as_text(with_definitions(notation, "")).removesuffix(".").replace("Let", "let")
    legend = [meaning for head, meaning in _MEANINGS.items() if head in notation.heads]
    if letters:
        legend.append(letters)
    if legend:
        text += f" ({'; '.join(legend)})"
    return f"that {text}" if len(text) <= _LONGEST_FORMULA else "one of its comparisons"


def _holds_at_the_end(
    traced: Trace, context: ProofContext, conclusion: Term, budget: Budget
) -> bool:
    premise = all_of(context.goal.clause.premise, equal(NOW, HORIZON))
    search = GoalSearch(traced.setting, budget, frozenset(), traced.stage.is_unrolled)
    try:
        search.step_for(context.goal._replace(clause=Clause(premise, conclusion), lemmas=()))
    except (GoalNotProved, OutOfWork):
        return False
    return True
