"""Check an installation: open the window offscreen, compute every example, and write each export."""

import math
import re
import struct
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from PySide6.QtCore import qInstallMessageHandler
from PySide6.QtGui import QIcon, QImage
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QApplication

from surveycalc import i18n, resources
from surveycalc.formats.read.geoids.cutting import with_geoid
from surveycalc.formats.read.loading import load
from surveycalc.formats.write.printed_report import Request
from surveycalc.formats.write.worksheets import key_path, write_worksheets
from surveycalc.formats.write.writers import WRITERS, export
from surveycalc.geodesy.catalogue import JobMiddle, find
from surveycalc.i18n import _
from surveycalc.licences import libraries
from surveycalc.manual import PAGES
from surveycalc.project import storage
from surveycalc.project.computing import Computation
from surveycalc.project.document import Project
from surveycalc.project.edits import put
from surveycalc.project.examples.catalogue import examples
from surveycalc.project.georeference import Georeference
from surveycalc.report.render.typesetting import step_pictures
from surveycalc.tasks.base.form import Point
from surveycalc.tasks.fieldbook.reduction import Reduction
from surveycalc.ui.app.application import start
from surveycalc.ui.app.help import Manual
from surveycalc.ui.app.window import MainWindow
from surveycalc.ui.base import theme

_KNOWN = {"open-traverse": ("T3", 461462.968, 100708.103), "point-adjustment": ("T", 39.99755, 59.99592)}
"""The course's answers."""
_MARKS = {
    ".pdf": b"%PDF", ".dxf": b"ELLIPSE", ".xlsx": b"PK", ".csv": b"997", ".html": b"<svg", ".tex": b"\\end{document}",
    ".svg": b"<path", ".png": b"PNG", ".gkf": b"<gama-local", ".survey": b"calculations",
}  # fmt: skip


def self_test(language: str) -> int:
    application = QApplication.instance() or QApplication([])
    previous = qInstallMessageHandler(_pass_on)
    passed = [_passes(_("Files"), _files), _passes(_("Style sheet"), _style_sheet), _passes(_("Icons"), _icons)]
    # The window cannot be built or painted without these.
    if all(passed):
        with tempfile.TemporaryDirectory() as name:
            window = start(None, language, Path(name))
            passed += [_passes(title, check) for title, check in _checks(window, Path(name))]
            window.session.saved = window.session.project
            window.close()
            application.processEvents()
    qInstallMessageHandler(previous)
    print(_("Checks passed: {passed} of {count}.").format(passed=sum(passed), count=len(passed)))
    return 0 if all(passed) else 1


def _passes(title: str, check: Callable[[], bool]) -> bool:
    try:
        fault = "" if check() else _("wrong result")
    except Exception as error:  # A broken installation can raise anything, and each case is a finding.
        fault = f"{type(error).__name__}: {error}"
    verdict = _("FAILED") if fault else _("ok")
    print(f"{verdict:<8}{title} {fault}".rstrip(), flush=True)
    return not fault


def _pass_on(_kind: object, _context: object, message: str) -> None:
    """Offscreen, Qt remarks on each thing that only a real screen can do."""
    if "This plugin does not support" not in message:
        print(message, file=sys.stderr)


def _checks(window: MainWindow, folder: Path) -> Iterator[tuple[str, Callable[[], bool]]]:
    for key in examples():
        yield key, partial(_example, window, key)
    network = Computation(examples()["point-adjustment"].project)
    on_earth = Computation(Project(points=(Point("A", "461000", "101000"),), georeference=Georeference("EPSG:3794")))
    for suffix in WRITERS:
        yield suffix, partial(_export, on_earth if suffix == ".geojson" else network, folder / f"check{suffix}")
    yield _("Histogram"), _chart
    yield _("Worksheets"), partial(_worksheets, network, folder / "sheets.pdf")
    yield _("Import"), partial(_import, folder)
    yield "EPSG", _projection
    yield _("Coordinate system"), _catalogue
    yield _("Geoid"), partial(_geoid, folder)
    yield "Slovenščina", _slovene
    yield _("SurveyCalc manual"), partial(_manual, window)
    yield _("Licence"), _licences


def _files() -> bool:
    names = [] if resources.IN_CHECKOUT else resources.PACKING_LIST.read_text(encoding="utf-8").splitlines()
    if missing := [name for name in names if not (resources.FOLDER / name).is_file()]:
        raise FileNotFoundError(", ".join(missing))
    return True


def _chart() -> bool:
    """It needs the parts of pyqtgraph that the start puts off."""
    from surveycalc.ui.plot.charts import Chart

    return not Chart().grab().isNull()


def _style_sheet() -> bool:
    """Its pictures need Qt's plugin for SVG images, which the icons do without."""
    theme.apply("light", 1)
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    pictures = re.findall(r'url\("(.+?)"\)', application.styleSheet())
    return bool(pictures) and not any(QImage(picture).isNull() for picture in pictures)


def _icons() -> bool:
    drawings = sorted(resources.ICONS.glob("*.svg"))
    if unreadable := [path.name for path in drawings if not QSvgRenderer(path.read_bytes()).isValid()]:
        raise ValueError(", ".join(unreadable))
    return not QIcon(str(resources.ICON)).pixmap(32).isNull()


def _licences() -> bool:
    texts = {library.name: library.text for library in libraries()}
    return bool(texts.get("numpy")) and "GNU LESSER GENERAL PUBLIC LICENSE" in texts.get("PySide6_Essentials", "")


def _example(window: MainWindow, key: str) -> bool:
    window.session.open(examples()[key].project, key)
    space, end = window.workspace, time.monotonic() + 120
    while space and not space.current and window.session.calculator.busy and time.monotonic() < end:
        QApplication.processEvents()
        time.sleep(0.002)
    if not space or not space.current or not space.outcome or not space.outcome.ok or window.grab().isNull():
        return False
    steps = space.report.steps
    if len(step_pictures(steps, 600, 12, theme.inks())) != len(steps):
        return False
    if key in _KNOWN:
        name, *place = _KNOWN[key]
        return math.dist(space.outcome.result.points()[name].place[:2], place) < 1e-3
    return bool(space.report.tables)


def _export(computation: Computation, path: Path) -> bool:
    export(computation, path, Request("SurveyCalc", working=True))
    content = path.read_bytes()
    return bool(content) and _MARKS.get(path.suffix, b"") in content


def _worksheets(computation: Computation, path: Path) -> bool:
    write_worksheets(computation, [0], path, 2, 1)
    return all(written.read_bytes().startswith(b"%PDF") for written in (path, key_path(path)))


def _import(folder: Path) -> bool:
    """Read back what was exported, and a list in Windows-1250."""
    (folder / "list.txt").write_bytes("Točka;y;x\nČrna;1,5;2,5\n".encode("cp1250"))
    lists = [load(folder / name).project.points for name in ("check.xlsx", "check.csv", "list.txt")]
    network = Computation(load(folder / "check.gkf").project).outcome(0)
    return all(lists) and lists[-1][0].name == "Črna" and network.ok


def _projection() -> bool:
    """On its central meridian, Slovenia's grid has a scale of 0.9999."""
    project = put(examples()["field-book"].project, ("calculations", 0, "epsg"), "3794")
    project = put(project, ("calculations", 0, "height"), "0")
    for row in range(len(project.points)):
        project = put(put(project, ("points", row, "y"), "500000"), ("points", row, "x"), "100000")
    reduction = Computation(project).outcome(0).result
    return isinstance(reduction, Reduction) and abs(reduction.scale - 0.9999) < 1e-7


def _catalogue() -> bool:
    found = find("D96/TM", ["projected"], JobMiddle((500_000, 100_000)))[0]
    return found.entry.code == "EPSG:3794" and found.fits


def _geoid(folder: Path) -> bool:
    """A point on the central meridian of Slovenia's grid, in the middle of a cell whose corners average 46.5 m."""
    (folder / "geoid.gtx").write_bytes(struct.pack(">4d2i4f", 45.5, 14.5, 1, 1, 2, 2, 45, 46, 47, 48))
    point = Point("A", latitude="46°", longitude="15°", ellipsoidal_height="350")
    project = with_geoid(Project(points=(point,), georeference=Georeference("EPSG:3794")), str(folder / "geoid.gtx"))
    known = Computation(storage.decode(storage.encode(project).decode())).register.survey()[0]["A"]
    return math.dist((known["y"].value, known["z"].value), (500_000, 303.5)) < 1e-4


def _slovene() -> bool:
    before = i18n.language()
    i18n.set_language("sl")
    try:
        return _("Traverse") == "Poligon"
    finally:
        i18n.set_language(before)


def _manual(window: MainWindow) -> bool:
    manual = Manual(window)
    manual.turn_to("Traverse")
    whole = manual.contents.count() == len(PAGES) and "backsight" in manual.browser.toPlainText()
    manual.close()
    return whole and not QImage(str(resources.MANUAL / "images" / "presenting.png")).isNull()
