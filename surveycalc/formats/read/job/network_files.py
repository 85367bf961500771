"""A gama-local file is a whole network, with its own coordinates and roles. Several may make one."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from surveycalc.formats.read.job.register import SAME_PLACE
from surveycalc.formats.read.stored_values import gap
from surveycalc.i18n import _
from surveycalc.problems import InputError, Problem, listing
from surveycalc.project.document import Project
from surveycalc.tasks.base.form import Point
from surveycalc.tasks.network.form import NetworkPoint
from surveycalc.tasks.network.task import Network
from surveycalc.units.printing import Format

if TYPE_CHECKING:
    from surveycalc.tasks import Task


def shared_network_of(project: Project, file: str) -> int | None:
    """The network that a gama-local file shares with other files, and so goes back to when it is read again."""
    for index, form in enumerate(project.calculations):
        if isinstance(form, Network) and form.plane_format:
            files = {row.file for row in form.observations}
            if file in files and (len(files) > 1 or form.baselines or form.has_book):
                return index
    return None


def _held(point: NetworkPoint) -> Point:
    """The coordinates of a network's point that are fixed."""
    texts = zip((point.y, point.x, point.z), point.roles, strict=True)
    y, x, z = (text if role == "fixed" else "" for text, role in texts)
    return Point(point.name, y, x, z)


def _apart(first: Point, second: Point) -> float:
    """Zero where a coordinate cannot be read, which the computation will name."""
    try:
        return gap(first, second, "yxz")
    except InputError:
        return 0.0


def disagreements(first: "Task", second: "Task", length: Format) -> Iterator[Problem]:
    """What is lost where two files become one network."""
    assert isinstance(first, Network)
    assert isinstance(second, Network)
    held = {point.name: _held(point) for point in first.points}
    for point in second.points:
        if point.name in held and (apart := _apart(held[point.name], _held(point))) > SAME_PLACE:
            message = _("{point} comes again, {gap} away. The first one is used.")
            yield Problem(message.format(point=point.name, gap=length.text(apart)), "warning", (point.name,))
    if (first.precision, first.confidence) != (second.precision, second.confidence):
        message = _("Its settings for the precision and the tests differ from those of “{name}”, which are used.")
        yield Problem(message.format(name=first.name), "warning")


def unheeded_control(project: Project, form: "Task") -> Iterator[Problem]:
    """A network's file gives each of its points a role and a place, whatever a list of control says."""
    assert isinstance(form, Network)
    listed = {point.name: point for point in project.points}
    names = []
    for point in form.points:
        if known := listed.get(point.name):
            adjusted = (known.y and point.plane in ("free", "datum")) or (known.z and point.height in ("free", "datum"))
            if adjusted or (form.axes == "ne" and _apart(known, _held(point)) > SAME_PLACE):
                names.append(point.name)
    if names:
        message = _(
            "{points}: the network “{name}” has its own coordinates or adjusts them, so the list's are not used."
        )
        yield Problem(message.format(points=listing(names), name=form.name), "warning", tuple(names))
