"""What is to be said of imported files once the job has another coordinate system than they were read in."""

from collections.abc import Sequence

from surveycalc.formats.read.field_data import FieldData
from surveycalc.formats.read.grid_unit import grid_unit_of
from surveycalc.formats.read.job.disagreement import disagreement
from surveycalc.formats.read.job.earth_sense import doubts_on_geographic, on_one_footing
from surveycalc.formats.read.job.job_options import system_of
from surveycalc.formats.read.job.named_systems import settle_system
from surveycalc.formats.read.job.under_system import on_system, remarks_under
from surveycalc.geodesy.systems import CoordinateSystem
from surveycalc.i18n import _
from surveycalc.problems import Problem, without_folders
from surveycalc.tasks.base.form import Point
from surveycalc.tasks.base.siting import SYSTEM_CELL
from surveycalc.units.dimensions import FEET
from surveycalc.units.printing import Format


def revised_remarks(
    files: Sequence[tuple[str, FieldData]],
    register: Sequence[Point],
    before: CoordinateSystem | None,
    length: Format,
    kept: str,
) -> list[Problem]:
    """They take the place of the import's remarks on the system. `kept` is the new one, as a project keeps it."""
    system = system_of(kept)
    named = [(file, item) for file, data in files for item in data.systems]
    problems = settle_system(kept, named, has_results=False).problems if system else []
    for file, data in files:
        problems += _other_unit(data, file, system)
        problems += _on_footing(data, file, before, system, length)
        problems += remarks_under(system, data, file, length)
    problems += list(doubts_on_geographic(register, system)) or disagreement(register, system)
    return without_folders(on_system(problems))


def _other_unit(data: FieldData, file: str, system: CoordinateSystem | None) -> list[Problem]:
    unit = grid_unit_of(system)
    own = unit.key if unit else "m"
    # No instrument measures in links or chains.
    stays_in_metres = data.assumed_unit == "m" and own not in FEET and not data.points
    if not system or data.assumed_unit in ("", own) or stays_in_metres:
        return []
    message = _(
        "The file gives no unit, and was read in {read} before {system} was chosen, whose unit is {own}. If it is in "
        "{own}, undo the import and import it again with this system."
    )
    return [Problem(message.format(read=data.assumed_unit, system=system.title, own=own), "warning", file=file)]


def _on_footing(
    data: FieldData, file: str, before: CoordinateSystem | None, system: CoordinateSystem | None, length: Format
) -> list[Problem]:
    problems: list[Problem] = []
    if (
        on_one_footing(data, file, system, problems, length).points
        == on_one_footing(data, file, before, [], length).points
    ):
        return [problem for problem in problems if problem.cell == SYSTEM_CELL]
    message = _(
        "The file's GNSS points or ellipsoidal heights were taken over before the coordinate system changed, and "
        "would now be read otherwise. Undo the import and import it again with this system."
    )
    return [Problem(message, "warning", file=file)]
