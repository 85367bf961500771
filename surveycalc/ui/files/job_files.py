"""The list of the files that the job came from."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QHeaderView, QPushButton, QTreeWidget, QTreeWidgetItem, QWidget

from surveycalc.i18n import _
from surveycalc.project.file_order import with_file_moved
from surveycalc.project.source_files import shares
from surveycalc.ui.base import theme
from surveycalc.ui.base.session import Session
from surveycalc.ui.base.widgets import column, label


class JobFiles(QDialog):
    """Reading again and removing close it, so that what follows is seen in the window."""

    def __init__(
        self, parent: QWidget, session: Session, read_again: Callable[[str], None], remove: Callable[[str], None]
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(_("Files of the job"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.session, self.list = session, QTreeWidget()
        self.list.setRootIsDecorated(False)
        self.list.setAccessibleName(_("Files of the job"))
        self.list.setHeaderLabels(
            [_("File"), _("Pointings"), _("Observations"), _("GNSS baselines"), _("Known points"), _("Level book")]
        )
        self.list.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.list.header().setStretchLastSection(False)
        counts = shares(session.project)
        rows = [QTreeWidgetItem([name, *(str(number or "") for number in share)]) for name, share in counts.items()]
        self.list.addTopLevelItems(rows)
        if rows:
            self.list.setCurrentItem(rows[-1])
            remark = _("Coded lines run through the files in this order.") + " "
            remark += _(
                "Removing a file, or reading it again, also takes out your edits to its rows. Undo restores them."
            )
        else:
            remark = _("No file is listed. Each one that you import will be.")
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.reject)
        self.movers: dict[int, QPushButton] = {}
        for name, text, step in (("earlier", _("&Earlier"), -1), ("later", _("&Later"), 1)):
            mover = self.movers[step] = buttons.addButton(text, QDialogButtonBox.ButtonRole.ActionRole)
            mover.setObjectName(name)
            mover.setAutoDefault(False)
            mover.clicked.connect(lambda _checked=False, step=step: self._move(step))
        self.list.currentItemChanged.connect(self._enable_movers)
        self._enable_movers()
        for name, text, command in (("read-again", _("Read &again…"), read_again), ("remove", _("&Remove"), remove)):
            button = buttons.addButton(text, QDialogButtonBox.ButtonRole.ActionRole)
            button.setObjectName(name)
            button.setEnabled(bool(rows))
            button.setAutoDefault(False)
            button.clicked.connect(lambda _checked=False, command=command: self._run(command))
        self.setLayout(column(self.list, label(remark, wrap=True), buttons, margin=theme.WIDE))
        self.resize(46 * self.fontMetrics().height(), 20 * self.fontMetrics().height())

    def _enable_movers(self) -> None:
        row = self.list.currentIndex().row()
        for step, mover in self.movers.items():
            mover.setEnabled(row >= 0 and 0 <= row + step < self.list.topLevelItemCount())

    def _move(self, step: int) -> None:
        row = self.list.currentIndex().row()
        if chosen := self.list.takeTopLevelItem(row):
            self.list.insertTopLevelItem(row + step, chosen)
            self.list.setCurrentItem(chosen)
            self.session.edit(with_file_moved(self.session.project, chosen.text(0), step))

    def _run(self, command: Callable[[str], None]) -> None:
        if chosen := self.list.currentItem():
            self.accept()
            command(chosen.text(0))
