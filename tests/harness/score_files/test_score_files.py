import csv
import io
from collections import Counter
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from batch_secretary import IID, InputError, load
from batch_secretary.harness.score_files.reader import read_scores
from batch_secretary.harness.score_files.rows import ScoreFile

CLEAN = "name,score\nZoë,1.5\nb,-2\nc,1200\nd,1.5\n"
INSTANCE = (
    'periods = 1\nvacancies = 1\n[scores]\ncandidates = 1\nfile = "s.csv"\ncolumn = "score"\n'
)


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "cp1252", "mac_roman")),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.replace("1200", "１２００"),
        "sep=;\n" + CLEAN.replace(",", ";"),
        "Score\nInterviews, last year\n\n" + CLEAN.replace("score", " SCORE "),
        CLEAN.replace("\n", "\n\n,\n") + "e,\nf,N/A\n",
        CLEAN.replace("1200", '"1,200"').replace("-2", "(2)"),
        "score\n1,5\n−2\n1 200\n1,50\n",
    ],
)
def test_a_spreadsheets_variants_give_the_same_law(content, write):
    write("data/s.csv", content)
    assert load(write("data/a.toml", INSTANCE)).law(1) == IID(1, ["3/2", "3/2", -2, 1200])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("name;score\na;1.234\n", "line 2, column 'score': '1.234' may show decimals or thousands"),
        ("name,score\na,1,5\n", "line 2: has 3 cells under a header of 2"),
        ("name,score\na,1\nb,high\n", "line 3, column 'score': 'high' is not a number"),
        ("name,score\na,1\nTotal,2\n", "line 3: 'Total' looks like a summary"),
        ('name,score\n"a,1\nb,2\n', "a quote is never closed"),
        ("name,scores\na,1\n", "did you mean 'scores'?"),
        ("score,Score\n1,2\n", "names it twice"),
        ("name,score\n", "holds no scores"),
        ("<html><table><tr><td>score", "this is HTML"),
        ("name,score\nAnn,absent\nBo,58\n", "line 2, column 'score': 'absent' is not a number"),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "locked with a password"),
        (b"PK\x03\x04", "save it as CSV"),
    ],
)
def test_what_is_ambiguous_or_wrong_is_named(content, message, refused, write):
    write("s.csv", content)
    line = refused("solve", write("a.toml", INSTANCE))
    assert "s.csv: " in line
    assert message in line


@pytest.mark.parametrize(("mark", "value"), [(".", Fraction("1.234")), (",", 1234)])
def test_the_decimal_key_settles_an_ambiguous_file(mark, value, write):
    write("s.csv", "name;score\na;1.234\n")
    assert load(write("a.toml", f'{INSTANCE}decimal = "{mark}"')).law(1).values == (value,)


def test_it_says_how_many_rows_were_read_and_skipped(secretary, write):
    write("s.csv", "Title\n" + CLEAN + "\ne,\n")
    summary = "4 rows read, 3 skipped (1 above the header, 1 empty, 1 without a score)"
    remark = secretary("solve", write("a.toml", INSTANCE), "--json").err
    assert summary in remark
    assert "First row read: line 3, 'Zoë' with 1.5. Last: line 6, 'd' with 1.5." in remark


@pytest.mark.slow
def test_a_million_rows(write):
    path = write("s.csv", "id,score\n" + "".join(f"{k},{k % 1000 / 10}\n" for k in range(10**6)))
    assert read_scores(ScoreFile(path)).counts == [1000] * 1000


@given(
    st.lists(
        st.tuples(st.text('ab ,;"\né', max_size=5), st.decimals(-999, 999, places=2)), min_size=1
    ),
    st.sampled_from([(",", "."), (";", ","), ("\t", "."), (",", ",")]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
)
def test_any_table_that_a_spreadsheet_saves_is_read_back(tmp_path_factory, rows, marks, encoding):
    text, path = io.StringIO(), tmp_path_factory.getbasetemp() / "saved.csv"
    cells = [(f"a{name}", str(score).replace(".", marks[1])) for name, score in rows]
    csv.writer(text, delimiter=marks[0]).writerows([("name", "score"), *cells])
    path.write_bytes(text.getvalue().encode(encoding))
    column = read_scores(ScoreFile(path))
    found = Counter(
        Fraction(value, column.denominator)
        for value, count in zip(column.numerators, column.counts, strict=True)
        for _ in range(count)
    )
    assert found == Counter(Fraction(score) for _, score in rows)


@given(st.binary(max_size=30) | st.text('1.,;"\n-(%e', max_size=12).map(str.encode))
def test_any_bytes_are_read_or_refused_by_name(tmp_path_factory, content):
    path = tmp_path_factory.getbasetemp() / "any.csv"
    path.write_bytes(b"score,b\n" + content)
    try:
        outcome = read_scores(ScoreFile(path)).summary
    except InputError as error:
        outcome = str(error)
    assert "rows read" in outcome or outcome.startswith(str(path))


@pytest.mark.parametrize("column", ['"score"', "2"])
def test_missing_names_the_texts_that_stand_for_no_score(column, write):
    write("s.csv", "name,score\nA,60\nB,EX\nC,80\nD, s\nE,ex\nF,999\nG,999.0\nH,9990\n")
    keys = INSTANCE.replace('"score"', column) + 'missing = ["EX", "s", 999]'
    assert load(write("a.toml", keys)).law(1) == IID(1, [60, 80, 9990])


def test_missing_takes_texts(refused, write):
    assert "missing: expected a list" in refused(
        "solve", write("a.toml", INSTANCE + "missing = [[]]")
    )


@pytest.mark.parametrize(
    ("header", "page"),
    [("姓名,成绩", "gbk"), ("姓名,成績", "big5"), ("氏名,点数", "cp932"), ("이름,점수", "cp949")],
)
def test_a_header_in_an_east_asian_code_page_is_a_header(header, page, write):
    write("s.csv", f"{header}\nA,60\nB,80\n".encode(page))
    assert load(write("a.toml", INSTANCE.replace('"score"', "2"))).law(1) == IID(1, [60, 80])
