"""The coordinate list in the window."""

from PySide6.QtWidgets import QDialog, QLineEdit

from surveycalc.ui.base.dialogs import Answer
from surveycalc.ui.tabs import renaming
from tests.project.test_coordinates import BOOK, NETWORK, A, B, polar
from tests.support import project_of


def start(user, *forms):
    user.window.session.open(project_of(*forms, A=A, B=B), "Job")
    user.settle()
    user.tab("Points")


def test_a_point_is_renamed_in_one_undo_step(user):
    start(user, BOOK, NETWORK)
    user.cell("results", 2, 0)
    user.click("rename-point")
    dialog = next(dialog for dialog in user.window.findChildren(QDialog) if dialog.isVisible())
    user.find("new-name", QLineEdit).setText("Manhole")
    dialog.accept()
    user.settle()
    assert [row[0] for row in user.rows()] == ["A", "B", "Manhole"]
    user.menu("undo")
    assert [row[0] for row in user.rows()] == ["A", "B", "N"]


def test_a_merge_asks_first_and_says_how_far_apart_the_points_lie(user, monkeypatch):
    asked = []
    monkeypatch.setattr(renaming, "ask", lambda _parent, text, *_rest: asked.append(text) or Answer.Cancel)
    start(user)
    user.click("rename-point")
    user.find("old-name", QLineEdit).setText("A")
    user.find("new-name", QLineEdit).setText("B")
    next(dialog for dialog in user.window.findChildren(QDialog) if dialog.isVisible()).accept()
    user.settle()
    assert asked[0].endswith("The two lie 100.000 m apart.")
    assert [row[0] for row in user.rows()] == ["A", "B"]


def test_a_source_is_chosen_in_its_table(user):
    start(user, BOOK, NETWORK, polar("Tape", "A", "N", "10"))
    assert "“Net” and “Tape” differ" in user.banner
    user.tab("Sources")
    user.paste("sources", 0, 0, "N\tTape")
    assert user.rows()[2][-2:] == ["Tape; z: Net", "MH"]


def test_a_sources_warning_leads_to_its_tab(user):
    user.window.session.open(project_of(BOOK, NETWORK), "Job")
    user.settle()
    user.tab("Points")
    assert "“Net” has warnings" in user.banner
    user.window.workspace.reveal(user.window.workspace.report.problems[0])
    user.settle()
    assert user.window.tabs.tabText(user.window.tabs.currentIndex()) == "Network"
