"""Undo and redo. Projects are immutable and share their parts, so a step is just the project before it."""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

from surveycalc.problems import Problem
from surveycalc.project.document import Project


class _State(NamedTuple):
    project: Project
    remarks: tuple[Problem, ...]


class History:
    def __init__(self, project: Project, remarks: Sequence[Problem] = ()) -> None:
        self._now = _State(project, tuple(remarks))
        self._past: list[_State] = []
        self._future: list[_State] = []
        self._gesture: Hashable = None

    @property
    def project(self) -> Project:
        return self._now.project

    @property
    def remarks(self) -> tuple[Problem, ...]:
        """What came up while the project's files were read. An import that is undone takes its own away."""
        return self._now.remarks

    def record(self, project: Project, gesture: Hashable = None, remarks: Sequence[Problem] = ()) -> None:
        """Consecutive edits with the same `gesture`, such as one drag or a run of typing, are one step."""
        if gesture is None or gesture != self._gesture:
            self._past.append(self._now)
        self._now, self._gesture = _State(project, (*self.remarks, *remarks)), gesture
        self._future.clear()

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
