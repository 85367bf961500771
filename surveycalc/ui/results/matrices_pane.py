"""The pane that shows one of the report's matrices."""

from PySide6.QtWidgets import QApplication

from surveycalc.i18n import _
from surveycalc.report.model.tables import Matrix, Table
from surveycalc.ui.base.widgets import button, column, combo, label, row
from surveycalc.ui.grid.models import TableModel
from surveycalc.ui.grid.view import Grid
from surveycalc.ui.results.pane import Pane, offer


class MatricesPane(Pane):
    def build(self) -> None:
        self.model = TableModel(self)
        self.grid = Grid(self.session, self.model)
        self.grid.setObjectName("matrix")
        self.setFocusProxy(self.grid)
        self.choice = combo(_("The matrix to show"), elides=True)
        self.choice.activated.connect(self._show_matrix)
        self.note = label(
            _("There are no matrices to show: nothing is observed, or the network is too large."), wrap=True
        )
        self.in_metres = label(_("Numbers with no unit are in metres and radians."), wrap=True)
        table = button(_("Copy as table"), _("For a spreadsheet"), self._copy_table, "copy-table", picture="copy")
        latex = button(_("Copy as LaTeX"), _("For a document"), self._copy_latex, "copy-latex", picture="copy")
        self.setLayout(column(row(self.choice, None, table, latex), self.note, self.grid, self.in_metres))

    def fill(self) -> None:
        offer(self.choice, {matrix.title: matrix.title for matrix in self.report.matrices})
        self.choice.setVisible(bool(self.report.matrices))
        self.note.setVisible(not self.report.matrices)
        self.in_metres.setVisible(bool(self.report.matrices) and self.report.display.in_feet)
        self._show_matrix()

    def _matrix(self) -> Matrix | None:
        return self.report.matrices[self.choice.currentIndex()] if self.report.matrices else None

    def _show_matrix(self) -> None:
        matrix = self._matrix()
        self.model.show(matrix.table() if matrix else Table("", []))
        self.grid.refresh()

    def _copy_table(self) -> None:
        self.grid.copy_all()
        self.session.said.emit(_("Copied."))

    def _copy_latex(self) -> None:
        from surveycalc.report.render.latex import matrix_latex

        if matrix := self._matrix():
            QApplication.clipboard().setText(matrix_latex(matrix))
            self.session.said.emit(_("Copied."))
