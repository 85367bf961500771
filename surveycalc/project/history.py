"""Undo and redo. Projects are immutable and share their parts, so a step is just the project before it."""

from collections.abc import Hashable

from surveycalc.project.document import Project


class History:
    def __init__(self, project: Project) -> None:
        self.project = project
        self._past: list[Project] = []
        self._future: list[Project] = []
        self._gesture: Hashable = None

    def record(self, project: Project, gesture: Hashable = None) -> None:
        """Consecutive edits with the same `gesture`, such as one drag or a run of typing, are one step."""
        if gesture is None or gesture != self._gesture:
            self._past.append(self.project)
        self.project, self._gesture = project, gesture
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

    def _move(self, source: list[Project], sink: list[Project]) -> None:
        if source:
            sink.append(self.project)
            self.project, self._gesture = source.pop(), None
