"""The preview before an import: the rows, a small map, and all that the files leave open."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QFrame,
    QLineEdit,
    QScrollArea,
    QSplitter,
    QTabBar,
    QWidget,
)

from surveycalc.formats.read.job.register import Clash
from surveycalc.formats.read.options import ReadOptions
from surveycalc.formats.read.preview import Preview, RawTable, preview_of
from surveycalc.i18n import _
from surveycalc.project.document import Project
from surveycalc.project.georeference import system_title
from surveycalc.project.whereabouts import ENOUGH_POINTS, Whereabouts
from surveycalc.report.model.tables import Table
from surveycalc.ui.base import theme
from surveycalc.ui.base.jobs import while_alive
from surveycalc.ui.base.session import Session
from surveycalc.ui.base.system_picker import GRIDS, SystemPicker, pick_system
from surveycalc.ui.base.widgets import button, column, combo, holder, label, unmnemonic
from surveycalc.ui.files.import_choices import ColumnPickers, GuessList
from surveycalc.ui.grid.models import TableModel
from surveycalc.ui.grid.view import Grid
from surveycalc.ui.plot.canvas import Canvas
from surveycalc.ui.results.problems_pane import ProblemList

_MOST_CLASHES = 40


class ImportDialog(QDialog):
    def __init__(
        self,
        parent: QWidget,
        preview: Preview,
        project: Project | None,
        take: Callable[[Preview], None],
        options: ReadOptions,
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(_("Import"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.preview, self.project, self.options = preview, project, options
        self.session = Session()
        self.model = TableModel(self)
        self.grid, self.map, self.problems = Grid(self.session, self.model), Canvas(self.session), ProblemList()
        self.grid.setObjectName("preview")
        self.summary = label(wrap=True, strong=True)
        self.pickers, self.guesses = ColumnPickers(self.grid), GuessList()
        self.pickers.assigned.connect(self._assigned)
        self.guesses.answered.connect(self._answered)
        self.raw_tables: list[RawTable] = []
        self.tabs = QTabBar(documentMode=True, drawBase=False, expanding=False)
        self.tabs.currentChanged.connect(self._show_table)
        self.clash_form = QFormLayout()
        self.settlers: set[str] = set()

        self.same = QLineEdit(placeholderText="1087=103, 1093=104")
        self.same.setObjectName("same")
        self.same.setToolTip(_("Pairs of names that are one point. The second name stays."))
        self.same.editingFinished.connect(self._same_typed)
        form = QFormLayout()
        self.system = button("", _("Coordinate system"), self._choose_system, "import-system")
        form.addRow(_("Same points"), self.same)
        system_row = QFormLayout()
        system_row.addRow(_("Coordinate system"), self.system)
        side = QScrollArea(widgetResizable=True)
        side.setFrameShape(QFrame.Shape.NoFrame)
        side.setWidget(holder(column(self.guesses, self.clash_form, form, None, margin=theme.GAP)))
        side.setMinimumHeight(9 * self.fontMetrics().height())

        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.confirm = self.buttons.addButton(_("Import"), QDialogButtonBox.ButtonRole.AcceptRole)
        self.confirm.setObjectName("confirm")
        self.buttons.accepted.connect(self._confirmed)
        self.buttons.rejected.connect(self.reject)
        self.accepted.connect(lambda: take(self.preview))
        self.finished.connect(self.session.close)
        self._wanted = False
        halves = QSplitter()
        left, right = column(self.tabs, self.pickers), column()
        left.addWidget(self.grid, 3)
        left.addWidget(self.problems, 2)
        right.addWidget(self.map, 1)
        # It stays in view, however many guesses there are to scroll through.
        right.addLayout(system_row)
        right.addWidget(side, 1)
        halves.addWidget(holder(left))
        halves.addWidget(holder(right))
        halves.setSizes([6000, 4000])
        layout = column(self.summary, margin=theme.WIDE)
        layout.addWidget(halves, 1)
        layout.addWidget(self.buttons)
        self.setLayout(layout)
        self.resize(parent.size() * 0.85)
        self._show(preview)

    def _read_again(self, options: ReadOptions) -> None:
        self.options = options
        files, project = self.preview.files, self.project
        self.session.errands.start(lambda: preview_of(files, options, project), while_alive(self, self._show))

    def _answered(self, file: str, key: str, answer: str) -> None:
        self._read_again(self.options.answering(file, key, answer))

    def _assigned(self, meanings: str) -> None:
        shown = self.raw_tables[self.tabs.currentIndex()]
        self.raw_tables[self.tabs.currentIndex()] = shown._replace(columns=meanings.split(","))
        self._answered(shown.file, shown.key, meanings)

    def _same_typed(self) -> None:
        pairs = (part.partition("=") for part in self.same.text().replace(";", ",").split(",") if part.strip())
        same = tuple((first.strip(), second.strip()) for first, _equals, second in pairs)
        if same != self.options.same:
            self._read_again(replace(self.options, same=same))

    def _choose_system(self) -> None:
        project = self.preview.loaded.project if self.preview.loaded else Project()
        middle = Whereabouts.of(project, ENOUGH_POINTS).middle()
        picker = SystemPicker(self.session, GRIDS, middle, project.georeference.system)
        pick_system(self, _("Coordinate system"), picker, lambda crs: self._read_again(replace(self.options, crs=crs)))

    def _settle(self, name: str, box: QComboBox, _index: int) -> None:
        if name:
            self._read_again(replace(self.options, settled={**self.options.settled, name: box.currentData()}))
        else:
            self._read_again(replace(self.options, clashes=box.currentData()))

    def _confirmed(self) -> None:
        """Wait for the preview of the last choice, so that what is imported is what was asked for."""
        self._same_typed()
        self._wanted = True
        if not self.session.errands.busy:
            self._finish()

    def _finish(self) -> None:
        if self._wanted and self.preview.loaded:
            self.accept()
        self._wanted = False

    def _show(self, preview: Preview) -> None:
        self.preview = preview
        self.summary.setText(preview.summary)
        self.problems.show_problems(preview.problems)
        self.map.show_figure(preview.figure, fresh=True, display=preview.display)
        self.confirm.setEnabled(preview.loaded is not None)
        # After a choice under which nothing can be read, the choices stay, so that it can be taken back.
        if preview.loaded or preview.raw_tables:
            self.raw_tables = list(preview.raw_tables)
            self.guesses.show_guesses(preview.guesses, name_files=len(preview.files) > 1)
        system = system_title(preview.loaded.project.georeference) if preview.loaded else self.options.crs
        self.system.setText(unmnemonic(system or _("Plane: no coordinate system")))
        if preview.loaded:
            self._offer_settlements(preview.loaded.clashes[:_MOST_CLASHES])
        self._list_tables()
        self._finish()

    def _list_tables(self) -> None:
        titles = [unmnemonic(raw.table.title) for raw in self.raw_tables]
        titles += [_("As read: {title}").format(title=table.title) for table in self.preview.tables]
        chosen = self.tabs.currentIndex()
        self.tabs.blockSignals(True)
        while self.tabs.count():
            self.tabs.removeTab(0)
        for title in titles:
            self.tabs.addTab(title)
        self.tabs.setCurrentIndex(chosen if 0 <= chosen < len(titles) else 0)
        self.tabs.blockSignals(False)
        self._show_table()

    def _show_table(self) -> None:
        tables = [*(raw.table for raw in self.raw_tables), *self.preview.tables]
        number = self.tabs.currentIndex()
        self.model.show(tables[number] if tables else Table("", []))
        self.pickers.show_columns(self.raw_tables[number].columns if 0 <= number < len(self.raw_tables) else [])
        self.grid.refresh()

    def _offer_settlements(self, clashes: list[Clash]) -> None:
        settlements = {"keep": _("Keep the first"), "replace": _("Use the later"), "rename": _("Rename the later")}
        if clashes:
            self._add_settler("", _("Clashing names"), settlements)
        for name, apart in clashes:
            title = _("{point}, {gap} apart").format(point=name, gap=self.preview.display.gap.text(apart))
            self._add_settler(name, title, {"": _("As above")} | settlements)

    def _add_settler(self, name: str, title: str, choices: dict[str, str]) -> None:
        if name in self.settlers:
            return
        self.settlers.add(name)
        box = combo(title)
        box.setObjectName(name or "clashes")
        for key, text in choices.items():
            box.addItem(text, key)
        box.activated.connect(partial(self._settle, name, box))
        self.clash_form.addRow(label(title), box)
