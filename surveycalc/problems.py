"""Problems are data: a message, and the points, cell or file line that it concerns."""

import re
from collections.abc import Hashable, Iterable
from pathlib import PurePath
from typing import Literal

from msgspec import Struct
from msgspec.structs import replace

from surveycalc.i18n import N_, _

CellPath = tuple[str | int, ...]
"""The place of a value in the project, such as ("calculations", 0, "legs", 2, "angle", "sigma")."""

Severity = Literal["error", "warning", "note"]
SEVERITY_NAMES: dict[Severity, str] = {"error": N_("Error"), "warning": N_("Warning"), "note": N_("Note")}


class Remedy(Struct, frozen=True):
    """An edit that the window offers as a button: `value` goes to `path`."""

    label: str
    path: CellPath
    value: Hashable


class Merger(Struct, frozen=True):
    """A remedy that merges the first point of each pair into the second, throughout the project."""

    label: str
    pairs: tuple[tuple[str, str], ...]


class Errand(Struct, frozen=True):
    """A remedy that is one of the window's commands, since it needs a search or the user's choice."""

    label: str
    command: str


AnyRemedy = Remedy | Merger | Errand


class Problem(Struct, frozen=True):
    message: str
    severity: Severity = "error"
    points: tuple[str, ...] = ()
    cell: CellPath = ()
    file: str = ""
    line: int | None = None
    column: int | None = None
    remedy: AnyRemedy | None = None
    is_transient: bool = False
    """Whether it is true of an import only as that happened, so that the project does not keep it for the report."""
    is_lack: bool | None = None
    """Whether it only asks for more input. None leaves that to `project.lacking`, which looks at its cell."""

    def __str__(self) -> str:
        place = [origin] if (origin := origin_text(self.file, self.line)) else []
        if self.column is not None:
            place.append(_("character {number}").format(number=self.column))
        return f"{', '.join(place)}: {self.message}" if place else self.message


class InputError(ValueError):
    """Input that cannot be used. `problems` holds each cause."""

    def __init__(self, *problems: Problem | str) -> None:
        self.problems = tuple(Problem(p) if isinstance(p, str) else p for p in problems)
        super().__init__("\n".join(map(str, self.problems)))


def origin_text(file: str, line: int | None) -> str:
    """As in "day.gsi, line 12". Empty for what was typed."""
    return ", ".join(filter(None, (file, "" if line is None else _("line {number}").format(number=line))))


def worst_first(problems: Iterable[Problem]) -> list[Problem]:
    order = list(SEVERITY_NAMES)
    return sorted(problems, key=lambda problem: order.index(problem.severity))


def without_folders(problems: Iterable[Problem]) -> list[Problem]:
    """For a reader who knows the files by their names."""
    return [replace(problem, file=PurePath(problem.file).name) for problem in problems]


def listing(names: Iterable[str], most: int = 12) -> str:
    """Names for a message. A long list is cut; `Problem.points` holds all of it."""
    unique = list(dict.fromkeys(names))
    if len(unique) <= most:
        return ", ".join(unique)
    return _("{names} and {count} more").format(names=", ".join(unique[:most]), count=len(unique) - most)


def quoted(text: str, most: int = 40) -> str:
    """A user's text inside a message."""
    return f"“{text}”" if len(text) <= most else f"“{text[:most]}…”"


def printable(text: str) -> str:
    """A name must not be able to move the cursor or recolour the terminal."""
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", " ", text)
