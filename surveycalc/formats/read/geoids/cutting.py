"""Cut the nodes round a job from a geoid file."""

import math
from pathlib import Path
from typing import BinaryIO

import numpy as np
from msgspec.structs import replace

from surveycalc.arrays import Bools, Floats
from surveycalc.formats.read.geoids import tiff
from surveycalc.formats.read.geoids.geotiff import read_geotiff
from surveycalc.formats.read.geoids.gtx import read_gtx
from surveycalc.formats.read.geoids.lattice import Lattice
from surveycalc.geodesy.earth import Earth
from surveycalc.geodesy.geoid import GeoidGrid
from surveycalc.geodesy.systems import coordinate_system
from surveycalc.i18n import _
from surveycalc.problems import InputError, Problem
from surveycalc.project.document import Project
from surveycalc.project.georeference import HIGHEST_GEOID, GeoidPiece, geoid_of
from surveycalc.project.whereabouts import Whereabouts, longest_baseline
from surveycalc.tasks.base.siting import site
from surveycalc.units.dimensions import LENGTH
from surveycalc.units.reading import read_value

_METRES_IN_DEGREE = 111_000.0
_MARGINS = (0.5, 0.25, 0.1, 0.05)
"""Degrees round the known points, for the new ones. A very fine grid gets a narrower margin."""
_SMALL = 100_000
"""Nodes, which are half a megabyte in a project. A grid with no more is kept whole."""
_MOST_NODES = 5_000_000
_STEEPEST = 0.001
"""The plumb line leans by 100″, half of this, in the highest mountains. Terrain is steeper almost anywhere."""


def with_geoid(project: Project, given: str) -> Project:
    """`given` is one geoid height, or else the path of a file."""
    if not project.georeference.system:
        raise InputError(_("A geoid needs a coordinate system. Give one too, as in --crs EPSG:3794."))
    kept = given.strip() if is_length(given) else read_geoid(Path(given), project)
    geoid_of(kept)
    return replace(project, georeference=replace(project.georeference, geoid=kept))


def is_length(text: str) -> bool:
    try:
        read_value(text, LENGTH)
    except InputError:
        return False
    return True


def read_geoid(path: Path, project: Project) -> GeoidPiece:
    """The piece for a project that has a coordinate system."""
    whereabouts, system = Whereabouts.of(project), coordinate_system(project.georeference.system)
    try:
        return cut_geoid(path, *whereabouts.geographic(system), longest_baseline(project))
    except InputError:
        # No geoid covers points that are not where their system is, and then the fault is theirs.
        site(Earth(system), whereabouts.on_grid)
        raise


def cut_geoid(path: Path, longitude: Floats, latitude: Floats, reach: float = 0.0) -> GeoidPiece:
    """The piece round these places, which are in radians, and `reach` metres farther."""
    try:
        with path.open("rb") as stream, np.errstate(invalid="ignore", over="ignore"):
            grid = _piece(_lattices(stream), np.degrees(longitude), np.degrees(latitude), reach / _METRES_IN_DEGREE)
        _check_values(grid)
        if len(longitude) and np.isnan(grid.heights(longitude, latitude)).all():
            raise InputError(_("The geoid has no values where the job lies. Choose a geoid file that covers the job."))
    except OSError as error:
        message = _("The file cannot be read: {reason}.").format(reason=error.strerror or error)
    except InputError as error:
        message = str(error)
    except (ValueError, IndexError, TypeError, OverflowError):
        # A tag with a senseless value shows only where it is used.
        message = str(tiff.damaged())
    else:
        return GeoidPiece.of(path.name, grid)
    raise InputError(Problem(message, file=str(path)))


def _lattices(stream: BinaryIO) -> list[Lattice]:
    start = stream.read(8)
    if start.startswith(tiff.SIGNATURES):
        return read_geotiff(stream)
    if start == b"NUM_OREC":
        raise InputError(_("This grid shifts positions from one datum to another. It is not a geoid."))
    if lattice := read_gtx(stream):
        return [lattice]
    raise InputError(_("This is not a geoid grid in GTX or GeoTIFF."))


def _piece(lattices: list[Lattice], longitude: Floats, latitude: Floats, reach: float) -> GeoidGrid:
    """Everything is in degrees."""
    # Where grids are nested, the finer one counts.
    lattice = max(lattices, key=lambda one: (_covers(one, longitude, latitude).sum(), -one.east_step))
    covered = _covers(lattice, longitude, latitude)
    if len(covered) and not covered.any():
        raise _elsewhere(lattice, float(np.median(longitude)), float(np.median(latitude)))
    is_small = lattice.rows * lattice.columns <= _SMALL
    if is_small and (len(covered) or len(lattices) == 1):
        period = lattice.columns_round_earth
        return _cut(lattice, range(lattice.rows), range(period + 1 if period else lattice.columns))
    if not len(covered):
        raise InputError(_("Only the piece of this geoid round the job is kept, so the job needs a known point first."))
    for margin in _MARGINS:
        rows, columns = _window(lattice, longitude[covered], latitude[covered], margin + reach)
        if len(rows) * len(columns) <= _SMALL:
            break
    if len(rows) * len(columns) > _MOST_NODES:
        raise InputError(_("This grid is too fine to be kept for so large a job. Is it a terrain model?"))
    return _cut(lattice, rows, columns)


def _near(longitude: Floats, middle: float) -> Floats:
    """The same meridians, counted within half a turn of `middle`."""
    return (longitude - middle + 180) % 360 - 180 + middle


def _covers(lattice: Lattice, longitude: Floats, latitude: Floats) -> Bools:
    longitude = _near(longitude, (lattice.west + lattice.east) / 2)
    between_sides = ((lattice.west <= longitude) & (longitude <= lattice.east)) | bool(lattice.columns_round_earth)
    return between_sides & (lattice.south <= latitude) & (latitude <= lattice.north)


def _elsewhere(lattice: Lattice, longitude: float, latitude: float) -> InputError:
    message = _(
        "The geoid covers latitudes {south:.2f}° to {north:.2f}° and longitudes {west:.2f}° to {east:.2f}°, "
        "but the job lies at {latitude:.2f}°, {longitude:.2f}°. Check the file and the coordinate system."
    )
    west, east = math.remainder(lattice.west, 360), math.remainder(lattice.east, 360)
    sides = {"south": lattice.south, "north": lattice.north, "west": west, "east": east}
    return InputError(message.format(**sides, latitude=latitude, longitude=longitude))


def _window(lattice: Lattice, longitude: Floats, latitude: Floats, margin: float) -> tuple[range, range]:
    """Rows and columns. Those of a worldwide grid may run on past its edge."""
    period = lattice.columns_round_earth
    longitude = _near(longitude, longitude[0] if period else (lattice.west + lattice.east) / 2)
    sideways = min(margin / math.cos(math.radians(abs(latitude).max())), 180)
    rows = _span(latitude - lattice.south, margin, lattice.north_step)
    columns = _span(longitude - lattice.west, sideways, lattice.east_step)
    rows = range(max(rows.start, 0), min(rows.stop, lattice.rows))
    if period:
        return rows, columns[: period + 1]
    return rows, range(max(columns.start, 0), min(columns.stop, lattice.columns))


def _span(offsets: Floats, margin: float, step: float) -> range:
    """With a node to spare on each side, which the geoid's slope needs."""
    return range(math.floor((offsets.min() - margin) / step) - 1, math.ceil((offsets.max() + margin) / step) + 2)


def _cut(lattice: Lattice, rows: range, columns: range) -> GeoidGrid:
    period = lattice.columns_round_earth or lattice.columns
    turns = range(columns.start - columns.start % period, columns.stop, period)
    parts = [range(max(columns.start - turn, 0), min(columns.stop - turn, period)) for turn in turns]
    nodes = np.hstack([lattice.read(rows, part) for part in parts])
    west, south = lattice.west + columns.start * lattice.east_step, lattice.south + rows.start * lattice.north_step
    return GeoidGrid(west, south, lattice.east_step, lattice.north_step, nodes)


def _check_values(grid: GeoidGrid) -> None:
    rises = abs(np.diff(grid.nodes, axis=0))
    # Ground that is level to the last digit is water, which says nothing about the rest.
    rises = rises[rises > 0]
    is_steep = len(rises) > 0 and np.median(rises) > _STEEPEST * grid.north_step * _METRES_IN_DEGREE
    if is_steep or (abs(grid.nodes) > HIGHEST_GEOID).any():
        raise InputError(_("These heights are too large or too rough for a geoid. Is it a terrain model?"))
