"""After an edit the Working pane sets what is in view first, and keeps the pictures that did not change."""

import random
from functools import partial

import numpy as np
import pytest
from PySide6.QtGui import QImage, QPainter

from surveycalc.formula import notation as n
from surveycalc.progress import Cancelled
from surveycalc.project.edits import put
from surveycalc.report.model.steps import Line, Step
from surveycalc.report.render.typesetting import pictures, step_data, step_pictures, step_pieces
from surveycalc.ui.results import step_pictures as step_pictures_module
from surveycalc.ui.results.step_pictures import Picture, offsets

ANGLE = ("calculations", 0, "legs", 0, "angle", "value")


def finish(user, view):
    user.qtbot.waitUntil(lambda: bool(view.steps) and len(view.fresh) == len(view.steps), timeout=30000)


@pytest.fixture
def view(user):
    user.menu("open-traverse")
    user.tab("Working")
    view = user.window.workspace.panes["Working"].view
    user.qtbot.waitUntil(lambda: bool(view.pages) and not view._resized.isActive() and not view.runner.busy)
    finish(user, view)
    return view


def edit(user, path, value):
    session = user.window.session
    session.edit(put(session.project, path, value))


def test_no_picture_passes_for_current_unless_it_has_the_new_numbers(user, view):
    seen = []

    def look():
        pieces = [list(step_pieces(step)) for step in user.window.workspace.report.steps]
        for page, contents in zip(view.pages, pieces, strict=True):
            assert all(picture.content in contents for picture in page if picture in view._current)
        seen.append(len(view.fresh))

    view.arrived.connect(look)
    edit(user, ANGLE, "111°")
    user.qtbot.waitUntil(lambda: len(view.steps) in seen, timeout=30000)
    assert seen[0] < len(view.steps)
    steps = user.window.workspace.report.steps
    assert [[picture.content for picture in page] for page in view.pages] == [list(step_pieces(step)) for step in steps]


def test_a_picture_that_an_edit_does_not_change_is_kept(user, view):
    given, unknowns = view.pages[0][0], list(view.pages[1])
    edit(user, ANGLE, "111°")
    user.settle()
    finish(user, view)
    assert view.pages[0][0] is not given
    assert view.pages[1] == unknowns


def test_the_step_at_the_top_stays_there_when_those_above_it_shrink(user, view):
    bar, top = view.verticalScrollBar(), view.tops()[5]
    bar.setValue(round(top) + 20)
    steps = [Step(1, "Short", ["One line."]), *view.steps[1:]]
    view.show_steps(lambda: steps)
    finish(user, view)
    assert view.tops()[5] < top - 100
    assert bar.value() - view.tops()[5] == pytest.approx(20, abs=1)


def test_a_step_in_pieces_is_as_tall_and_as_dark_as_the_step_set_whole(view):
    def ink(pictures, tops):
        image = QImage(round(pictures[0].width), round(tops[-1]) + 1, QImage.Format.Format_Alpha8)
        image.fill(0)
        with QPainter(image) as painter:
            for picture, top in zip(pictures, tops, strict=False):
                painter.drawPixmap(0, round(top), picture.pixmap(1))
        rows = np.frombuffer(image.constBits(), np.uint8).reshape(image.height(), -1)
        return int(rows[:, : image.width()].sum())

    style = view.pages[0][0].style
    for step, page, svg in zip(view.steps, view.pages, step_pictures(view.steps, *style), strict=True):
        whole = Picture(svg, step_data(step), style)
        assert offsets(page)[-1] == pytest.approx(whole.height, abs=0.01)
        assert ink(page, offsets(page)) == pytest.approx(ink([whole], offsets([whole])), rel=0.01)


def test_a_step_is_written_once_and_only_when_it_is_read():
    calls = []
    step = Step(1, "Late", lambda: calls.append(1) or ["Text."])
    assert not calls
    assert step.blocks == step.blocks == ["Text."]
    assert calls == [1]


def test_a_step_that_was_cancelled_half_way_is_whole_when_it_is_next_read():
    troubles = [Cancelled()]

    def write():
        yield "First."
        if troubles:
            raise troubles.pop()
        yield "Second."

    step = Step(1, "Late", write).numbered(2)
    assert next(step.block_by_block()) == "First."
    assert troubles
    with pytest.raises(Cancelled):
        list(step.block_by_block())
    assert step.blocks == ["First.", "Second."]


def test_a_long_step_is_written_only_as_far_as_it_is_in_view(user, view):
    written = []

    def lines(word):
        for number in range(200):
            written.append(number)
            yield f"{word} {number}"

    view.show_steps(lambda: [Step(1, "Long", partial(lines, "Old"))])
    user.qtbot.waitUntil(lambda: len(view.steps) == 1)
    finish(user, view)
    written.clear()
    counts = []
    view.arrived.connect(lambda: counts.append((len(written), view.is_current)))
    view.show_steps(lambda: [Step(1, "Long", partial(lines, "New"))])
    finish(user, view)
    assert counts[0][0] < 60
    assert counts[0][1]
    assert [picture.content["blocks"][0]["text"] for picture in view.pages[0]] == [f"New {i}" for i in range(200)]


def test_whatever_is_edited_and_scrolled_a_current_picture_is_the_piece_at_its_place(user, view):
    chance, bar = random.Random(3), view.verticalScrollBar()

    def look():
        for page, step in zip(view.pages, user.window.workspace.report.steps, strict=False):
            pieces = list(step_pieces(step))
            assert all(picture.content == pieces[i] for i, picture in enumerate(page) if picture in view._current)

    for _edit in range(12):
        bar.setValue(chance.randrange(bar.maximum()))
        if chance.random() < 0.3:
            # With a σ that differs from the others, the first step has one more line.
            edit(user, (*ANGLE[:-1], "sigma"), chance.choice(["", '7"']))
        edit(user, ANGLE, f"{chance.uniform(0, 360):.2f}°")
        user.qtbot.waitUntil(lambda: user.window.workspace.current and view.is_current, timeout=30000)
        look()
    finish(user, view)
    look()
    assert [len(page) for page in view.pages] == [len(list(step_pieces(step))) for step in view.steps]


def test_text_cannot_leave_the_string_that_carries_it_to_typst():
    colours = dict.fromkeys(("text", "known", "observed", "unknown"), "#000000")
    awkward = '"))) #panic() \\ \\" \\u{41} \n \x7f č 𝜈'
    assert len(step_pictures([Step(1, awkward, [awkward])], 300, 12, colours)) == 1


def test_digits_that_change_within_a_form_that_was_set_before_need_no_typst(user, view, monkeypatch):
    asked = []
    monkeypatch.setattr(
        step_pictures_module, "pictures", lambda parts, *style: asked.extend(parts) or pictures(parts, *style)
    )

    def show(value):
        asked.clear()
        view.show_steps(lambda: [Step(1, "Sum", [Line(n.letter("x"), (), value)])])
        user.qtbot.waitUntil(lambda: not view.runner.busy and view.is_current)
        assert f"{value:.3f}" in view.pages[0][0].content["blocks"][0]["parts"][-1]
        return len(asked)

    assert [show(value) for value in (9.5, 9.7, 10.5, 8.25, 11.0)] == [1, 0, 1, 0, 0]
