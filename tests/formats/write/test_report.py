"""The report that is signed: its first page, its verdict, its further tables and its digits."""

import re
import shutil
import subprocess
from typing import get_args

import numpy as np
import pytest
from msgspec.structs import replace

from surveycalc import i18n
from surveycalc.cli import main
from surveycalc.formats.read.loading import load
from surveycalc.formats.write.printed_report import Contents, Request, printed_report_of
from surveycalc.formats.write.reporting.blocks import Facts, Heading, Listing, Paragraph, Verdict
from surveycalc.formats.write.writers import export
from surveycalc.project import storage
from surveycalc.project.blunders import without_blunders
from surveycalc.project.computing import Computation
from surveycalc.project.document import Job, Project, Settings
from surveycalc.project.edits import put
from surveycalc.project.examples.catalogue import examples
from surveycalc.project.examples.joining import with_example
from surveycalc.project.renaming import point_renamed
from surveycalc.report.model.tables import Column, Table
from surveycalc.tasks import Task
from surveycalc.tasks.base.form import Point
from surveycalc.tasks.cogo.inverse import Inverse
from surveycalc.tasks.network.form import NetworkPoint, Observation
from surveycalc.units.printing import GENERAL, METRES, Display
from tests import trials
from tests.support import braced, project_of, spoiled

needs_poppler = pytest.mark.skipif(not shutil.which("pdftotext"), reason="poppler-utils is not installed")
SOUND = braced(seed=None, precision="a-priori")[1]
DISTANCE = 50
"""The row of one of its distances."""
RW5 = """\
JB,NMJOB
MO,AD0,UN1,SF1.0,EC0,EO0.0,AU0
--Equipment: Leica TS16
OC,OP1,N 1000.0,E 2000.0,EL300.0
LS,HI1.600,HR1.600
BK,OP1,BP2,BS0.0000,BC0.0000
SS,OP1,FP2,AR0.0000,ZE90.0000,SD25.000
SS,OP1,FP3,AR40.0000,ZE90.0000,SD35.000
"""


def example(key):
    return examples()[key].project


def every_example():
    project = Project()
    for each in examples().values():
        project = with_example(project, each.project)
    return project


def report_of(project, **request):
    return printed_report_of(Computation(project), Request("Job", **request))


def lines_of(blocks):
    """What a reader sees, with a table's cells parted by bars."""
    lines = []
    for block in blocks:
        if isinstance(block, Listing):
            lines += [block.table.title, *("|".join(block.table.cells(row)) for row in range(len(block.table)))]
        elif isinstance(block, Facts):
            lines += [f"{row.label}: {row.text}" for row in block.rows]
        elif isinstance(block, Verdict):
            lines += [block.headline, block.text.text]
        elif isinstance(block, Heading | Paragraph):
            lines.append(block.text)
    return [re.sub("[\u2007\u2008]", "", line) for line in lines]


def first_page(project):
    return "\n".join(lines_of(report_of(project).first_page))


def pages_of(path):
    text = subprocess.check_output(["pdftotext", "-layout", path, "-"], encoding="utf-8")
    return [" ".join(page.split()) for page in text.split("\f")[:-1]]


def with_point(form, *observations):
    return replace(form, points=(*form.points, NetworkPoint("N")), observations=(*form.observations, *observations))


def side_shot():
    direction = replace(SOUND.observations[0], target="N")
    return direction, Observation("distance", direction.station, "N", "12 m", "2 mm")


def with_moved_control():
    form = trials.braced(1, precision="a-priori")[1]
    row = next(row for row, point in enumerate(form.points) if point.name == "P0_2")
    return put(form, ("points", row, "y"), repr(float(form.points[row].y) + 0.2))


def with_changed(key, *path, value):
    return put(example(key), ("calculations", 0, *path), value)


VERDICTS = {
    "sound": (lambda: project_of(SOUND), "Passed", "good"),
    "free": (lambda: project_of(braced(seed=None, fixed=(), precision="a-priori")[1]), "The tests pass, but", "wary"),
    "blunder": (lambda: project_of(spoiled(SOUND, DISTANCE, 0.05)), "Not passed", "bad"),
    "moved control": (lambda: project_of(with_moved_control()), "Not passed", "bad"),
    "side shot": (lambda: project_of(with_point(SOUND, *side_shot())), "Partly checked", "neutral"),
    "undetermined": (lambda: project_of(with_point(SOUND, side_shot()[0])), "Incomplete", "wary"),
    "faulty entry": (lambda: project_of(put(SOUND, ("observations", 3, "value"), "?")), "Incomplete", "wary"),
    "one has no result": (lambda: project_of(SOUND, Inverse(station="X", target="Y")), "Not finished", "bad"),
    "one is direct": (lambda: project_of(SOUND, Inverse(station="P0_0", target="P1_1")), "Partly checked", "neutral"),
    "plan": (lambda: project_of(braced(approximate=True, mode="plan")[1]), "Not checked", "wary"),
    "equal weights": (lambda: example("point-adjustment"), "Not checked", "wary"),
    "open traverse": (lambda: example("open-traverse"), "Not checked", "wary"),
    "linked traverse": (lambda: example("linked-traverse"), "Passed", "good"),
    "long leg": (lambda: with_changed("linked-traverse", "legs", 1, "distance", "value", value="121"), "Not pa", "bad"),
    "transformation": (lambda: example("helmert"), "Partly checked", "neutral"),
    "bad common point": (lambda: with_changed("helmert", "points", 0, "y", value="7"), "Not passed", "bad"),
    "conversion": (lambda: example("conversion"), "Not checked", "wary"),
    "own equations": (lambda: example("triangle-angles"), "Passed", "good"),
    "points only": (lambda: project_of(A=(1, 2)), "Not checked", "wary"),
    "unreadable point": (lambda: project_of(A=(1, 2), B=("?", 2)), "Incomplete", "wary"),
}


@pytest.mark.parametrize("case", VERDICTS)
def test_the_verdict(case):
    project, headline, colour = VERDICTS[case]
    (verdict,) = [block for block in report_of(project()).first_page if isinstance(block, Verdict)]
    assert (verdict.headline[: len(headline)], verdict.colour) == (headline, colour)


def test_one_blunder_fails_a_network_that_passes_its_global_test():
    page = first_page(project_of(spoiled(SOUND, DISTANCE, 0.012)))
    assert "The global test passes" in page
    assert "Not passed" in page


def test_the_worst_residual_comes_first_with_its_file_and_line():
    form = spoiled(SOUND, DISTANCE, 0.05)
    wrong = replace(form.observations[DISTANCE], file="day.csv", line=77)
    lines = lines_of(report_of(project_of(put(form, ("observations", DISTANCE), wrong))).first_page)
    cells = lines[lines.index("Worst residuals") + 1].split("|")
    assert (cells[0], *cells[-2:]) == (f"distance {wrong.station} → {wrong.target}", "suspect", "day.csv, line 77")
    assert "Control: Fixed points (2): P0_0, P2_2." in lines
    assert "Stated σ: direction 2.1″; distance 2.0 mm" in lines


def test_each_omission_has_its_cause_after_saving_and_renaming():
    form = put(spoiled(SOUND, DISTANCE, 0.05), ("observations", 0, "used"), False)
    cleaned = without_blunders(Computation(project_of(form)), 0).project
    unticked, blunder = form.observations[0], form.observations[DISTANCE]
    renamed = point_renamed(cleaned, blunder.target, "New")
    page = first_page(storage.decode(storage.encode(renamed).decode()))
    assert f"distance {blunder.station} → New|by Find blunders: off by about 50.0 mm" in page
    assert f"direction {unticked.station} → {unticked.target}|by the user" in page
    assert "Left out" not in first_page(put(cleaned, ("calculations", 0, "observations"), SOUND.observations))


def test_a_reopened_job_tells_its_file_its_instrument_and_what_was_not_read(tmp_path):
    (tmp_path / "day.rw5").write_text(RW5 + "SS,OP1,FP4,AR0.0000,ZE90.0000,SDfar\n")
    project = put(load(tmp_path / "day.rw5").project, ("calculations", 1, "pointings", 1, "used"), False)
    page = first_page(storage.decode(storage.encode(project).decode()))
    for line in (
        "Source files: day.rw5",
        "Instrument: Leica TS16 (day.rw5)",
        "pointing 1 → 3|by the user|day.rw5, line 8",
        "a record|unreadable in the file|day.rw5, line 9",
    ):
        assert line in page.split("\n")


def test_a_lone_network_file_is_named(tmp_path):
    export(Computation(project_of(SOUND)), tmp_path / "net.gkf", Request(""))
    assert "Source files: net.gkf" in first_page(load(tmp_path / "net.gkf").project)


@needs_poppler
@pytest.mark.parametrize(("language", "words"), [("en", "Signature and stamp"), ("sl", "Podpis in žig")])
def test_a_real_network_takes_four_pages_at_most(shared, tmp_path, language, words):
    arguments = ["export", str(shared / "field" / "network.GSI"), "-o", str(tmp_path / "out.pdf"), "--lang", language]
    assert main(arguments) == 0
    pages = pages_of(tmp_path / "out.pdf")
    assert len(pages) <= 4
    assert words in pages[0]
    assert all(re.search(rf"network \w+ {n} \w+ {len(pages)}$", page) for n, page in enumerate(pages, 1))


@needs_poppler
def test_a_troubled_job_has_one_first_page_whose_pointers_lead_to_the_rest(tmp_path):
    (tmp_path / "day.rw5").write_text(RW5 + "".join(f"SS,OP1,FP9,AR0,ZE90,SDfar{n}\n" for n in range(150)))
    project = load(tmp_path / "day.rw5").project
    for each in examples().values():
        project = with_example(project, each.project)
    project = replace(project, job=Job("Long " * 60, "W" * 500, notes="Note. " * 400 + "The end."))
    export(Computation(project), tmp_path / "out.pdf", Request(""))
    first, second, *_rest = pages = pages_of(tmp_path / "out.pdf")
    assert "Signature and stamp" in first
    assert second.startswith("Map")
    for count, heading in (("Unreadable in the file: 150.", "Left out"), ("Other remarks: 1.", "Remarks")):
        assert heading in pages[int(re.search(r"See page (\d+)", first.split(count)[1])[1]) - 1]
    assert len(set(re.findall(r"far\d+", " ".join(pages)))) == 150
    assert "The end." in " ".join(pages[1:])


@needs_poppler
def test_a_long_list_keeps_each_row_together_and_repeats_its_header(tmp_path):
    """Its columns are set apart from each other, so empty cells, spaces and line breaks could shift one."""
    codes = ["", "", "WALL TOP", "two\nlines", "→"]
    points = {
        f"Q{n}": Point(f"Q{n}", f"{100 + n}", f"{500 + n}", f"{n}" if n % 3 == 2 else "", code=codes[n % 5])
        for n in range(300)
    }
    export(Computation(project_of(**points)), tmp_path / "out.pdf", Request(""))
    pages = pages_of(tmp_path / "out.pdf")[2:]
    assert all("Point y (E) [m] x (N) [m] z [m] Source Code" in page for page in pages)
    text = " ".join(pages)
    assert "\u2060" not in text
    for n in range(300):
        height = f" {n}.000" if n % 3 == 2 else ""
        assert f"Q{n} {100 + n}.000 {500 + n}.000{height} Register {' '.join(codes[n % 5].split())}".strip() in text


def test_further_tables_come_by_tick_by_name_or_all_together():
    def titles(project=None, **request):
        lines = lines_of(report_of(project or project_of(SOUND), **request).body)
        return [line for line in lines if line in ("Residuals", "Orientations", "Input: Observations")]

    assert titles() == []
    assert titles(tables=["input-observations"]) == ["Input: Observations"]
    ticked = replace(project_of(SOUND), report_tables=("orientations", "one-that-is-gone"))
    assert titles(ticked, tables=["residuals"]) == ["Residuals", "Orientations"]
    assert titles(full=True) == ["Residuals", "Orientations", "Input: Observations"]


def test_a_table_that_the_project_lacks_is_refused_with_those_that_it_has(tmp_path, capsys):
    storage.save(project_of(SOUND), tmp_path / "in.survey")
    assert main(["export", str(tmp_path / "in.survey"), "-o", str(tmp_path / "out.html"), "--table", "means"]) == 1
    assert "points, residuals, reliability, sigma0-by-kind" in capsys.readouterr().err
    assert not (tmp_path / "out.html").exists()


def test_tables_have_the_same_names_in_every_language():
    def names():
        contents = Contents(Computation(project), Request(""))
        return [offer.name for offer in contents.offers()], [o.name for c in contents.chapters for o in c.inputs]

    project = every_example()
    english = names()
    i18n.set_language("sl")
    assert names() == english


@pytest.mark.parametrize(
    ("sigma", "decimals", "printed"),
    [
        ("0.42 mm", None, "312.4568|0.4"),
        ("4.2 mm", None, "312.457|4.2"),
        ("31.6 mm", None, "312.457|32"),
        ("250 mm", None, "312.46|250"),
        ("0.42 mm", 2, "312.46|0.4"),
        ("31.6 mm", 5, "312.457|32"),
    ],
)
def test_digits_stop_at_the_second_of_sigma(sigma, decimals, printed):
    project = Project(Settings(decimals=decimals), (Point("A", z="312.45678", sz=sigma),))
    assert f"A|{printed}|Register" in lines_of(report_of(project).body)


def test_a_converted_point_stops_at_its_sigma():
    project = with_changed(
        "conversion", "conversion", "points", value=(Point("R", "461000", "101000", sy="3 cm", sx="3 cm"),)
    )
    (row,) = [line for line in lines_of(report_of(project).first_page) if line.startswith("R|")]
    assert re.fullmatch(r"R(\|\d+ \d{3}\.\d{3}){2}\|30\|30", row)


@pytest.mark.parametrize("task", get_args(Task), ids=lambda task: task.__name__)
def test_an_empty_form_is_reported_as_unfinished(task):
    assert "Not finished" in first_page(project_of(task("Empty")))


def test_a_rough_point_among_fine_ones_has_its_own_digits_with_the_marks_in_line():
    table = Table("", [Column("z", [1.23456] * 3, METRES)], sigmas={"z": np.array([0.001, 0.2, 30])}).rounded()
    assert table.columns[0].header == "z [m]"
    assert table.columns[0].values == ["1.235", "1.23\u2007", "1\u2008\u2007\u2007\u2007"]


def test_ratios_and_angles_stop_at_their_sigma_too():
    assert GENERAL.within(0.0312, 1.234567).text(1.234567) == "1.235"
    assert GENERAL.within(0.0312345, 0.0312345).text(0.0312345) == "0.031"
    assert Display().angle.within(np.radians(20 / 3600)).text(np.radians(10.50123)) == "10°30′04″"


def test_two_lists_that_disagree_are_told_once(tmp_path):
    for name, east in (("one.csv", "100.0"), ("two.csv", "100.4")):
        (tmp_path / name).write_text(f"name,east [m],north [m]\nA,{east},200\nB,150,250\n")
    loaded = load(tmp_path / "one.csv", tmp_path / "two.csv")
    told = Contents(Computation(loaded.project), Request("")).findings.remarks
    assert [(p.file, p.line, "0.400 m" in p.message) for p in told] == [("two.csv", 2, True)]
