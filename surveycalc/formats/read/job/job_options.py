"""What the flags set on the job as a whole, once its files are read. They come before whatever the files say."""

from typing import TYPE_CHECKING

from msgspec.structs import replace

from surveycalc.formats.read.options import ReadOptions
from surveycalc.geodesy.systems import CoordinateSystem, coordinate_system
from surveycalc.i18n import _
from surveycalc.problems import InputError, Problem, quoted
from surveycalc.project.document import Project
from surveycalc.project.drawing.scale import read_scale
from surveycalc.project.edits import put
from surveycalc.tasks.fieldbook.task import FieldBook
from surveycalc.tasks.network.task import Network
from surveycalc.units.dimensions import NUMBER
from surveycalc.units.reading import read

if TYPE_CHECKING:
    from surveycalc.tasks import Task

_STRONGEST_REFRACTION = 10.0
"""Just above hot ground or ice the coefficient reaches a few units. 13 is 0.13 in per cent."""


def with_job_options(project: Project, options: ReadOptions) -> Project:
    """`project` has its system already, since that bears on how the files are read."""
    if options.geoid:
        from surveycalc.formats.read.geoids.cutting import with_geoid

        project = with_geoid(project, options.geoid)
    if options.scale:
        project = replace(project, drawing_scale=str(read_scale(options.scale)))
    if options.refraction:
        coefficient = _coefficient(options.refraction)
        forms = tuple(_with_refraction(form, coefficient) for form in project.calculations)
        project = replace(project, calculations=forms)
    return project


def with_tests(project: Project, options: ReadOptions) -> tuple[Project, list[Problem]]:
    """Blunders go first, since they would swell the variance of their kind."""
    problems: list[Problem] = []
    has_network = any(isinstance(form, Network) for form in project.calculations)
    if (options.find_blunders or options.variance_components) and not has_network:
        message = _("Blunders are found and variance components are estimated only in a network, and there is none.")
        return project, [Problem(message, "warning")]
    if options.find_blunders:
        from surveycalc.project.blunders import without_any_blunders

        project, problems = without_any_blunders(project)
    if options.variance_components:
        forms = (replace(f, variance_components=True) if isinstance(f, Network) else f for f in project.calculations)
        project = replace(project, calculations=tuple(forms))
    return project, problems


def system_of(kept: str) -> CoordinateSystem | None:
    """A project's own that cannot be read is named when it is computed."""
    try:
        return coordinate_system(kept) if kept else None
    except InputError:
        return None


def system_named(text: str) -> str:
    """The system as a project keeps it: by its code, if it has one."""
    return coordinate_system(text).code or text.strip()


def _coefficient(text: str) -> str:
    try:
        value = read(text, NUMBER).value
    except InputError:
        value = None
    if value is None or abs(value) > _STRONGEST_REFRACTION:
        message = _("{text} is not a coefficient of refraction. Give a number such as 0.13.")
        raise InputError(message.format(text=quoted(text)))
    return text.strip()


def _with_refraction(form: "Task", coefficient: str) -> "Task":
    from surveycalc.tasks.cogo.height import Height

    if isinstance(form, FieldBook | Network):
        return replace(form, refraction=coefficient)
    if isinstance(form, Height):
        return put(form, ("refraction", "value"), coefficient)
    return form
