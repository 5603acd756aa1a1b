import csv
import json
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest
from support import EXAMPLES

from batch_secretary.model.numerals import rational

DIE, CLASSES, MARKOV = (EXAMPLES / name for name in ("die.toml", "two-classes.toml", "markov.json"))


def test_solve_gives_the_value_and_the_thresholds(secretary):
    document = json.loads(secretary("solve", DIE, "--json", "--simulate=20000").out)
    assert document["expected_value"] == "14/3"
    assert [row["scores"] for row in document["thresholds"]] == [["17/4"], ["7/2"], ["0"]]
    assert document["simulation"]["low"] < 14 / 3 < document["simulation"]["high"]
    assert document == json.loads(secretary("solve", DIE, "--json", "--simulate=20000").out)


def test_an_answer_of_over_4300_digits_is_shortened_only_for_display(secretary, write):
    file = write("long.toml", DIE.read_text().replace("periods = 3", "periods = 6000"))
    value = Fraction(0)
    for _ in range(6):
        value = sum(max(face, value) for face in range(1, 7)) / Fraction(6)
    # From here on, only a six is kept.
    expected = 6 - (6 - value) * Fraction(5, 6) ** 5994
    assert (
        rational(json.loads(secretary("solve", file, "--json").out)["expected_value"]) == expected
    )
    decision = json.loads(
        secretary("decide", file, "--period=1", "--filled=0", "--scores=1", "--json").out
    )
    assert 1 + rational(decision["value"]) * 5 / 6 == expected
    out = secretary("solve", file).out
    assert "Abridged to 16 of 6,000 rows" in out


def test_the_csv_holds_the_whole_table(secretary):
    for _ in range(2):
        assert secretary("solve", CLASSES, "--csv=table.csv").status == 0
    rows = list(csv.DictReader(Path("table.csv").read_text().splitlines()))
    assert len(rows) == 6 * 4
    last = [(row["class"], row["exact"]) for row in rows if row["period"] == "6"]
    assert last == [("1", "-20"), ("2", "-2"), ("2", "-2"), ("2", "-2")]


def test_the_csv_never_replaces_a_users_scores(refused, write):
    write("scores.csv", "score\n1\n")
    assert "will not replace" in refused("solve", DIE, "--csv=scores.csv")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("file", "name", "start"),
    [(DIE, "a.png", b"\x89PNG"), (MARKOV, "a.svg", b"<?xml"), (CLASSES, "a.pdf", b"%PDF")],
)
def test_plots(file, name, start, secretary):
    assert secretary("solve", file, "--plot", name).status == 0
    assert Path(name).read_bytes().startswith(start)


def test_no_vacancies_and_no_candidates(secretary, write):
    file = write("none.json", '{"periods": 2, "vacancies": 0, "scores": {"vectors": [[]]}}')
    assert "no vacancy" in secretary("solve", file, "--simulate=5", "--csv=a.csv").out
    assert json.loads(secretary("solve", file, "--json").out)["expected_value"] == "0"
    assert "Make 0 offers" in secretary("decide", file, "--period=1", "--filled=0", "--scores=").out


def test_decide_says_who_in_which_class_and_why(secretary):
    arguments = ["decide", CLASSES, "--period=6", "--filled=0,1", "--scores=-3,-2,5,-7", "--json"]
    document = json.loads(secretary(*arguments).out)
    assert (document["offers"], document["value"], document["continuation"]) == ([1, 1], "1", "-24")
    assert [
        (each["candidate"], each["class"], each["reason"]) for each in document["candidates"]
    ] == [
        (3, 1, "above the threshold"),
        (2, 2, "on the threshold; a tie makes the offer"),
        (1, None, "below the threshold"),
        (4, None, "outranked for the open vacancies"),
    ]


@pytest.mark.parametrize(
    ("period", "filled", "scores", "message"),
    [
        (0, 0, "5,3", "period: 0 is not one of the periods 1 to 4"),
        (5, 0, "5,3", "period: 5 is not"),
        (1, -1, "5,3", "filled: expected a whole number of at least 0"),
        (1, 3, "5,3", "filled: 3 is more than the 2 vacancies"),
        (1, 0, "5,nan", "scores[2]: 'nan' is not a finite number"),
        (1, 0, "4,4", "scores: (4, 4) is not one of the Markov vectors"),
    ],
)
def test_decide_refuses_a_state_out_of_range(period, filled, scores, message, refused):
    assert message in refused(
        "decide", MARKOV, f"--period={period}", f"--filled={filled}", f"--scores={scores}"
    )


def test_solve_imports_nothing_heavy(tmp_path):
    code = (
        "import sys; from batch_secretary.harness.cli.app import run; run(sys.argv[1:]); "
        "print(*{'numpy', 'sympy', 'z3', 'matplotlib', 'hypothesis', 'pytest'} & set(sys.modules))"
    )
    out = subprocess.check_output(
        [sys.executable, "-c", code, "solve", DIE], text=True, cwd=tmp_path
    )
    assert "14/3" in out
    assert out.splitlines()[-1] == ""
