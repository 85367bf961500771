"""The plot grows with the steps, and a presentation ends on the results."""

import random

import pytest

from surveycalc.report.model.figure import Mark
from surveycalc.ui.tabs.table_slide import column_groups


def present(user, key):
    user.menu(key)
    user.keys("F5")
    presentation = user.window.presenter.presentation
    view = presentation.view
    user.qtbot.waitUntil(lambda: presentation.typeset and len(view.fresh) == len(view.steps), timeout=60000)
    return presentation


def figures(presentation):
    """What the plot holds after no step, after one step, and so on."""
    seen = []
    for count in range(len(presentation.view.steps) + 1):
        presentation.go_to(count)
        seen.append(presentation.canvas.figure)
    return seen


@pytest.mark.parametrize("key", ["open-traverse", "point-adjustment"])
def test_points_come_before_their_ellipses_and_neither_before_it_is_computed(key, user):
    seen = figures(present(user, key))
    placed = [Mark.LOOSE not in figure.marks for figure in seen]
    precise = [len(figure.ellipses) > 0 for figure in seen]
    assert 2 < placed.index(True) < precise.index(True)
    assert (placed, precise) == (sorted(placed), sorted(precise))


def test_a_sought_value_is_a_question_until_its_step(user):
    labels = [set(figure.line_labels.values()) for figure in figures(present(user, "obstructed-distance"))]
    assert labels[:4] == [{"a = 40 m", "b = 60 m", "D = ?"}] * 4
    assert "D = 42.4957 m" in labels[4]


def test_true_errors_are_drawn_from_the_step_that_carries_them_over(user):
    assert [bool(figure.arrows) for figure in figures(present(user, "traverse-leg"))] == [False] * 6 + [True] * 2


def test_a_networks_observations_are_named_on_the_plot(user):
    assert set(present(user, "point-adjustment").canvas.figure.line_labels.values()) == {"d", "Δy, Δx"}


def test_what_if_shows_the_ellipses_at_any_step(user):
    presentation = present(user, "open-traverse")
    user.keys("F7")
    assert len(presentation.canvas.figure.ellipses) == 3


def test_the_last_key_press_shows_the_results_and_one_back_the_last_step(user):
    presentation = present(user, "open-traverse")
    count = len(presentation.view.steps)
    presentation.go_to(count)
    for _press in range(20):
        user.keys("Space")
    assert (presentation.counter.text(), presentation.closing.isVisible()) == ("Results", True)
    assert "461 462.968" in presentation.closing.toPlainText()
    assert presentation.closing.horizontalScrollBar().maximum() == 0
    while presentation.at_results:
        user.keys("Left")
    assert (presentation.counter.text(), presentation.view.isVisible()) == (f"{count} / {count}", True)


def test_a_calculation_with_no_steps_presents_its_results(user):
    presentation = present(user, "field-book")
    while not presentation.at_results:
        user.keys("Space")
    assert "Means" in presentation.closing.toPlainText()


def test_column_groups_fit_and_hold_each_column_once():
    draw = random.Random(3)
    for _case in range(200):
        widths, names = [draw.randint(10, 90) for _column in range(draw.randint(3, 14))], draw.randint(1, 2)
        groups = column_groups(widths, names, 300)
        assert all(group[:names] == list(range(names)) for group in groups)
        assert [column for group in groups for column in group[names:]] == list(range(names, len(widths)))
        assert max(sum(widths[column] for column in group) for group in groups) <= 300


@pytest.mark.parametrize(
    ("key", "given", "sought"),
    [
        ("open-traverse", ["461 300.000", "230°00′00.0″", "75.000"], "461 444"),
        ("point-adjustment", ["100.000", "58.300", "30°57′00.0″"], "39.99"),
        ("linked-traverse", ["2200.000", "1340.000", "216°52′15.0″"], "1120.0"),
    ],
)
def test_it_opens_with_the_given_data(key, given, sought, user):
    presentation = present(user, key)
    text = presentation.opening.toPlainText()
    assert (presentation.counter.text(), presentation.opening.isVisible()) == ("Given", True)
    assert [value for value in given if value not in text] == []
    assert sought not in text
    while not presentation.view.revealed:
        user.keys("Space")
    assert not presentation.opening.isVisible()
    user.keys("Home")
    assert presentation.opening.isVisible()


def test_the_counter_has_the_steps_own_numbers_in_each_method_and_iteration(user):
    presentation, counted = present(user, "linked-traverse"), []
    for count, step in enumerate(presentation.view.steps, 1):
        presentation.go_to(count)
        counted.append(presentation.counter.text())
        assert f" {step.number} / " in counted[-1]
    assert counted[4:6] == ["Misclosures and the compass rule · 5 / 5", "Parametric adjustment · 1 / 16"]
    assert counted[14:16] == ["Iteration 1 · 10 / 16", "Iteration 2 · 4 / 16"]
