"""New, Open and Save, and the question before unsaved work is lost."""

import gc
import time
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from msgspec.structs import replace
from PySide6.QtWidgets import QFileDialog, QWidget

from surveycalc.i18n import _
from surveycalc.problems import InputError, Problem
from surveycalc.project import storage
from surveycalc.project.document import Project
from surveycalc.project.edits import with_example
from surveycalc.project.examples.catalogue import examples
from surveycalc.ui.base.dialogs import Answer, ask, tell
from surveycalc.ui.base.preferences import Preferences
from surveycalc.ui.base.session import Session
from surveycalc.ui.grid.input_grid import InputGrid

if TYPE_CHECKING:
    from surveycalc.formats.read.preview import Preview


def readable_kinds() -> str:
    from surveycalc.formats.read.readers import READERS

    suffixes = dict.fromkeys(suffix for reader in READERS for suffix in reader.suffixes)
    patterns = " ".join(f"*{spelling}" for suffix in suffixes for spelling in (suffix, suffix.upper()))
    return ";;".join([_("All files (*)"), _("Projects and survey data") + f" ({patterns})"])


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
        session, example = self.session, examples()[key]
        self.finish_typing()
        if session.is_untouched:
            session.open(replace(example.project, settings=session.project.settings), example.form.name, example=True)
        else:
            session.edit(with_example(session.project, example.project))
        session.show_calculation.emit(len(session.project.calculations) - 1)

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
        before = self.session.project

        def take(preview: "Preview") -> None:
            if (loaded := preview.loaded) and (self.session.project is before or self.may_discard()):
                self.preferences.remember(path)
                self.session.open(loaded.project, path.stem, path if loaded.native else None, loaded.problems)

        self.read({str(path): None}, None, take, ask=False)

    def read(
        self,
        files: Mapping[str, bytes | None],
        project: Project | None,
        take: Callable[["Preview"], None],
        *,
        ask: bool,
    ) -> None:
        """Read off the UI thread. The preview shows if it is asked for, or if the files leave something open."""

        def work() -> "Preview":
            from surveycalc.formats.read.options import ReadOptions
            from surveycalc.formats.read.preview import preview_of

            preview = preview_of(files, ReadOptions(), project, always=ask)
            # A collection is due after a long file. Now it is a pause of its own, and not part of the next one.
            gc.collect(1)
            time.sleep(0.02)
            return preview

        def show(preview: "Preview") -> None:
            from surveycalc.ui.files.import_dialog import ImportDialog

            if not preview.loaded:
                tell(self.window, _("The file cannot be opened."), [str(problem) for problem in preview.problems])
            elif ask or preview.has_questions:
                ImportDialog(self.window, preview, project, take).open()
            else:
                take(preview)

        self.session.errands.start(work, show)

    def write(self, path: Path | str, writer: Callable[[], Sequence[Problem]]) -> None:
        """Write an export off the UI thread, and say how it went."""

        def work() -> Sequence[Problem] | InputError:
            try:
                return writer()
            except InputError as error:
                return error

        def finish(outcome: Sequence[Problem] | InputError) -> None:
            saved = _("Saved as {name}.").format(name=path)
            if isinstance(outcome, InputError):
                tell(self.window, _("Nothing is exported."), [str(outcome)])
            elif outcome:
                tell(self.window, saved, [str(problem) for problem in outcome])
            else:
                self.session.said.emit(saved)

        self.session.errands.start(work, finish)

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
        return path if self.may_replace(path) else None

    def may_replace(self, path: Path) -> bool:
        question = _("{name} exists already. Replace it?").format(name=path.name)
        return not path.exists() or ask(self.window, question, Answer.Yes | Answer.No, Answer.No) == Answer.Yes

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
