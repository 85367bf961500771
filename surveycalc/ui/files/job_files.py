"""The list of the files that the job came from."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QHeaderView, QTreeWidget, QTreeWidgetItem, QWidget

from surveycalc.i18n import _
from surveycalc.project.document import Project
from surveycalc.project.source_files import shares
from surveycalc.ui.base.widgets import column, label


class JobFiles(QDialog):
    """Each command closes it, so that what follows is seen in the window."""

    def __init__(
        self, parent: QWidget, project: Project, read_again: Callable[[str], None], remove: Callable[[str], None]
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(_("Files of the job"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.list = QTreeWidget()
        self.list.setRootIsDecorated(False)
        self.list.setAccessibleName(_("Files of the job"))
        self.list.setHeaderLabels(
            [_("File"), _("Pointings"), _("Observations"), _("GNSS baselines"), _("Known points")]
        )
        self.list.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        rows = [
            QTreeWidgetItem([name, *(str(number or "") for number in share)]) for name, share in shares(project).items()
        ]
        self.list.addTopLevelItems(rows)
        if rows:
            self.list.setCurrentItem(rows[-1])
            remark = _(
                "Removing a file, or reading it again, also takes out your edits to its rows. Undo restores them."
            )
        else:
            remark = _("No file is listed. Each one that you import will be.")
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.reject)
        for name, text, command in (("read-again", _("Read &again…"), read_again), ("remove", _("&Remove"), remove)):
            button = buttons.addButton(text, QDialogButtonBox.ButtonRole.ActionRole)
            button.setObjectName(name)
            button.setEnabled(bool(rows))
            button.setAutoDefault(False)
            button.clicked.connect(lambda _checked=False, command=command: self._run(command))
        self.setLayout(column(self.list, label(remark, wrap=True), buttons, margin=8))
        self.resize(40 * self.fontMetrics().height(), 20 * self.fontMetrics().height())

    def _run(self, command: Callable[[str], None]) -> None:
        if chosen := self.list.currentItem():
            self.accept()
            command(chosen.text(0))
