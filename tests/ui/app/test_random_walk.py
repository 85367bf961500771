"""5,000 random actions across all tabs, against a plain list of the states that undo must go through."""

import os
import random
from collections import Counter

from PySide6.QtWidgets import QApplication, QComboBox, QPushButton

from surveycalc.project import storage
from surveycalc.project.examples.catalogue import examples
from surveycalc.tasks import TABS
from surveycalc.ui.input.formula_editor import FormulaEditor
from surveycalc.ui.tabs.task_tab import TaskWorkspace

TYPED = [
    "", "0", "1", "-1", "12,5", "75", "100.001", "461300", "1e9", "1e-9", "1e308", "90°", "180°", "359°59'59.99\"",
    "30 57 15", "2'", "50 gon", "5 cm", "2 mm + 2 ppm", "30 m → 29.97 m", "A", "B", "T", "T1", "T3", "007", "Črna",
    "=1+1<b>", "nan", "30°61'", "y(T1)", "fixed", "direction", "dh", "no", "3794", "d1", "beta1", "0.5",
]  # fmt: skip
FORMULAS = [
    "y = a/b",
    "yQ = yA + d*sin(a)\nxQ = xA + d*cos(a)",
    "a + b = c",
    "y = (",
    "y = sqrt(-1)",
    "",
    "a = p\nb = p",
]


class Walk:
    def __init__(self, user, seed):
        self.user, self.window, self.session = user, user.window, user.window.session
        self.random = random.Random(seed)
        self.states, self.at = [self.session.project], 0
        self.edited = Counter()

    def edit(self):
        space, pick = self.window.workspace, self.random.choice
        if not space:
            return self.add()
        space.form.setCurrentIndex(self.random.randrange(space.form.count()) * (self.random.random() < 0.3))
        page, chance = space.form.currentWidget(), self.random.random()
        parts = list(page.parts.values())
        boxes = [box for part in parts for box in part.findChildren(QComboBox)]
        editors = [part for part in parts if isinstance(part, FormulaEditor)]
        if chance < 0.1 and boxes:
            box = pick(boxes)
            box.activated.emit(self.random.randrange(box.count()))
        elif chance < 0.25 and editors:
            pick(editors).text.setPlainText(pick(FORMULAS))
        elif chance > 0.97 and (push := page.findChild(QPushButton, "to-network")):
            push.click()
        elif (grids := space.form.grids()) and (model := (grid := pick(grids)).model()).rowCount():
            row, column = self.random.randrange(model.rowCount()), self.random.randrange(model.columnCount())
            grid.setCurrentIndex(model.index(row, column))
            if chance > 0.93:
                pick([grid.insert_row, grid.delete_rows, grid.fill_down, grid.clear])()
            else:
                model.write([(row, column, pick(TYPED))])
        self.edited[self.window.tabs.currentIndex()] += 1
        return None

    def add(self):
        if len(self.session.project.calculations) > 11:
            return self.remove()
        task = self.random.choice(list(TABS.values())[self.window.tabs.currentIndex() % len(TABS)])
        if self.random.random() < 0.15:
            return self.session.add_blank(task)
        return self.window.files.open_example(
            self.random.choice([k for k, e in examples().items() if type(e.form) is task])
        )

    def remove(self):
        self.session.show_calculation.emit(self.random.randrange(len(self.session.project.calculations)))
        self.user.settle()
        self.user.find("delete").click()

    def turn(self):
        self.window.tabs.setCurrentIndex(self.random.randrange(self.window.tabs.count()))
        if isinstance(space := self.window.workspace, TaskWorkspace):
            space.tabs.setCurrentIndex(self.random.randrange(space.tabs.count()) * (self.random.random() < 0.1))

    def undo(self):
        self.session.undo()
        self.at = max(0, self.at - 1)

    def redo(self):
        self.session.redo()
        self.at = min(len(self.states) - 1, self.at + 1)

    def save(self):
        assert self.window.files.save()
        assert storage.decode(self.session.path.read_text(encoding="utf-8")) == self.states[self.at]

    def reopen(self):
        self.save()
        self.window.files.open(self.session.path)
        self.user.settle()
        self.states, self.at = [self.states[self.at]], 0

    def step(self):
        actions = [self.edit, self.add, self.turn, self.undo, self.redo, self.save, self.reopen]
        action = self.random.choices(actions, [44, 2, 8, 32, 8, 4, 2])[0]
        self.session.history.end_gesture()
        action()
        if action in (self.edit, self.add) and self.session.project != self.states[self.at]:
            self.states[self.at + 1 :] = [self.session.project]
            self.at += 1
        assert self.session.project == self.states[self.at]
        while self.session.calculator.busy:
            QApplication.processEvents()


def test_nothing_raises_and_nothing_is_lost(user):
    user.choose_file(user.folder / "walk.survey")
    user.window.files.save()
    walk = Walk(user, int(os.environ.get("WALK_SEED", "1")))
    for number in range(5000):
        walk.step()
        if number % 10 == 0:
            QApplication.processEvents()
    user.settle()
    assert min(walk.edited[tab] for tab in range(user.window.tabs.count())) > 20
