import io
import math
import zipfile

import pytest
import xlsxwriter
from pytest import approx

from surveycalc.cli import main
from surveycalc.formats.read.loading import load
from tests.formats.samples import BOOK, POINTS
from tests.support import messages

EXPECTED = [
    {"name": "A", "y": 1000, "x": 2000, "z": 100},
    {"name": "007", "y": 461300.25, "x": 100600.5, "z": 321.75},
    {"name": "Črna", "y": -5.5, "x": 12.125},
]
BODY = POINTS.partition("\n")[2]
SLOVENE = BODY.replace(",", ";").replace(".", ",")
SAVED = {
    "semicolons and decimal commas": "Točka;Y;X;H\n" + SLOVENE,
    "tabs": POINTS.replace(",", "\t"),
    "spaces and decimal commas": POINTS.replace(",", " ").replace(".", ","),
    "aligned columns": "Point name    Y (m)    X (m)    Z (m)\n"
    + BODY.replace(",", "     ").replace("461300", "461 300"),
    "a comma and a space": POINTS.replace(",", ", "),
    "a title and empty rows": "Control, spring 2026;;;\n;;;\n\nIME TOČKE;y [m];x [m];Višina [m]\n\n"
    + SLOVENE
    + ";;;\n",
    "a sep line": "sep=|\n" + POINTS.replace(",", "|"),
    "quoted decimal commas": '"ID","Easting","Northing","Elev"\n'
    '"A","1000,0","2000,0","100"\n"007","461.300,25","100.600,5","321,75"\n"Črna","-5,5","12,125",""\n',
    "thousands": 'name,y,x,z\nA,"1,000","2,000",100\n007,"461,300.25","100,600.5",321.75\nČrna,-5.5,12.125,-\n',
    "north first, and x named east": "Pt,Y (North),X (East),Z\nA,2000,1000,100\n"
    "007,100600.5,461300.25,321.75\nČrna,12.125,-5.5\n",
    "a counter and a units row": "No;Name;y;x;z\n;;m;m;cm\n1;A;1000;2000;10000\n"
    "2;007;461300,25;100600,5;32175\n3;Črna;-5,5;12,125;\n",
    "UTF-16": POINTS.encode("utf-16"),
    "UTF-16 with no mark": POINTS.encode("utf-16-le"),
    "a byte-order mark and CR": POINTS.replace("\n", "\r").encode("utf-8-sig"),
    "Windows-1250": POINTS.encode("cp1250"),
}


@pytest.mark.parametrize("way", SAVED)
def test_a_list_as_people_save_it_reads_like_a_clean_one(way, command):
    result = command("check", SAVED[way])
    assert result["points"] == EXPECTED
    assert all(problem["severity"] != "error" for problem in result["problems"])


def test_a_list_with_no_header_is_name_y_x_z_with_a_warning(command):
    result = command("check", BODY)
    assert result["points"] == EXPECTED
    assert "no header" in messages(result)
    assert command("check", BODY, flags="--columns name,x,y,-")["points"][0] == {"name": "A", "y": 2000, "x": 1000}


def test_a_comma_that_is_both_separator_and_decimal_mark_is_not_misread(command):
    result = command("check", "name,y,x,z\nA,1,2,3\nB,1000,5,2000,5,100,5\n")
    assert [point["name"] for point in result["points"]] == ["A"]
    assert [problem["line"] for problem in result["problems"] if problem["severity"] == "error"] == [3]


def test_xlsx(command):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        book.add_worksheet("Read me").write(0, 0, "Nothing here")
        sheet = book.add_worksheet()
        for row, cells in enumerate(
            [["Točka", "y", "x", "z"], *(list(point.values()) for point in EXPECTED), [12, 1, 2]], 2
        ):
            sheet.write_row(row, 1, cells)
    assert command("check", content.getvalue())["points"] == [*EXPECTED, {"name": "12", "y": 1, "x": 2}]


def test_ods(command):
    def cell(value):
        kind = (
            'office:value-type="string"'
            if isinstance(value, str)
            else f'office:value-type="float" office:value="{value}"'
        )
        return f"<table:table-cell {kind}><text:p>{value}</text:p></table:table-cell>"

    rows = "".join(
        f"<table:table-row>{''.join(map(cell, row))}</table:table-row>"
        for row in [EXPECTED[0], *(p.values() for p in EXPECTED)]
    )
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("office", "table", "text")
    )
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        body = f'<office:spreadsheet><table:table table:name="Points">{rows}</table:table></office:spreadsheet>'
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body>{body}</office:body></office:document-content>",
        )
    assert command("check", content.getvalue())["points"] == EXPECTED


def test_a_field_books_angle_unit_comes_from_the_header_the_cell_or_the_flag(command):
    def direction(text, flags=""):
        result = command("check", text, flags=flags)
        return result["pointings"][1]["direction"], "does not give the unit" in messages(result)

    bare = BOOK.replace(" [gon]", "")
    assert direction(BOOK) == (approx(math.pi / 2), False)
    assert direction(bare) == (approx(math.pi / 2), True)
    assert direction(bare, "--angle-unit deg") == (approx(math.radians(100)), False)
    assert direction("Stojišče\tVizura\tSmer\nA\tB\t0 0 0\nA\tP\t90°00'00\"\n") == (approx(math.pi / 2), False)


@pytest.mark.parametrize(
    ("flags", "east"), [("", [1000]), ("--clashes replace", [1001]), ("--clashes rename", [1000, 1001])]
)
def test_clashing_names_are_settled_and_reported(flags, east, tmp_path, capsys):

    (tmp_path / "list.csv").write_text("name,y,x\nA,1000,2000\nA,1000.0,2000.0\nA,1001,2000\n")
    assert main(["export", str(tmp_path / "list.csv"), "-o", str(tmp_path / "out.survey"), *flags.split()]) == 0
    assert [float(point.y) for point in load(tmp_path / "out.survey").project.points] == east
    assert "line 4: A comes again, 1.000 m away" in capsys.readouterr().err
