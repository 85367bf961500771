"""The *.survey file: versioned JSON, written atomically."""

import os
import shutil
import uuid
from contextlib import suppress
from pathlib import Path

import msgspec

from surveycalc.i18n import _
from surveycalc.problems import InputError, Problem
from surveycalc.project.document import Project

SUFFIX = ".survey"
FORMAT = 1


class _File(msgspec.Struct):
    format: int
    project: msgspec.Raw = msgspec.Raw(b"null")


def encode(project: Project) -> bytes:
    return msgspec.json.format(msgspec.json.encode({"format": FORMAT, "project": project}), indent=1) + b"\n"


def decode(text: str) -> Project:
    try:
        file = msgspec.json.decode(text, type=_File)
        if file.format > FORMAT:
            message = _("This project was saved by a newer SurveyCalc (format {found}; this one reads {known}).")
            raise InputError(message.format(found=file.format, known=FORMAT))
        return msgspec.json.decode(file.project, type=Project)
    except (msgspec.DecodeError, RecursionError) as error:
        raise InputError(_("This project file is damaged: {reason}.").format(reason=error)) from None


def save(project: Project, path: Path) -> None:
    write_atomically(path, encode(project))


def write_atomically(path: Path, content: bytes) -> None:
    """Write beside the file and then rename, so that a failure leaves the old file whole."""
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        if target.exists() and not os.access(target, os.W_OK):
            raise PermissionError(13, os.strerror(13))
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        with suppress(OSError):
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        with suppress(OSError):
            draft.unlink()
        message = _("The file could not be written: {reason}. Any earlier version of it is unchanged.")
        raise InputError(Problem(message.format(reason=error.strerror or error), file=str(path))) from None
