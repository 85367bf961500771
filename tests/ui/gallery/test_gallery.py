import threading

import pytest
from PySide6.QtWidgets import QApplication, QLabel

from surveycalc.project.examples.catalogue import by_handout, examples
from surveycalc.report.build.thumbnail import thumbnail
from surveycalc.ui.gallery import pictures
from surveycalc.ui.gallery.gallery import Gallery


@pytest.fixture
def gallery(user):
    user.keys("Ctrl+Shift+E")
    dialog = user.window.findChild(Gallery)
    user.activate(dialog)
    return dialog


def test_the_courses_examples_stand_under_their_handouts():
    true_errors, variances, adjustment = by_handout().values()
    assert (len(true_errors), variances, adjustment) == (20, ["open-traverse"], ["point-adjustment"])
    assert true_errors[-1] == "exercise-9"


def test_every_example_has_one_card(gallery):
    assert sorted(card.objectName() for card in gallery.shelves.cards) == sorted([*examples(), "three-day-job"])


@pytest.mark.parametrize("key", examples())
def test_every_example_has_a_figure_or_formulas(key):
    found = thumbnail(examples()[key].project, 200, 150, 1)
    assert bool(found.shapes) != found.formulas.startswith(b"<svg")


def test_only_cards_in_view_are_worked_out_and_by_a_worker(user, monkeypatch, qtbot):
    threads = []

    def watched(*arguments):
        threads.append(threading.current_thread())
        return thumbnail(*arguments)

    monkeypatch.setattr(pictures, "thumbnail", watched)
    user.menu("gallery")
    cards = user.window.findChild(Gallery).shelves.cards
    in_view = [card for card in cards if not card.visibleRegion().isEmpty()]
    qtbot.waitUntil(lambda: all(card.has_picture for card in in_view), timeout=60000)
    assert len(threads) == len(in_view) < len(cards) / 2
    assert threading.main_thread() not in threads


def test_the_keyboard_walks_the_cards_and_opens_one(user, gallery):
    first = QApplication.focusWidget()
    user.keys("Down")
    below = QApplication.focusWidget()
    assert below.x() == first.x()
    assert below.y() > first.y()
    user.keys("End")
    assert QApplication.focusWidget().visibleRegion().boundingRect() == QApplication.focusWidget().rect()
    user.keys("Home", "Right", "Return")
    assert user.window.windowTitle() == "Intersection by angles – SurveyCalc"


@pytest.mark.parametrize("width", [420, 700, 1300])
def test_the_cards_wrap_to_the_width(user, gallery, width):
    gallery.shelves.setFixedWidth(width)
    user.settle()
    boxes = [part.geometry() for part in (*gallery.shelves.cards, *gallery.shelves.findChildren(QLabel))]
    assert max(box.right() for box in boxes) < gallery.shelves.viewport().width()
    assert not any(box.intersects(other) for i, box in enumerate(boxes) for other in boxes[:i])


def test_an_empty_tab_offers_new_then_import_then_its_examples(user):
    user.task("Levelling")
    names = [card.objectName() for card in user.window.tabs.currentWidget().invitation.cards]
    assert names == ["start-blank", "start-import", "level-book", "level-loops"]


def test_the_menu_lists_the_examples_in_the_order_of_the_tabs(user):
    user.menu("inverse")
    titles = [action.text() for action in user.window.menus.examples.actions() if action.menu()]
    assert titles[:-1] == [user.window.tabs.tabText(i) for i in range(user.window.tabs.count() - 1)]
