"""Every name that a stored file can hold. Names may be added; none may change or go."""

from dataclasses import fields

import pytest

from batch_secretary import Instance, Joint
from batch_secretary.harness.evidence import Evidence
from batch_secretary.harness.prove.kernel.language import SIGNATURES
from batch_secretary.harness.prove.kernel.lemmas import LEMMA_RULES
from batch_secretary.harness.prove.kernel.rules import RULES
from batch_secretary.harness.prove.kernel.setting import Setting
from batch_secretary.harness.prove.kernel.terms import OPERATIONS, Sort
from batch_secretary.harness.prove.proof_files import _limits_document, stored_flags
from batch_secretary.harness.prove.sizes import ProofScope
from batch_secretary.harness.regress.suite import CHECKS
from batch_secretary.harness.report.folder import _evidence_document
from batch_secretary.harness.run.profiles import PROFILES
from batch_secretary.model.laws import KINDS
from batch_secretary.model.laws.distributions import BY_NAME
from batch_secretary.properties.domains.cases import Case
from batch_secretary.properties.language.obligations import Tally

INSTANCE = Instance(1, 1, Joint([[1]]))
CASE = Case({}, INSTANCE, rival=INSTANCE, parameters={"a": 1}, rival_parameters={"a": 1})
IN_USE = {
    "setting": stored_flags(Setting()),
    "proof limits": _limits_document(PROFILES["ci"].proof.fallback),
    "evidence": _evidence_document(Evidence("held")),
    "case": CASE.to_document(),
    "rules": [*RULES, *LEMMA_RULES],
    "heads of terms": [*OPERATIONS, *SIGNATURES],
    "sorts": list(Sort),
    "keys of laws": [key for law in KINDS for key in (*law.required_keys, *law.optional_keys)],
    "distributions": BY_NAME,
    "checks of a solver": [name for name in CHECKS if not name.startswith("claim.")],
}
PINNED = {
    "setting": "is_random is_markov is_stationary positive_scores ordered_costs has_tie_rule",
    "proof limits": "one_batch two_batches classes",
    "evidence": """
        verdict scope reason instances screened failing_instances obligations strict tight failed
        premise_unmet off_the_chain rests_on confirmed_by_cvc5 witness
    """,
    "case": "instance period rival parameters rival_parameters inputs",
    "rules": """
        feasible attained optimal tie-rule terminal continuation same-law length entry nobody
        in-order split both distinct concave product largest last-term instance scaled average
        order
    """,
    "heads of terms": """
        + * if floor ≤ < = and not function row upto T n d u parameter whole-parameter V offers
        EV law mean size score best distinct concave listed with without midpoint joined argmax
        total power k vacancies cost
    """,
    "sorts": "whole real truth batch law function row",
    "keys of laws": """
        vectors probabilities weights candidates distribution low high mean sd correlation mu
        sigma shape scale alpha beta values
    """,
    "distributions": "uniform exponential normal lognormal gamma beta",
    "checks of a solver": """
        literal.small literal.awkward-numbers literal.neighbours literal.many-classes
        literal.many-outcomes literal.long-horizon literal.many-vacancies literal.large-batch
        literal.all-at-once literal.unsorted-values literal.repeated-values
        literal.scattered-repeats literal.long-and-wide relation.scaling relation.permuting
        relation.split-outcome relation.split-class relation.bellman
    """,
}


@pytest.mark.parametrize("kind", IN_USE)
def test_the_stored_names_are_pinned(kind):
    assert list(dict.fromkeys(IN_USE[kind])) == PINNED[kind].split()


@pytest.mark.parametrize(
    ("kind", "attributes"),
    [
        ("setting", [each.name for each in fields(Setting) if each.type is bool]),
        ("proof limits", [each.name for each in fields(ProofScope)]),
        ("evidence", [each.name for each in fields(Tally)]),
    ],
)
def test_each_attribute_is_stored(kind, attributes):
    assert set(attributes) <= IN_USE[kind].keys()
