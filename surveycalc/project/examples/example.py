"""An example: one calculation, and the known points that it needs."""

from typing import TYPE_CHECKING, NamedTuple

from surveycalc.project.document import Project
from surveycalc.tasks.base.form import Point

if TYPE_CHECKING:
    from surveycalc.tasks import Task


class Example(NamedTuple):
    form: "Task"
    points: tuple[Point, ...] = ()

    @property
    def project(self) -> Project:
        return Project(points=self.points, calculations=(self.form,))
