import pytest
from PySide6.QtCore import QPoint, QUrl

from surveycalc.forms.model.tables import Scope
from surveycalc.forms.pages import pages
from surveycalc.forms.sliders import tables_of
from surveycalc.project.computing import Computation
from surveycalc.project.examples.catalogue import examples
from surveycalc.report.build.reports import report_of
from surveycalc.ui.app.help import About, Manual
from tests.ui.driver import Driver


def test_f1_opens_the_guide_of_each_tab(user):
    for number in range(user.window.tabs.count()):
        title = user.window.tabs.tabText(number)
        user.activate()
        user.task(title)
        user.keys("F1")
        browser = user.window.findChild(Manual).browser
        assert browser.textCursor().block().text() == title
        assert browser.viewport().rect().contains(browser.cursorRect().center() + QPoint(4, 0))
    assert len(user.window.findChildren(Manual)) == 1


def test_the_manual_is_slovene_where_it_is_translated(qtbot, tmp_path, monkeypatch):
    user = Driver(qtbot, tmp_path, monkeypatch, language="sl")
    user.task("Poligon")
    user.keys("F1")
    manual = user.window.findChild(Manual)
    assert manual.browser.textCursor().block().text() == "Poligon"
    assert "jezikovni model" in manual.browser.toPlainText()
    manual.browser.anchorClicked.emit(QUrl("../office.md"))
    assert manual.browser.toPlainText().startswith("The field office")
    user.close()


def test_about_lists_the_licences(user, qtbot):
    user.menu("about")
    about = user.window.findChild(About)
    listed = {library.name.lower(): library.licence for library in about.libraries}
    assert "LGPL" in listed["pyside6_essentials"]
    assert all(listed[name] for name in ("numpy", "scipy", "ezdxf", "pyproj", "typst", "mpmath"))
    assert "pytest" not in listed
    qt = about.text.toPlainText()
    assert all(
        words in qt for words in ("GNU LESSER GENERAL PUBLIC", "GNU GENERAL PUBLIC", "download.qt.io", "replace")
    )
    qtbot.keyClicks(about.list, "numpy")
    assert "NumPy Developers" in about.text.toPlainText()
    about.close()


@pytest.mark.parametrize("key", examples())
def test_every_column_and_choice_has_a_tooltip(key):
    computation = Computation(examples()[key].project)
    found = pages(Scope(computation, 0, computation.outcome(0)))
    tables = report_of(computation.outcome(0), computation.display).tables
    assert [heading.text for table in tables_of(found) for heading in table.headings() if not heading.tip] == []
    assert [c.label for page in found for item in page.items if type(item) is tuple for c in item if not c.tip] == []
    assert [column.title for table in tables for column in table.columns if not column.explanation] == []
