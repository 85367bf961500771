import subprocess

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QTreeWidget


def written(user):
    QApplication.activeModalWidget().accept()
    user.settle()
    paths = [user.folder / "sheets.pdf", user.folder / "sheets-answers.pdf"]
    return [subprocess.check_output(["pdftotext", path, "-"], text=True) for path in paths]


def test_steps_are_ticked_by_their_titles(user):
    user.choose_file(user.folder / "sheets")
    user.menu("worksheets")
    steps = user.find("steps", QTreeWidget)
    branch = steps.topLevelItem(0)
    first, second = (branch.child(row).text(0).split("  ")[1] for row in (0, 1))
    steps.setCurrentItem(branch)
    for key in (Qt.Key.Key_Space, Qt.Key.Key_Down, Qt.Key.Key_Space):
        QTest.keyClick(steps, key)
    for text in written(user):
        assert first in text
        assert second not in text


def test_the_exam_form_is_one_page(user):
    user.choose_file(user.folder / "sheets")
    user.menu("worksheets")
    user.click("compact")
    assert [text.count("\f") for text in written(user)] == [1, 1]
