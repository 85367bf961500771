"""Convert points from one coordinate system to another, and say how it was done.

A point has up to two heights: z, above a geoid or in a height system, and the one above the ellipsoid. A change of
datum moves the ellipsoid, and so changes only the second. Whichever a point lacks follows from the other.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

from surveycalc.arrays import Bools, Floats
from surveycalc.geodesy.geoid import Geoid
from surveycalc.geodesy.height_systems import HeightChange, change_heights
from surveycalc.geodesy.operations import Operation, Places, Unavailable, ballpark, datum_shifts, grid_folder
from surveycalc.geodesy.references import Reference
from surveycalc.i18n import _
from surveycalc.problems import InputError, Problem, Severity, listing
from surveycalc.units.printing import significant

Side = Literal["from", "to"]
_ROUND_TRIP = 0.1
"""Metres. Far from its area a projection folds over, and a position no longer leads back to where it came from."""


class Request(NamedTuple):
    source: Reference
    target: Reference
    geoid: Geoid | None = None
    geoid_side: Side | None = None
    """The system above whose ellipsoid the geoid's heights stand. None leaves it to `likely_geoid_side`."""
    epoch: float | None = None
    """The year of the coordinates, for datums that move against each other."""


class Coordinates(NamedTuple):
    """One row for each point, with positions as `Reference` has them. NaN stands for a height that a point lacks."""

    names: list[str]
    positions: Floats
    z: Floats
    ellipsoidal: Floats


@dataclass
class Account:
    """How the points were converted."""

    operation: Operation
    better: Unavailable | None
    heights: list[str] = field(default_factory=list)
    """A sentence for each thing that happened to them."""
    problems: list[Problem] = field(default_factory=list)


def convert(request: Request, given: Coordinates) -> tuple[Coordinates, Account]:
    """A point that fails is left out, and named among the problems. Raises InputError if none is left."""
    source = request.source
    is_placed = _is_on_earth(source, given.positions)
    lost = _("These points have no place in {system}, and are left out: {points}. Check the system, and their unit.")
    problems = _about(given.names, ~is_placed, lost, "error", system=source.title)
    if not is_placed.any():
        raise InputError(*problems)
    converter = _Converter(request, _selected(given, is_placed), problems)
    return converter.converted(), converter.account


def likely_geoid_side(source: Reference, target: Reference) -> Side:
    """Geoid models are made for GNSS. Between two datums of a kind, it goes with the system that has z."""
    if source.is_satellite_datum != target.is_satellite_datum:
        return "from" if source.is_satellite_datum else "to"
    return "to" if _has_z(target) and not _has_z(source) else "from"


def accuracy_text(operation: Operation | Unavailable) -> str:
    if isinstance(operation, Operation) and operation.is_ballpark:
        return _("unknown (ballpark)")
    if operation.accuracy is None:
        return _("not stated")
    return f"{significant(operation.accuracy)} m" if operation.accuracy else _("exact by definition")


def _has_z(system: Reference) -> bool:
    return system.kind == "grid" or system.vertical is not None


def _is_on_earth(system: Reference, positions: Floats) -> Bools:
    longitude, latitude = system.geographic(positions)
    placed: Bools = abs(latitude) <= np.pi / 2
    if system.grid:
        back = np.column_stack(system.grid.to_grid(longitude, latitude))
        placed &= np.linalg.norm(back - positions, axis=1) < _ROUND_TRIP
    return placed


def _selected(points: Coordinates, kept: Bools) -> Coordinates:
    names = [name for name, keep in zip(points.names, kept.tolist(), strict=True) if keep]
    return Coordinates(names, points.positions[kept], points.z[kept], points.ellipsoidal[kept])


def _about(names: Sequence[str], which: Bools, message: str, severity: Severity, **words: str) -> list[Problem]:
    points = tuple(names[row] for row in np.flatnonzero(which).tolist())
    return [Problem(message.format(points=listing(points), **words), severity, points)] if points else []


class _Converter:
    def __init__(self, request: Request, given: Coordinates, problems: list[Problem]) -> None:
        self.request, self.given = request, given
        self.source, self.target = source, target = request.source, request.target
        self.places = Places(*source.geographic(given.positions))
        self.same_datum = source.shares_datum(target.horizontal)
        # Some shifts are defined from grid to grid, and PROJ offers those only between systems with no heights.
        is_flat = source.is_flat and target.is_flat
        ends = (source.positional, target.positional) if is_flat else (source.spatial, target.spatial)
        shifts = datum_shifts(*ends, self.places)
        operation = shifts.usable[0] if shifts.usable else ballpark(*ends, self.places)
        if operation is None:
            message = _("PROJ knows no way from {source} to {target}.")
            raise InputError(message.format(source=source.title, target=target.title))
        self.account = Account(operation, shifts.better, problems=problems)
        self.advice: list[Problem] = []
        """On missing grids. It is told last, after what may be wrong now."""
        self.has_z, self.has_ellipsoidal = ~np.isnan(given.z), ~np.isnan(given.ellipsoidal)
        self.geoid_side = request.geoid_side or likely_geoid_side(source, target)
        lifted = given.z
        if request.geoid is not None and self.geoid_side == "from":
            lifted = given.z + np.nan_to_num(request.geoid.heights(*self.places))
        self.rough_heights = np.nan_to_num(np.where(self.has_ellipsoidal, given.ellipsoidal, lifted))

    def converted(self) -> Coordinates:
        given, target, operation = self.given, self.target, self.account.operation
        positions = self._moved(operation, self.rough_heights)[0]
        self.arrived = _is_on_earth(target, positions)
        self._judge_operation()
        self._judge_areas()
        message = _("These points cannot be converted to {system}, and are left out: {points}.")
        self._name(~self.arrived, message, "error", system=target.title)
        if not self.arrived.any():
            raise InputError(*self.account.problems)
        # A point that failed stands in the place of another, so that heights can be computed for the whole list.
        self.new_places = Places(
            *target.geographic(np.where(self.arrived[:, None], positions, positions[self.arrived][0]))
        )
        z, old_ellipsoidal, ellipsoidal = self._heights()
        # The normals of two ellipsoids are not parallel, so the position depends a little on the height.
        positions = self._moved(operation, np.where(np.isnan(old_ellipsoidal), self.rough_heights, old_ellipsoidal))[0]
        kept = self.arrived
        if target.kind == "ecef":
            heightless = ~self.has_z & ~self.has_ellipsoidal
            message = _("These points have no height, so their X, Y and Z are those on the ellipsoid: {points}.")
            self._name(heightless & kept, message, "warning")
            ellipsoidal = np.where(heightless, 0.0, ellipsoidal)
            kept = kept & ~np.isnan(ellipsoidal)
        if not kept.any():
            raise InputError(*self.account.problems)
        self.account.problems += dict.fromkeys(self.advice)
        return _selected(Coordinates(given.names, positions, z, ellipsoidal), kept)

    def _moved(self, operation: Operation, heights: Floats) -> tuple[Floats, Floats]:
        epoch = self.request.epoch if operation.epoch else None
        return self.target.from_proj(operation.apply(self.source.to_proj(self.given.positions, heights), epoch))

    def _name(self, which: Bools, message: str, severity: Severity, **words: str) -> None:
        self.account.problems += _about(self.given.names, which, message, severity, **words)

    def _warn(self, message: str) -> None:
        self.account.problems.append(Problem(message, "warning"))

    def _judge_operation(self) -> None:
        operation = self.account.operation
        if operation.is_ballpark:
            if self.source.is_satellite_datum and self.target.is_satellite_datum:
                size = _("Both have the ellipsoid of GNSS, so expect an error of up to 2 m, or 200 m in an old datum.")
            else:
                size = _("The positions may be wrong by hundreds of metres, and in places by more than a kilometre.")
            message = _("No datum shift can be used for these points, so the datums were taken as equal (ballpark).")
            self._warn(f"{message} {size}")
        self._tell_better(self.account.better)
        if operation.epoch and self.request.epoch is None:
            message = _(
                "These datums move against each other, by up to 7 cm a year. The coordinates were taken to be those "
                "of the year {year}. Give their own as the epoch (--epoch)."
            )
            self._warn(message.format(year=significant(operation.epoch)))

    def _tell_better(self, better: Unavailable | None) -> None:
        if better:
            message = _(
                "“{operation}” would do better (stated accuracy: {accuracy}), but its grid is not installed: {files}. "
                "Get it from cdn.proj.org or the national survey, put it into {folder}, and start SurveyCalc again."
            )
            words = {"operation": better.name, "accuracy": accuracy_text(better), "files": ", ".join(better.files)}
            self.advice.append(Problem(message.format(folder=grid_folder(), **words), "warning"))

    def _judge_areas(self) -> None:
        operation = self.account.operation
        message = _("These points lie outside the area that {system} is meant for: {points}.")
        swapped = self.source.geographic(self.given.positions[:, ::-1])
        hint = _("They would lie inside if their two coordinates changed places.")
        for system in dict.fromkeys((self.source, self.target)):
            area = system.crs.area_of_use or system.horizontal.area_of_use
            beyond = ~self.places.within(area)
            is_swap = self.source.kind != "ecef" and Places(*swapped).within(area)[beyond].all()
            self._name(beyond, f"{message} {hint}" if is_swap else message, "warning", system=system.title)
        message = _(
            "These points lie outside the area of the operation, so its accuracy does not hold there: {points}."
        )
        if not self.same_datum:
            self._name(~operation.covers(self.places) & self.arrived, message, "warning")

    def _heights(self) -> tuple[Floats, Floats, Floats]:
        """z, and the ellipsoidal heights before and after. The last are NaN where they are not asked for."""
        given, target, geoid = self.given, self.target, self.request.geoid
        gives_ellipsoidal = not _has_z(target) or geoid is not None
        lacks_z = self.has_ellipsoidal & ~self.has_z & (_has_z(target) or geoid is not None)
        lacks_ellipsoidal = self.has_z & ~self.has_ellipsoidal & gives_ellipsoidal
        if not (self.has_z | self.has_ellipsoidal).any():
            self.account.heights.append(_("The points have no heights."))
        z = self._carried_z() if self.has_z.any() and target.kind != "ecef" else given.z
        before, after = given.ellipsoidal, np.full(len(z), np.nan)
        if lacks_z.any() or lacks_ellipsoidal.any() or (gives_ellipsoidal and self.has_ellipsoidal.any()):
            rise = self._rise()
            if lacks_ellipsoidal.any():
                separation = self._separation("from", rise, lacks_ellipsoidal)
                before = np.where(lacks_ellipsoidal, given.z + separation, before)
            if lacks_z.any():
                z = np.where(lacks_z, before - self._separation("to", rise, lacks_z), z)
            if gives_ellipsoidal:
                after = before + rise
        failed = (self.has_z | self.has_ellipsoidal) & np.isnan(z) & _has_z(target)
        failed |= (lacks_z & np.isnan(z)) | (lacks_ellipsoidal & np.isnan(after))
        message = _("The geoid or the grid of heights does not reach these points, so they lack a height: {points}.")
        self._name(failed & self.arrived, message, "error")
        return z, before, after

    def _carried_z(self) -> Floats:
        old, new = self.source.vertical, self.target.vertical
        if old is None or new is None or old.datum == new.datum:
            self.account.heights.append(_("z is kept as it is."))
            if new is not None and old is None:
                message = _("{source} names no height system, so z is taken to be in {system} already.")
                self._warn(message.format(source=self.source.title, system=new.name))
            return self.given.z
        change = change_heights(self.source, old, new, self.places, np.nan_to_num(self.given.z))
        names = {"old": old.name, "new": new.name}
        if change.operation:
            self._tell_change(_("z is changed from {old} to {new}.").format(**names), change, self.places)
        else:
            self.account.heights.append(_("z is kept as it is."))
            message = _(
                "No shift from {old} to {new} can be used, so they were taken as equal (ballpark). "
                "z may be wrong by decimetres, and between countries by more than 2 m."
            )
            self._warn(message.format(**names))
        self._tell_better(change.better)
        return np.where(self.has_z, change.heights, np.nan)

    def _tell_change(self, what: str, change: HeightChange, at: Places) -> None:
        assert change.operation
        self.account.heights.append(f"{what} {_by(change.operation)}")
        message = _("These points lie outside the area of the operation for heights: {points}.")
        self._name(~change.operation.covers(at) & self.arrived, message, "warning")

    def _rise(self) -> Floats:
        """How much higher each point stands above the new ellipsoid than above the old one."""
        none, own = np.zeros(len(self.rough_heights)), self.account.operation
        if self.same_datum:
            self.account.heights.append(_("The ellipsoid stays the same."))
            return none
        usable = datum_shifts(self.source.spatial, self.target.spatial, self.places).usable
        both_satellite = self.source.is_satellite_datum and self.target.is_satellite_datum
        able = [operation for operation in usable if operation.shifts_heights or both_satellite]
        if not able:
            self.account.heights.append(_("Ellipsoidal heights are kept as they are."))
            message = _(
                "No datum shift for ellipsoidal heights can be used, so they were kept (ballpark). "
                "They may be wrong by {size}."
            )
            self._warn(message.format(size="2 m" if both_satellite else "100 m"))
            return none
        operation = next((other for other in able if other.name == own.name), able[0])
        rise: Floats = self._moved(operation, self.rough_heights)[1] - self.rough_heights
        ends = (significant(round(float(end), 3) + 0.0) for end in (np.nanmin(rise), np.nanmax(rise)))
        sizes = " … ".join(dict.fromkeys(ends))
        message = _("The datum shift changes ellipsoidal heights by {size} m.").format(size=sizes)
        if sizes == "0":
            message = _("Ellipsoidal heights are kept as they are.")
        self.account.heights.append(message if operation.name == own.name else f"{message} {_by(operation)}")
        return rise

    def _separation(self, side: Side, rise: Floats, needed: Bools) -> Floats:
        """The height of z's own surface above the old ellipsoid. `side` is the system that this z belongs to."""
        request, own = self.request, self.source if side == "from" else self.target
        datum, places, offset = self.source, self.places, np.zeros(len(rise))
        if self.geoid_side == "to":
            datum, places, offset = self.target, self.new_places, rise
        if request.geoid is not None:
            self._tell_geoid(datum)
            return request.geoid.heights(*places) - offset
        if own.vertical is not None:
            change = change_heights(datum, own.vertical, None, places, np.zeros(len(rise)))
            self._tell_better(change.better)
            if change.operation:
                self._tell_change(_("z is in {system}.").format(system=own.vertical.name), change, places)
                return change.heights - offset
        names = {"system": own.title}
        self.account.heights.append(_("z is taken to be above the ellipsoid of {system}.").format(**names))
        message = _(
            "There is no geoid, so z is taken to be above the ellipsoid of {system} (ballpark). That differs from a "
            "height above sea level by up to 100 m. Give a geoid (--geoid, or the job's). This concerns: {points}."
        )
        self._name(needed & self.arrived, message, "warning", **names)
        return -rise if side == "to" else np.zeros(len(rise))

    def _tell_geoid(self, datum: Reference) -> None:
        message = _("z is above the geoid, whose own heights are above the ellipsoid of {system}.")
        if (sentence := message.format(system=datum.title)) in self.account.heights:
            return
        self.account.heights.append(sentence)
        if not self.same_datum and self.request.geoid_side is None:
            message = _("The geoid is taken to belong to {system}. If it was made for the other datum, give {flag}.")
            flag = "--geoid-side " + ("to" if self.geoid_side == "from" else "from")
            self._warn(message.format(system=datum.title, flag=flag))


def _by(operation: Operation) -> str:
    message = _("This is by “{operation}” (stated accuracy: {accuracy}).")
    return message.format(operation=operation.name, accuracy=accuracy_text(operation))
