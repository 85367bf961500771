"""Undo and redo. Projects are immutable and share their parts, so a step is just the project before it."""

from collections.abc import Callable, Hashable, Sequence
from pathlib import PurePath
from typing import NamedTuple

from surveycalc.problems import Problem
from surveycalc.project.document import Project
from surveycalc.tasks.base.siting import SYSTEM_CELL

Revision = Callable[[str], Sequence[Problem]]
"""Gives what is to be said of imported files once the job has this coordinate system instead."""


class _Import(NamedTuple):
    remarks: Sequence[Problem]
    system: str
    revision: Revision | None
    gone: tuple[str, ...] = ()
    """The files that later steps took out of the job. Nothing more is to be said of them."""

    def under(self, system: str) -> Sequence[Problem]:
        return [remark for remark in self._said(system) if not self.gone or PurePath(remark.file).name not in self.gone]

    def _said(self, system: str) -> Sequence[Problem]:
        if system == self.system:
            return self.remarks
        lasting = [remark for remark in self.remarks if remark.cell != SYSTEM_CELL]
        return [*(self.revision(system) if self.revision else ()), *lasting]


class _State(NamedTuple):
    project: Project
    imports: tuple[_Import, ...]


def _imports(project: Project, remarks: Sequence[Problem], revision: Revision | None) -> tuple[_Import, ...]:
    return (_Import(tuple(remarks), project.georeference.system, revision),) if remarks or revision else ()


class History:
    def __init__(self, project: Project, remarks: Sequence[Problem] = (), revision: Revision | None = None) -> None:
        self._now = _State(project, _imports(project, remarks, revision))
        self._past: list[_State] = []
        self._future: list[_State] = []
        self._gesture: Hashable = None

    @property
    def project(self) -> Project:
        return self._now.project

    @property
    def remarks(self) -> tuple[Problem, ...]:
        """What came up while the project's files were read. An import that is undone takes its own away."""
        return self.remarks_under(self.project.georeference.system)

    def remarks_under(self, system: str) -> tuple[Problem, ...]:
        return tuple(remark for each in self._now.imports for remark in each.under(system))

    def record(
        self,
        project: Project,
        gesture: Hashable = None,
        remarks: Sequence[Problem] = (),
        revision: Revision | None = None,
        gone: Sequence[str] = (),
    ) -> None:
        """Consecutive edits with the same `gesture`, such as one drag or a run of typing, are one step."""
        if gesture is None or gesture != self._gesture:
            self._past.append(self._now)
        earlier = tuple(each._replace(gone=(*each.gone, *gone)) for each in self._now.imports)
        self._now, self._gesture = _State(project, earlier + _imports(project, remarks, revision)), gesture
        self._future.clear()

    def rewrite(self, change: Callable[[Project], Project]) -> None:
        """Change every state, and make no step of it."""
        self._now = self._now._replace(project=change(self._now.project))
        for states in (self._past, self._future):
            states[:] = [state._replace(project=change(state.project)) for state in states]

    def end_gesture(self) -> None:
        self._gesture = None

    @property
    def can_undo(self) -> bool:
        return bool(self._past)

    @property
    def can_redo(self) -> bool:
        return bool(self._future)

    def undo(self) -> None:
        self._move(self._past, self._future)

    def redo(self) -> None:
        self._move(self._future, self._past)

    def _move(self, source: list[_State], sink: list[_State]) -> None:
        if source:
            sink.append(self._now)
            self._now, self._gesture = source.pop(), None
