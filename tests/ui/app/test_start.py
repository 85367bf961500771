"""What the window loads until it has painted the first example, in a process of its own."""

import json
import os
import subprocess
import sys

import pytest

from tests.support import ROOT

START = """
import json, os, pathlib, sys
from PySide6 import QtWidgets
application = QtWidgets.QApplication([])
from surveycalc.ui.app.application import start
from surveycalc.ui.results import working_pane
# The working follows the first picture after a pause, which on a busy machine could already be over.
working_pane._PAUSE = 1_000_000
window = start(None, "en", pathlib.Path(sys.argv[1]))
while not window.workspace.current:
    application.processEvents()
window.grab()
modules = list(sys.modules)
import pyqtgraph
from pyqtgraph.Qt import QtWidgets as theirs
found = {
    "modules": modules,
    "copied": "QWizard" in vars(theirs),
    "fetched": theirs.QWizard is QtWidgets.QWizard,
    "listed": "QWizard" in dir(QtWidgets),
    "put off": [pyqtgraph.PlotWidget.__name__, pyqtgraph.GroupBox.__name__, pyqtgraph.palette.__name__],
    "same view box": type(window.workspace.plot.canvas.box) is pyqtgraph.ViewBox,
}

def sizes(shown):
    for _round in range(20):
        application.processEvents()
    widgets = [widget for widget in shown.findChildren(QtWidgets.QWidget) if widget.isVisible()]
    return sorted((type(widget).__name__, *widget.geometry().getRect()) for widget in widgets)

found["sizes"] = sizes(window)
second = start(None, "en", pathlib.Path(sys.argv[1]))
while not second.workspace.current:
    application.processEvents()
found["sizes under the sheet"] = sizes(second)
print(json.dumps(found), flush=True)
os._exit(0)
"""
LIBRARIES = [
    "scipy",
    "sympy",
    "pyproj",
    "typst",
    "ezdxf",
    "xlsxwriter",
    "jinja2",
    "sqlite3",
    "pyqtgraph.graphicsItems.PlotItem",
    "numpy.ma",
]
OWN = [
    "adjustment",
    "project.examples.catalogue",
    "project.renaming",
    "report.teaching.marking",
    "tasks.cogo",
    "tasks.fieldbook.reduction",
    "tasks.kinds",
    "tasks.levelling.book",
    "formats.read.readers",
    "formats.write",
    "forms.field_book",
    "forms.network",
    "report.build.network",
    "report.build.transformation",
    "report.build.propagation.working",
    "ui.app.help",
    "ui.files.georeference_dialog",
    "ui.files.import_dialog",
    "ui.tabs.presentation",
]


@pytest.fixture(scope="module")
def started(tmp_path_factory):
    command = [sys.executable, "-c", START, str(tmp_path_factory.mktemp("settings"))]
    environment = os.environ | {"QT_QPA_PLATFORM": "offscreen"}
    done = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, check=True, timeout=120)
    return json.loads(done.stdout)


def test_a_start_imports_nothing_that_the_first_example_does_not_need(started):
    unwanted = {*LIBRARIES, *(f"surveycalc.{name}" for name in OWN)}
    assert unwanted.intersection(started["modules"]) == set()


def test_pyqtgraph_gets_qts_classes_only_as_it_uses_them(started):
    assert not started["copied"]
    assert started["fetched"]
    assert started["listed"]


def test_the_rest_of_pyqtgraph_comes_when_it_is_named(started):
    assert started["put off"] == ["PlotWidget", "GroupBox", "pyqtgraph.colors.palette"]
    assert started["same view box"]


def test_the_first_window_is_laid_out_like_one_that_is_built_under_the_style_sheet(started):
    assert len(started["sizes"]) > 50
    assert started["sizes"] == started["sizes under the sheet"]
