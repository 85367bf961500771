"""The window's "Find blunders"."""

from PySide6.QtWidgets import QMessageBox, QWidget

from surveycalc.i18n import _
from surveycalc.project.document import Project
from surveycalc.ui.dialogs import tell
from surveycalc.ui.session import Session


def find_blunders(session: Session, index: int, parent: QWidget) -> None:
    computation = session.computation

    def search() -> tuple[Project, list[str]]:
        from surveycalc.project.blunders import without_blunders

        return without_blunders(computation, index)

    def finish(found: tuple[Project, list[str]]) -> None:
        project, lines = found
        if session.project is not computation.project:
            session.said.emit(_("The project changed during the search, so nothing was left out."))
        elif not lines:
            tell(parent, _("No observation is suspect."), icon=QMessageBox.Icon.Information)
        else:
            session.edit(project)
            head = _("Observations left out: {count}. Undo brings them back.").format(count=len(lines))
            tell(parent, head, lines, QMessageBox.Icon.Information)

    session.errands.start(search, finish)
