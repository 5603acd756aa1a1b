"""The counting that the appendix writes out is true, when read back and tried on whole numbers."""

import re
from itertools import product

import numpy as np
import pytest
from committed_report import committed_appendix
from printed_statements import FORMULA

APPENDIX = committed_appendix()
LINES = sorted(set(re.findall("(?m)^• (.*)", APPENDIX)))


class Draws(dict):
    """Small whole numbers, many at a time, for each symbol that is read."""

    def __init__(self):
        super().__init__(min=lambda *x: np.min(x, axis=0), max=lambda *x: np.max(x, axis=0))
        self["less"] = np.less
        self.random = np.random.default_rng(0)

    def __missing__(self, name):
        if name.startswith("__"):
            raise KeyError(name)
        self[name] = self.random.integers(0, 5, 50_000)
        return self[name]

    def satisfy(self, formula):
        for pattern, spelling in [
            (r"\(e_\{(.*?)\}\)_\{\\le (\w)\}", r"(1 * less(0, \1) * less(\1, \2 + 1))"),
            (r"\\vert (\w)\\vert", r"total_\1"),
            (r"_\{(?:\\le )?(\w)\}", r"_\1"),
            (r"\\(min|max|kappa) ?", r"\1"),
        ]:
            formula = re.sub(pattern, spelling, formula)
        first, *others = re.split(r" (\\le|<|=) ", formula)
        values = [eval(x, {}, self) for x in (first, *others[1::2])]
        signs = ({r"\le": np.less_equal, "<": np.less, "=": np.equal}[x] for x in others[::2])
        return np.all([sign(*values[i : i + 2]) for i, sign in enumerate(signs)], axis=0)

    def satisfy_all(self, text):
        formulas = [x for x in re.findall(FORMULA, text) if " " in x]
        return np.all([np.ones(50_000, bool), *map(self.satisfy, formulas)], axis=0)


def follows_from_its_reasons(line):
    said, _, reasons = line.partition(", as ")
    where, _, comparison = said.rpartition(", $`")
    draws = Draws()
    given = draws.satisfy_all(where + reasons)
    assert given.any()
    return draws.satisfy_all(f"$`{comparison}" if where else comparison)[given].all()


def test_each_hypothesis_of_a_fact_follows_from_the_reasons_beside_it():
    assert [line for line in LINES if not follows_from_its_reasons(line)] == []


def test_a_reason_that_is_left_out_is_noticed():
    with_reasons = [line for line in LINES if ", as " in line]
    assert with_reasons
    assert [x for x in with_reasons if follows_from_its_reasons(x.partition(", as ")[0])] == []


def test_each_case_of_theorem_a2_shows_that_the_exchange_applies():
    proof = APPENDIX.split("**Theorem A.2(ii)′")[1].split("\n**Theorem")[0]
    cases = proof.split("we have\n")[1:]
    assert len(cases) == 2
    # The join must beat two states, and the meet one.
    assert [case.count("in each class") for case in cases] == [3, 3]


def test_theorem_a1_leaves_nothing_to_arithmetic():
    parts = re.findall(r"(?ms)^\*\*Theorem A\.1\(i+\), \(A\.\d\).*?(?=^\*\*[TF]|^#)", APPENDIX)
    assert len(parts) == 8
    assert [part for part in parts if "entry by entry" not in part] == []


@pytest.fixture
def lemma3():
    return APPENDIX.split("**Lemma 3.**")[1].split("\n#")[0]


def test_lemma_3_treats_or_rules_out_each_pair_of_entries(lemma3):
    entries = (re.search(rf"`{x} = \\max \((.*?)\)", lemma3)[1].split(", ") for x in "cp")
    treated = re.findall(r"`c = ([^`\\]*)`\$ and \$`p = ([^`\\]*)`", lemma3)
    assert sorted(treated) == sorted(product(*entries))


def test_what_a_missing_case_of_lemma_3_would_need_is_absurd(lemma3):
    reasons = re.findall("would need (.*?), though ([^;]*)", lemma3)
    assert len(reasons) == 5
    for needed, assumed in reasons:
        draws = Draws()
        assert draws.satisfy_all(needed).any()
        assert not draws.satisfy_all(needed + assumed).any()
