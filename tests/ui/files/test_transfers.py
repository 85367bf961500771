"""The first export or import is held back until the test has done something else."""

import threading

import pytest
from PySide6.QtWidgets import QApplication

from surveycalc.formats.read import preview
from surveycalc.formats.write import writers
from surveycalc.project.edits import put
from tests.ui.files.test_office import dialog


@pytest.fixture
def gate(user, monkeypatch):
    gate = threading.Event()

    def held(function):
        def wait_and_call(*arguments, **options):
            gate.wait(60)
            return function(*arguments, **options)

        return wait_and_call

    monkeypatch.setitem(writers.WRITERS, ".pdf", writers.Writer("PDF", held(writers.WRITERS[".csv"].write)))
    monkeypatch.setattr(preview, "preview_of", held(preview.preview_of))
    yield gate
    gate.set()
    user.settle()


def begin_export(user, name):
    user.choose_file(user.folder / name)
    user.window.export()
    dialog(user).accept()


def begin_import(user, point):
    (user.folder / f"{point}.csv").write_text(f"name,y,x\n{point},1,2\n")
    user.window.exchange.dropped([user.folder / f"{point}.csv"])


def finish(user, gate):
    gate.set()
    user.settle()


def written(user):
    return sorted(path.name for path in user.folder.glob("*.pdf"))


@pytest.mark.parametrize("command", ["import", "open", "search", "new"])
def test_nothing_else_stops_an_export(user, gate, command):
    (user.folder / "list.csv").write_text("name,y,x\nK,1,2\n")
    begin_export(user, "first.pdf")
    begin_export(user, "second.pdf")
    assert user.window.status.currentMessage() == "second.pdf waits for first.pdf."
    {
        "import": lambda: begin_import(user, "K"),
        "open": lambda: user.window.files.open(user.folder / "list.csv"),
        "search": lambda: user.window.session.errands.start(list, len),
        "new": user.window.files.new,
    }[command]()
    finish(user, gate)
    assert written(user) == ["first.pdf", "second.pdf"]


def test_a_name_that_is_still_being_written_is_not_replaced_unasked(user, gate, answers):
    begin_export(user, "first.pdf")
    asked = answers("No")
    begin_export(user, "first.pdf")
    assert asked == ["first.pdf exists already. Replace it?"]


def test_cancel_stops_one_export_and_says_so(user, gate):
    said = []
    user.window.session.said.connect(said.append)
    begin_export(user, "first.pdf")
    begin_export(user, "second.pdf")
    user.qtbot.waitUntil(user.window.status.work.isVisible)
    user.find("cancel").click()
    assert user.window.status.stage.text() == "first.pdf: Cancelling (1 more waiting)"
    finish(user, gate)
    assert "Cancelled. Not written: first.pdf." in said
    assert written(user) == ["second.pdf"]


def test_the_language_changes_after_the_export(user, gate):
    begin_export(user, "first.pdf")
    user.window.set_language("sl")
    QApplication.processEvents()
    finish(user, gate)
    assert "A,461300.0000" in (user.folder / "first.pdf").read_text(encoding="utf-8")
    assert user.window.tabs.tabText(0) == "Poligon"


@pytest.mark.parametrize(("answer", "stays"), [("Wait, then quit", False), ("Cancel", True)])
def test_quitting_asks_and_waits_for_an_export(user, gate, answers, answer, stays):
    begin_export(user, "first.pdf")
    asked = answers(answer)
    assert not user.window.close()
    finish(user, gate)
    assert "first.pdf" in asked[0]
    assert (written(user), user.window.isVisible()) == (["first.pdf"], stays)


def test_the_window_stays_if_the_export_that_it_waited_for_fails(user, gate, answers):
    begin_export(user, "gone/first.pdf")
    answers("Wait, then quit")
    user.window.close()
    finish(user, gate)
    assert "Nothing is exported" in user.dismiss()
    assert user.window.isVisible()


def test_two_imports_and_an_edit_between_them_all_arrive(user, gate):
    session = user.window.session
    begin_import(user, "K")
    session.edit(put(session.project, ("job", "client"), "The municipality"))
    begin_import(user, "L")
    finish(user, gate)
    assert {"K", "L"} <= {point.name for point in session.project.points}
    assert session.project.job.client == "The municipality"


def test_an_import_into_a_project_that_was_closed_is_told(user, gate):
    begin_import(user, "K")
    user.window.files.new()
    finish(user, gate)
    message = user.dismiss()
    assert "not imported" in message
    assert "K.csv" in message
    assert not user.window.session.project.points


def test_a_project_is_not_opened_under_a_dialog_about_the_one_before(user, gate):
    (user.folder / "list.csv").write_text("name,y,x\nK,1,2\n")
    user.window.files.open(user.folder / "list.csv")
    user.window.export()
    finish(user, gate)
    assert user.window.session.name == "Open traverse"
    dialog(user).reject()
    user.qtbot.waitUntil(lambda: user.window.session.name == "list")
