"""The preview before an import: the rows, a small map, and all that the files leave open."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QFont
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QFrame,
    QLineEdit,
    QScrollArea,
    QSplitter,
    QWidget,
)

from surveycalc.formats.read.field_data import LENGTH_UNITS, ReadOptions
from surveycalc.formats.read.preview import Preview, preview_of
from surveycalc.formats.read.tables.headers import COLUMNS
from surveycalc.i18n import _
from surveycalc.project.document import Project
from surveycalc.ui.base import theme
from surveycalc.ui.base.session import Session
from surveycalc.ui.base.widgets import column, combo, holder, label, row
from surveycalc.ui.grid.models import TableModel
from surveycalc.ui.grid.view import Grid
from surveycalc.ui.plot.canvas import Canvas
from surveycalc.ui.results.problems_pane import ProblemList
from surveycalc.units.printing import METRES

_MOST_CLASHES = 40


class ImportDialog(QDialog):
    def __init__(
        self, parent: QWidget, preview: Preview, project: Project | None, take: Callable[[Preview], None]
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(_("Import"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.preview, self.project, self.options = preview, project, ReadOptions()
        self.session = Session()
        self.model = TableModel(self)
        self.grid, self.map, self.problems = Grid(self.session, self.model), Canvas(self.session), ProblemList()
        self.grid.setObjectName("preview")
        self.summary = label(wrap=True, strong=True)
        self.pickers: list[QComboBox] = []
        self.picker_row, self.clash_form = row(), QFormLayout()
        self.settlers: set[str] = set()

        angles = {"gon": _("gon"), "deg": _("decimal degrees"), "dms": _("DDD.MMSS"), "rad": "rad", "mil": "mil"}
        encodings = ("utf-8", "utf-16", "windows-1250", "windows-1251", "windows-1252", "iso-8859-2", "cp852")
        self.same = QLineEdit(placeholderText="1087=103, 1093=104")
        self.same.setObjectName("same")
        self.same.setToolTip(_("Pairs of names that are one point. The second name stays."))
        self.same.editingFinished.connect(self._same_typed)
        form = QFormLayout()
        self.titles = {
            "angle_unit": label(_("Angles")),
            "length_unit": label(_("Lengths")),
            "encoding": label(_("Encoding")),
        }
        choices = (angles, {unit: unit for unit in LENGTH_UNITS}, {name: name for name in encodings})
        for (key, title), options in zip(self.titles.items(), choices, strict=True):
            form.addRow(title, self._choice(key, {"": _("As found")} | options, partial(self._set, key)))
        form.addRow(_("Same points"), self.same)
        side = QScrollArea(widgetResizable=True)
        side.setFrameShape(QFrame.Shape.NoFrame)
        side.setWidget(holder(column(form, self.clash_form, None)))
        side.setMinimumHeight(9 * self.fontMetrics().height())
        pickers = QScrollArea(widgetResizable=True)
        pickers.setFrameShape(QFrame.Shape.NoFrame)
        pickers.setWidget(holder(self.picker_row))
        pickers.setFixedHeight(3 * self.fontMetrics().height())
        self.picker_area = pickers

        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.confirm = self.buttons.addButton(_("Import"), QDialogButtonBox.ButtonRole.AcceptRole)
        self.confirm.setObjectName("confirm")
        self.buttons.accepted.connect(self._confirmed)
        self.buttons.rejected.connect(self.reject)
        self.accepted.connect(lambda: take(self.preview))
        self.finished.connect(self.session.close)
        self._wanted = False
        halves = QSplitter()
        left = column(pickers)
        left.addWidget(self.grid, 3)
        left.addWidget(self.problems, 1)
        halves.addWidget(holder(left))
        halves.addWidget(holder(column(self.map, side)))
        halves.setSizes([6000, 4000])
        layout = column(self.summary, margin=8)
        layout.addWidget(halves, 1)
        layout.addWidget(self.buttons)
        self.setLayout(layout)
        self.resize(parent.size() * 0.85)
        self._show(preview)

    def _choice(self, name: str, options: dict[str, str], chosen: Callable[[str], None]) -> QComboBox:
        box = combo(_("Applies where the file does not say") if name in self.titles else name)
        box.setObjectName(name)
        for key, text in options.items():
            box.addItem(text, key)
        box.activated.connect(lambda: chosen(box.currentData()))
        return box

    def _set(self, key: str, value: object) -> None:
        changes: dict[str, Any] = {key: value}
        self.options = options = replace(self.options, **changes)
        files, project = self.preview.files, self.project
        self.session.errands.start(lambda: preview_of(files, options, project), self._show)

    def _same_typed(self) -> None:
        pairs = (part.partition("=") for part in self.same.text().replace(";", ",").split(",") if part.strip())
        same = tuple((first.strip(), second.strip()) for first, _equals, second in pairs)
        if same != self.options.same:
            self._set("same", same)

    def _settle(self, name: str, settlement: str) -> None:
        self._set("settled", {**self.options.settled, name: settlement}) if name else self._set("clashes", settlement)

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
        self.model.show(preview.table)
        self.grid.refresh()
        self.map.show_figure(preview.figure, fresh=True)
        self.confirm.setEnabled(preview.loaded is not None)
        for key, caption in self.titles.items():
            caption.setFont(theme.bold() if key in preview.asks else QFont())
        meanings = {key: _(title) for key, title in COLUMNS.items()}
        while len(self.pickers) < len(preview.columns):
            self.pickers.append(
                self._choice(_("Column {number}").format(number=len(self.pickers) + 1), meanings, self._assigned)
            )
            self.pickers[-1].setCurrentIndex(max(0, self.pickers[-1].findData(preview.columns[len(self.pickers) - 1])))
            self.picker_row.addWidget(self.pickers[-1])
        self.picker_area.setVisible(bool(self.pickers))
        settlements = {"keep": _("Keep the first"), "replace": _("Use the later"), "rename": _("Rename the later")}
        clashes = preview.loaded.clashes[:_MOST_CLASHES] if preview.loaded else []
        for name, apart in [("", 0.0), *clashes] if clashes else []:
            if name not in self.settlers:
                self.settlers.add(name)
                title = (
                    _("{point}, {gap} apart").format(point=name, gap=METRES.text(apart))
                    if name
                    else _("Clashing names")
                )
                options = {"": _("As above")} | settlements if name else settlements
                self.clash_form.addRow(
                    label(title), self._choice(name or "clashes", options, partial(self._settle, name))
                )
        self._finish()

    def _assigned(self, _meaning: str) -> None:
        self._set("columns", tuple(picker.currentData() for picker in self.pickers))
