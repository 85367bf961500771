"""What a person does between commands: typing, pasting, dragging, and naming files."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QPoint
from PySide6.QtWidgets import (
    QAbstractItemView,
    QApplication,
    QFileDialog,
    QGraphicsView,
    QHeaderView,
    QLineEdit,
    QPlainTextEdit,
    QSplitterHandle,
)

from surveycalc.ui.app.finder import Finder
from surveycalc.ui.grid.input_grid import InputGrid
from tests.ui.app.test_random_walk import FORMULAS, TYPED
from tests.ui.walk.commands import Command, english, item_place, reveal, somewhere
from tests.ui.walk.hands import WHEEL_DOWN, WHEEL_UP

BLOCKS = [
    "P1\t100\t200\t5\nP2\t150\t260\t6\n",
    "name,east,north\nK1,461300.5,100200\nK2,461350,100260\n",
    "1\n2\n3",
    "\t",
]
_PLAIN_KEYS = ["Tab", "Return", "Esc", "Space", "Home", "End", "Up", "Down", "Left", "Right", "PgDown", "F2", "+", "-"]
_named_files = {}
"""A step that is taken again names the same file, though the folder has grown."""


def _cell(view, chance):
    model = view.model()
    if not model or not model.rowCount(view.rootIndex()):
        return somewhere(view, chance)
    row = int(chance.random() * model.rowCount(view.rootIndex()))
    column = int(chance.random() * model.columnCount()) if isinstance(view, InputGrid) else 0
    return item_place(view, model.index(row, column))


def _type_in_cell(grid, hands, chance):
    yield from hands.click(_cell(grid, chance))
    yield from hands.type(chance.choice(TYPED))
    # An editor that is left open meets whatever command comes next.
    if ending := chance.choice(["Return", "Return", "Tab", "Esc", "", ""]):
        yield from hands.press(ending)


def _paste_block(grid, hands, chance):
    yield from hands.click(_cell(grid, chance))
    yield from hands.paste(chance.choice(BLOCKS))


def _type_in_field(field, hands, chance):
    yield from hands.click(reveal(field))
    yield from hands.press("Ctrl+A")
    yield from hands.type(chance.choice(FORMULAS if isinstance(field, QPlainTextEdit) else TYPED))


def _click_item(view, hands, chance):
    yield from chance.choice([hands.click, hands.double_click])(_cell(view, chance))


def _click(widget, hands, chance):
    yield from hands.click(somewhere(widget, chance))


def _drag(widget, hands, chance):
    start = somewhere(widget, chance)
    yield from hands.drag(start, start + QPoint(chance.randint(-200, 200), chance.randint(-200, 200)))


def _wheel(widget, hands, chance):
    yield from hands.click(somewhere(widget, chance), chance.choice([WHEEL_UP, WHEEL_DOWN]))


def _press_plain_keys(hands, chance):
    for keys in chance.choices(_PLAIN_KEYS, k=3):
        if not isinstance(QApplication.activeModalWidget(), QFileDialog):
            yield from hands.press(keys)


def _of_widget(widget):
    if isinstance(widget, InputGrid):
        return {"type in a cell": _type_in_cell, "type in another cell": _type_in_cell, "paste a block": _paste_block}
    if isinstance(widget, QHeaderView):
        return {"click a header": _click}
    if isinstance(widget, QAbstractItemView):
        return {"click an item": _click_item}
    if isinstance(widget, QLineEdit | QPlainTextEdit) and not isinstance(widget, Finder):
        return {"type in a field": _type_in_field}
    if isinstance(widget, QGraphicsView):
        return {"click a picture": _click, "drag in a picture": _drag, "turn the wheel": _wheel}
    if isinstance(widget, QSplitterHandle):
        return {"drag a divider": _drag}
    return {}


def gestures(widgets):
    found = [Command("press plain keys", _press_plain_keys, is_required=False)]
    for widget in widgets:
        if widget.isEnabled():
            found += [Command(name, partial(do, widget), is_required=False) for name, do in _of_widget(widget).items()]
    return found


def _some_file(dialog, chance):
    """Always one in the walk's own folder, which is its home."""
    folder = Path.home() / "files"
    if dialog.fileMode() == QFileDialog.FileMode.Directory:
        path = folder
    elif dialog.acceptMode() == QFileDialog.AcceptMode.AcceptSave:
        path = folder / (chance.choice(["north", "south", "Črna & co"]) + Path(dialog.selectedFiles()[0]).suffix)
    else:
        files = sorted(path for path in folder.iterdir() if path.is_file())
        projects = [path for path in files if path.suffix == ".survey"]
        field_files = [path for path in files if path.suffix in (".gsi", ".csv")]
        usual = projects if english(dialog.windowTitle()) == "Open" else field_files
        path = chance.choice(usual if chance.random() < 0.8 else files)
    return path


def _name_file(dialog, hands, chance):
    path = _named_files.setdefault((chance.random(), english(dialog.windowTitle())), _some_file(dialog, chance))
    field = dialog.findChild(QLineEdit, "fileNameEdit")
    field.setFocus()
    field.setText(str(path))
    yield from hands.press("Return")
    return True


def _cancel(hands, _chance):
    yield from hands.press("Esc")
    return True


def file_answers(dialog):
    """The dialog's other controls are Qt's own, and would lead out of the walk's folder."""
    title = english(dialog.windowTitle())
    return [
        Command(f"{title}: name a file", partial(_name_file, dialog)),
        Command(f"{title}: name no file", _cancel, is_required=False),
    ]
