"""Read one list of points that is in a given coordinate system of any kind, and a geoid that covers it."""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np
from msgspec import structs

from surveycalc.formats.read.field_data import FieldData
from surveycalc.formats.read.geoids.cutting import cut_geoid, is_length
from surveycalc.formats.read.job.under_system import other_foot
from surveycalc.formats.read.loading import read_sources
from surveycalc.formats.read.options import ReadOptions
from surveycalc.formats.read.readers import Source
from surveycalc.formats.read.tables.column_units import BARE_LATITUDES
from surveycalc.geodesy.geoid import Geoid
from surveycalc.geodesy.references import Reference, reference
from surveycalc.i18n import _
from surveycalc.problems import InputError, Problem
from surveycalc.project.georeference import geoid_of
from surveycalc.tasks.base.form import Point
from surveycalc.tasks.cogo.converting import POSITION_FIELDS, lacking_position, positions_of
from surveycalc.units.dimensions import GON, NUMBER
from surveycalc.units.reading import read

_COLUMNS = {"grid": "name,y,x,z", "geographic": "name,latitude,longitude", "ecef": "name,ecef_x,ecef_y,ecef_z"}


def read_point_list(path: Path, code: str, options: ReadOptions) -> tuple[list[Point], list[Problem]]:
    """`code` names the system, which settles what the file leaves open. A bare length comes back in metres."""
    system = reference(code)
    options = replace(
        options, answers={**_implied(system, options), **options.answers}, crs=code if system.grid else ""
    )
    (source,) = read_sources([(str(path), None)], options, None)
    content, problems = source.content, list(source.problems)
    if isinstance(content, FieldData):
        points = [item.point for item in content.points]
        problems += _other_systems(content, system, source.file)
        problems += (structs.replace(p, file=source.file) for p in other_foot(points, system.grid))
        has_observations = bool(content.measurements)
    else:
        points, has_observations = list(content.points), bool(content.calculations)
    if has_observations:
        message = _(
            "Only the coordinates that the file lists are converted. To convert computed ones, export them first."
        )
        problems.append(Problem(message, "warning", file=source.file))
    if not points:
        raise InputError(*problems, Problem(_("There are no points to convert."), file=source.file))
    if not any(getattr(point, POSITION_FIELDS[system.kind][0]) for point in points):
        message = _("Check --from, or name the columns in the file's own order, as in --columns {columns}.")
        message = f"{lacking_position(system)} {message.format(columns=_COLUMNS[system.kind])}"
        raise InputError(Problem(message, file=source.file))
    points = list(dict.fromkeys(points))
    has_own_height_unit = system.vertical and system.height_unit != (system.unit if system.grid else 1)
    if has_own_height_unit and (assumed := _assumed_for_heights(source, options)):
        points = [_with_heights_in(point, assumed, system.height_unit) for point in points]
        message = _("Heights are read in the unit that {system} has for them: {unit}.")
        text = message.format(system=system.title, unit=system.height_unit_name)
        problems.append(Problem(text, "warning", file=source.file))
    return points, problems


def _implied(system: Reference, options: ReadOptions) -> dict[str, str]:
    # No network takes these points, so it does not matter whether their σ would weight them.
    answers = {"role": "fixed"}
    if system.kind == "geographic":
        own = "gon" if math.isclose(system.unit, GON) else ""
        answers[BARE_LATITUDES] = options.answers.get("angle-unit", own)
        if system.vertical or not system.is_flat:
            answers["height"] = "z" if system.vertical else "ellipsoidal_height"
    return answers


def _assumed_for_heights(source: Source, options: ReadOptions) -> str:
    """The unit of the positions, if the reader gave it to the heights for want of any."""
    data = source.content
    if "length-unit" in options.answers or not isinstance(data, FieldData) or data.states_unit_of_heights:
        return ""
    guess = data.guesses.get("length-unit")
    return guess.chosen if guess and "m" in guess.choices else ""


def _with_heights_in(point: Point, assumed: str, unit: float) -> Point:
    """A height that was written with another unit keeps it."""
    if not point.z:
        return point
    number, dimension = read(point.z.removesuffix(f" {assumed}"))
    return structs.replace(point, z=f"{number * unit:.6f}") if dimension == NUMBER else point


def _other_systems(data: FieldData, system: Reference, file: str) -> list[Problem]:
    """A warning, if the file names systems and the given one is not among them."""
    named = []
    for candidate in (candidate for item in data.systems for candidate in item.candidates if candidate):
        try:
            named.append(reference(candidate))
        except InputError:
            continue
    if not named or any(_are_alike(other, system) for other in named):
        return []
    message = _("The file names the coordinate system {name}, but it is read as {system}. Check --from.")
    return [Problem(message.format(name=named[0].title, system=system.title), "warning", file=file)]


def _are_alike(first: Reference, second: Reference) -> bool:
    if first.grid and second.grid:
        return first.is_grid(second.grid) or first.horizontal.name == second.horizontal.name
    return not second.grid and first.shares_datum(second.horizontal)


def geoid_for(given: str, points: list[Point], system: Reference) -> Geoid | None:
    """`given` is one geoid height, or else the path of a file."""
    if is_length(given):
        return geoid_of(given.strip())
    longitude, latitude = system.geographic(positions_of(points, system))
    placed = np.isfinite(longitude + latitude)
    return cut_geoid(Path(given), longitude[placed], latitude[placed]).grid() if placed.any() else None
