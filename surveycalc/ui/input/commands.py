"""What the buttons in the forms do."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QLineEdit, QMessageBox, QWidget

from surveycalc.forms.conversion import middle_of, with_job_points
from surveycalc.i18n import _
from surveycalc.problems import InputError
from surveycalc.project.detaching import detached
from surveycalc.project.document import Project
from surveycalc.project.edits import get, put
from surveycalc.tasks.cogo.area import Area
from surveycalc.tasks.cogo.cut_off import CutOff
from surveycalc.tasks.cogo.inverse import Inverse
from surveycalc.tasks.fieldbook.reduction import Reduction
from surveycalc.tasks.formula.table import DataTable
from surveycalc.tasks.network.form import TOTAL_STATION
from surveycalc.tasks.network.task import Network
from surveycalc.tasks.traverse.from_book import likely_route, traverse_along
from surveycalc.ui.base.dialogs import prompt, tell
from surveycalc.ui.base.session import Session
from surveycalc.ui.base.system_picker import ALL_KINDS, SystemPicker, pick_system
from surveycalc.ui.grid.input_grid import InputGrid

if TYPE_CHECKING:
    from surveycalc.project.blunders import Cleaned


def find_blunders(session: Session, index: int, parent: QWidget) -> None:
    computation = session.computation.apart()

    def search() -> "Cleaned":
        from surveycalc.project.blunders import without_blunders

        return without_blunders(computation, index)

    def finish(found: "Cleaned") -> None:
        project, left_out, remarks = found
        if session.project is not computation.project:
            session.said.emit(_("The project changed during the search, so nothing was left out."))
        elif not left_out:
            head = _("No observation was left out.") if remarks else _("No observation is suspect.")
            tell(parent, head, remarks, QMessageBox.Icon.Information)
        else:
            session.edit(project)
            head = _("Observations left out: {count}. Undo brings them back.").format(count=len(left_out))
            tell(parent, head, left_out + remarks, QMessageBox.Icon.Information)

    session.errands.start(search, finish)


def to_network(session: Session, index: int, _parent: QWidget) -> None:
    forms = session.project.calculations
    fed = [i for i, form in enumerate(forms) if isinstance(form, Network) and form.field_book == forms[index].name]
    if fed:
        session.show_calculation.emit(fed[0])
    else:
        session.add(Network(_("Network"), instrument=TOTAL_STATION, field_book=forms[index].name))


def to_level_network(session: Session, index: int, _parent: QWidget) -> None:
    """The job's network is one of field work. A typed one is an exercise, and is left alone."""
    project = session.project
    name, networks = project.calculations[index].name, session.computation.networks_of(project.calculations[index])
    forms = ((i, form) for i, form in enumerate(project.calculations) if isinstance(form, Network))
    of_job = [i for i, form in forms if (form.field_book or form.baselines) and not form.level_book]
    if networks:
        session.show_calculation.emit(networks[0])
    elif of_job:
        session.edit(put(project, ("calculations", of_job[0], "level_book"), name))
        session.show_calculation.emit(of_job[0])
    else:
        session.add(Network(_("Network"), instrument=TOTAL_STATION, level_book=name))


def to_traverse(session: Session, index: int, parent: QWidget) -> None:
    computation = session.computation.apart()
    reduction = computation.outcome(index).result
    if not isinstance(reduction, Reduction) or not reduction.ok:
        return

    def known(name: str) -> bool:
        return computation.register.row_with(name, "y") is not None

    book = computation.project.calculations[index].name
    route = QLineEdit(", ".join(likely_route(reduction, known)))
    route.setMinimumWidth(30 * route.fontMetrics().height())
    route.setToolTip(_("The backsight, the start, each further point, and a foresight if there is one"))

    def accept() -> None:
        try:
            names = [name.strip() for name in route.text().split(",") if name.strip()]
            session.add(traverse_along(book, names, known))
        except InputError as error:
            tell(parent, _("This route makes no traverse."), [str(error)])

    prompt(parent, _("Make a traverse"), {_("Route, from the backsight"): route}, accept)


def set_out(session: Session, index: int, _parent: QWidget) -> None:
    design = session.project.calculations[index]
    targets = tuple(design.new_points())
    session.add(Inverse(_("Setting out"), method="setting-out", targets=targets, design=design.name))


def cut_off(session: Session, index: int, _parent: QWidget) -> None:
    parcel = session.project.calculations[index]
    assert isinstance(parcel, Area)
    session.add(CutOff.of(parcel))


def detach(session: Session, index: int, _parent: QWidget) -> None:
    session.edit(put(session.project, ("calculations", index), detached(session.computation.apart().outcome(index))))
    session.said.emit(_("The traverse is a copy now, and no longer follows the field book."))


def import_files(session: Session, _index: int, _parent: QWidget) -> None:
    session.import_wanted.emit()


def add_table(session: Session, index: int, parent: QWidget) -> None:
    session.edit(put(session.project, ("calculations", index, "table"), DataTable(((),), session.display.angles)))
    # The grid of a table that was just removed may still be there.
    parent.findChildren(InputGrid, "table")[-1].go_to(0, 0)
    session.said.emit(_("Paste the rows from a spreadsheet, with a first row that names the columns."))


def remove_table(session: Session, index: int, _parent: QWidget) -> None:
    session.edit(put(session.project, ("calculations", index, "table"), DataTable()))


def choose_system(end: str, session: Session, index: int, parent: QWidget) -> None:
    path = ("calculations", index, "conversion")
    form = get(session.project, path)
    picker = SystemPicker(session, ALL_KINDS, middle_of(form, end), getattr(form, end))
    title = _("From system") if end == "source" else _("To system")
    pick_system(parent, title, picker, lambda code: session.edit(put(session.project, (*path, end), code)))


def take_points(session: Session, index: int, _parent: QWidget) -> None:
    computation = session.computation.apart()

    def finish(project: Project) -> None:
        if project is computation.project:
            session.said.emit(_("The job has no further points with such coordinates."))
        elif session.project is computation.project:
            session.edit(project)

    session.errands.start(lambda: with_job_points(computation, index), finish)


def choose_georeference(session: Session, _index: int, _parent: QWidget, *, at_geoid: bool) -> None:
    session.georeference_wanted.emit(at_geoid)


COMMANDS: dict[str, Callable[[Session, int, QWidget], None]] = {
    "choose-source": partial(choose_system, "source"),
    "choose-target": partial(choose_system, "target"),
    "choose-job-system": partial(choose_georeference, at_geoid=False),
    "choose-geoid": partial(choose_georeference, at_geoid=True),
    "take-points": take_points,
    "add-table": add_table,
    "remove-table": remove_table,
    "find-blunders": find_blunders,
    "to-network": to_network,
    "level-network": to_level_network,
    "to-traverse": to_traverse,
    "set-out": set_out,
    "cut-off": cut_off,
    "detach": detach,
    "import": import_files,
}
