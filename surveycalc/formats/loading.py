"""Open any file that the program reads, recognised by its content."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from msgspec.structs import replace

from surveycalc.formats.text import decode, read_bytes
from surveycalc.i18n import _
from surveycalc.problems import InputError, Problem
from surveycalc.project import storage
from surveycalc.project.document import Project, Settings
from surveycalc.project.edits import merged


class Loaded(NamedTuple):
    project: Project
    problems: Sequence[Problem] = ()
    native: bool = False
    """Whether the file is a project, which Save may write back to."""


def load(path: Path) -> Loaded:
    try:
        loaded = _load(path)
    except InputError as error:
        raise InputError(*(replace(problem, file=str(path)) for problem in error.problems)) from None
    return loaded._replace(problems=[replace(problem, file=str(path)) for problem in loaded.problems])


def _load(path: Path) -> Loaded:
    text, problems = decode(read_bytes(path))
    start = text[:1000].lstrip()
    if start.startswith("{") or path.suffix.lower() == storage.SUFFIX:
        return Loaded(storage.decode(text), problems, native=True)
    if start.startswith("<"):
        from surveycalc.formats.gama import read_gama

        network, angles, remarks = read_gama(text, path.stem)
        return Loaded(Project(Settings(angles), calculations=(network,)), problems + remarks)
    raise InputError(_("This is neither a SurveyCalc project nor gama-local XML."))


def load_all(paths: Sequence[Path]) -> Loaded:
    """Several files as one project."""
    first, *others = map(load, paths)
    for other in others:
        first = Loaded(merged(first.project, other.project), [*first.problems, *other.problems])
    return first
