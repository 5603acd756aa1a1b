import json
from contextlib import suppress
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import EXAMPLES, instances

from batch_secretary import InputError, load, solve
from batch_secretary.model.display import decimal, exact
from batch_secretary.model.files.instances import from_document, to_document
from batch_secretary.model.files.toml_and_json import parse_json
from batch_secretary.model.numerals import rational

MARKOV = "periods = 2\nvacancies = 1\n[markov]\nvectors = [[1], [2]]\n"


def toml(scores, head="periods = 1\nvacancies = 1\nunderage_cost = 20"):
    return f"{head}\n[scores]\ncandidates = 1\n{scores}\n"


@pytest.mark.parametrize(
    ("scores", "value"),
    [
        ("values = [0, 1]\nprobabilities = [0.06, 0.94]", "47/50"),
        ("values = [1, 2, 3]\nprobabilities = [0.1, 0.2, 0.7]", "13/5"),
        ('values = [1, 2, 3]\nprobabilities = ["1/2", 0.25, "25%"]', "7/4"),
        ("values = [1, 2, 3]\nweights = [0.3333333, 0.3333333, 0.3333333]", "2"),
        ("values = [2, 1, 2]", "5/3"),
        ("values = [1, 99]\nprobabilities = [1, 0]", "1"),
        ("values = [-10, -1]", "-11/2"),
        ("values = [0.12345678901234567890123]", "0.12345678901234567890123"),
        (f'values = [1, 0]\nprobabilities = ["1/{2**63}", "{2**63 - 1}/{2**63}"]', f"1/{2**63}"),
    ],
)
def test_numbers_are_read_exactly(scores, value, secretary, write):
    status, out, _ = secretary("solve", write("a.toml", toml(scores)), "--json")
    assert (status, json.loads(out)["expected_value"]) == (0, str(Fraction(value)))


def test_equal_values_are_merged(write):
    law = load(write("a.toml", toml('values = ["1/2", 2, 0.5]\nweights = [1, 4, 3]'))).law(1)
    assert (law.values, law.probabilities) == ((Fraction(1, 2), 2), (Fraction(1, 2),) * 2)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            toml("values = [1, 2, 3]\nprobabilities = [0.3333333, 0.3333333, 0.3333333]"),
            "scores.probabilities: the sum is 9999999/10000000, not 1; write "
            "fractions, or use weights",
        ),
        (toml("values = [1, 2, 3]\nprobabilities = [0.1, 0.2, 0.3]"), "the sum is 3/5"),
        (
            toml("values = [1, 2, 3]\nprobabilities = [0.5, 1.2, -0.7]"),
            "probabilities[3]: -7/10 is negative",
        ),
        (MARKOV + "transitions = [[1, 0], [0.9, 0.9]]", "markov.transitions[2]: the sum is 9/5"),
        (toml("values = [1]\nprobabilites = [1]"), "did you mean 'probabilities'?"),
        (toml("values = [nan]"), "scores.values[1]: 'nan' is not a finite number"),
        (toml("values = [1, -inf]"), "scores.values[2]: '-inf' is not a finite number"),
        (toml('values = ["1/0"]'), "scores.values[1]: '1/0' divides by zero"),
        (toml("values = [1/2]"), "put fractions and percentages in quotes"),
        (toml("values = [true]"), "scores.values[1]: expected a number, found true"),
        (toml('values = ["2**3"]'), "is not a number"),
        (toml("values = [1]", "periods = true\nvacancies = 1"), "periods: expected a number"),
        (toml("values = [1]", "periods = 0\nvacancies = 1"), "periods: expected a whole number"),
        (
            toml("values = [1]", "periods = 1\nvacancies = [1, 1]\nunderage_cost = [1, 5]"),
            "underage_cost: (1, 5) is out of priority order",
        ),
        ('{"periods": 1, "periods": 2}', "'periods': this key is given twice"),
        ('{"periods": NaN, "vacancies": 1, "scores": {"vectors": [[1]]}}', "periods: 'NaN'"),
        ('{"periods": 1, "vacancies": 1, "underage_cost": null}', "underage_cost: is null"),
        ("", "the file is empty"),
        (
            toml("values = [1]", "periods = 1000000000\nvacancies = 1"),
            "1,000,000,000 periods; the limit is 100,000",
        ),
        (toml("values = [1e999999999]"), "999,999,999 as a power of ten; the limit is 10,000"),
        (toml("values = [1]", f"periods = 1\nvacancies = {[50] * 12}"), "about 3.1e20 states"),
        (
            toml("values = [1, 2, 3]", "periods = 90000\nvacancies = 90000"),
            "MB of exact numbers (estimated); the limit",
        ),
        ('{"a": ' + "[" * 100_000, "100,001 levels of nesting; the limit is 32"),
        ("a = " + "[" * 100_000, "100,000 levels of nesting"),
        ("a" + ".a" * 100_000 + " = 1", "levels of nesting"),
    ],
    ids=lambda text: text[-40:],
)
def test_a_fault_gets_one_line_with_the_file_the_field_and_the_cause(text, message, refused, write):
    line = refused("solve", write("typed.txt", text))
    assert "typed.txt: " in line
    assert message in line


@pytest.mark.parametrize("name", ["two-classes.toml", "markov.json"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_encodings_line_ends_and_the_case_of_keys_change_nothing(name, encoding, write):
    text = (EXAMPLES / name).read_text().replace("Six", "Séance:").replace("\n", "\r\n")
    text = text.replace("periods", "Periods").replace("underage_cost", "UNDERAGE-COST")
    text = text.replace("= ", "=\u00a0").replace(": ", ":\u00a0")
    assert load(write(name, text.encode(encoding))) == load(EXAMPLES / name)


@given(instances())
def test_an_instance_survives_being_stored(instance):
    def stored(**options):
        return from_document(parse_json(json.dumps(to_document(instance, **options))))

    assert stored() == instance
    assert solve(stored(expanded=True)).expected_value == solve(instance).expected_value


@given(st.fractions() | st.builds(lambda k: Fraction(7**k, 2**63), st.integers(0, 9000)))
def test_a_fraction_survives_as_text(number):
    assert rational(exact(number)) == number
    assert abs(rational(decimal(number)) - number) <= abs(number) / 10**9


@given(st.decimals(-(10**30), 10**30, places=25))
def test_a_decimal_is_read_as_written(number):
    assert (
        rational(str(number))
        == rational(f"{number:e}")
        == 100 * rational(f"{number:f}%")
        == Fraction(number)
    )


@given(st.text("0123456789+-./e% _x", max_size=6))
def test_the_number_reader_agrees_with_python_or_refuses(text):
    with suppress(InputError):
        assert rational(text) == Fraction(
            text.replace(" ", "").replace("%", "")
        ) / 100 ** text.count("%")


@given(
    st.sampled_from(["two-classes.toml", "markov.json"]),
    st.integers(0, 300),
    st.integers(0, 9),
    st.binary(max_size=3) | st.sampled_from([b"[", b"]", b"{}", b"-", b"null", b'""', b"[]"]),
)
def test_a_damaged_file_loads_or_is_refused_in_one_line(tmp_path_factory, name, start, cut, patch):
    content, path = (EXAMPLES / name).read_bytes(), tmp_path_factory.getbasetemp() / name
    path.write_bytes(content[:start] + patch + content[start + cut :])
    try:
        outcome = exact(solve(load(path)).expected_value)
    except InputError as error:
        outcome = str(error)
    assert outcome.isprintable()
