import datetime
import io
import math
import tracemalloc
import zipfile

import pytest
import xlsxwriter
from pytest import approx

from surveycalc.cli import main
from surveycalc.formats.read import limits
from tests.support import FIXTURES

POINTS = [["name", "y", "x", "z"], ["A", 1, 2, 3], ["B", 4, 5, 6]]
BOOK = [["Station", "Target", "Hz [°]", "i", "l"], ["A", "B", 10, 1.5, 1.8], [None, "C", 20]]


def xlsx(rows, change=lambda book, sheet: None):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        sheet = book.add_worksheet("Day")
        for number, cells in enumerate(rows):
            sheet.write_row(number, 0, cells)
        change(book, sheet)
    return content.getvalue()


def formatted(rows, place, value, code):
    return xlsx(rows, lambda book, sheet: sheet.write(place, value, book.add_format({"num_format": code})))


def cell(value, attributes=""):
    kind = "string" if isinstance(value, str) else "float"
    attributes = attributes if "value-type" in attributes else f'o:value-type="{kind}" o:value="{value}" {attributes}'
    return f"<t:table-cell {attributes}><p>{value}</p></t:table-cell>"


def row(*cells, attributes=""):
    texts = (text if str(text).startswith("<") else cell(text) for text in cells)
    return f"<t:table-row {attributes}>{''.join(texts)}</t:table-row>"


def ods(*rows):
    spaces = 'xmlns:o="urn:oasis:names:tc:opendocument:xmlns:office:1.0" '
    spaces += 'xmlns:t="urn:oasis:names:tc:opendocument:xmlns:table:1.0"'
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        table = f'<t:table t:name="Day">{"".join(rows)}</t:table>'
        archive.writestr("content.xml", f"<o:document-content {spaces}>{table}</o:document-content>")
    return content.getvalue()


@pytest.mark.parametrize(
    ("value", "code", "name"),
    [(7, "000", "007"), (1.1, "0.00", "1.10"), (12, '"P"0000', "P0012"), (1205, "00-00", "12-05"), (7, "@", "7")],
)
def test_a_name_is_what_the_sheet_shows(value, code, name, table):
    assert list(table(formatted(POINTS, "A2", value, code)).points) == [name, "B"]


def test_a_number_keeps_the_digits_that_its_format_hides_and_the_unit_that_it_shows(table):
    assert table(formatted(POINTS, "B2", 1.23456, "0.0")).points["A"][0] == 1.23456
    assert table(formatted(POINTS, "B2", 1234, '#,##0" mm"')).points["A"][0] == approx(1.234)


def test_a_date_is_a_name_with_a_warning_and_never_a_number(table):
    named = table(formatted(POINTS, "A2", datetime.date(2024, 2, 1), "d.m"))
    assert (list(named.points), "dates" in named.warnings) == (["1.2", "B"], True)
    measured = table(formatted(POINTS, "D2", datetime.date(2024, 5, 1), "d.m"))
    assert (list(measured.points), "into the date 1.5" in measured.warnings) == (["B"], True)


@pytest.mark.parametrize(
    ("value", "code", "degrees"),
    [
        (123.7625 / 24, "[h]:mm:ss", 123.7625),
        (-10.25 / 24, '[h]"°"mm"\'"ss\\"', -10.25),
        (1234545, '0"°"00"\'"00\\"', 123.7625),
    ],
)
def test_an_angle_may_be_held_as_a_time_or_as_digits(value, code, degrees, table):
    assert table(formatted(BOOK, "C2", value, code)).column("direction")[0] == approx(math.radians(degrees))


def test_a_merged_cell_holds_for_each_of_its_places(table):
    def merge(_book, sheet):
        sheet.merge_range("A1:E1", "Field book of the north field")
        sheet.merge_range("A2:A3", "Station")
        sheet.merge_range("D2:E2", "Height")
        sheet.merge_range("E4:E5", 1.8)

    rows = [[], [None, "Target", "Hz"], [None, None, "gon", "instrument", "target"], ["A", "B", 1, 1.5], ["A", "C", 2]]
    read = table(xlsx(rows, merge))
    assert (read.column("target_height"), read.column("instrument_height")) == ([1.8, 1.8], [1.5, 1.5])
    assert read.warnings == ""


@pytest.mark.parametrize(("value", "cause"), [("#DIV/0!", "#DIV/0!"), ("", "never computed"), (0, "never computed")])
def test_a_formula_without_a_value_is_not_empty_or_zero(value, cause, table):
    read = table(xlsx(POINTS, lambda _book, sheet: sheet.write_formula("D2", "=B2/C9", None, value)))
    assert (list(read.points), cause in read.warnings) == (["B"], True)


def test_what_is_hidden_is_left_out_until_it_is_asked_for(table):
    def hide(book, sheet):
        sheet.set_row(2, options={"hidden": True})
        sheet.set_column("D:D", options={"hidden": True})
        other = book.add_worksheet("Old")
        other.write_row(0, 0, POINTS[0])
        other.write_row(1, 0, ["C", 7, 8, 9])
        other.hide()

    content = xlsx(POINTS, hide)
    assert table(content).points == {"A": (1, 2)}
    assert len(table(content).warnings.splitlines()) == 3
    everything = table(content, dict.fromkeys(("hidden-rows", "hidden-columns", "hidden-sheets"), "use"))
    assert (everything.points, everything.warnings) == ({"A": (1, 2, 3), "B": (4, 5, 6), "C": (7, 8, 9)}, "")
    assert [(sample.key, sample.title) for sample in everything.data.tables] == [
        ("columns", "Day"),
        ("columns-2", "Old"),
    ]


def test_ods_cells_are_read_as_they_are_seen(table):
    covered, comment = "<t:covered-table-cell/>", "<o:annotation><p>checked</p></o:annotation><p>"
    name = cell("007", 'o:value-type="float" o:value="7"').replace("<p>", comment)
    time = cell("-10:15:00", 'o:value-type="time" o:time-value="-PT10H15M00S"')
    error = cell("#N/A", 'o:value-type="string" t:formula="of:=NA()"')
    read = table(
        ods(
            row("Station", "Target", "Hz [°]", "l"),
            row("A", name, time, cell(1.8, 't:number-rows-spanned="2"')),
            row("A", "C", 20, covered),
            row("A", "D", 30, error),
            row("A", "E", 40, 2, attributes='t:visibility="collapse"'),
        )
    )
    assert (read.column("target"), read.column("target_height")) == (["007", "C"], [1.8, 1.8])
    assert read.column("direction")[0] == approx(math.radians(-10.25))
    assert "#N/A" in read.warnings
    assert "Hidden rows are left out: 5" in read.warnings


def test_xls_says_what_cannot_be_seen_in_it(table):
    read = table((FIXTURES / "merged.xls").read_bytes())
    assert (read.column("target"), read.column("target_height")) == (["B", "C"], [1.8, 1.8])
    assert "Save it as XLSX" in read.warnings


FAR = {
    "xlsx": lambda: xlsx(POINTS, lambda _book, sheet: sheet.write("XFD1048576", "stray")),
    "ods": lambda: ods(
        *(row(*cells, '<t:table-cell t:number-columns-repeated="16380"/>') for cells in POINTS),
        row('<t:table-cell t:number-columns-repeated="16384"/>', attributes='t:number-rows-repeated="1048572"'),
        row('<t:table-cell t:number-columns-repeated="16383"/>', "stray"),
    ),
}


@pytest.mark.parametrize("kind", FAR)
def test_a_stray_cell_far_away_costs_no_memory_and_is_reported(kind, table):
    content = FAR[kind]()
    tracemalloc.start()
    read = table(content)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (list(read.points), "1048576" in read.warnings) == (["A", "B"], True)
    assert peak < 20 * limits.MEGABYTE + limits.LARGEST_TEXT


def test_a_workbook_past_a_limit_is_refused(refusal, monkeypatch):
    repeated = row(cell(1, 't:number-columns-repeated="16384"'), attributes='t:number-rows-repeated="1048576"')
    assert "cells, which is the limit" in refusal(ods(repeated))
    monkeypatch.setattr(limits, "MOST_CELLS", 11)
    assert "cells, which is the limit" in refusal(xlsx(POINTS))
    monkeypatch.setattr(limits, "LARGEST_WORKBOOK", 1000)
    assert "unpacks to more" in refusal(xlsx(POINTS))


def test_a_damaged_workbook_is_refused(refusal):
    assert "damaged" in refusal(xlsx(POINTS)[:-300])
    assert "damaged" in refusal(ods("<t:table-row>"))
    assert "damaged" in refusal((FIXTURES / "merged.xls").read_bytes()[:700])


@pytest.mark.parametrize("language", ["en", "sl"])
def test_our_own_workbook_reads_back_with_each_pointing_once(language, table, tmp_path):
    (tmp_path / "control.csv").write_text("name,y,x,z\nA,1000,2000,100\nB,1000,2100,100\n")
    (tmp_path / "book.csv").write_text(
        "station,target,Hz [gon],V,SD,i,l\nA,B,0,100,100,1.5,1.5\nA,P,100,100,50,1.5,1.5\n"
    )
    files = [str(tmp_path / name) for name in ("control.csv", "book.csv")]
    assert main(["export", *files, "-o", str(tmp_path / "out.xlsx"), "--lang", language]) == 0
    read = table((tmp_path / "out.xlsx").read_bytes())
    assert read.points["P"] == approx((1050, 2000, 100), abs=0.001)
    assert (read.column("direction"), read.column("used")) == (approx([0, math.pi / 2]), [True, True])
    assert read.warnings == ""
