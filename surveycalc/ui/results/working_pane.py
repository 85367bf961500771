"""The pane that shows the working, step by step."""

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QApplication, QMenu

from surveycalc.i18n import _
from surveycalc.ui.base.widgets import column
from surveycalc.ui.results.pane import Pane
from surveycalc.ui.results.step_view import StepView


class WorkingPane(Pane):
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
