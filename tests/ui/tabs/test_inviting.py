import pytest
from PySide6.QtWidgets import QApplication

from surveycalc.project.document import Project
from surveycalc.project.edits import put
from surveycalc.tasks.base.form import Measured
from surveycalc.tasks.cogo.curve import Curve
from surveycalc.tasks.network.form import NetworkPoint, Observation
from surveycalc.tasks.network.task import Network


def tones(user):
    models = [grid.model() for grid in user.window.workspace.form.grids()]
    return {m.face(r, c).tone for m in models for r in range(m.rowCount()) for c in range(m.columnCount())}


def is_calm(user):
    tabs = user.window.workspace.tabs
    return not user.banner and tabs.tabText(tabs.count() - 1) == "Problems" and not tones(user) & {"bad", "flagged"}


def test_a_new_form_is_typed_from_its_first_cell_to_a_result_with_no_red(user):
    user.menu("new")
    user.task("Inverse")
    user.click("start-blank")
    assert (user.next_step, user.rows("points")[0][0]) == ("From: name a point.", "name")
    for text in ("A\t", "0\t", "0\n", "B\t", "30\t"):
        user.type(text)
        assert is_calm(user)
        assert user.next_step
    user.type("40\n")
    assert not user.next_step
    assert "50.000" in str(user.rows())


def test_a_wrong_value_in_a_new_form_is_red(user):
    user.task("Height")
    user.click("start-blank")
    user.enter("quantities", 0, 0, "far")
    assert user.banner.startswith("Error: Slope distance")
    assert "bad" in tones(user)


def test_a_lost_result_is_told_under_every_pane(user):
    user.menu("trig-height")
    user.cell("quantities", 0, 0)
    user.keys("Del")
    assert user.window.workspace.next_step.heading.text() == "There is no result, because a value is missing"
    user.tab("Matrices")
    assert user.banner == "No result: Slope distance (s): The value is missing."


def opened(user, form):
    user.window.session.open(Project(calculations=(form,)), "Test")
    user.settle()
    return user.window.session


def test_a_default_sigma_is_one_click_and_one_undo(user):
    points = NetworkPoint("A", "0", "0", plane="fixed"), NetworkPoint("B", "80", "0", plane="fixed"), NetworkPoint("T")
    sights = tuple(Observation("distance", station, "T", "50") for station in "AB")
    session = opened(user, Network("Net", points=points, observations=sights))
    assert user.find("remedy").text() == "Set the default σ to 2 mm + 2 ppm"
    user.click("remedy")
    assert session.computation.outcome(0).ok
    session.undo()
    assert not session.modified


def test_the_banner_and_its_remedy_work_from_the_keyboard(user):
    session = opened(user, Curve("Bend", radius=Measured("100"), chord=Measured("100")))
    user.window.workspace.banner.setFocus()
    user.keys("Tab")
    assert QApplication.focusWidget().text() == "Take the other solution"
    user.keys("Return")
    # A chord as long as the radius spans 60°, or the other 300°.
    assert session.project.calculations[0].solution == "larger"
    assert "60°00" in user.banner


@pytest.mark.parametrize("place", [0, 1], ids=["find blunders", "leave it out"])
def test_a_flagged_observation_goes_in_one_step(user, place):
    user.menu("three-day-job")
    session, space = user.window.session, user.window.workspace
    session.edit(put(session.project, ("calculations", 1, "pointings", 79, "target_height"), "1.3"))
    slipped = session.project
    user.settle()
    remedy = space.problems.problems[place].remedy
    assert remedy.label == ["Find blunders", "Leave it out"][place]
    space.problems.remedy_chosen.emit(remedy)
    user.settle()
    (key,) = session.project.calculations[0].left_out
    assert key.split("\t")[:2] + key.split("\t")[3:] == ["dh", "S2", "S3"]
    session.undo()
    assert session.project == slipped
