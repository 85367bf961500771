"""The *.survey file: versioned JSON, written atomically."""

import json
import os
from collections.abc import Iterable, Sequence
from pathlib import Path

import msgspec

from surveycalc.i18n import _
from surveycalc.problems import InputError, Problem, listing
from surveycalc.project import disk
from surveycalc.project.document import Project
from surveycalc.project.novelties import Novelties

SUFFIX = ".survey"
FORMAT = 1
_MOST_NOVELTIES = 3


class NewerProject(InputError):
    """The file is sound, but holds more than this version could write back."""


class _Header(msgspec.Struct):
    format: int


class _File(_Header, forbid_unknown_fields=True):
    project: Project


def encode(project: Project) -> bytes:
    return msgspec.json.format(msgspec.json.encode(_File(FORMAT, project)), indent=1) + b"\n"


def decode(text: str) -> Project:
    try:
        header = msgspec.json.decode(text, type=_Header)
        if header.format > FORMAT:
            message = _("This project was saved by a newer SurveyCalc (format {found}; this one reads {known}).")
            raise NewerProject(message.format(found=header.format, known=FORMAT))
        try:
            return msgspec.json.decode(text, type=_File).project
        except msgspec.ValidationError:
            _refuse_novelties(text)
            raise
    except (msgspec.DecodeError, RecursionError) as error:
        raise InputError(_("This project file is damaged: {reason}.").format(reason=error)) from None


def _refuse_novelties(text: str) -> None:
    novelties = Novelties()
    rest = novelties.without(msgspec.json.decode(text), msgspec.inspect.type_info(_File))
    # This raises if the file is damaged as well.
    msgspec.convert(rest, _File)
    if novelties.found:
        message = _(
            "This project was saved by a newer SurveyCalc: this one does not know {novelties}. "
            "The file is left as it is. Open it in the newer version."
        )
        raise NewerProject(message.format(novelties=listing(novelties.found, _MOST_NOVELTIES))) from None


def read(path: Path) -> Project:
    try:
        content = path.read_bytes()
    except OSError as error:
        raise InputError(_("The file cannot be read: {reason}.").format(reason=error.strerror or error)) from None
    return decode(content.decode(json.detect_encoding(content), errors="replace"))


def save(project: Project, path: Path) -> None:
    disk.write_atomically({path: encode(project)})


def has_changed(path: Path, saved: Project) -> bool:
    """Whether the file holds anything but `saved`. Its date cannot tell: a USB stick keeps dates to 2 s."""
    try:
        return os.path.isfile(path) and read(path) != saved
    except InputError:
        return True


def is_newer(path: Path) -> bool:
    try:
        if os.path.isfile(path):
            read(path)
    except InputError as error:
        return isinstance(error, NewerProject)
    return False


def protect(targets: Iterable[Path], read_files: Sequence[Path] = ()) -> None:
    """Refuse to write over a file that was read, or over a project of a newer version."""
    for target in targets:
        if os.path.exists(os.path.realpath(target)) and disk.is_among(target, read_files):
            message = _("This is one of the files that are read, so it is not overwritten.")
        elif target.suffix.lower() == SUFFIX and is_newer(Path(os.path.realpath(target))):
            message = _("This project was saved by a newer SurveyCalc, so it is not overwritten.")
        else:
            continue
        raise InputError(Problem(message, file=str(target)))
