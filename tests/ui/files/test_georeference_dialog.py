import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from surveycalc.project.document import Project
from surveycalc.project.georeference import Georeference
from surveycalc.tasks.base.form import Point
from surveycalc.ui.base.system_picker import SystemPicker
from surveycalc.ui.files.georeference_dialog import GeoreferenceDialog
from tests.support import FIXTURES

POINTS = (Point("A", "461300", "100600", "300"), Point("B", "461400", "100600", "300"))


def shown(user):
    dialog = user.find("", GeoreferenceDialog)
    user.activate(dialog)
    return dialog


@pytest.fixture
def dialog(user):
    user.window.session.open(Project(points=POINTS), "job")
    user.click("georeference")
    return shown(user)


def test_a_system_and_a_geoid_are_typed_and_undone_in_one_step(user, dialog):
    assert (dialog.plane.isChecked(), dialog.no_geoid.isChecked(), dialog.picker.chosen) == (True, True, None)
    user.type("D96/TM")
    model = dialog.picker.model
    assert [model.index(0, j).data() for j in (1, 3, 4, 5)] == ["EPSG:3794", "m", "Slovenia", "46.04° N  14.50° E"]
    dialog.geoid_height.setFocus()
    user.type("46,5\n")
    assert user.window.session.project.georeference == Georeference("EPSG:3794", "46,5")
    assert "(EPSG:3794), with a geoid" in user.find("georeference").text()
    user.menu("undo")
    assert user.window.session.project == Project(points=POINTS)
    assert user.find("georeference").text().startswith("Plane")


def test_enter_takes_what_was_typed_last_even_before_the_list_shows_it(user, dialog):
    user.type("3912")
    dialog.picker.search.selectAll()
    user.type("3794\n")
    assert user.window.session.project.georeference.system == "EPSG:3794"


def test_words_that_match_nothing_do_not_keep_an_earlier_match(user, dialog):
    user.type("3794")
    user.type("1\n")
    assert dialog.fault.text() == "Choose a system from the list."
    assert user.window.session.project.georeference == Georeference()
    dialog.reject()


def test_a_geoid_file_shows_its_height_and_is_refused_where_it_misses_the_job(user, dialog):
    user.type("32633")
    user.choose_file(FIXTURES / "geoids" / "tiles.tif")
    user.click("choose-geoid")
    user.qtbot.waitUntil(lambda: "tiles.tif: The geoid covers latitudes" in dialog.fault.text())
    dialog.picker.search.selectAll()
    dialog.picker.setFocus()
    user.type("3794")
    # The file's formula gives 45.809 m at 46.045° N, 14.500° E.
    user.qtbot.waitUntil(lambda: dialog.about_piece.text().startswith("tiles.tif, 45.8"))
    user.type("\n")
    assert user.window.session.project.georeference.geoid.name == "tiles.tif"


def test_a_problem_of_the_system_opens_the_dialog_where_it_can_be_taken_away(user):
    points = (Point("A", latitude="46°", longitude="14°"),)
    user.window.session.open(Project(points=points, georeference=Georeference("nonsense")), "")
    user.settle()
    assert "not a known coordinate system" in user.banner
    QTest.mouseClick(user.window.workspace.banner, Qt.MouseButton.LeftButton)
    shown(user)
    user.click("plane")
    user.type("\n")
    assert user.window.session.project.georeference == Georeference()


@pytest.mark.parametrize("system", ["EPSG:3794", "EPSG:32733", "+proj=tmerc +lon_0=15 +x_0=500000 +ellps=GRS80"])
def test_enter_alone_changes_nothing(user, system):
    project = Project(points=POINTS, georeference=Georeference(system, "46.5"))
    user.window.session.open(project, "job")
    user.keys("Ctrl+G")
    dialog = shown(user)
    assert (dialog.grid.isChecked(), dialog.constant.isChecked(), dialog.fault.text()) == (True, True, "")
    user.type("\n")
    assert user.window.session.project is project


def test_the_system_button_is_in_view_with_many_files(user):
    files = {f"{n}.csv": f"name,y,x\nP{n},46130{n},100600\n".encode() for n in range(6)}
    user.window.exchange.bring_in(files, ask=True)
    user.settle()
    button = user.find("import-system")
    assert button.visibleRegion().boundingRect() == button.rect()
    button.window().reject()


def test_the_import_preview_sets_the_system(user, tmp_path):
    (tmp_path / "list.csv").write_text("name,y,x\nA,461300,100600\nB,461400,100700\n")
    user.choose_file(tmp_path / "list.csv")
    user.menu("import-files")
    user.click("import-system")
    picker = user.find("", SystemPicker)
    user.activate(picker.window())
    user.type("3794")
    user.qtbot.waitUntil(lambda: picker.chosen is not None, timeout=60000)
    user.type("\n")
    user.qtbot.waitUntil(lambda: "EPSG:3794" in user.find("import-system").text())
    user.click("confirm")
    assert user.window.session.project.georeference.system == "EPSG:3794"
