"""The menu bar, and the choices of angle unit and confidence beside it."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QApplication, QComboBox, QMenu, QMenuBar

from surveycalc import i18n
from surveycalc.i18n import _
from surveycalc.project.document import CONFIDENCES
from surveycalc.project.edits import put
from surveycalc.project.examples.catalogue import examples
from surveycalc.ui.base.widgets import button, combo, holder, label, row, unmnemonic
from surveycalc.units.printing import ANGLE_UNIT_NAMES

if TYPE_CHECKING:
    from surveycalc.ui.app.window import MainWindow

_Key = QKeySequence.StandardKey


def _add(menu: QMenu, text: str, slot: Callable[[], object], *keys: str | _Key, name: str = "") -> QAction:
    action = menu.addAction(text)
    action.setObjectName(name)
    action.setShortcuts(list({(sequence := QKeySequence(key)).toString(): sequence for key in keys}.values()))
    action.triggered.connect(lambda: slot())
    return action


def _options(menu: QMenu, options: Mapping[str, str], chosen: str, slot: Callable[[str], None]) -> None:
    group = QActionGroup(menu)
    for key, text in options.items():
        action = _add(menu, text, partial(slot, key), name=key)
        action.setCheckable(True)
        action.setChecked(key == chosen)
        group.addAction(action)


def _to_focus(method: str) -> None:
    """The grids and text fields own these keys. The menu passes the command on to the one in use."""
    if command := getattr(QApplication.focusWidget(), method, None):
        command()


class Menus(QMenuBar):
    def __init__(self, window: "MainWindow") -> None:
        super().__init__(window)
        self.main, self.session = window, window.session
        self.always: list[QAction] = []
        """Those that work while presenting too."""
        self._file(self.addMenu(_("&File")))
        self._edit(self.addMenu(_("&Edit")))
        self._view(self.addMenu(_("&View")))
        self.examples = self.addMenu(_("E&xamples"))
        self.examples.aboutToShow.connect(self._list_examples)
        self._help(self.addMenu(_("&Help")))

        self.angles = combo(_("The unit of every angle in the window"))
        for unit, title in ANGLE_UNIT_NAMES.items():
            self.angles.addItem(_(title), unit)
        self.confidence = combo(_("The probability that a drawn ellipse holds the true point"))
        for level in CONFIDENCES:
            self.confidence.addItem(_("standard") if level is None else f"{level * 100:.0f} %", level)
        for key, box in (("angles", self.angles), ("confidence", self.confidence)):
            box.setObjectName(key)
            box.activated.connect(partial(self._set, key, box))
        present = button(_("Present"), _("Full screen, step by step (F5)"), window.presenter.toggle, "present-button")
        choices = label(_("Angles")), self.angles, label("  " + _("Confidence")), self.confidence
        self.corner = holder(row(*choices, present, margin=2))
        self.setCornerWidget(self.corner, Qt.Corner.TopRightCorner)
        self.setNativeMenuBar(False)

    def _set(self, key: str, box: QComboBox, _index: int) -> None:
        self.session.edit(put(self.session.project, ("settings", key), box.currentData()))

    def refresh(self) -> None:
        settings = self.session.project.settings
        self.angles.setCurrentIndex(self.angles.findData(settings.angles))
        self.confidence.setCurrentIndex(
            CONFIDENCES.index(settings.confidence) if settings.confidence in CONFIDENCES else -1
        )
        self.undo.setEnabled(self.session.history.can_undo)
        self.redo.setEnabled(self.session.history.can_redo)

    def _file(self, menu: QMenu) -> None:
        files = self.main.files
        _add(menu, _("&New"), files.new, _Key.New, name="new")
        _add(menu, _("&Open…"), files.choose_and_open, _Key.Open, name="open")
        self.recent = menu.addMenu(_("Open &Recent"))
        menu.aboutToShow.connect(self._list_recent)
        menu.addSeparator()
        _add(menu, _("&Save"), files.save, _Key.Save, name="save")
        _add(menu, _("Save &As…"), files.save_as, "Ctrl+Shift+S", name="save-as")
        menu.addSeparator()
        _add(menu, _("&Import…"), self.main.exchange.choose_and_import, "Ctrl+Shift+O", name="import-files")
        _add(
            menu,
            _("Import from the &clipboard…"),
            self.main.exchange.import_clipboard,
            "Ctrl+Shift+V",
            name="import-clipboard",
        )
        _add(menu, _("&Export…"), self.main.export, "Ctrl+E", name="export")
        _add(menu, _("&Worksheets…"), self.main.worksheets, "Ctrl+P", name="worksheets")
        menu.addSeparator()
        _add(menu, _("&Quit"), self.main.close, "Ctrl+Q", name="quit")

    def _list_recent(self) -> None:
        self.recent.clear()
        for path in self.main.preferences.recent():
            _add(self.recent, unmnemonic(str(path)), partial(self.main.files.open, path))
        self.recent.setEnabled(not self.recent.isEmpty())

    def _edit(self, menu: QMenu) -> None:
        self.undo = _add(menu, _("&Undo"), self.session.undo, _Key.Undo, name="undo")
        self.redo = _add(menu, _("&Redo"), self.session.redo, _Key.Redo, "Ctrl+Y", "Ctrl+Shift+Z", name="redo")
        menu.addSeparator()
        commands = {
            "cut": (_("Cut"), "Ctrl+X"), "copy": (_("Copy"), "Ctrl+C"), "paste": (_("Paste"), "Ctrl+V"),
            "fill_down": (_("Fill down"), "Ctrl+D"), "insert_row": (_("Insert row"), "Ctrl+I"),
            "delete_rows": (_("Delete rows"), "Ctrl+Del"), "apply_tape": (_("Tape error…"), "Ctrl+T"),
        }  # fmt: skip
        for method, (text, keys) in commands.items():
            shown = QKeySequence(keys).toString(QKeySequence.SequenceFormat.NativeText)
            _add(menu, f"{text}\t{shown}", partial(_to_focus, method), name=method)

    def _view(self, menu: QMenu) -> None:
        main, session = self.main, self.session
        self.always += [
            _add(menu, _("P&resent"), main.presenter.toggle, "F5", name="present"),
            _add(menu, _("&What if"), session.toggle_what_if, "F7", name="what-if-mode"),
            _add(menu, _("Pin or drop the &ghost"), self._ghost, "F8", name="pin-ghost"),
            menu.addSeparator(),
            _add(menu, _("L&arger"), partial(main.zoom, 1), "Ctrl++", "Ctrl+=", name="larger"),
            _add(menu, _("&Smaller"), partial(main.zoom, -1), "Ctrl+-", name="smaller"),
            _add(menu, _("&Usual size"), partial(main.zoom, 0), "Ctrl+0", name="usual-size"),
            self.undo,
            self.redo,
        ]
        menu.addSeparator()
        _add(menu, _("Next &pane"), partial(main.cycle_focus, 1), "F6", name="next-pane")
        _add(menu, _("Previous pane"), partial(main.cycle_focus, -1), "Shift+F6")
        _add(menu, _("Next result pane"), partial(main.cycle_results, 1), "F4")
        _add(menu, _("Previous result pane"), partial(main.cycle_results, -1), "Shift+F4")
        _add(menu, _("Next &tab"), partial(main.cycle_tabs, 1), "Ctrl+PgDown")
        _add(menu, _("Previous tab"), partial(main.cycle_tabs, -1), "Ctrl+PgUp")
        menu.addSeparator()
        schemes = {"system": _("As the system"), "light": _("Light"), "dark": _("Dark")}
        _options(menu.addMenu(_("&Colours")), schemes, main.preferences.get("colours", "system"), main.set_colours)
        _options(menu.addMenu(_("&Language")), i18n.LANGUAGES, i18n.language(), main.set_language)

    def _ghost(self) -> None:
        if self.main.workspace:
            self.main.workspace.toggle_ghost()

    def _list_examples(self) -> None:
        if self.examples.isEmpty():
            groups: dict[str, QMenu] = {}
            for key, example in examples().items():
                title = _(example.form.title)
                groups[title] = groups.get(title) or self.examples.addMenu(title)
                _add(groups[title], example.form.name, partial(self.main.files.open_example, key), name=key)

    def _help(self, menu: QMenu) -> None:
        _add(menu, _("&Manual"), self.main.help, "F1", name="manual")
        _add(menu, _("&About SurveyCalc"), self.main.about, name="about")
