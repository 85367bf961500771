"""The state that all parts of one window share."""

from collections.abc import Hashable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from msgspec.structs import replace
from PySide6.QtCore import QObject, Signal

from surveycalc.i18n import _
from surveycalc.problems import Problem
from surveycalc.project.computing import Computation
from surveycalc.project.document import Project
from surveycalc.project.edits import add_calculation
from surveycalc.project.examples import farm
from surveycalc.project.file_remarks import with_remarks_kept
from surveycalc.project.history import History, Revision
from surveycalc.report.model.tables import Key
from surveycalc.tasks.base.siting import SYSTEM_CELL
from surveycalc.ui.base.jobs import Runner
from surveycalc.ui.base.transfers import Transfers
from surveycalc.units.printing import Display

if TYPE_CHECKING:
    from surveycalc.tasks import Task


class Session(QObject):
    changed = Signal()
    renamed = Signal()
    replaced = Signal()
    """Another project was opened."""
    selection_changed = Signal(object)
    """Carries the widget that made the selection."""
    show_calculation = Signal(int)
    """Carries its index, or -1 for the register."""
    import_wanted = Signal()
    gallery_wanted = Signal()
    typing_wanted = Signal()
    """A new form waits for the keyboard."""
    georeference_wanted = Signal(bool)
    """Carries whether it is for the geoid."""
    what_if_changed = Signal()
    said = Signal(str)
    """A short message for the status bar."""

    def __init__(self) -> None:
        super().__init__()
        self.calculator = Runner(self)
        """Computes results."""
        self.assessor = Runner(self, behind=self.calculator)
        """Computes the calculations that are out of sight, for their states."""
        self.errands = Runner(self)
        """Searches and previews, where only the last one that was asked for matters."""
        self.transfers = Transfers(self)
        self.transfers.said.connect(self.said)
        self.typesetter = Runner(self)
        self.previewer = Runner(self)
        self.simulator = Runner(self)
        self.illustrator = Runner(self)
        """Makes the pictures of examples."""
        self.finder = Runner(self)
        """Looks up coordinate systems, and the names of points."""
        self.what_if = False
        """Whether sliders show and points can be dragged."""
        self.selection: tuple[Key, ...] = ()
        self.open(Project(), "")

    def open(
        self,
        project: Project,
        name: str,
        path: Path | None = None,
        remarks: Sequence[Problem] = (),
        *,
        example: str = "",
        unsaved: bool = False,
        read_files: Sequence[Path] = (),
        revision: Revision | None = None,
    ) -> None:
        self.example = example
        """The key of the example that the project was opened as, if any."""
        self.history = History(project, remarks, revision)
        self.computation = Computation(project)
        self.name, self.path = name, path
        self.saved = Project() if unsaved else project
        self.read_files = list(read_files)
        """Those that the project came from, which are never written over."""
        self.selection = ()
        self.set_what_if(False)
        self.replaced.emit()
        self.changed.emit()

    @property
    def project(self) -> Project:
        return self.history.project

    @property
    def remarks(self) -> Sequence[Problem]:
        return self.history.remarks

    @property
    def display(self) -> Display:
        return self.project.display

    @property
    def modified(self) -> bool:
        return self.project != self.saved

    def edit(self, project: Project, gesture: Hashable = None) -> None:
        """Every edit passes here, so a change to what a file gave cannot go unnoted."""
        from surveycalc.project.abandoned_points import without_abandoned_points
        from surveycalc.project.office_changes import with_changes_noted

        project = with_changes_noted(self.project, without_abandoned_points(self.project, project))
        if (system := project.georeference.system) != self.project.georeference.system:
            revised = (remark for remark in self.history.remarks_under(system) if remark.cell == SYSTEM_CELL)
            project = with_remarks_kept(project, revised)
        if project != self.project:
            self.history.record(project, gesture)
            self._moved()

    @property
    def is_untouched(self) -> bool:
        """Whether the project is empty or an example, with no work of the user's in it."""
        is_exercise = self.example not in ("", farm.KEY)
        return self._is_as_opened(self.project) and (is_exercise or self.project == Project(self.project.settings))

    @property
    def untouched_example(self) -> str:
        """Its key, while the project is that example and nothing else."""
        return self.example if self._is_as_opened(self.project) else ""

    def _is_as_opened(self, project: Project) -> bool:
        """Units and decimals only change how it is shown."""
        return not self.path and replace(project, settings=self.saved.settings) == self.saved

    def retell(self, example: Project, name: str) -> None:
        """Put the same example in another language in the place of the untouched one. That is no edit."""

        def retold(project: Project) -> Project:
            return replace(example, settings=project.settings) if self._is_as_opened(project) else project

        self.history.rewrite(retold)
        self.saved, self.name = retold(self.saved), name

    def add(self, form: "Task") -> None:
        from surveycalc.project.design_names import with_free_names

        self.edit(add_calculation(self.project, with_free_names(self.project, form)))
        self.show_calculation.emit(len(self.project.calculations) - 1)

    def add_blank(self, task: "type[Task]") -> None:
        self.add(task(name=_(task.title)))
        self.typing_wanted.emit()

    def bring_in(
        self, project: Project, name: str, remarks: Sequence[Problem], revision: Revision | None, gone: Sequence[str]
    ) -> None:
        """An edit that may change everything. With a `name`, it takes the place of an example.

        `gone` names the files that it takes out of the job.
        """
        self.history.record(project, remarks=remarks, revision=revision, gone=gone)
        self.computation = Computation(project, self.computation)
        self.name = name or self.name
        self.replaced.emit()

    def undo(self) -> None:
        self.history.undo()
        self._moved()

    def redo(self) -> None:
        self.history.redo()
        self._moved()

    def _moved(self) -> None:
        self.computation = Computation(self.project, self.computation)
        self.changed.emit()

    def select(self, keys: Sequence[Key], source: object) -> None:
        self.selection = tuple(dict.fromkeys(key for key in keys if key))
        self.selection_changed.emit(source)

    def set_what_if(self, on: bool) -> None:
        if on != self.what_if:
            self.what_if = on
            self.what_if_changed.emit()

    def toggle_what_if(self) -> None:
        self.set_what_if(not self.what_if)

    def mark_saved(self, path: Path) -> None:
        self.name, self.path, self.saved = path.stem, path, self.project
        self.history.end_gesture()
        self.renamed.emit()

    def cancel(self) -> None:
        """Stop all work but the reading and writing of files."""
        for runner in self.findChildren(Runner):
            if runner is not self.transfers.runner:
                runner.cancel()

    def close(self) -> None:
        self.transfers.close()
        # Two of them share a thread, so none is waited for until all are cancelled.
        self.cancel()
        for runner in self.findChildren(Runner):
            runner.close()
