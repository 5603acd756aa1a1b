"""Exports as they come: which rows are candidates?"""

from fractions import Fraction
from random import Random
from statistics import mean

import pytest
from support import scores_in

from batch_secretary import InputError

THREE = "name,score\nAnn,55\nBo,80\nCy,62\n"


@pytest.mark.parametrize(
    ("text", "scores"),
    [
        ("name,id,score\nPoints Possible,,100\nAnn,1,55\nBo,2,80\n", [55, 80]),
        ("name,score\nAnn,55\nBo,80\nCy,62\nTotaal,197\n", [55, 62, 80]),
        ("name,score\nAnn,55\nBo,80\nCy,62\n,197\n", [55, 62, 80]),
        ("name,score\nAnn,55\nBo,80\nMax,71\n", [55, 71, 80]),
        ("name,score\nAnn,55\nBo,80\nMax,80\n", [55, 80, 80]),
        ("name,score\nAnn,55\nBo,80\nMax Low,80\n", [55, 80, 80]),
        ("name,score\nOut of,100\nMax,97\nBo,80\n", [80, 97]),
        ("name,score\nAnn,1\nBo,2\nCy,3\nDi,4\nEd,10\n", [1, 2, 3, 4, 10]),
        ("name,rating,score\nAnn,Poor,40\nDi,Good,90\nLea,Average,65\n", [40, 65, 90]),
        ("rating,score\nPoor,40\nAverage,70\nGood,90\nAverage,65\n", [40, 65, 70, 90]),
        ("name,score\nAnn,55\nBo,80\nCy,62\nMe\u0301diane,62\n", [55, 62, 80]),
        ("hired,score\nYes,5\nYes,4\nNo,2\n", [2, 4, 5]),
        ("rank,name,score\n1,Vic,5\n2,Oli,3\n,Kai,3\n,Gus,3\n", [3, 3, 3, 5]),
        ("name,q1,score\nMia,,75\nEli,10,68\nRaj,9,61\n", [61, 68, 75]),
        ("name,score\nAnn,6\nBo,9\nCy,6\n\nFlo,9\nGus,7\n", [6, 6, 7, 9, 9]),
        ("name,score\na,1\nb,2\nSubtotal,3\nc,4\nSubtotal,4\nGrand total,7\n", [1, 2, 4]),
        ("name,score\nTeam Red total,3\na,1\nb,2\nTeam Blue total,9\nc,4\nd,5\n", [1, 2, 4, 5]),
        ("name,id,score\n  Points Possible,,(read only)\nAnn,1,55\n", [55]),
        ("name,score\n,(points)\nAnn,55\n", [55]),
        ("column,meaning,unit\nscore,exam result,points\n\nid,score\n1,61\n2,74\n", [61, 74]),
        ("name,score\nAnn,50\nBo,70\nCy,60\n", [50, 60, 70]),
        ("name,score\nAnn,55\n# checked twice, 2020\nBo,80\n", [55, 80]),
        ('name,score\nAnn,£55\nBo,"£1,080.50"\n', [55, Fraction(2161, 2)]),
        ('"score"\n"1",55\n"2",80\n', [55, 80]),
        ("name,score\nAnn,NaN\nBo,80\n", [80]),
        pytest.param(f"note,score\n{'x' * 140_000},55\nfine,80\n", [55, 80], id="long note"),
    ],
)
def test_the_candidates_are_read(text, scores, write):
    assert scores_in(write("a.csv", text)) == scores


def test_mixed_scales_are_refused(write):
    with pytest.raises(InputError, match="different scales"):
        scores_in(write("a.csv", "score\n55%\n80\n"))


@pytest.mark.parametrize(
    "rows",
    [
        "Avg.,65.7",
        "CLASS AVERAGE:,66",
        "Average (n = 3),65",
        "N,3\nMean,65.67\nSD,12.9\nMin,55\nMax,80",
        "Highest,80\nLowest,55",
        "Max marks,100",
        "Marked out of,100",
        "No. of candidates,3",
        "Number of pupils,3",
        "Headcount,3",
        "Median,62\nRange,25",
        "Notendurchschnitt,65.7",
        "Moyenne de la classe,65.67",
        "Итого,197",
        "平均分,65.7",
        ",65.7",
    ],
)
def test_a_summary_is_left_out(rows, write):
    assert scores_in(write("a.csv", THREE + rows)) == [55, 62, 80]


@pytest.mark.parametrize(
    ("text", "line"),
    [
        (THREE + "Total,200", 5),
        (THREE + "Pass mark,40", 5),
        (THREE + "Max,80\nHighest,80", 5),
        ("name,score\nOut of,50\nAnn,55\nBo,80\n", 2),
        ("name,score\na,1\nb,2\nSubtotal,5\nc,4\nd,7\n", 4),
        ("id,name,score\nS1,Ann,55\nS2,Bo,80\n,Yekûn,135\n", 4),
    ],
)
def test_a_row_that_may_be_a_summary_is_refused_with_its_line(text, line, write):
    with pytest.raises(InputError, match=rf"line {line}: .*skip.*keep"):
        scores_in(write("a.csv", text))


def test_random_books_are_read_right_with_or_without_a_summary(write):
    random, names = Random(0), ["Ann", "Bo", "Cy", "Max", "Min", "Mark", "Di", "Ed", "Flo", "Gus"]
    for _ in range(300):
        scores = sorted(random.choices(range(1, 6), k=random.randint(3, 12)))
        rows = [f"{name},{x}" for name, x in zip(random.choices(names, k=12), scores, strict=False)]
        rows[0], rows[-1] = f"Ann,{scores[0]}", f"Bo,{scores[-1]}"
        above, below = (
            random.choice([[], ["Full marks,5"]]),
            random.choice([[], [f"Mean,{mean(scores):.1f}"]]),
        )
        text = "\n".join(["name,score", *above, *rows, *below])
        assert scores_in(write("a.csv", text)) == scores


@pytest.mark.parametrize("header", ["name,2023,2024", "who,2023,2024", "Student,1,2"])
def test_a_header_of_numbers_is_not_taken_for_a_score(header, write):
    file = write("a.csv", f"{header}\nAnn,61,62\nBo,74,75\n")
    with pytest.raises(InputError, match="line 1: it may be a header"):
        scores_in(file, column=3)
    assert scores_in(file, column=3, skip={1}) == [62, 75]


def test_a_column_by_number_has_one_header(write):
    assert scores_in(write("a.csv", "Marks\n\n" + THREE), column=2) == [55, 62, 80]
    with pytest.raises(InputError, match="'absent' is not a number"):
        scores_in(write("a.csv", "name,score\nAnn,absent\nBo,5\n"), column=2)


def test_keep_and_skip_overrule_the_evidence(write):
    file = write("a.csv", "name,score\nAnn,55\nBo,80\nTotal,135\n")
    assert scores_in(file, keep={4}, skip={2}) == [80, 135]


@pytest.mark.parametrize("date", ["2024-03-05", "05/03/2024", "5.3.24", "2024-03-05 00:00:00"])
def test_a_column_that_is_chosen_by_number_may_have_a_date_for_its_header(date, write):
    assert scores_in(write("a.csv", f"name,{date},x\nab,7,8\ncd,5,9\n"), column=2) == [5, 7]
