"""What reading gives: a project, and all that there is to say about its files."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from msgspec.structs import replace

from surveycalc.formats.read.options import Guess
from surveycalc.problems import Problem, without_folders
from surveycalc.project.document import Project

if TYPE_CHECKING:
    from surveycalc.formats.read.job.register import Clash
    from surveycalc.project.history import Revision


@dataclass
class Loaded:
    project: Project
    problems: list[Problem] = field(default_factory=list)
    native: bool = False
    """Whether it is one project file, which Save may write back to."""
    clashes: "list[Clash]" = field(default_factory=list)
    shown: int | None = None
    """The calculation that the files brought."""
    guesses: list[tuple[str, Guess]] = field(default_factory=list)
    """How the files join the job, each with its file."""
    gone: list[str] = field(default_factory=list)
    """The files that were taken out of the job."""
    revision: "Revision | None" = None
    entries: Mapping[str, str] = field(default_factory=dict)
    """What the job calls each data file, by its path."""

    def remarks(self) -> list[Problem]:
        """The problems under the job's names for the files, which tell two of one name apart."""
        return without_folders(replace(p, file=self.entries.get(p.file, p.file)) for p in self.problems)
