"""A value that is missing is not a value that is wrong. Both are errors, and the window alone tells them apart."""

from msgspec import Struct

from surveycalc.problems import CellPath, Problem
from surveycalc.project.document import Project
from surveycalc.project.edits import get


def is_lack(project: Project, problem: Problem) -> bool:
    """Whether this error is about something that is not typed yet. What a file lacks is a fault of the file."""
    if problem.severity != "error" or problem.file:
        return False
    if problem.is_lack is not None:
        return problem.is_lack
    if problem.cell[:1] not in (("calculations",), ("points",)):
        return False
    stored = _stored(project, problem.cell)
    if problem.line is None:
        return stored in ("", ()) or (isinstance(stored, Struct) and stored == type(stored)())
    return isinstance(stored, str) and _lies_past_the_end(stored, problem.line, problem.column)


def _stored(project: Project, cell: CellPath) -> object:
    """A row that does not exist yet is empty. A formula's input that has no row is addressed by its name."""
    try:
        return get(project, cell)
    except (IndexError, AttributeError):
        return ""


def _lies_past_the_end(text: str, line: int, column: int | None) -> bool:
    """As does the fault of a formula that is half typed."""
    lines = text.rstrip().split("\n")
    return line == len(lines) and column is not None and column > len(lines[-1])
