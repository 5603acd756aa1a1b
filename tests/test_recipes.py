"""A forgotten step of docs/guides/contributing.md fails here, with the file to edit."""

import ast
import importlib
import inspect
import re
from dataclasses import fields
from functools import cache
from random import Random
from typing import get_args

import pytest
from domain_options import OPTIONS
from soundness.claim_generator import random_domain
from support import ROOT

from batch_secretary import Instances, at_most, claim
from batch_secretary.harness.prove.checked_proof import traced_at
from batch_secretary.harness.prove.kernel.rules import RULES
from batch_secretary.harness.prove.proof_text import reasons
from batch_secretary.harness.prove.proof_text.model import assumptions
from batch_secretary.harness.prove.sizes import every_size
from batch_secretary.harness.prove.z3_solver import Budget
from batch_secretary.harness.run.profiles import PROFILES
from batch_secretary.harness.search.case_strategies import draw_cases
from batch_secretary.harness.search.strategies import Bounds
from batch_secretary.harness.sweep.scopes import blocks, describe
from batch_secretary.model.laws import KINDS, AnyLaw
from batch_secretary.model.laws.distributions import BY_NAME, Distribution
from batch_secretary.properties.catalogue import CATALOGUE, claims_in
from batch_secretary.properties.domains.rivals import Rival, rival_named

SWEEP = PROFILES["ci"].sweep


def page(name):
    return (ROOT / name).read_text("utf-8")


def modules_in(folder):
    package = ".".join(["batch_secretary", *folder.split("/")])
    return [
        importlib.import_module(f"{package}.{x.stem}") for x in (ROOT / folder).glob("[a-z]*.py")
    ]


def subclasses(base, folder):
    members = (x for module in modules_in(folder) for x in vars(module).values())
    classes = {x for x in members if type(x) in (type, type(base)) and issubclass(x, base)}
    assert len(classes) > 2
    return [each for each in classes if not inspect.isabstract(each)]


def test_every_file_that_a_recipe_names_exists():
    section = page("docs/guides/contributing.md").split("## Adding to it")[1].split("\n## ")[0]
    names = re.findall(r"`([\w/.-]+\.(?:py|md))`", section)
    assert len(names) > 20
    assert [name for name in names if not (ROOT / name).exists()] == []


# A result.


def test_each_claim_of_the_paper_is_in_the_catalogue():
    modules = [*modules_in("properties/paper"), *modules_in("properties/paper/steps")]
    ids = {each.id for module in modules for each in claims_in(module, private=False)}
    assert ids == CATALOGUE.keys(), "list its file in properties/catalogue.py"


def test_each_sentence_that_fails_as_printed_is_in_the_erratum():
    text = page("harness/report/templates/erratum.md.jinja")
    printed = [id for id, each in CATALOGUE.items() if each.group == "printed"]
    assert [id for id in printed if f'"{id}"' not in text] == []


# A law, and a continuous distribution.


def test_each_law_with_keys_can_be_read_and_is_documented():
    laws = [x for x in subclasses(AnyLaw, "model/laws") if "required_keys" in vars(x)]
    assert set(laws) == set(KINDS), "see model/laws/__init__.py"
    for law in laws:
        assert re.search(rf"[`\n]{law.required_keys[-1]}\b", page("docs/reference/formats.md"))


def test_each_distribution_has_a_name_and_is_documented():
    assert set(subclasses(Distribution, "model/laws")) == set(BY_NAME.values()), "see BY_NAME"
    assert [x for x in BY_NAME if f'`"{x}"`' not in page("docs/reference/formats.md")] == []


# A domain option, and a rival.


def test_each_option_is_listed():
    listed = {pair for options in OPTIONS for pair in options.items()}
    for field in fields(Instances):
        values = {value for name, value in listed if name == field.name}
        assert values - {field.default}, f"add {field.name} to tests/domain_options.py"
        if choices := {x for x in get_args(field.type) if isinstance(x, str)}:
            assert choices == {field.default, *values}, "see tests/domain_options.py"


def test_each_rival_has_a_name_and_is_listed():
    names = [x.name for x in subclasses(Rival, "properties/domains") if "name" in vars(x)]
    assert len(names) > 5
    # The prover abstains from the prophet, so no rule is tested under it.
    for name in set(names) - {"prophet"}:
        assert rival_named(name), "see _KINDS in properties/domains/rivals.py"
        assert {"rival": name} in OPTIONS, "see tests/domain_options.py"


@pytest.fixture(params=OPTIONS[1:], ids=lambda options: "-".join(map(str, options.items())))
def pair(request):
    """A domain without one option, and the same with it."""
    *others, _ = request.param.items()
    return Instances(**dict(others)), Instances(**request.param)


@cache
def claim_about(domain):
    return claim("probe", "", domain=domain)(lambda p: [at_most(0, 0)])


def searched(domain):
    random = Random(0)
    return [x for _ in range(40) for x in draw_cases(random.randint, claim_about(domain), Bounds())]


def swept(domain):
    random = Random(0)
    every = [*blocks(claim_about(domain), SWEEP)] * 8
    return [block.case(list(map(random.randrange, block.radices))) for block in every]


def fits(domain, cases):
    assert cases
    return all(claim_about(domain).objection(case) is None for case in cases)


def test_an_option_has_words(pair):
    without, with_it = pair
    assert without.assumptions != with_it.assumptions, "see Instances.assumptions"


def test_the_search_draws_an_option_and_a_case_is_checked_for_it(pair):
    without, with_it = pair
    assert fits(with_it, searched(with_it)), "see harness/search/strategies.py"
    is_ignored = fits(without, searched(with_it)) and fits(with_it, searched(without))
    assert not is_ignored, "see Instances.objections, and harness/search/strategies.py"


def test_the_sweep_follows_an_option(pair):
    _, with_it = pair
    assert fits(with_it, swept(with_it)), "see harness/sweep/scopes.py"
    scopes = [(swept(domain), describe(claim_about(domain), SWEEP)) for domain in pair]
    assert scopes[0] != scopes[1], "see harness/sweep/scopes.py"


def test_the_prover_is_told_of_an_option_and_a_proof_states_it(pair):
    if pair[1].iid:
        pytest.skip("the kernel has no rule about the candidates of one batch")
    first, second = (
        traced_at(probe, every_size(probe, 2).stages[0], Budget(10**6))
        for probe in map(claim_about, pair)
    )
    if pair[1].periods_after is not None:
        assert first.setting == second.setting, "an induction passes through the other periods"
        assert first.statement != second.statement, "see harness/prove/tracing/claims.py"
        return
    assert first.setting != second.setting, "see harness/prove/tracing/models.py"
    texts = [list(assumptions(each.setting)) for each in (first, second)]
    assert texts[0] != texts[1], "see harness/prove/proof_text/model.py"


def test_generated_claims_have_each_option():
    random = Random(0)
    domains = [vars(random_domain(random)).items() for _ in range(3000)]
    missing = [x for x in OPTIONS if not any(x.items() <= domain for domain in domains)]
    assert missing == [], "see tests/soundness/claim_generator.py"


def test_each_option_is_documented():
    text = page("docs/reference/claim-language.md")
    for name, value in (pair for options in OPTIONS for pair in options.items()):
        assert f"`{name}`" in text
        assert not isinstance(value, str) or f'`"{value}"`' in text


# A lemma for the prover, a rule of the kernel, and a check of solvers.


@pytest.mark.parametrize("kind", ["lemma", "class"])
def test_each_stated_lemma_has_a_proof(kind):
    """A lemma with none would be struck out in silence, wherever it is cited."""
    stated = []
    for node in ast.parse(page(f"harness/prove/tactics/{kind}_statements.py")).body:
        match node:
            case ast.FunctionDef(name, returns=ast.Name("Clause")) if not name.startswith("_"):
                stated.append(name)
            case ast.Assign([ast.Name(name)], ast.Call(ast.Name("Clause"))):
                stated.append(name)
    proofs = page(f"harness/prove/tactics/{kind}_proofs.py")
    assert len(stated) > 10
    assert [x for x in stated if not re.search(rf"{kind}_statements\.{x}\b", proofs)] == []


def test_each_rule_has_a_reason_and_says_why_it_is_true():
    assert RULES.keys() == (reasons._OF_A_RULE | reasons._OF_A_DECISION).keys()
    assert [name for name, rule in RULES.items() if not rule.__doc__] == []
