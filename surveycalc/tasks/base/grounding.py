"""Find a calculation's ground. The factors depend on where its new points lie, and those on the factors."""

import math
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from surveycalc.geodesy.earth import Earth
from surveycalc.geodesy.geoid import GeoidGrid
from surveycalc.geodesy.terrain import Terrain
from surveycalc.i18n import _
from surveycalc.problems import InputError, Problem, Severity, listing
from surveycalc.tasks.base.derivation import Derivation
from surveycalc.tasks.base.ground import Ground
from surveycalc.tasks.base.heights import Heights, Rise
from surveycalc.tasks.base.siting import GEOID_CELL, looks_like_grid, missing_system, site
from surveycalc.units.dimensions import LENGTH
from surveycalc.units.printing import fixed

Places = Mapping[str, tuple[float, float]]
"""y and x by name."""
_SETTLED = 1e-3
"""Metres. A point that moves less changes the factors of its lines by far less than a micrometre."""
_MOST_ROUNDS = 8
"""Each gains three digits or more, unless the geometry is so weak that it has a warning of its own."""
_USUAL_SIGMA = 0.002
"""Metres: that of a total station's distance."""
_LONG_ENOUGH = 625.0
"""Metres. Across a larger job, a missing geoid may cost more than 5 mm."""


class Grounding(NamedTuple):
    """What a form says about its ground."""

    on_grid: bool = False
    height: str = ""
    rises: Sequence[Rise] = ()
    sets_out: bool = False
    """Whether its distances are to be measured off on the ground."""


def new_places(derivation: Derivation) -> Places:
    """Where the equations put the new points."""
    points = [point for point in derivation.points.values() if point.new]
    values = derivation.values() if points else {}
    return {point.name: (values[point.y], values[point.x]) for point in points}


def write_grounded(
    derivation: Derivation,
    write: Callable[[Derivation, Ground], None],
    grounding: Grounding,
) -> None:
    """Let `write` state a task's equations on its ground."""

    def locate(trial: Derivation, ground: Ground) -> Places:
        write(trial, ground)
        return new_places(trial)

    finder = GroundFinder(derivation, locate, grounding)
    write(derivation, finder.ground)
    finder.report()
    _remark_on_geoid(derivation, finder.ground)
    if not (finder.ground.differs or grounding.on_grid or derivation.context.earth):
        _remark_on_plane(derivation, grounding.sets_out)


def _remark_on_plane(derivation: Derivation, sets_out: bool) -> None:
    typed = [
        item for name, item in derivation.inputs.items() if name in derivation.entries and item.dimension == LENGTH
    ]
    known = list(_known_places(derivation).values())
    if (typed or sets_out) and derivation.sound and looks_like_grid(np.array(known)):
        precision = max((max(item.sigma or 0, abs(item.error or 0)) for item in typed), default=0) or _USUAL_SIGMA
        derivation.problems += missing_system(
            np.array([*known, *new_places(derivation).values()]), precision, derivation.context
        )


def _remark_on_geoid(derivation: Derivation, ground: Ground) -> None:
    if ground.terrain and ground.scaled and ground.terrain.earth.geoid is None:
        message = _(
            "There is no geoid, so heights count as above the ellipsoid. If they are above sea level, a geoid height "
            "of 50 m would change distances by 8 ppm. Choose a geoid, or type its height."
        )
        severity: Severity = "warning" if ground.terrain.extent > _LONG_ENOUGH else "note"
        derivation.problems.append(Problem(message, severity, cell=GEOID_CELL))


class GroundFinder:
    """`locate` solves the task on a derivation that is thrown away, and gives the places of its new points."""

    def __init__(
        self, derivation: Derivation, locate: Callable[[Derivation, Ground], Places], grounding: Grounding
    ) -> None:
        self._derivation, self._locate, self._grounding = derivation, locate, grounding
        self._heights: Heights | None = None
        self.ground = self._find()

    def _find(self) -> Ground:
        context = self._derivation.context
        earth = context.earth
        books = () if earth else context.book_scales
        if not (earth or books):
            return Ground()
        in_plane, new = self._trial(Ground())
        known = _known_places(in_plane)
        if not known:
            return Ground()
        if books:
            book = next((book for book in books if not book.points.isdisjoint(known)), books[0])
            return Ground(book=book, on_grid=self._grounding.on_grid)
        earth, problems = site(earth, np.array(list(known.values())))
        self._derivation.problems += problems
        if earth is None:
            return Ground()
        self._heights = Heights(self._derivation, in_plane.points, self._grounding.height, self._grounding.rises)
        return self._settled(earth, self._heights.of, known, new)

    def _trial(self, ground: Ground) -> tuple[Derivation, Places]:
        """Whatever stops a trial stops the task itself too, and is reported then."""
        trial = Derivation(self._derivation.context)
        with suppress(InputError):
            return trial, self._locate(trial, ground)
        return trial, {}

    def _settled(self, earth: Earth, heights: dict[str, float], known: Places, new: Places) -> Ground:
        def ground_with(new: Places) -> Ground:
            places = {name: (*place, heights[name]) for name, place in {**new, **known}.items()}
            self._require_reach(earth, places)
            return Ground(Terrain(earth, places), heights, on_grid=self._grounding.on_grid)

        if heights.keys() <= known.keys():
            return ground_with({})
        for _round in range(_MOST_ROUNDS):
            before, (_trial, found) = new, self._trial(ground_with(new))
            new = found or before
            if all(name in before and math.dist(place, before[name]) < _SETTLED for name, place in new.items()):
                break
        return ground_with(new)

    def _require_reach(self, earth: Earth, places: Mapping[str, tuple[float, float, float]]) -> None:
        rows, names = np.array(list(places.values())), np.array(list(places))
        is_on_grid = np.isfinite(earth.system.to_geographic(rows[:, 0], rows[:, 1])).all(axis=0)
        if outside := tuple(names[~is_on_grid].tolist()):
            message = _("{points}: too far outside the area of {system}. Check the coordinates and distances.")
            self._derivation.refuse(message.format(points=listing(outside), system=earth.system.title), points=outside)
        if beyond := tuple(names[~earth.is_covered(rows)].tolist()):
            message = _("The geoid does not reach this point. Choose a geoid file that covers the job.")
            raise InputError(Problem(f"{listing(beyond)}: {message}", points=beyond, cell=GEOID_CELL))

    def report(self) -> None:
        """Once the task has used the ground, say what was assumed for it."""
        ground = self.ground
        if ground.book and ground.scaled:
            message = _("The scale factor {factor} is that of the field book “{name}”, and serves for the whole job.")
            self._derivation.remark(message.format(factor=fixed(ground.book.factor, 8), name=ground.book.name))
        if self._heights and ground.terrain:
            # Where the plumb line leans, the height of a target changes the direction to it too.
            leans = isinstance(ground.terrain.earth.geoid, GeoidGrid)
            self._heights.report_assumed(ground.scaled | ground.sighted if leans else ground.scaled)


def _known_places(derivation: Derivation) -> Places:
    inputs = derivation.inputs
    known = (point for point in derivation.points.values() if point.y in inputs and point.x in inputs)
    return {point.name: derivation.place_of(point) for point in known}
