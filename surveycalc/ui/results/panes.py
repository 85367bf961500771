"""The panes that show a report. Each is filled only while it is visible."""

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QApplication, QComboBox, QMenu, QTabBar, QWidget

from surveycalc.formula.notation import symbol
from surveycalc.i18n import _
from surveycalc.report.build.propagation.report import PropagationReport
from surveycalc.report.model.report import Report
from surveycalc.report.model.tables import Matrix, Table
from surveycalc.report.teaching.comparison import changes
from surveycalc.ui.base.session import Session
from surveycalc.ui.base.widgets import Readout, button, column, combo, label, row
from surveycalc.ui.grid.models import TableModel
from surveycalc.ui.grid.view import FilterBox, Grid
from surveycalc.ui.plot.charts import Chart
from surveycalc.ui.results.step_view import StepView
from surveycalc.units.dimensions import ANGLE


class Pane(QWidget):
    """Builds its widgets when it is first seen, which keeps the start of the program quick."""

    tall = False
    """Whether it needs more of the height than a table does."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.report = Report("", [], session.display)
        self._stale = False

    def build(self) -> None:
        raise NotImplementedError

    def fill(self) -> None:
        raise NotImplementedError

    def show_report(self, report: Report) -> None:
        self.report, self._stale = report, True
        if self.isVisible():
            self._catch_up()

    def showEvent(self, event: QShowEvent) -> None:
        self._catch_up()

    def _catch_up(self) -> None:
        if not self.layout():
            self.build()
            for child in self.findChildren(QWidget, options=Qt.FindChildOption.FindDirectChildrenOnly):
                if not child.testAttribute(Qt.WidgetAttribute.WA_WState_ExplicitShowHide):
                    child.show()
        if self._stale:
            self._stale = False
            self.fill()
        if layout := self.layout():
            layout.activate()


def offer(box: QComboBox, items: dict[str, str], preferred: str = "") -> None:
    """Fill a box with the label of each key. Its choice stays if that is still on offer."""
    if [box.itemData(i) for i in range(box.count())] != list(items):
        chosen = box.currentData()
        box.clear()
        for key, text in items.items():
            box.addItem(text, key)
        box.setCurrentIndex(max(0, box.findData(chosen if chosen in items else preferred)))


class ResultsPane(Pane):
    ghost: Report | None = None

    def build(self) -> None:
        self.model = TableModel(self)
        self.grid = Grid(self.session, self.model)
        self.grid.setObjectName("results")
        self.setFocusProxy(self.grid)
        self.grid.command(_("Copy the whole table"), "Ctrl+Shift+C", self.grid.copy_all)
        self.summary, self.verdict, self.filter = Readout(strong=True), Readout(), FilterBox(self.grid)
        self.tabs = QTabBar(documentMode=True, drawBase=False, expanding=False, autoHide=True)
        self.tabs.setShape(QTabBar.Shape.RoundedSouth)
        self.tabs.currentChanged.connect(self._show_table)
        layout = column(row(self.summary, self.filter), self.verdict, self.grid, self.tabs, margin=4)
        layout.setSpacing(2)
        self.setLayout(layout)

    def fill(self) -> None:
        report = self.report
        self.summary.setText("    ".join(f"{name} = {value}".replace(" ", "\u00a0") for name, value in report.summary))
        self.verdict.setText(report.verdict)
        self.summary.setVisible(bool(report.summary))
        self.verdict.setVisible(bool(report.verdict) and all(report.verdict != p.message for p in report.problems[:1]))
        self.tables = report.tables + (changes(report.tables, self.ghost.tables) if self.ghost else [])
        titles, chosen = [table.title for table in self.tables], self.tabs.tabText(self.tabs.currentIndex())
        if titles and titles != [self.tabs.tabText(i) for i in range(self.tabs.count())]:
            self.tabs.blockSignals(True)
            while self.tabs.count():
                self.tabs.removeTab(0)
            for title in titles:
                self.tabs.addTab(title)
            self.tabs.setCurrentIndex(titles.index(chosen) if chosen in titles else 0)
            self.tabs.blockSignals(False)
        self.tabs.setVisible(len(titles) > 1)
        self._show_table()

    def _show_table(self) -> None:
        tables = self.tables
        self.model.show(tables[self.tabs.currentIndex()] if tables else Table("", []))
        self.grid.refresh()
        self.filter.refresh()


class MatricesPane(Pane):
    def build(self) -> None:
        self.model = TableModel(self)
        self.grid = Grid(self.session, self.model)
        self.grid.setObjectName("matrix")
        self.setFocusProxy(self.grid)
        self.choice = combo(_("The matrix to show"))
        self.choice.activated.connect(self._show_matrix)
        self.note = label(_("There are no matrices to show: nothing is observed, or the network is too large."))
        table = button(_("Copy as table"), _("For a spreadsheet"), self._copy_table, "copy-table")
        latex = button(_("Copy as LaTeX"), _("For a document"), self._copy_latex, "copy-latex")
        self.setLayout(column(row(self.choice, self.note, None, table, latex), self.grid, margin=4))

    def fill(self) -> None:
        offer(self.choice, {matrix.title: matrix.title for matrix in self.report.matrices})
        self.choice.setVisible(bool(self.report.matrices))
        self.note.setVisible(not self.report.matrices)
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


class ContributionsPane(Pane):
    def build(self) -> None:
        self.result = combo(_("The result to look into"))
        self.view = combo(_("What the chart shows"))
        self.varied = combo(_("The observation whose error grows"))
        self.chart, self.note = Chart(), label(_("Give an input a σ or a true error to see what it contributes."))
        self.setFocusProxy(self.result)
        for box in (self.result, self.view, self.varied):
            box.activated.connect(self._draw)
        self.setLayout(column(row(self.result, self.view, self.varied, self.note, None), self.chart, margin=4))

    def fill(self) -> None:
        report = self.report
        usable = isinstance(report, PropagationReport) and bool(report.result.observations)
        for widget in (self.result, self.view, self.varied, self.chart):
            widget.setVisible(usable)
        self.note.setVisible(not usable)
        if isinstance(report, PropagationReport) and usable:
            result = report.result
            offer(
                self.result, {name: symbol(name).plain for name in result}, report.points[-1].y if report.points else ""
            )
            largest = max(result.observations, key=lambda item: item.dimension == ANGLE)
            offer(self.varied, {item.name: "Δ" + symbol(item.name).plain for item in result.observations}, largest.name)
            views = {"errors": _("True error")} if result.has_errors else {}
            views |= {"variance": _("Variance")} if result.has_sigmas else {}
            offer(self.view, views | {"linearity": _("Linear against exact")})
            self._draw()

    def _draw(self) -> None:
        assert isinstance(self.report, PropagationReport)
        name, linearity = self.result.currentData(), self.view.currentData() == "linearity"
        self.varied.setVisible(linearity)
        self.chart.getAxis("left").setTicks(None)
        if linearity:
            self.chart.show_curve(self.report.departure(name, self.varied.currentData()))
        else:
            self.chart.show_bars(self.report.bars(name)[self.view.currentIndex()])


class HistogramPane(Pane):
    def build(self) -> None:
        self.chart, self.note = (
            Chart(),
            label(_("No observation is checked by others, so there are no residuals to count.")),
        )
        self.setLayout(column(self.note, self.chart, margin=4))

    def fill(self) -> None:
        histogram = self.report.histogram
        self.chart.setVisible(histogram is not None)
        self.note.setVisible(histogram is None)
        if histogram:
            self.chart.show_histogram(histogram)


class WorkingPane(Pane):
    tall = True

    def build(self) -> None:
        self.view = StepView(self.session.typesetter)
        self.view.setAccessibleName(_("Working"))
        self.setFocusProxy(self.view)
        self.view.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.view.customContextMenuRequested.connect(self._menu)
        self.setLayout(column(self.view))

    def fill(self) -> None:
        report = self.report
        self.view.show_steps(lambda: report.steps)

    def _menu(self, at: QPoint) -> None:
        from surveycalc.report.render.latex import step_latex

        menu, clipboard = QMenu(self), QApplication.clipboard()
        if step := self.view.step_at(at.y()):
            menu.addAction(_("Copy this step as LaTeX"), lambda: clipboard.setText(step_latex(step)))
        menu.addAction(
            _("Copy all steps as LaTeX"), lambda: clipboard.setText("\n".join(map(step_latex, self.view.steps)))
        )
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.popup(self.view.mapToGlobal(at))
