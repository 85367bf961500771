import csv
import io
import math
import shutil
import subprocess
from xml.etree import ElementTree

import ezdxf
import pytest
from pytest import approx
from python_calamine import CalamineWorkbook

from surveycalc.cli import main
from surveycalc.formats.read.loading import load
from surveycalc.formats.write.printed_report import Request, printed_report_of
from surveycalc.formats.write.reporting.blocks import Listing
from surveycalc.formats.write.writers import WRITERS
from surveycalc.project import storage
from surveycalc.project.computing import Computation
from surveycalc.project.edits import put
from surveycalc.project.examples.catalogue import examples
from surveycalc.project.examples.joining import with_example
from tests.support import project_of

NAME = "=1+1<b>"
TRAVERSE = examples()["open-traverse"].project
PROJECT = put(put(TRAVERSE, ("calculations", 0, "legs", 2, "to"), NAME), ("job", "title"), '#panic("x") $a_b$ & \\')


@pytest.fixture
def export(tmp_path):
    def export(suffix, project=PROJECT, flags=""):
        storage.save(project, tmp_path / "in.survey")
        assert main(["export", str(tmp_path / "in.survey"), "-o", str(tmp_path / f"out{suffix}"), *flags.split()]) == 0
        return tmp_path / f"out{suffix}"

    return export


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="poppler-utils is not installed")
def test_pdf(export):
    path = export(".pdf", flags="--working --lang sl")
    text = subprocess.run(["pdftotext", "-layout", path, "-"], capture_output=True, encoding="utf-8").stdout
    assert PROJECT.job.title in text
    assert f"{NAME} 461 462,968 100 708,103 0,136 0,075" in " ".join(text.split())
    assert "Izračunamo parcialne odvode" in text


def test_html_is_self_contained(export):
    text = export(".html", flags="--working").read_text(encoding="utf-8")
    assert '<td>=1+1&lt;b&gt;</td><td class="n">461 462.968</td>' in text
    assert not any(mark in text for mark in ("<b>", "<script", "src=", 'href="http'))


def test_latex(export):
    text = export(".tex", flags="--working").read_text(encoding="utf-8")
    assert r"{}=1+1\ensuremath{<}b\ensuremath{>} & 461 462.968" in text
    assert r'\#panic("x") \$a\_b\$ \& \textbackslash{}' in text
    assert max(map(ord, text)) < 0x2100


def test_xlsx_has_real_numbers(export):
    rows = CalamineWorkbook.from_path(export(".xlsx")).get_sheet_by_index(0).to_python()
    assert rows[3][:4] == [
        NAME,
        approx(461462.967526838, abs=1e-8),
        approx(100708.102668323, abs=1e-8),
        approx(0.135559734592378),
    ]


@pytest.mark.parametrize("language", ["en", "sl"])
def test_csv_is_inert_in_a_spreadsheet_and_reads_back(language, export):
    path = export(".csv", flags=f"--lang {language}")
    rows = list(
        csv.reader(io.StringIO(path.read_text(encoding="utf-8-sig")), delimiter=";" if language == "sl" else ",")
    )
    assert rows[-1][0] == "'" + NAME
    point = load(path).project.points[-1]
    assert (point.name, point.y, point.x, point.sy) == (NAME, "461462.9675", "100708.1027", "135.6 mm")


def test_svg_and_png(export):
    assert NAME in [element.text for element in ElementTree.parse(export(".svg")).iter()]
    assert export(".png").read_bytes().startswith(b"\x89PNG")


def test_dxf_is_in_true_coordinates(export):
    drawing = ezdxf.readfile(export(".dxf"))
    space = drawing.modelspace()
    assert not drawing.audit().has_errors
    assert {(entity.dxftype(), entity.dxf.layer) for entity in space} == {
        ("POINT", "POINTS"),
        ("INSERT", "POINTS"),
        ("TEXT", "LABELS"),
        ("TEXT", "ELLIPSES"),
        ("LINE", "LINES"),
        ("ELLIPSE", "ELLIPSES"),
        ("TEXT", "NOTES"),
    }
    assert tuple(space.query("POINT")[-1].dxf.location) == approx((461462.967527, 100708.102668, 0), abs=1e-6)
    assert NAME in [text.dxf.text for text in space.query("TEXT")]
    enlarged = float(space.query('TEXT[layer=="ELLIPSES"]')[0].dxf.text.split()[-2])
    ellipse = space.query("ELLIPSE")[-1].dxf
    assert (ellipse.major_axis.magnitude / enlarged / 2.44775, ellipse.ratio) == approx(
        (0.13712, 0.072387 / 0.13712), rel=1e-4
    )
    assert math.atan2(ellipse.major_axis.x, ellipse.major_axis.y) == approx(1.748857)


@pytest.mark.parametrize("suffix", [suffix for suffix in WRITERS if suffix != ".geojson"])
def test_a_project_with_every_example_exports(suffix, export):
    """The examples lie in a plane, which GeoJSON refuses."""
    project = project_of()
    for example in examples().values():
        project = with_example(project, example.project)
    assert export(suffix, project).stat().st_size > 500


def test_a_long_table_is_cut_with_a_pointer_to_xlsx(monkeypatch):
    monkeypatch.setattr("surveycalc.formats.write.printed_report.MOST_PRINTED", 2)
    body = printed_report_of(Computation(TRAVERSE), Request("")).body
    legs = [block for block in body if isinstance(block, Listing)][-1]
    assert (len(legs.table), legs.note.text) == (2, "Rows not printed: 1. Export to XLSX for the whole table.")


def test_an_export_never_overwrites_its_input_or_guesses_a_format(export, capsys):
    path = str(export(".survey"))
    assert [main(["export", path, "-o", path]), main(["export", path, "-o", path + ".doc"])] == [1, 1]
    assert ".pdf" in capsys.readouterr().err
