"""Choose the job's coordinate system and its geoid."""

from pathlib import Path

from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import (
    QButtonGroup,
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QLineEdit,
    QPushButton,
    QRadioButton,
    QWidget,
)

from surveycalc.formats.read.geoids.cutting import read_geoid
from surveycalc.geodesy.systems import coordinate_system
from surveycalc.i18n import _
from surveycalc.problems import InputError, without_folders
from surveycalc.project.feet import in_foot_of_system
from surveycalc.project.georeference import GeoidPiece, Georeference, earth_of
from surveycalc.project.whereabouts import ENOUGH_POINTS, Whereabouts, geoid_at_job
from surveycalc.ui.base import theme
from surveycalc.ui.base.jobs import Runner
from surveycalc.ui.base.session import Session
from surveycalc.ui.base.system_picker import GRIDS, SystemPicker
from surveycalc.ui.base.widgets import column, label, row


class GeoreferenceDialog(QDialog):
    def __init__(self, parent: QWidget, session: Session, *, at_geoid: bool = False) -> None:
        super().__init__(parent)
        self.setWindowTitle(_("Coordinate system"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.session, self.reader = session, Runner(self)
        kept = session.project.georeference
        self.whereabouts = Whereabouts.of(session.project, ENOUGH_POINTS)
        self.system = kept.system
        self.piece = kept.geoid if isinstance(kept.geoid, GeoidPiece) else None
        self._file: Path | None = None
        """The geoid that was chosen here. Another system puts the job elsewhere, and it is then cut again."""
        self._file_fault = ""
        self._confirmed = False

        self.plane = _radio(_("&None: compute in a plane, with distances as they were measured"), "plane")
        self.grid = _radio(_("A &map grid. Coordinates that are typed already are not converted."), "grid")
        self.picker = SystemPicker(session, GRIDS, self.whereabouts.middle(), kept.system)
        self.about_system = label(wrap=True)
        self.about_system.setMinimumHeight(2 * self.fontMetrics().lineSpacing() + 2)
        self.about_system.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.no_geoid = _radio(_("N&one: heights are above the ellipsoid"), "no-geoid")
        self.constant = _radio(_("One &height for the whole job [m]"), "constant-geoid")
        self.from_file = _radio(_("A &grid"), "geoid-grid")
        self.geoid_height = QLineEdit(kept.geoid if isinstance(kept.geoid, str) else "")
        self.geoid_height.setAccessibleName(_("Geoid height"))
        self.geoid_height.setMaximumWidth(12 * self.fontMetrics().averageCharWidth())
        self.browse = QPushButton(_("Choose a &file…"), autoDefault=False)
        self.browse.setObjectName("choose-geoid")
        self.about_piece, self.fault = label(), label(wrap=True)
        palette = QPalette()
        palette.setColor(QPalette.ColorRole.WindowText, QColor(theme.inks()["unknown"]))
        self.fault.setPalette(palette)
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        self._lay_out()

        (self.grid if kept.system else self.plane).setChecked(True)
        if self.piece:
            self.from_file.setChecked(True)
        else:
            (self.constant if kept.geoid else self.no_geoid).setChecked(True)
        self._connect()
        self._refresh()
        geoid_field = self.browse if self.piece else self.geoid_height
        (geoid_field if at_geoid else self.picker).setFocus()

    def _lay_out(self) -> None:
        for radios in ((self.plane, self.grid), (self.no_geoid, self.constant, self.from_file)):
            group = QButtonGroup(self)
            for radio in radios:
                group.addButton(radio)
        layout = column(self.plane, self.grid, margin=theme.WIDE)
        layout.addWidget(self.picker, 1)
        geoid = column(
            label(_("Geoid"), strong=True),
            self.no_geoid,
            row(self.constant, self.geoid_height, None),
            row(self.from_file, self.browse, self.about_piece, None),
        )
        layout.addLayout(column(self.about_system, geoid, self.fault, self.buttons))
        self.setLayout(layout)
        self.resize(self.sizeHint().boundedTo(self.screen().availableSize() * 0.88))

    def _connect(self) -> None:
        for group in self.findChildren(QButtonGroup):
            group.buttonToggled.connect(self._refresh)
        self.grid.clicked.connect(self.picker.setFocus)
        self.constant.clicked.connect(self.geoid_height.setFocus)
        self.picker.changed.connect(self._picked)
        self.picker.search.textEdited.connect(lambda: self.grid.setChecked(True))
        self.picker.activated.connect(self._confirm)
        self.geoid_height.textEdited.connect(self._height_typed)
        self.browse.clicked.connect(self._choose_file)
        self.buttons.accepted.connect(self._confirm)
        self.buttons.rejected.connect(self.reject)
        self.finished.connect(self.reader.close)

    def _picked(self) -> None:
        if self.picker.searching:
            return
        before, chosen = self.system, self.picker.chosen
        self.system = chosen.entry.code if chosen else ""
        if chosen and self.system != before:
            self.grid.setChecked(True)
            if self._file:
                self._read_file(self._file)
        self._refresh()
        self._go_on()

    def _height_typed(self) -> None:
        self.constant.setChecked(True)
        self._refresh()

    def _choose_file(self) -> None:
        kinds = _("Geoid grids") + " (*.gtx *.tif *.tiff);;" + _("All files") + " (*)"
        folder = self._file or self.session.path or next(iter(self.session.read_files), None)
        name, _kind = QFileDialog.getOpenFileName(self, _("Geoid"), str(folder.parent) if folder else "", kinds)
        if name:
            self.from_file.setChecked(True)
            self._read_file(Path(name))

    def _read_file(self, path: Path) -> None:
        self._file, self.piece, self._file_fault = path, None, ""
        project = replace(self.session.project, georeference=Georeference(self.system))

        def work() -> GeoidPiece | InputError:
            try:
                return read_geoid(path, project)
            except InputError as error:
                return error

        if self.system:
            self.reader.start(work, self._file_read)
        self._refresh()

    def _file_read(self, outcome: GeoidPiece | InputError) -> None:
        if isinstance(outcome, GeoidPiece):
            self.piece = outcome
        else:
            self._file_fault = " ".join(map(str, without_folders(outcome.problems)))
        self._refresh()
        self._go_on()

    def _georeference(self) -> Georeference:
        """As the dialog stands. Raises InputError with what is still wrong."""
        if self.plane.isChecked():
            return Georeference()
        if not self.system:
            raise InputError(_("Choose a system from the list."))
        geoid: GeoidPiece | str = ""
        if self.constant.isChecked() and not (geoid := self.geoid_height.text().strip()):
            raise InputError(_("Type the geoid's height above the ellipsoid."))
        if self.from_file.isChecked():
            if self.piece is None:
                raise InputError(self._file_fault or _("Choose a geoid file in GTX or GeoTIFF."))
            geoid = self.piece
        chosen = Georeference(self.system, geoid)
        earth_of(chosen)
        return chosen

    def _refresh(self) -> None:
        on_earth = self.grid.isChecked()
        for widget in (self.no_geoid, self.constant, self.from_file, self.geoid_height, self.browse, self.about_piece):
            widget.setEnabled(on_earth)
        chosen = self.picker.chosen
        self.about_system.setText(f"{chosen.entry.name}: {chosen.entry.area}" if chosen and on_earth else "")
        self.about_piece.setText(_("Reading the file") if self.reader.busy else self._piece_text())
        try:
            self._georeference()
            self.fault.setText("")
        except InputError as error:
            self.fault.setText("" if self.picker.searching or self.reader.busy else str(error))

    def _piece_text(self) -> str:
        if self.piece is None:
            return ""
        try:
            return geoid_at_job(self.piece, coordinate_system(self.system), self.whereabouts, self.session.display.gap)
        except InputError:
            return self.piece.name

    def _confirm(self) -> None:
        self._confirmed = True
        self._go_on()

    def _go_on(self) -> None:
        """Enter may be pressed before the list has caught up with the typing."""
        if not self._confirmed or (self.grid.isChecked() and (self.picker.searching or self.reader.busy)):
            return
        self._confirmed = False
        try:
            chosen = self._georeference()
        except InputError:
            return
        self.accept()
        before = self.session.project
        project = replace(before, georeference=chosen)
        self.session.edit(project if chosen.system == before.georeference.system else in_foot_of_system(project))


def _radio(text: str, name: str) -> QRadioButton:
    radio = QRadioButton(text)
    radio.setObjectName(name)
    if theme.is_dark():
        # An empty ring is drawn in the base colour, and would vanish into the window's.
        palette = radio.palette()
        palette.setColor(QPalette.ColorRole.Base, palette.color(QPalette.ColorRole.Mid).lighter(130))
        radio.setPalette(palette)
    return radio
