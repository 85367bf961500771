"""One book, kept in many ways. BM to P1 rises 0.25 m, BM to T1 0.3 m, and T1 to BM2 falls 0.298 m."""

import json

import pytest
from pytest import approx

from surveycalc.cli import main
from surveycalc.formats.read.contents import contents
from surveycalc.formats.read.loading import combine, read_source
from surveycalc.formats.read.options import ReadOptions
from surveycalc.formats.read.preview import preview_of
from surveycalc.problems import InputError
from surveycalc.tasks.levelling.marks import mark_names
from tests.formats.read.tables.test_workbooks import ods, xlsx
from tests.formats.read.tables.test_workbooks import row as ods_row

ROWS = "BM,1.500,,\nP1,,1.250,\nT1,1.100,,1.200\nBM2,,,1.398\n"
BOOK = "Point,BS,IS,FS\n" + ROWS
SIGHTS = [("BM", "P1", approx(0.25)), ("BM", "T1", approx(0.3)), ("T1", "BM2", approx(-0.298))]
LINE = SIGHTS[1:]


def read(text, **answers):
    options = ReadOptions({key.replace("_", "-"): answer for key, answer in answers.items()})
    source = read_source("book.csv", text if isinstance(text, bytes) else text.encode(), options)
    return contents([source], combine([source], options, None)) | {"rows": source.content.levels}


def sights(got):
    return [(row["from"], row["to"], row.get("dh")) for row in got["levelling"]]


def said(got):
    return "\n".join(p["message"] for p in got["problems"] if p["severity"] != "note")


def runs(got):
    return [(row.run, row.point) for row in got["rows"] if row.run]


@pytest.mark.parametrize(
    "header",
    [
        "point,BS,IS,FS",
        "Station,Backsight,Intermediate,Foresight",
        "Stn,Back,Inter,Fore",
        "Pt,B.S.,I.S.,F.S.",
        "Point,B/S,I/S,F/S",
        "Point,Back sight (m),Inter sight (m),Fore sight (m)",
        "Sta,BS (+),IFS (-),FS (-)",
        "Point,BackSight,IntermediateSight,ForeSight",
        "Point ID,back_reading,intermediate_reading,fore_reading",
        ",BS,IS,FS",
        "Remarks,BS,IS,FS",
        "Točka,zadaj,vmes,spredaj",
        "Točka,Odčitek zadaj [m],Odčitek vmes [m],Odčitek spredaj [m]",
        "Reper,nazaj,vmesni,naprej",
        "Točka,Z,V,S",
        "Točka,lz,lv,ls",
        "Punkt,Rückblick,Zwischenblick,Vorblick",
        "Punkt,R,Z,V",
        "Point,Staff readings,,\n,Back,Inter,Fore",
        "Point,Back,Inter,Fore\n,sight,sight,sight",
        "Point,BS,IS,FS\n,m,m,m",
    ],
)
def test_the_headers_that_people_use(header):
    got = read(f"{header}\n{ROWS}")
    assert (sights(got), got["points"], said(got)) == (SIGHTS, [], "")


LAYOUTS = {
    "a change point on two rows": "Point,BS,IS,FS\nBM,1.5,,\nP1,,1.25,\nT1,,,1.2\nT1,1.1,,\nBM2,,,1.398\n",
    "its second row has no name": "Point,BS,IS,FS\nBM,1.5,,\nP1,,1.25,\nT1,,,1.2\n,1.1,,\nBM2,,,1.398\n",
    "a blank row after each setup": "Point,BS,IS,FS\nBM,1.5,,\nP1,,1.25,\nT1,,,1.2\n\nT1,1.1,,\nBM2,,,1.398\n",
    "double spacing": BOOK.replace("\n", "\n\n"),
    "decimal commas": BOOK.replace(",", ";").replace(".", ","),
    "the clipboard": BOOK.replace(",", "\t"),
    "dashes": "Point BS IS FS\nBM 1.500 - -\nP1 - 1.250 -\nT1 1.100 - 1.200\nBM2 - - 1.398\n",
    "fixed columns": "Point   BS      IS      FS\nBM      1.500\nP1              1.250\n"
    "T1      1.100           1.200\nBM2                     1.398\n",
    "names last": "BS,IS,FS,RL,Remarks\n1.500,,,,BM\n,1.250,,,P1\n1.100,,1.200,,T1\n,,1.398,,BM2\n",
    "millimetres in one header": "Point,BS [mm],IS,FS\nBM,1500,,\nP1,,1250,\nT1,1100,,1200\nBM2,,,1398\n",
    "a row for each setup": "From,To,BS,IS,FS\nBM,P1,1.5,1.25,\n,T1,,,1.2\nT1,BM2,1.1,,1.398\n",
    "sums": BOOK + "Sum,2.600,,2.598\nDifference,0.002,,\n",
    "sums with no label": BOOK + ",2.600,1.250,2.598\n,-2.598,,\n,0.002,,\n",
    "sums in words": BOOK + ",ΣBS = 2.600,,ΣFS = 2.598\n",
    "sums at the foot of a page": BOOK.replace("BM2", "Σ,2.600,,1.200\nPoint,BS,IS,FS\nBM2"),
    "rise and fall": "Point,BS,IS,FS,Rise,Fall,RL,Remarks\nBM,1.500,,,,,100.000,bolt\nP1,,1.250,,0.250,,100.250,\n"
    "T1,1.100,,1.200,0.050,,100.300,\nBM2,,,1.398,,0.298,100.002,\nTotal,2.600,,2.598,0.300,0.298,0.002,\n",
    "collimation": "Point,BS,IS,FS,HPC,RL\nBM,1.500,,,101.500,100.000\nP1,,1.250,,,100.250\n"
    "T1,1.100,,1.200,101.400,100.300\nBM2,,,1.398,,100.002\n",
    "a row for the instrument": "Sta,BS,HI,IS,FS,Elev\nBM,,,,,100.000\n,1.500,101.500,,,\nP1,,,1.250,,100.250\n"
    "T1,,,,1.200,100.300\n,1.100,101.400,,,\nBM2,,,,1.398,100.002\n",
}


@pytest.mark.parametrize("text", LAYOUTS.values(), ids=LAYOUTS)
def test_the_layouts_that_people_keep(text):
    got = read(text)
    assert (sights(got), runs(got), said(got)) == (SIGHTS, [("1", "BM")], "")


@pytest.mark.parametrize(
    "save", [xlsx, lambda rows: ods(*(ods_row(*(c or "<t:table-cell/>" for c in r)) for r in rows))]
)
def test_a_workbook(save):
    rows = [["Levelling, 3 May"], ["Point", "BS", "IS", "FS", "RL"], ["BM", 1.5, None, None, 312.4]]
    rows += [["P1", None, 1.25, None, 312.65], ["T1", 1.1, None, 1.2, 312.7], ["BM2", None, None, 1.398, 312.402]]
    got = read(save(rows))
    assert (sights(got), got["points"], said(got)) == (SIGHTS, [{"name": "BM", "z": 312.4}], "")


def test_an_american_book_in_feet():
    text = "Sta,+,HI,-,Elev (ft)\nBM,5.00,817.35,,812.35\nTP1,6.00,820.35,3.00,814.35\nBM2,,,7.00,813.35\n"
    got = read(text)
    assert sights(got) == [("BM", "TP1", approx(0.6096)), ("TP1", "BM2", approx(-0.3048))]
    assert (got["points"][0]["z"], "does not follow" in said(got)) == (approx(812.35 * 0.3048), False)


def test_bare_millimetres_stand_beside_metres():
    got = read("Point,BS,FS,Distance,RL\nBM,1500,,,312.400\nT1,1100,1200,40,312.700\nBM2,,1398,50,312.402\n")
    assert (sights(got), got["levelling"][0]["length"], got["points"][0]["z"]) == (LINE, 40, 312.4)
    assert "read as millimetres" in said(got)
    assert "does not follow" not in said(got)


def test_bare_feet_are_doubted():
    text = "Point,BS,FS\nBM,6.52,\nT1,7.10,5.52\nBM2,,9.10\n"
    assert "--length-unit ft" in said(read(text))
    got = read(text, length_unit="ft")
    assert (sights(got)[0][2], said(got)) == (approx(0.3048), "")


DISTANCES = {
    "of the setup": "Point,BS,FS,Distance\nBM,1.5,,\nT1,1.1,1.2,40\nBM2,,1.398,50\n",
    "of the setup ahead": "Point,BS,FS,Distance\nBM,1.5,,40\nT1,1.1,1.2,50\nBM2,,1.398,\n",
    "along the line": "Point,BS,FS,Distance\nBM,1.5,,0\nT1,1.1,1.2,40\nBM2,,1.398,90\n",
    "of each sight": "Point,BS,FS,Distance\nBM,1.5,,21\nT1,,1.2,19\nT1,1.1,,26\nBM2,,1.398,24\n",
    "back and fore": "Point,BS,FS,Back dist,Fore dist\nBM,1.5,,21,\nT1,1.1,1.2,26,19\nBM2,,1.398,,24\n",
    "beside each reading": "Point,BS,Dist,FS,Dist\nBM,1.5,21,,\nT1,1.1,26,1.2,19\nBM2,,,1.398,24\n",
    "in Slovene": "Točka,zadaj,spredaj,d zadaj,d spredaj\nBM,1.5,,21,\nT1,1.1,1.2,26,19\nBM2,,1.398,,24\n",
    "under one header": "Point,Reading,,Distance,\n,back,fore,back,fore\nBM,1.500,,21,\nT1,1.100,1.200,26,19\n"
    "BM2,,1.398,,24\n",
    "from and to": "od,do,zadaj,spredaj,dolžina\nBM,T1,1.5,1.2,40\nT1,BM2,1.1,1.398,50\n",
    "in kilometres": "Point,BS,FS,Length [km]\nBM,1.5,,\nT1,1.1,1.2,0.04\nBM2,,1.398,0.05\n",
}


@pytest.mark.parametrize("text", DISTANCES.values(), ids=DISTANCES)
def test_distances(text):
    got = read(text)
    assert (sights(got), [row["length"] for row in got["levelling"]]) == (LINE, approx([40, 50]))


def test_a_guess_at_the_distances_can_be_changed():
    assert "along the line" in said(read(DISTANCES["along the line"]))
    assert [row["length"] for row in read(DISTANCES["along the line"], distances="setup")["levelling"]] == [40, 90]


@pytest.mark.parametrize("header", ["BS1,BS2,FS1,FS2", "zadaj I,zadaj II,spredaj I,spredaj II", "BS,BS,FS,FS"])
def test_double_readings_give_their_mean(header):
    got = read(f"Point,{header}\nA,1.500,1.600,,\nB,,,1.200,1.302\n")
    assert sights(got) == [("A", "B", approx(0.299))]


def test_of_three_hairs_the_middle_one_is_read():
    header = "Point,BS upper,BS middle,BS lower,FS upper,FS middle,FS lower"
    got = read(f"{header}\nA,1.600,1.500,1.400,,,\nB,,,,1.350,1.200,1.050\n")
    assert (sights(got), "BS upper" in said(got)) == ([("A", "B", approx(0.3))], True)


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("Point,BS,FS\nA,1.5,\n1,1.1,1.2\n9,,1.3\n\n9,1.4,\n1,1.0,1.6\nC,,1.7\n", ["1", "2"]),
        ("Line,Point,BS,FS\nN,A,1.5,\n,1,1.1,1.2\n,9,,1.3\nS,9,1.4,\nS,1,1.0,1.6\nS,C,,1.7\n", ["N", "S"]),
        ("Line,Point,BS,FS\nN,A,1.5,\nN,1,1.1,1.2\nS,9,1.4,1.3\nS,1,1.0,1.6\nS,C,,1.7\n", ["N", "S"]),
        ("Point,BS,FS\nLine 4\nA,1.5,\n1,1.1,1.2\n9,,1.3\nLine 5\n9,1.4,\n1,1.0,1.6\nC,,1.7\n", ["Line 4", "Line 5"]),
    ],
)
def test_several_lines(text, names):
    got = read(text)
    assert (runs(got), said(got)) == (list(zip(names, "A9", strict=True)), "")
    assert [row["dh"] for row in got["levelling"]] == approx([0.3, -0.2, -0.2, -0.7])


@pytest.mark.parametrize(
    ("layout", "right", "wrong", "words"),
    [
        ("rise and fall", "100.300", "100.310", "“RL” does not follow from the readings, by up to 10.0 mm"),
        ("rise and fall", "0.050,,", ",0.050,", "“Fall” does not follow from the readings, by up to 100.0 mm"),
        ("rise and fall", "0.250,", "0.251,", "“Rise” does not follow from the readings, by up to 1.0 mm"),
        ("collimation", "101.400", "101.300", "“HPC” does not follow from the readings, by up to 100.0 mm"),
        ("sums", "2.598", "2.589", "The sums in this line are not those"),
    ],
)
def test_a_slip_in_what_the_user_computed_is_named_and_changes_nothing(layout, right, wrong, words):
    got = read(LAYOUTS[layout].replace(right, wrong))
    assert sights(got) == SIGHTS
    assert words in said(got)


def test_a_change_point_may_be_called_check():
    assert sights(read(BOOK.replace("T1", "Check")))[2] == ("Check", "BM2", approx(-0.298))


def test_the_workbook_of_a_levelled_job_reads_back_as_its_points(tmp_path):
    (tmp_path / "book.csv").write_text(LAYOUTS["collimation"])
    assert main(["export", str(tmp_path / "book.csv"), "-o", str(tmp_path / "job.xlsx")]) == 0
    got = read((tmp_path / "job.xlsx").read_bytes())
    assert ({point["name"] for point in got["points"]}, got["rows"]) == ({"BM", "P1", "T1", "BM2"}, [])


def test_a_reading_that_is_no_number_does_not_join_two_setups():
    got = read(BOOK.replace("1.100", "1.1O0"))
    assert (sights(got)[2], "1.1O0" in said(got)) == (("T1", "BM2", None), True)


def test_nor_does_a_row_that_is_left_out():
    got = read(BOOK.replace("1.100,,1.200", "1,100,,1,200"))
    assert (sights(got), "No backsight comes before" in said(got)) == (SIGHTS[:1], True)


@pytest.mark.parametrize(("text", "expected"), [(ROWS, SIGHTS), ("BM,1.500,\nT1,1.100,1.200\nBM2,,1.398\n", LINE)])
def test_a_book_with_no_header_is_no_list_of_points(text, expected):
    got = read(text)
    assert (sights(got), got["points"], "no header" in said(got)) == (expected, [], True)


@pytest.mark.parametrize("columns", ["name,back,intermediate,fore", "point,BS,IS,FS"])
def test_the_columns_can_be_assigned(columns):
    got = read("a,b,c,d\n" + ROWS, columns=columns)
    assert sights(got) == SIGHTS


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Point BS IS FS\nBM 1.500\nP1 1.250\nT1 1.100 1.200\nBM2 1.398\n", "do not stand under their headers"),
        ("Point,BS,FS\nT1,1.5,1.2\nBM2,1.1,1.398\n", "begins with a backsight alone"),
        ("Point,Z,S\nA,312.405,0.002\nB,313.110,0.003\n", "--columns"),
        ("Station,BS,FS,Distance\nA,B,C,100.25\nC,A,D,80.50\n", "not names"),
        ("Point,Rise,Fall,RL\nA,,,100\nB,0.3,,100.3\n", "backsights and foresights are not found"),
    ],
)
def test_what_could_be_misread_is_refused(text, words):
    with pytest.raises(InputError, match=words):
        read(text)


@pytest.mark.parametrize(
    "text",
    [
        "Točka,V,S,Z\nA,461300.10,100600.20,321.00\n",
        "Punkt,R,H,Z\nA,461300.10,100600.20,321.00\n",
        "name,z\nA,1.500\nB,1.200\n",
        "A,1.500,2.500,0.300\nB,1.200,3.100,0.400\n",
        "Station,BS,FS,Angle,Zenith,Slope distance\nA,B,C,90.5,91.2,100.25\n",
        "Station,Target,Hz,V,S\nA,B,90.5,91.2,100.25\n",
    ],
)
def test_a_point_list_or_a_field_book_is_no_level_book(text):
    got = read(text)
    assert ("levelling" in got, bool(got["points"] or got["pointings"])) == (False, True)


def test_the_preview_shows_the_rows_and_their_columns():
    preview = preview_of({"book.csv": BOOK.encode()}, ReadOptions(), None)
    assert preview.raw_tables[0].columns == ["name", "back", "intermediate", "fore"]
    assert [(table.title, len(table)) for table in preview.tables] == [("Level book", 3)]
    assert "Observations: 3." in preview.summary


@pytest.mark.parametrize(
    "details",
    [
        "Observer,JS,Weather,Dry\n",
        "Job 2231,,,Date,12/03/2026\n\n",
        "Job,,Date,\n",
        "Date: 12/03/2026,,,Weather: dry\n",
    ],
)
def test_the_details_of_a_job_take_no_column_away(details):
    assert sights(read(details + BOOK)) == SIGHTS


@pytest.mark.parametrize("details", ["Job,Mill,,Weather,Dry\n", "Job,Mill,,Date\n\n"])
def test_nor_do_they_from_a_point_list(details):
    (point,) = read(details + "Point,East,North,Height,Code\nA,1000.5,2000.5,30.5,peg\n")["points"]
    assert (point["name"], point["z"]) == ("A", 30.5)


@pytest.mark.parametrize(("title", "marks"), [("Remarks", 4), ("Point", 3)])
def test_sights_that_share_a_remark_are_separate_points(title, marks):
    rows = read(f"BS,IS,FS,{title}\n1.525,,,OBM\n,1.820,,CL\n,2.105,,CL\n,1.524,,OBM\n,,0.500,TBM\n")["rows"]
    names = mark_names(tuple(rows))
    assert (len(set(names.values())), names[3]) == (marks, "OBM")


HEAD = "Point,BS,IS,FS,RL\n"
START, SIDE, CHANGE, END = "BM,1.500,,,100\n", "P1,,1.250,,100.25\n", "T1,1.100,,1.200,100.3\n", "BM2,,,1.398,\n"


def two_sheets(first, second):
    def cells(text):
        return [line.split(",") for line in (HEAD + text).splitlines()]

    def add_sheet(book, _sheet):
        sheet = book.add_worksheet("Next")
        for number, row in enumerate(cells(second)):
            sheet.write_row(number, 0, row)

    return xlsx(cells(first), add_sheet)


@pytest.mark.parametrize("bound", [two_sheets, lambda first, second: HEAD + first + HEAD + second])
@pytest.mark.parametrize(
    ("first", "second"),
    [
        (START + SIDE, SIDE + CHANGE + END),
        (START + SIDE, "b/f,,1.25,,100.25\n" + CHANGE + END),
        (START + SIDE, CHANGE + END),
        (START + SIDE + CHANGE, CHANGE + END),
        (START + SIDE + CHANGE, "T1,1.100,,,100.3\n" + END),
        (START + SIDE + "T1,,,1.200,100.3\n", CHANGE + END),
        (START + SIDE + "T1,,,1.200,100.3\n", "T1,1.100,,,100.3\n" + END),
    ],
)
def test_a_line_goes_on_over_the_page(bound, first, second):
    got = read(bound(first, second))
    assert (sights(got), runs(got), said(got)) == (SIGHTS, [("1", "BM")], "")
    assert [point["name"] for point in got["points"]] == ["BM"]


def test_a_sight_that_is_booked_as_a_change_point_at_the_foot_of_a_sheet_is_no_benchmark():
    got = read(two_sheets(START + "Kerb,,,1.250,100.25\n", "Kerb,1.250,,,100.25\n" + CHANGE + END))
    assert [point["name"] for point in got["points"]] == ["BM"]


def test_a_sight_that_is_read_twice_on_one_page_counts_twice():
    assert sights(read(HEAD + START + SIDE + SIDE + CHANGE + END)) == [SIGHTS[0], *SIGHTS]


def test_the_flag_for_columns_takes_a_level_book_s_own_headers(tmp_path, capsys):
    (path := tmp_path / "book.csv").write_text("BM,1.500,,\nP,,1.200,\nT,1.300,,1.100\nB,,,1.400\n")
    assert main(["check", str(path), "--columns", "Point,BS,IS,FS", "--json"]) == 0
    rises = [("BM", "P", approx(0.3)), ("BM", "T", approx(0.4)), ("T", "B", approx(-0.1))]
    assert sights(json.loads(capsys.readouterr().out)) == rises
