"""Whatever reads a point file joins coded points in the file's order, by the one code that each has there."""

from collections.abc import Sequence

from surveycalc.i18n import _
from surveycalc.problems import Problem, listing
from surveycalc.project.coordinates import CoordinateList, ListedPoint
from surveycalc.project.document import Project
from surveycalc.project.drawing.lines import Line, lines_of
from surveycalc.project.drawing.styles import Coding
from surveycalc.tasks.base.form import Point


def in_line_order(listed: CoordinateList, project: Project) -> CoordinateList:
    """The points of each line that the list's order would break change places, into the order of measuring."""
    coding = Coding(project)
    lines = lines_of(coding, {point.name for point in listed.points if point.plan})[0]
    if not lines or not (broken := _broken(lines, listed.points, project)):
        return listed
    # A line that shares a point with a broken one must move with it.
    moving: set[str] = set()
    while joining := [line for line in lines if _must_move(line, broken, moving)]:
        moving.update(name for line in joining for name in line.points)
    by_name = {point.name: point for point in listed.points}
    measured = iter(dict.fromkeys(shot.point for shot in coding.shots if shot.point in moving))
    points = [by_name[next(measured)] if point.name in moving else point for point in listed.points]
    problems = list(listed.problems)
    if broken := _broken(lines, points, project):
        message = _(
            "A point has one code and one place in this file, so these lines would be drawn otherwise from it: "
            "{codes}. The DXF has them as they are."
        )
        problems.append(Problem(message.format(codes=listing(broken)), "warning"))
    return CoordinateList.of(points, problems, listed.earth)


def _must_move(line: Line, broken: Sequence[str], moving: set[str]) -> bool:
    return not moving.issuperset(line.points) and (line.code in broken or not moving.isdisjoint(line.points))


def _broken(lines: Sequence[Line], points: Sequence[ListedPoint], project: Project) -> list[str]:
    """The codes whose lines are others when they are drawn from these points alone."""
    alone = Project(points=tuple(Point(point.name, code=point.code) for point in points), codes=project.codes)
    drawn = lines_of(Coding(alone), {point.name for point in points if point.plan})[0]
    wanted, found = ({(line.code, tuple(line.points), line.is_closed) for line in group} for group in (lines, drawn))
    return sorted({code for code, _points, _is_closed in wanted ^ found})
