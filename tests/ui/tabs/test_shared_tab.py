"""Several tasks in one tab: each is found at once, and shows nothing of another."""

import pytest
from PySide6.QtWidgets import QComboBox, QSlider

from surveycalc.project.examples.catalogue import examples

TITLES = {"intersection": "Intersection", "two-lines": "Two lines", "line-and-circle": "Line and circle"}
TITLES["free-station"] = "Free station"


def shown(user):
    """All that the tab says of its calculation."""
    workspace = user.window.workspace
    results, grids = workspace.tabs.widget(0), workspace.form.grids()
    return {
        "form": [(grid.objectName(), user.headers(grid.objectName()), user.rows(grid.objectName())) for grid in grids],
        "labels": [grid.model().headerData(0, grid.verticalHeader().orientation()) for grid in grids],
        "results": (results.tables and (user.headers(), user.rows()), results.summary.text(), results.verdict.text()),
        "tables": list(results.tables),
        "plot": [name for name in user.canvas.figure.names if not name.startswith("_")],
        "view": user.canvas.view().pixels(user.canvas.figure.places).round(-1).tolist(),
        "ghost": workspace.ghost,
        "banner": user.banner,
        "description": workspace.description.text(),
        "slider": [target.cell.path for target in workspace.what_if.slider_targets],
    }


def open_all(user):
    """An example takes the place of an untouched one, so the first is touched."""
    user.enter("legs", 0, 3, "80")
    for key in TITLES:
        user.menu(key)
    return [examples()[key].form.name for key in TITLES]


def test_the_empty_tab_says_what_each_task_is_for(user):
    user.task("Intersection")
    offers = [
        user.find(name) for name in ("start-blank", "start-two-lines", "start-line-and-circle", "start-free-station")
    ]
    assert [offer.text() for offer in offers] == [f"New: {title}" for title in TITLES.values()]
    assert len({offer.description() for offer in offers}) == 4
    assert all(not offer.visibleRegion().isEmpty() for offer in offers)


def test_each_task_is_listed_under_new_and_starts_empty(user):
    user.menu("free-station")
    for key, title in TITLES.items():
        assert user.add(key).text() == title
        now = shown(user)
        assert user.window.workspace.calculation.task == key
        assert (now["results"], now["tables"], now["plot"], now["description"]) == (({}, "", ""), [], [], "")
    user.add("free-station")
    assert user.window.workspace.choice.currentText() == "Free station 2"


def test_a_task_looks_the_same_whichever_was_shown_before(user):
    names = open_all(user)
    user.menu("what-if-mode")
    workspace, seen = user.window.workspace, {}
    for place in (0, 1, 2, 3, 2, 1, 0, 3, 1, 3, 0, 2, 0):
        workspace.choice.setCurrentIndex(place)
        workspace.choice.activated.emit(place)
        user.settle()
        now = shown(user)
        assert now == seen.setdefault(names[place], now)
        assert {path[1] for path in now["slider"] if path[0] == "calculations"} == {workspace.index}
        user.click("ghost")


def test_the_slider_moves_the_calculation_that_is_shown(user):
    names = open_all(user)
    user.menu("what-if-mode")
    user.choose(user.window.workspace.choice, names[2])
    before, index = user.window.session.project.calculations, user.window.workspace.index
    user.find("what-if-slider", QSlider).setFocus()
    user.keys("Right")
    after = user.window.session.project.calculations
    assert [place for place, form in enumerate(after) if form != before[place]] == [index]
    assert "Radius" in user.find("slider-target", QComboBox).currentText()


def test_a_deleted_task_leaves_nothing_to_the_one_that_takes_its_place(user):
    names = open_all(user)
    user.menu("what-if-mode")
    workspace = user.window.workspace
    user.choose(workspace.choice, names[2])
    expected = shown(user) | {"slider": None}
    user.choose(workspace.choice, names[1])
    user.click("ghost")
    user.click("delete")
    assert shown(user) | {"slider": None} == expected


@pytest.mark.parametrize("pane", ["Contributions", "Matrices", "Working", "Monte Carlo", "Practice"])
def test_an_open_pane_follows_the_task(pane, user):
    names = open_all(user)
    user.tab(pane)
    workspace = user.window.workspace
    for name in (names[1], names[3]):
        user.choose(workspace.choice, name)
        assert workspace.tabs.currentWidget().report.title == name
    user.add("two-lines")
    assert (user.canvas.figure.names, workspace.tabs.currentWidget().report.tables) == ([], [])


def test_a_free_station_is_typed_in_and_set_out_from(user):
    """From 30, 40 the marks are 50 m away, at a right angle."""
    user.task("Intersection")
    user.click("start-free-station")
    user.paste("sights", 0, 0, "K1\t10°\t50\nK2\t100°\t50")
    assert "K1 has no coordinates yet" in user.next_step
    user.paste("points", 1, 1, "60\t80\n70\t10")
    assert [float(text) for text in user.rows()[0][1:3]] == [30, 40]
    assert user.rows("points")[0][:3] == ["S", "30.000", "40.000"]
    assert "26°52′11.6″" in user.window.workspace.tabs.widget(0).summary.text()
    user.task("Inverse")
    user.click("start-blank")
    user.cell("points", 0, 0)
    user.type("S\nK1\n")
    assert user.rows()[0][2].startswith("50.000")
