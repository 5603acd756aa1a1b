"""Exports as they come: which rows are candidates?"""

from fractions import Fraction

import openpyxl
import pytest

from batch_secretary import InputError
from batch_secretary.model.files.scores.reading import ScoreFile, read_scores


def scores_in(path, **keys):
    column = read_scores(ScoreFile(path, **keys))
    pairs = zip(column.numerators, column.counts, strict=True)
    return [Fraction(x, column.denominator) for x, count in pairs for _ in range(count)]


@pytest.mark.parametrize(
    ("text", "scores"),
    [
        ("name,id,score\nPoints Possible,,100\nAnn,1,55\nBo,2,80\n", [55, 80]),
        ("name,score\nAnn,55\nBo,80\nCy,62\nTotaal,197\n", [55, 62, 80]),
        ("name,score\nAnn,55\nBo,80\nCy,62\n,197\n", [55, 62, 80]),
        ("name,score\nAnn,55\nBo,80\nMax,71\n", [55, 71, 80]),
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


def test_a_row_that_may_be_a_summary_is_refused_with_its_line(write):
    with pytest.raises(InputError, match=r"line 4.*skip.*keep"):
        scores_in(write("a.csv", "name,score\nAnn,55\nBo,80\nMax,80\n"))


def test_keep_and_skip_overrule_the_evidence(write):
    file = write("a.csv", "name,score\nAnn,55\nBo,80\nTotal,135\n")
    assert scores_in(file, keep={4}, skip={2}) == [80, 135]


def test_a_workbook_with_frequencies_and_a_column_by_number(tmp_path):
    book = openpyxl.Workbook()
    for row in (["bid", "times"], [0.1, 2], [0.3, 1]):
        book.active.append(row)
    book.save(tmp_path / "a.xlsx")
    tenth = Fraction(1, 10)
    assert scores_in(tmp_path / "a.xlsx", column=1, counts="times") == [tenth, tenth, 3 * tenth]
