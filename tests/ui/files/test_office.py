import os
import subprocess
import sys
import time

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QCheckBox, QDialog, QLineEdit, QMessageBox

from surveycalc.project import storage
from surveycalc.ui.files.recovery import Recovery
from tests.formats import samples
from tests.support import ROOT
from tests.ui.driver import LEFT

Answer = QMessageBox.StandardButton


def drop(user, *paths):
    data, copy, plain = QMimeData(), Qt.DropAction.CopyAction, Qt.KeyboardModifier.NoModifier
    data.setUrls([QUrl.fromLocalFile(str(path)) for path in paths])
    QApplication.sendEvent(user.window, QDragEnterEvent(QPointF(9, 9), copy, data, LEFT, plain))
    QApplication.sendEvent(user.window, QDropEvent(QPointF(9, 9), copy, data, LEFT, plain))
    user.settle()


def dialog(user):
    return next(found for found in user.window.findChildren(QDialog) if found.isVisible())


def confirm(user):
    shown = dialog(user)
    user.click("confirm")
    user.qtbot.waitUntil(
        lambda: not any(found is shown and found.isVisible() for found in user.window.findChildren(QDialog))
    )
    user.activate()


def test_dropping_a_raw_file_gives_the_adjusted_free_network_and_a_pdf(user, shared):
    drop(user, shared / "field" / "network.GSI")
    assert "free network" in user.banner
    assert len(user.rows()) == 22
    user.choose_file(user.folder / "job")
    user.menu("export")
    dialog(user).findChildren(QLineEdit)[1].setText("The municipality")
    dialog(user).findChild(QCheckBox).click()
    dialog(user).accept()
    user.activate()
    assert (user.folder / "job.pdf").read_bytes().startswith(b"%PDF")
    assert user.window.session.project.job.client == "The municipality"


def test_an_import_is_one_undo_step_and_the_network_follows_its_pointings(user):
    (user.folder / "job.rw5").write_text(samples.RW5)
    drop(user, user.folder / "job.rw5")
    assert user.rows()[0][:2] == ["P", "1050.0000"]
    user.task("Field book")
    user.enter("pointings", 0, 5, "60.012")
    user.click("to-network")
    assert user.rows()[0][:2] == ["P", "1060.0000"]
    user.cell("book", 1, 5)
    assert "P is not determined" in user.banner
    user.keys("Ctrl+Z", "Ctrl+Z", "Ctrl+Z")
    user.task("Traverse")
    assert len(user.rows()) == 3


def test_the_warnings_of_an_import_go_and_come_with_it(user):
    (user.folder / "job.rw5").write_text(samples.RW5 + "SS,OPA,FPQ,ARwrong\n")
    drop(user, user.folder / "job.rw5")
    assert "job.rw5" in user.banner
    user.keys("Ctrl+Z")
    user.task("Traverse")
    assert "job.rw5" not in user.banner
    user.keys("Ctrl+Shift+Z")
    user.task("Network")
    assert "job.rw5" in user.banner


def test_the_preview_assigns_columns_and_settles_clashes(user):
    user.enter("legs", 0, 3, "80")
    QApplication.clipboard().setText("A\t100601\t461301\nN\t100700\t461500\n")
    user.menu("import-clipboard")
    assert user.rows("preview")[1] == ["N", "100700", "461500"]
    for name, choice in (("Column 2", "x (N)"), ("Column 3", "y (E)"), ("clashes", "Rename")):
        user.choose(name, choice)
    confirm(user)
    assert [row[:2] for row in user.rows("points")[2:4]] == [["A_2", "461 301.000"], ["N", "461 500.000"]]


def test_the_dialog_asks_for_a_unit_that_the_file_lacks_and_joins_two_names(user):
    (user.folder / "book.csv").write_text("Station;Target;Hz;HD\nA;B;0;100\nA;P1;90;50\n")
    drop(user, user.folder / "book.csv")
    user.click("angle-unit=gon")
    user.find("same").setText("P1=B")
    confirm(user)
    user.task("Field book")
    assert user.rows("pointings")[1][:4] == ["A", "B", "☑", "90.00000"]


def test_a_closed_traverse_from_the_field_book(user):
    corners = ["A", "B", "C", "D"]
    lines = [
        f"{corners[i]};{corners[i + step - 4]};{turn};100" for i in range(4) for step, turn in ((3, 0), (1, 300.001))
    ]
    (user.folder / "book.csv").write_text("\n".join(["Station;Target;Hz [gon];HD", *lines]))
    (user.folder / "control.csv").write_text("name,y,x\nA,0,0\nD,100,0\n")
    for name in ("book.csv", "control.csv"):
        drop(user, user.folder / name)
    user.task("Field book")
    user.click("to-traverse")
    assert dialog(user).findChild(QLineEdit).text() == "D, A, B, C, D, A"
    dialog(user).accept()
    user.activate()
    user.tab("Misclosures")
    assert user.rows()[1][:2] == ["Angular misclosure", "4.00 mgon"]
    assert user.rows("legs")[0][:4:3] + user.rows("legs")[0][-1:] == ["B", "100.000", "book, field book"]

    def length():
        user.task("Traverse")
        user.tab("Misclosures")
        return user.rows()[0][1]

    def add_prism(millimetres):
        user.task("Field book")
        user.tab("Corrections")
        user.enter("corrections", 0, 3, millimetres)
        user.cell("corrections", 0, 3)
        user.cell("corrections", 3, 3, Qt.KeyboardModifier.ShiftModifier)
        user.keys("Ctrl+D")

    add_prism("30")
    assert length() == "400.120 m"
    user.click("detach")
    add_prism("10")
    assert length() == "400.120 m"


def test_a_transformation_typed_in(user):
    user.task("Transformation")
    user.click("start-blank")
    user.paste("points", 0, 0, "A\t0\t0\nB\t100\t-50\nN\t100\t0\n")
    assert user.rows()[0] == ["N", "461 400.000", "100 600.000"]


CRASH = """
import sys, pathlib
from PySide6.QtWidgets import QApplication
from surveycalc.ui.app.application import start
from surveycalc.project.edits import put
application = QApplication([])
window = start(None, "en", pathlib.Path(sys.argv[1]))
window.session.edit(put(window.session.project, ("calculations", 0, "legs", 0, "distance", "value"), "12 and a bit"))
application.exec()
"""


def test_work_survives_a_killed_process_and_is_not_taken_from_a_living_one(user):
    folder = user.folder / "settings"
    process = subprocess.Popen([sys.executable, "-c", CRASH, folder], cwd=ROOT)
    try:
        deadline = time.monotonic() + 60
        while not list(folder.glob("recovery/*.survey")) and time.monotonic() < deadline:
            time.sleep(0.1)
        assert not list(user.window.recovery.orphans())
    finally:
        process.kill()
        process.wait()
    asked = user.will_answer(Answer.Open)
    user.window.orphans.offer()
    user.activate()
    assert "“Open traverse” had unsaved work" in asked[0]
    assert (user.rows("legs")[0][3], user.window.session.modified) == ("12 and a bit", True)
    assert [path.name[:32] for path in folder.glob("recovery/*.survey")] == [user.window.recovery.identity]


def test_two_windows_never_share_a_recovery_file(user):
    other = Recovery(user.window.session, user.window.recovery.folder)
    user.enter("legs", 0, 3, "80")
    user.qtbot.waitUntil(lambda: len(list(other.folder.glob("*.survey"))) == 2, timeout=10000)
    other.close()
    assert len(list(other.folder.glob("*.survey"))) == 1


def test_an_unexpected_error_saves_a_copy_and_says_so(user):
    user.enter("legs", 0, 3, "80")
    user.window.report_fault(ZeroDivisionError("a fault"))
    (copy,) = user.window.recovery.folder.glob("*rescued.survey")
    assert str(copy) in user.dismiss()
    assert storage.decode(copy.read_text(encoding="utf-8")) == user.window.session.project


def test_a_failing_autosave_is_told(user, monkeypatch):
    monkeypatch.setattr(os, "fsync", lambda _descriptor: os.stat(user.folder / "no such place"))
    user.enter("legs", 0, 3, "80")
    user.qtbot.waitUntil(lambda: "Autosave failed" in user.window.statusBar().currentMessage(), timeout=10000)


@pytest.mark.parametrize("content", ['{"format": 2, "project": {}}', '{"format": 1, "proj'])
def test_a_newer_or_damaged_project_is_not_overwritten(user, content):
    (user.folder / "job.survey").write_text(content)
    user.open(user.folder / "job.survey")
    assert "job.survey: This project" in user.dismiss()
    user.choose_file(user.folder / "other.survey")
    user.menu("save")
    assert (user.folder / "job.survey").read_text() == content


def test_a_table_that_is_refused_can_be_rescued_in_the_preview(user):
    (user.folder / "list.csv").write_text("Point,East (feets),North (feets)\nA,1000,2000\nB,1100,2000\n")
    drop(user, user.folder / "list.csv")
    assert not user.find("confirm").isEnabled()
    user.click("length-unit=ft")
    confirm(user)
    assert user.rows("points")[0][:3] == ["A", "1000.000", "2000.000"]


def test_one_click_changes_a_guess_for_its_own_file(user):
    for name, point in (("gis.csv", "A"), ("cadastre.csv", "B")):
        (user.folder / name).write_text(f"Name,X,Y\n{point},100,200\n")
    drop(user, user.folder / "gis.csv", user.folder / "cadastre.csv")
    user.click("x-axis=east")
    confirm(user)
    assert [row[:3] for row in user.rows("points")[:2]] == [["A", "100.000", "200.000"], ["B", "200.000", "100.000"]]
