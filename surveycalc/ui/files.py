"""New, Open and Save, and the question before unsaved work is lost."""

from pathlib import Path

from msgspec.structs import replace
from PySide6.QtWidgets import QFileDialog, QWidget

from surveycalc.formats.loading import Loaded, load
from surveycalc.i18n import _
from surveycalc.problems import InputError
from surveycalc.project import storage
from surveycalc.project.document import Project
from surveycalc.project.edits import with_example
from surveycalc.project.examples import examples
from surveycalc.ui.dialogs import Answer, ask, tell
from surveycalc.ui.preferences import Preferences
from surveycalc.ui.session import Session
from surveycalc.ui.sheet_grid import SheetGrid


class Files:
    def __init__(self, window: QWidget, session: Session, preferences: Preferences) -> None:
        self.window, self.session, self.preferences = window, session, preferences

    def finish_typing(self) -> None:
        """What stands in an open cell editor counts as entered."""
        for grid in self.window.findChildren(SheetGrid):
            grid.commit()

    def may_discard(self) -> bool:
        self.finish_typing()
        if not self.session.modified:
            return True
        question = _("“{name}” has changes that are not saved. Save them?").format(name=self.session.name)
        answer = ask(self.window, question, Answer.Save | Answer.Discard | Answer.Cancel, Answer.Save)
        return self.save() if answer == Answer.Save else answer == Answer.Discard

    def new(self) -> None:
        if self.may_discard():
            self.session.open(Project(self.session.project.settings), _("Untitled"))

    def open_example(self, key: str) -> None:
        """An example takes the place of an untouched one, and otherwise joins the project."""
        session, example = self.session, examples()[key]
        self.finish_typing()
        untouched = replace(session.project, settings=session.saved.settings) == session.saved
        if (
            untouched
            and (session.is_example or session.project == Project(session.project.settings))
            and not session.path
        ):
            session.open(replace(example.project, settings=session.project.settings), example.form.name, example=True)
        else:
            session.edit(with_example(session.project, example.project))
        session.show_calculation.emit(len(session.project.calculations) - 1)

    def folder(self) -> Path:
        recent = self.preferences.recent()
        return self.session.path.parent if self.session.path else recent[0].parent if recent else Path.home()

    def choose_and_open(self) -> None:
        kinds = _("Projects and survey data") + " (*.survey *.gkf *.xml);;" + _("All files (*)")
        name = QFileDialog.getOpenFileName(self.window, _("Open"), str(self.folder()), kinds)[0]
        if name:
            self.open(Path(name))

    def open(self, path: Path) -> None:
        if not self.may_discard():
            return
        before = self.session.project

        def read() -> Loaded | InputError:
            try:
                return load(path)
            except InputError as error:
                return error

        def show(loaded: Loaded | InputError) -> None:
            if isinstance(loaded, InputError):
                tell(self.window, _("The file cannot be opened."), [str(problem) for problem in loaded.problems])
            elif self.session.project is before or self.may_discard():
                self.preferences.remember(path)
                self.session.open(loaded.project, path.stem, path if loaded.native else None, loaded.problems)

        self.session.errands.start(read, show)

    def save(self) -> bool:
        return self._write(self.session.path) if self.session.path else self.save_as()

    def save_as(self) -> bool:
        path = self.choose_target(_("Save As"), {storage.SUFFIX: _("SurveyCalc project")})
        return path is not None and self._write(path)

    def choose_target(self, title: str, kinds: dict[str, str]) -> Path | None:
        """Ask where to write. The name always ends in one of the suffixes of `kinds`."""
        filters = {f"{name} (*{suffix})": suffix for suffix, name in kinds.items()}
        stem = "".join("-" if character in '<>:"/\\|?*' else character for character in self.session.name)
        name, chosen = QFileDialog.getSaveFileName(self.window, title, str(self.folder() / stem), ";;".join(filters))
        path = Path(name)
        if not name or path.suffix.lower() in kinds:
            return path if name else None
        path = path.with_name(path.name + filters.get(chosen, next(iter(kinds))))
        question = _("{name} exists already. Replace it?").format(name=path.name)
        return (
            path
            if not path.exists() or ask(self.window, question, Answer.Yes | Answer.No, Answer.No) == Answer.Yes
            else None
        )

    def _write(self, path: Path) -> bool:
        self.finish_typing()
        try:
            storage.save(self.session.project, path)
        except InputError as error:
            tell(self.window, _("The project is not saved."), [str(error)])
            return False
        self.preferences.remember(path)
        self.session.mark_saved(path)
        self.session.said.emit(_("Saved as {name}.").format(name=path))
        return True

    def export(self, index: int | None) -> None:
        from surveycalc.formats.exporting import export

        if path := self.choose_target(_("Export"), {".gkf": _("gama-local XML")}):
            try:
                remarks = export(self.session.computation, path, index)
            except InputError as error:
                tell(self.window, _("Nothing is exported."), [str(error)])
            else:
                self.session.said.emit(" ".join([_("Saved as {name}.").format(name=path), *map(str, remarks)]))
