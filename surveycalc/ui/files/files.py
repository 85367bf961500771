"""New, Open and Save, and the question before unsaved work is lost."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from msgspec.structs import replace
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from surveycalc.i18n import _
from surveycalc.problems import InputError, Problem, listing
from surveycalc.progress import checkpoint
from surveycalc.project import disk, storage
from surveycalc.project.document import Project
from surveycalc.project.examples import farm
from surveycalc.project.examples.example import Example
from surveycalc.project.examples.first import FIRST, first_example
from surveycalc.ui.base.dialogs import Answer, ask, tell
from surveycalc.ui.base.preferences import Preferences
from surveycalc.ui.base.session import Session
from surveycalc.ui.base.transfers import Transfer
from surveycalc.ui.files.targets import FileKind, TargetChooser
from surveycalc.ui.grid.input_grid import InputGrid

if TYPE_CHECKING:
    from surveycalc.formats.read.preview import Preview

_MOST_NAMES = 2


def readable_kinds() -> str:
    from surveycalc.formats.read.readers import readers

    suffixes = dict.fromkeys(suffix for reader in readers() for suffix in reader.suffixes)
    patterns = " ".join(f"*{spelling}" for suffix in suffixes for spelling in (suffix, suffix.upper()))
    return ";;".join([_("All files (*)"), _("Projects and survey data") + f" ({patterns})"])


def paths_of(files: Mapping[str, bytes | None]) -> list[Path]:
    """Of those that are on a disk. Links are followed now, for they may lead elsewhere later."""
    return [Path(os.path.realpath(name)) for name, content in files.items() if content is None]


def _names(paths: Iterable[Path]) -> str:
    return listing((path.name for path in paths), _MOST_NAMES)


def _example(key: str) -> Example:
    if key == FIRST:
        return first_example()
    from surveycalc.project.examples.catalogue import examples

    return examples()[key]


def _told(key: str) -> tuple[Project, str]:
    """An example and its name, in the present language."""
    if key == farm.KEY:
        from surveycalc.formats.read.example_job import finished_job

        return finished_job(), farm.title()
    example = _example(key)
    return example.project, example.form.name


class Files:
    def __init__(self, window: QWidget, session: Session, preferences: Preferences) -> None:
        self.window, self.session, self.preferences = window, session, preferences

    def finish_typing(self) -> None:
        """What stands in an open cell editor counts as entered."""
        for grid in self.window.findChildren(InputGrid):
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
        if key == farm.KEY:
            self._open_example_job()
            return
        session, example = self.session, _example(key)
        self.finish_typing()
        if session.is_untouched:
            # An example's story is told in its own unit.
            settings = replace(session.project.settings, lengths=example.project.settings.lengths)
            session.open(replace(example.project, settings=settings), example.form.name, example=key)
        else:
            from surveycalc.project.examples.joining import with_example

            session.edit(with_example(session.project, example.project))
        session.show_calculation.emit(len(session.project.calculations) - 1)

    def _open_example_job(self) -> None:
        """It has a coordinate system and files of its own, so it joins no project."""
        if self.may_discard():
            self.session.open(*_told(farm.KEY), example=farm.KEY)
            self.session.show_calculation.emit(0)

    def follow_language(self, untitled: str) -> None:
        """The program's own texts follow the language. `untitled` is what it called a new project in the last one."""
        session = self.session
        if key := session.untouched_example:
            session.retell(*_told(key))
        elif session.name == untitled and not session.path:
            session.name = _("Untitled")

    def save_example_files(self) -> None:
        from surveycalc.formats.read import example_job

        if parent := QFileDialog.getExistingDirectory(self.window, _("Save its field files…"), str(self.folder())):
            try:
                folder = example_job.write_field_files(Path(parent))
            except InputError as error:
                tell(self.window, str(error))
                return
            message = _("The files are in {folder}. “The field office” in the manual walks through them.")
            tell(self.window, message.format(folder=folder), icon=QMessageBox.Icon.Information)

    def folder(self) -> Path:
        recent = self.preferences.recent()
        return self.session.path.parent if self.session.path else recent[0].parent if recent else Path.home()

    def choose_and_open(self) -> None:
        name = QFileDialog.getOpenFileName(self.window, _("Open"), str(self.folder()), readable_kinds())[0]
        if name:
            self.open(Path(name))

    def open(self, path: Path) -> None:
        if not self.may_discard():
            return
        before, files = self.session.project, {str(path): None}

        def take(preview: "Preview") -> None:
            if (loaded := preview.loaded) and (self.session.project is before or self.may_discard()):
                self.preferences.remember(path)
                own_path = path if loaded.native else None
                self.session.open(
                    loaded.project,
                    path.stem,
                    own_path,
                    loaded.problems,
                    read_files=paths_of(files),
                    revision=loaded.revision,
                )

        self.read(files, None, take, ask=False)

    def read(
        self,
        files: Mapping[str, bytes | None],
        project: Project | None,
        take: Callable[["Preview"], None],
        *,
        ask: bool,
        overtaken: Callable[[], bool] = lambda: False,
        replacing: str = "",
    ) -> None:
        """Read off the UI thread. The preview shows if it is asked for, or if the files leave something open.

        `overtaken` is asked before anything is shown or taken. If it says yes, it has dealt with the files.
        `replacing` names the one of the project's files that they take the place of.
        """
        from surveycalc.formats.read.options import ReadOptions

        options = ReadOptions(replacing=replacing, takes_feet=True)

        def work() -> "Preview":
            from surveycalc.formats.read.preview import preview_of

            checkpoint(_("Reading the file"))
            preview = preview_of(files, options, project, always=ask)
            checkpoint()
            return preview

        def confirmed(preview: "Preview") -> None:
            if not overtaken():
                preview.accept_guesses()
                take(preview)

        def show(preview: "Preview") -> None:
            self.session.calculator.follow(self.session.transfers.runner)
            if not preview.loaded and not preview.has_questions:
                tell(self.window, _("The file cannot be opened."), [str(problem) for problem in preview.problems])
            elif overtaken():
                return
            elif ask or preview.has_questions:
                from surveycalc.ui.files.import_dialog import ImportDialog

                ImportDialog(self.window, preview, project, confirmed, options).open()
            else:
                take(preview)

        self.session.transfers.add(Transfer(_names(map(Path, files)), work, show, reads=paths_of(files)))

    def write(self, paths: Sequence[Path], writer: Callable[[], Sequence[Problem]]) -> None:
        """Write an export off the UI thread, and say how it went."""

        def work() -> Sequence[Problem] | InputError:
            try:
                return writer()
            except InputError as error:
                return error

        def finish(outcome: Sequence[Problem] | InputError) -> None:
            saved = _("Saved as {name}.").format(name=", ".join([str(paths[0]), *(path.name for path in paths[1:])]))
            if isinstance(outcome, InputError):
                tell(self.window, _("Nothing is exported."), [str(outcome)])
            elif outcome:
                tell(self.window, saved, [str(problem) for problem in outcome])
            else:
                self.session.said.emit(saved)

        self.session.transfers.add(Transfer(_names(paths), work, finish, writes=paths))

    def save(self) -> bool:
        path = self.session.path
        if path is None:
            return self.save_as()
        if not storage.has_changed(path, self.session.saved):
            return self._write(path)
        answer = self._ask_about_change(path)
        if answer == Answer.Save:
            return self._save_as(None)
        return answer == Answer.Yes and self._write(path)

    def _ask_about_change(self, path: Path) -> Answer:
        """Yes is to overwrite, and Save is to save under another name."""
        answers, labels = Answer.Save | Answer.Cancel, {Answer.Save: _("Save &As…")}
        if storage.is_newer(path):
            question = _("A newer SurveyCalc has saved {name} in the meantime. Save your work under another name.")
        else:
            question = _(
                "{name} has changed on disk since you opened or saved it, perhaps in another window. "
                "If you overwrite it, those changes are lost."
            )
            answers |= Answer.Yes
            labels[Answer.Yes] = _("&Overwrite")
        return ask(self.window, question.format(name=path.name), answers, Answer.Save, labels)

    def save_as(self) -> bool:
        own = self.session.path
        return self._save_as(own if own and not storage.has_changed(own, self.session.saved) else None)

    def _save_as(self, suggestion: Path | None) -> bool:
        own = [self.session.path] if self.session.path else []
        protected = [path for path in self._read_files() if not disk.is_among(path, own)]
        chooser = self._chooser(FileKind(_("SurveyCalc project"), storage.SUFFIX), protected)
        path = chooser.choose(_("Save As"), suggestion or chooser.free_name(self.folder(), self._stem()))
        if path is None:
            return False
        return self.save() if disk.is_among(path, own) else self._write(path)

    def choose_target(self, title: str, kind: FileKind) -> Path | None:
        """Ask where to export to."""
        own = [self.session.path] if self.session.path else []
        chooser = self._chooser(kind, self._read_files() + own)
        return chooser.choose(title, chooser.free_name(self.folder(), self._stem()))

    def _read_files(self) -> list[Path]:
        """With those that still wait to be read."""
        waiting = [path for transfer in self.session.transfers.pending for path in transfer.reads]
        return self.session.read_files + waiting

    def _chooser(self, kind: FileKind, protected: Sequence[Path]) -> TargetChooser:
        pending = [path for transfer in self.session.transfers.pending for path in transfer.writes]
        return TargetChooser(self.window, kind, protected, pending)

    def _stem(self) -> str:
        return "".join("-" if character in '<>:"/\\|?*' else character for character in self.session.name)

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
