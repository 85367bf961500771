"""Ask where to write, so that nothing is replaced unasked and no file that was read is replaced at all."""

import os
from collections.abc import Callable, Sequence
from itertools import count
from pathlib import Path
from typing import NamedTuple

from PySide6.QtWidgets import QFileDialog, QWidget

from surveycalc.i18n import _
from surveycalc.problems import InputError
from surveycalc.project import disk, storage
from surveycalc.ui.base.dialogs import Answer, ask


class FileKind(NamedTuple):
    title: str
    suffix: str
    companion: Callable[[Path], Path] | None = None
    """Names a second file that is written with the chosen one."""

    def files(self, path: Path) -> list[Path]:
        return [path, self.companion(path)] if self.companion else [path]


class TargetChooser:
    def __init__(self, window: QWidget, kind: FileKind, protected: Sequence[Path], pending: Sequence[Path]) -> None:
        """`pending` are the files that earlier exports have yet to write."""
        self.window, self.kind, self.protected, self.pending = window, kind, protected, pending

    def free_name(self, folder: Path, stem: str) -> Path:
        """A name that replaces nothing. Yesterday's field file may have the project's name, unknown to the project."""
        for number in count(1):
            path = folder / (stem + (f"-{number}" if number > 1 else "") + self.kind.suffix)
            if not any(map(self._is_taken, self.kind.files(path))):
                break
        return path

    def choose(self, title: str, suggestion: Path) -> Path | None:
        """The name always ends in the kind's suffix."""
        pattern = f"{self.kind.title} (*{self.kind.suffix})"
        name = QFileDialog.getSaveFileName(self.window, title, str(suggestion), pattern)[0]
        if not name:
            return None
        typed = Path(name)
        path = typed if typed.suffix.lower() == self.kind.suffix else typed.with_name(typed.name + self.kind.suffix)
        try:
            storage.protect(self.kind.files(path), self.protected)
        except InputError as error:
            return self._offer_instead(self.free_name(path.parent, path.stem), str(error))
        # The file dialog has asked about the name that was typed, if that file is there already.
        unasked = [file for file in self.kind.files(path) if file != typed or not os.path.exists(file)]
        return path if all(map(self._may_replace, unasked)) else None

    def _is_taken(self, path: Path) -> bool:
        return os.path.exists(path) or disk.is_among(path, self.pending)

    def _offer_instead(self, path: Path, refusal: str) -> Path | None:
        question = refusal + "\n\n" + _("Write {name} instead?").format(name=path.name)
        return path if ask(self.window, question, Answer.Yes | Answer.Cancel, Answer.Yes) == Answer.Yes else None

    def _may_replace(self, path: Path) -> bool:
        question = _("{name} exists already. Replace it?").format(name=path.name)
        return not self._is_taken(path) or ask(self.window, question, Answer.Yes | Answer.No, Answer.No) == Answer.Yes
