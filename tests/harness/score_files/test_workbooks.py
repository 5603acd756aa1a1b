"""A workbook is read as its owner sees it, or refused."""

import re
import zipfile
from fractions import Fraction
from pathlib import Path

import openpyxl
import pytest
from support import scores_in

from batch_secretary import InputError

XLS = Path(__file__).with_name("hidden-and-merged.xls")
"""A hidden sheet, and then Marks: three scores, and a fourth that is merged over lines 5 and 6."""
ODS = """<document-content xmlns:table="urn:oasis:names:tc:opendocument:xmlns:table:1.0"
xmlns:office="urn:oasis:names:tc:opendocument:xmlns:office:1.0"><table:table table:name="A">
<table:table-row><table:table-cell office:value-type="float" office:value="61"/></table:table-row>
<table:table-row table:number-rows-repeated="100000"><table:table-cell
table:number-columns-repeated="1000" {}/></table:table-row></table:table></document-content>"""


@pytest.fixture
def saved(tmp_path):
    def save(*scores, edit=lambda sheet: None, rewrite=("", "")):
        book, path = openpyxl.Workbook(), tmp_path / "a.xlsx"
        for row in [("name", "score"), *zip("ABCDEFG", scores, strict=False)]:
            book.active.append(row)
        edit(book.active)
        book.save(path)
        with zipfile.ZipFile(path) as archive:
            members = {name: archive.read(name).decode() for name in archive.namelist()}
        with zipfile.ZipFile(path, "w") as archive:
            for name, xml in members.items():
                for old, new in zip(rewrite[::2], rewrite[1::2], strict=True):
                    xml = re.sub(old, new, xml)
                archive.writestr(name, xml)
        return path

    return save


NO_VALUE, AS_EXCEL = r"</f><v ?/>|</f><v></v>", (r' fullCalcOnLoad="1"', "")


@pytest.mark.parametrize("rewrite", [("", ""), AS_EXCEL, (NO_VALUE, "</f><v>0</v>")])
def test_a_formula_that_was_never_calculated_is_refused(rewrite, saved):
    with pytest.raises(InputError, match=r"line 3, .*formula was never calculated"):
        scores_in(saved(61, "=70+4", rewrite=rewrite))


@pytest.mark.parametrize(
    ("rewrite", "scores"),
    [
        ((NO_VALUE, "</f><v>74</v>"), [61, 74]),
        ((NO_VALUE, "</f><v>0</v>", *AS_EXCEL), [0, 61]),
        (('<c r="B3">', '<c r="B3" t="str">', *AS_EXCEL), [61]),
    ],
)
def test_a_calculated_formula_gives_its_result(rewrite, scores, saved):
    assert scores_in(saved(61, "=70+4", rewrite=rewrite)) == scores


def test_an_error_is_refused_as_in_a_text_file(saved):
    with pytest.raises(InputError, match="'#DIV/0!' is not a number"):
        scores_in(saved(61, "#DIV/0!"))
    assert scores_in(saved(61, "#N/A")) == [61]


def test_a_percentage_is_seen(saved):
    def formatted(style):
        return lambda sheet: setattr(sheet["B3"], "number_format", style)

    with pytest.raises(InputError, match="'61' and '74%' are on different scales"):
        scores_in(saved(61, 0.74, edit=formatted("0%")))
    assert scores_in(saved(61, 74, edit=formatted('0"%"'))) == [61, 74]
    assert scores_in(saved("61%", 0.745, edit=formatted("0.0%")))[1] == Fraction(745, 1000)


def test_a_stored_number_says_nothing_of_the_decimal_mark(saved):
    assert scores_in(saved(6.125, "7,5")) == [Fraction("6.125"), Fraction("7.5")]
    assert scores_in(saved(6.5, "7,125"), decimal=",") == [Fraction("6.5"), Fraction("7.125")]
    with pytest.raises(InputError, match="'7,125' may show decimals or thousands"):
        scores_in(saved(6.5, "7,125"))


def test_a_merged_score_is_refused(saved):
    with pytest.raises(InputError, match=r"line 3, .*merged"):
        scores_in(saved(61, None, 58, edit=lambda sheet: sheet.merge_cells("B2:B3")))
    with pytest.raises(InputError, match=r"line 6, .*merged"):
        scores_in(XLS)


def test_a_hidden_sheet_is_read_only_by_its_name(saved):
    def with_a_hidden_sheet(sheet):
        old = sheet.parent.create_sheet("Old", 0)
        old.sheet_state, sheet.parent.active = "hidden", 1
        old["A1"], old["A2"], old["XFD1000000"] = "score", 1, "far"

    file = saved(61, edit=with_a_hidden_sheet)
    assert scores_in(file) == scores_in(file, sheet=1) == [61]
    assert scores_in(XLS, sheet=1, skip={6}) == [58, Fraction("61.5"), 74, 90]
    assert scores_in(XLS, sheet="old") == [1, 2]


def test_statistics_beside_the_table_are_no_label(saved):
    def with_a_side_block(sheet):
        sheet["D2"], sheet["E2"] = "Average", 67.5

    assert scores_in(saved(61, 74, edit=with_a_side_block)) == [61, 74]


def test_a_stated_size_that_is_too_small_loses_no_row(saved):
    assert scores_in(saved(61, 74, rewrite=('ref="A1:B3"', 'ref="A1"'))) == [61, 74]


def test_frequencies_and_a_column_by_number(tmp_path):
    book = openpyxl.Workbook()
    for row in (["bid", "times"], [0.1, 2], [0.3, 1]):
        book.active.append(row)
    book.save(tmp_path / "a.xlsx")
    tenth = Fraction(1, 10)
    assert scores_in(tmp_path / "a.xlsx", column=1, counts="times") == [tenth, tenth, 3 * tenth]


def test_repeated_cells_count_toward_the_limit_unless_they_are_empty(tmp_path):
    def ods(attributes):
        with zipfile.ZipFile(path := tmp_path / "a.ods", "w") as archive:
            archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
            archive.writestr("META-INF/manifest.xml", "<manifest/>")
            archive.writestr("content.xml", ODS.format(attributes))
        return path

    assert scores_in(ods(""), column=1) == [61]
    with pytest.raises(InputError, match="cells in a sheet; the limit is"):
        scores_in(ods('office:value-type="float" office:value="1"'), column=1)


def test_a_workbook_that_is_cut_off_gets_one_line(saved, write, capfd):
    for whole in (XLS.read_bytes(), saved(61).read_bytes()):
        for length in range(300, len(whole) - 600, 450):
            with pytest.raises(InputError, match="cannot read it as a workbook"):
                scores_in(write("cut.bin", whole[:length]))
    assert not capfd.readouterr().err
