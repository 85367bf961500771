"""The menu bar."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QEvent
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QApplication, QMenu, QMenuBar, QWidget

from surveycalc import i18n
from surveycalc.i18n import _
from surveycalc.project.edits import put
from surveycalc.project.examples import farm
from surveycalc.tasks.tabs import TAB_TITLES, tab_of
from surveycalc.ui.app.corner import Corner, settings
from surveycalc.ui.app.finder import Finder
from surveycalc.ui.base.widgets import unmnemonic
from surveycalc.ui.files.exchange import Exchange
from surveycalc.ui.files.files import Files

_Key = QKeySequence.StandardKey


class WindowCommands(NamedTuple):
    """What the menus ask of the window. A command that takes a number goes forward by 1 and back by -1."""

    export: Callable[[], None]
    worksheets: Callable[[], None]
    quit: Callable[[], object]
    present: Callable[[], None]
    toggle_job: Callable[[], None]
    fill: Callable[[], None]
    rearrange: Callable[[], None]
    toggle_ghost: Callable[[], None]
    zoom: Callable[[int], None]
    cycle_focus: Callable[[int], None]
    cycle_results: Callable[[int], None]
    cycle_tabs: Callable[[int], None]
    set_colours: Callable[[str], None]
    set_language: Callable[[str], None]
    help: Callable[[], None]
    about: Callable[[], None]


def _add(menu: QMenu, text: str, slot: Callable[[], object], *keys: str | _Key, name: str = "") -> QAction:
    action = menu.addAction(text)
    action.setObjectName(name)
    # A standard key may be one of the named ones on this system, and Qt ignores a shortcut that is set twice.
    distinct = {QKeySequence(key).toString(): QKeySequence(key) for key in keys}
    action.setShortcuts(list(distinct.values()))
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
    def __init__(
        self, parent: QWidget, files: Files, exchange: Exchange, commands: WindowCommands, finder: Finder
    ) -> None:
        super().__init__(parent)
        self.files, self.exchange, self.commands = files, exchange, commands
        self.finder = finder
        self.session, self.preferences = files.session, files.preferences
        self.always: list[QAction] = []
        """Those that work while presenting too."""
        self._settings: dict[tuple[str, object], QAction] = {}
        self._file(self.addMenu(_("&File")))
        self._edit(self.addMenu(_("&Edit")))
        self._view(self.addMenu(_("&View")))
        self.examples = self.addMenu(_("E&xamples"))
        _add(self.examples, _("&Gallery…"), self.session.gallery_wanted.emit, "Ctrl+Shift+E", name="gallery")
        self.examples.aboutToShow.connect(self._list_examples)
        self._help(self.addMenu(_("&Help")))

        self.corner = Corner(finder, self.session, self._set, commands.present)
        # As Qt's own corner widget it would push the menus out of a narrow window.
        self.corner.setParent(self)
        self.setNativeMenuBar(False)

    def event(self, event: QEvent) -> bool:
        handled = super().event(event)
        if event.type() in (QEvent.Type.Resize, QEvent.Type.LayoutRequest):
            self._place_corner()
        return handled

    def _place_corner(self) -> None:
        menus = self.sizeHint()
        room = self.width() - menus.width()
        self.corner.fit(room)
        wanted = self.corner.sizeHint()
        width = min(wanted.width(), room)
        self.corner.setGeometry(self.width() - width, 0, width, wanted.height())
        self.setMinimumSize(menus.width() + self.corner.least_width(), max(menus.height(), wanted.height()))

    def _set(self, key: str, chosen: object) -> None:
        # A number that is still being typed was begun under the old header.
        self.files.finish_typing()
        self.session.edit(put(self.session.project, ("settings", key), chosen))

    def refresh(self) -> None:
        self.corner.refresh()
        for (key, value), action in self._settings.items():
            action.setChecked(getattr(self.session.project.settings, key) == value)
        self.undo.setEnabled(self.session.history.can_undo)
        self.redo.setEnabled(self.session.history.can_redo)

    def _list_settings(self, menu: QMenu) -> None:
        for key, setting in settings().items():
            group = QActionGroup(choices := menu.addMenu(setting.title))
            for value, (_short, text) in setting.options.items():
                action = self._settings[key, value] = _add(choices, text, partial(self._set, key, value))
                action.setCheckable(True)
                group.addAction(action)

    def _file(self, menu: QMenu) -> None:
        files = self.files
        _add(menu, _("&New"), files.new, _Key.New, name="new")
        _add(menu, _("&Open…"), files.choose_and_open, _Key.Open, name="open")
        self.recent = menu.addMenu(_("Open &Recent"))
        menu.aboutToShow.connect(self._list_recent)
        menu.addSeparator()
        _add(menu, _("&Save"), files.save, _Key.Save, name="save")
        _add(menu, _("Save &As…"), files.save_as, "Ctrl+Shift+S", name="save-as")
        menu.addSeparator()
        _add(menu, _("&Import…"), self.exchange.choose_and_import, "Ctrl+Shift+O", name="import-files")
        _add(
            menu,
            _("Import from the &clipboard…"),
            self.exchange.import_clipboard,
            "Ctrl+Shift+V",
            name="import-clipboard",
        )
        _add(menu, _("&Files of the job…"), self.exchange.list_files, name="job-files")
        _add(menu, _("&Export…"), self.commands.export, "Ctrl+E", name="export")
        _add(menu, _("&Worksheets…"), self.commands.worksheets, "Ctrl+P", name="worksheets")
        menu.addSeparator()
        _add(menu, _("&Quit"), self.commands.quit, "Ctrl+Q", name="quit")

    def _list_recent(self) -> None:
        self.recent.clear()
        for path in self.preferences.recent():
            _add(self.recent, unmnemonic(str(path)), partial(self.files.open, path))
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
        menu.addSeparator()
        _add(menu, _("&Find a point or a command"), self.finder.summon, "Ctrl+K", name="find")
        choose = partial(self.session.georeference_wanted.emit, False)
        _add(menu, _("Coordinate &system…"), choose, "Ctrl+G", name="coordinate-system")

    def _view(self, menu: QMenu) -> None:
        commands, session = self.commands, self.session
        self.always += [
            _add(menu, _("P&resent"), commands.present, "F5", name="present"),
            _add(menu, _("&What if"), session.toggle_what_if, "F7", name="what-if-mode"),
            _add(menu, _("Pin or drop the &ghost"), commands.toggle_ghost, "F8", name="pin-ghost"),
            menu.addSeparator(),
            _add(menu, _("L&arger"), partial(commands.zoom, 1), "Ctrl++", "Ctrl+=", name="larger"),
            _add(menu, _("&Smaller"), partial(commands.zoom, -1), "Ctrl+-", name="smaller"),
            _add(menu, _("&Usual size"), partial(commands.zoom, 0), "Ctrl+0", name="usual-size"),
            self.undo,
            self.redo,
        ]
        menu.addSeparator()
        self.job = _add(menu, _("&Job panel"), commands.toggle_job, "F9", name="job-panel")
        self.job.setCheckable(True)
        _add(menu, _("&Fill the window with this pane"), commands.fill, "F11", name="fill-window")
        _add(menu, _("Usual arrangement"), commands.rearrange, name="usual-arrangement")
        _add(menu, _("Next &pane"), partial(commands.cycle_focus, 1), "F6", name="next-pane")
        _add(menu, _("Previous pane"), partial(commands.cycle_focus, -1), "Shift+F6")
        _add(menu, _("Next result pane"), partial(commands.cycle_results, 1), "F4")
        _add(menu, _("Previous result pane"), partial(commands.cycle_results, -1), "Shift+F4")
        _add(menu, _("Next &tab"), partial(commands.cycle_tabs, 1), "Ctrl+PgDown")
        _add(menu, _("Previous tab"), partial(commands.cycle_tabs, -1), "Ctrl+PgUp")
        menu.addSeparator()
        self._list_settings(menu)
        schemes = {"system": _("As the system"), "light": _("Light"), "dark": _("Dark")}
        _options(menu.addMenu(_("&Colours")), schemes, self.preferences.colours, commands.set_colours)
        _options(menu.addMenu(_("&Language")), i18n.LANGUAGES, i18n.language(), commands.set_language)

    def _list_examples(self) -> None:
        from surveycalc.project.examples.catalogue import examples

        if len(self.examples.actions()) > 1:
            return
        self.examples.addSeparator()
        tabs = {title: self.examples.addMenu(_(title)) for title in TAB_TITLES}
        for key, example in examples().items():
            _add(tabs[tab_of(type(example.form))], example.form.name, partial(self.files.open_example, key), name=key)
        self.examples.addSeparator()
        job = self.examples.addMenu(farm.title())
        _add(job, _("Open the finished job"), partial(self.files.open_example, farm.KEY), name=farm.KEY)
        _add(job, _("Save its field files…"), self.files.save_example_files, name="three-day-files")

    def _help(self, menu: QMenu) -> None:
        _add(menu, _("&Manual"), self.commands.help, "F1", name="manual")
        _add(menu, _("&About SurveyCalc"), self.commands.about, name="about")
