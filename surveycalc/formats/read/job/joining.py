"""Add tables of observations, baselines and approximate coordinates to the job's network, and give points a role."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from msgspec.structs import replace

from surveycalc.adjustment.network import Z
from surveycalc.formats.read.job.positions import places_of
from surveycalc.geodesy.systems import CoordinateSystem
from surveycalc.i18n import _
from surveycalc.problems import Problem, listing
from surveycalc.project.document import Project
from surveycalc.tasks.base.form import Point
from surveycalc.tasks.fieldbook.records import Pointing, names_in
from surveycalc.tasks.fieldbook.task import FieldBook
from surveycalc.tasks.levelling.marks import mark_names
from surveycalc.tasks.levelling.records import LevelRow
from surveycalc.tasks.levelling.task import Levelling
from surveycalc.tasks.network.form import TOTAL_STATION, Baseline, NetworkPoint, Observation
from surveycalc.tasks.network.task import Network

Part = Literal["plane", "height"]
_AXIS: dict[Part, str] = {"plane": "y", "height": "z"}
_USUAL = replace(TOTAL_STATION, angle='4"', bearing='4"', levelling="1 mm", vector="5 mm + 1 ppm")
"""What stands in for a σ that a table does not give. An angle is the difference of two directions."""


@dataclass
class Additions:
    """What the tables of one import bring to the network."""

    observations: dict[str, list[Observation]] = field(default_factory=dict)
    """By file, as are the baselines."""
    baselines: dict[str, list[Baseline]] = field(default_factory=dict)
    approximate: list[Point] = field(default_factory=list)
    control: set[tuple[str, str]] = field(default_factory=set)
    """What the import has added to the register: each name with y or z."""
    sighted: set[str] = field(default_factory=set)
    """The points of its pointings."""
    levelled: set[str] = field(default_factory=set)
    """The names in its level books."""
    level_book: str = ""
    """The name of the one that the network is to take."""

    @property
    def are_observed(self) -> bool:
        return bool(self.names() or self.sighted or self.levelled)

    def all_observations(self) -> tuple[Observation, ...]:
        return tuple(row for rows in self.observations.values() for row in rows)

    def all_baselines(self) -> tuple[Baseline, ...]:
        return tuple(row for rows in self.baselines.values() for row in rows)

    def names(self) -> set[str]:
        """Those that the network is to have."""
        return set(_borne(self.all_observations(), self.all_baselines())) | {p.name for p in self.approximate}


def network_to_join(
    project: Project,
    names: Collection[str],
    *,
    has_book: bool,
    has_tables: bool,
    has_levels: bool = False,
    apart: bool = False,
) -> int | None:
    """The last network that has one of these points, or else the last with such a book, or the only one from files.

    Pointings that are to stay `apart` join no network that has a field book.
    """
    books = {form.name for form in project.calculations if isinstance(form, FieldBook)}
    networks = {index: form for index, form in enumerate(project.calculations) if isinstance(form, Network)}
    fitting = [
        index
        for index, form in networks.items()
        if (form.axes, form.clockwise, form.mode) == ("ne", True, "adjust")
        and not (has_book and form.field_book and (apart or form.field_book not in books))
        and (has_tables or _is_from_files(form))
    ]
    sharing = [index for index in fitting if not _names_of(networks[index], project).isdisjoint(names)]
    if sharing:
        return sharing[-1]
    if has_book and (fed := [index for index in fitting if networks[index].field_book]):
        return fed[-1]
    if has_levels and (fed := [index for index in fitting if networks[index].level_book]):
        return fed[-1]
    is_only = len(networks) == 1 and fitting and _is_from_files(networks[fitting[0]])
    return fitting[0] if is_only and (has_tables or has_book or has_levels) else None


def _is_from_files(form: Network) -> bool:
    """Whether tables or a book made it. A gama-local file is a whole network in itself."""
    if form.plane_format:
        return False
    lines = [row.line for row in form.observations] + [row.line for row in form.baselines]
    return form.has_book or any(lines) or (bool(form.points) and not lines)


def pointings_of(form: Network, project: Project) -> Sequence[Pointing]:
    books = (other for other in project.calculations if isinstance(other, FieldBook) and other.name == form.field_book)
    return next((book.pointings for book in books), ())


def levels_of(form: Network, project: Project) -> tuple[LevelRow, ...]:
    books = (other for other in project.calculations if isinstance(other, Levelling) and form.adjusts_book(other))
    return next((book.rows for book in books), ())


def _names_of(form: Network, project: Project) -> set[str]:
    return {point.name for point in form.points} | observed_names(form, project)


def observed_names(form: Network, project: Project) -> set[str]:
    in_books = [*names_in(pointings_of(form, project)), *mark_names(levels_of(form, project)).values()]
    return set(_borne(form.observations, form.baselines)).union(in_books)


def _borne(observations: Sequence[Observation], baselines: Sequence[Baseline]) -> dict[str, set[Part]]:
    """The points that are observed, each with what the observations bear on."""
    parts: dict[str, set[Part]] = {}
    for observation in observations:
        axes = observation.traits.axes
        for name in filter(None, observation.points):
            parts.setdefault(name, set()).update("height" if axis == Z else "plane" for axis in axes)
    for baseline in baselines:
        parts[baseline.start], parts[baseline.end] = set(_AXIS), set(_AXIS)
    return parts


class Joining:
    """One network, as it takes in one import."""

    def __init__(self, form: Network, project: Project, additions: Additions, system: CoordinateSystem | None) -> None:
        """`project` has the import's control and field book already."""
        self.form, self.project, self.additions, self.system = form, project, additions, system
        self.register = {(p.name, axis): p for p in reversed(project.points) for axis in "yz" if p.has(axis)}
        self.problems: list[Problem] = []

    def joined(self, book: str) -> Network:
        """`book` names the field book that the import brings, if it does."""
        form, additions = self.form, self.additions
        was_empty = not (form.observations or form.baselines or form.has_book)
        form = replace(
            form,
            observations=form.observations + tuple(self._new_observations()),
            baselines=form.baselines + additions.all_baselines(),
            field_book=form.field_book or book,
            level_book=additions.level_book or form.level_book,
        )
        if book:
            gaps = (key for key in TOTAL_STATION.__struct_fields__ if not getattr(form.instrument, key))
            form = replace(form, instrument=replace(form.instrument, **{k: getattr(TOTAL_STATION, k) for k in gaps}))
        return replace(self._with_defaults(form), points=self._points(form, was_empty=was_empty))

    def _new_observations(self) -> Iterator[Observation]:
        """The directions of two files do not share an orientation, nor do those of a table and a field book."""
        in_book = {(pointing.station, pointing.setup) for pointing in pointings_of(self.form, self.project)}
        taken = in_book | {(row.station, row.set) for row in self.form.observations if row.traits.in_sets}
        for rows in self.additions.observations.values():
            sets = {}
            for station, label in dict.fromkeys((row.station, row.set) for row in rows if row.traits.in_sets):
                # A book that comes later numbers its setups, so a table's sets are never bare numbers.
                unused = f"t{label}" if label[:1].isdigit() else label
                while (station, unused) in taken:
                    unused += "+"
                sets[station, label] = unused
                taken.add((station, unused))
            yield from (replace(row, set=sets[row.station, row.set]) if row.traits.in_sets else row for row in rows)

    def _with_defaults(self, form: Network) -> Network:
        lacking: dict[tuple[str, str], list[int | None]] = {}
        for file, rows in self.additions.observations.items():
            for row in rows:
                if not row.sigma and row.traits.default_sigma:
                    lacking.setdefault((file, row.traits.default_sigma), []).append(row.line)
        for file, baselines in self.additions.baselines.items():
            for baseline in baselines:
                if not baseline.sigma and not baseline.cxx:
                    lacking.setdefault((file, "vector"), []).append(baseline.line)
        for (file, key), lines in lacking.items():
            sigma = getattr(form.instrument, key) or getattr(_USUAL, key)
            form = replace(form, instrument=replace(form.instrument, **{key: sigma}))
            message = _(
                "Rows with no standard deviation take the instrument's, {sigma}: {count}. Give them one, or put "
                "your own figure under Instrument in the network."
            )
            text = message.format(sigma=f"{sigma}/√km" if key == "levelling" else sigma, count=len(lines))
            self.problems.append(Problem(text, "warning", file=file, line=lines[0], is_transient=True))
        return form

    def _points(self, form: Network, *, was_empty: bool) -> tuple[NetworkPoint, ...]:
        borne = _borne(form.observations, form.baselines)
        for name in mark_names(levels_of(form, self.project)).values():
            borne.setdefault(name, set()).add("height")
        in_book = self._borne_by_book(pointings_of(form, self.project), borne)
        points = {point.name: point for point in form.points}
        is_observed = bool(borne or in_book)
        if was_empty and is_observed:
            # Approximate coordinates that came first were free in all that they give, observed or not.
            points = {name: _unassigned(point) for name, point in points.items()}
        free = self._add_approximate(points)
        # The roles of all other points are the user's.
        touched = self.additions.names().union(self.additions.sighted, (name for name, _axis in self.additions.control))
        if self._brings_first_height(in_book):
            touched.update(in_book)
        for name in _borne(self.additions.all_observations(), ()):
            if name not in in_book:
                points.setdefault(name, NetworkPoint(name, plane="none"))
        held = []
        for name, point in points.items():
            parts = borne.get(name, set()) | in_book.get(name, set()) if is_observed else free.get(name, set())
            for part in parts if name in touched else ():
                role = getattr(point, part)
                has_own = bool(getattr(point, _AXIS[part])) or part in free.get(name, ())
                if role == "none" or (role == "free" and not has_own and self._is_newly_known(name, part)):
                    point = replace(point, **{part: "free" if has_own else self._role(name, part)})
                    if role == "free" and getattr(point, part) != "free":
                        held.append(name)
            points[name] = point
        if held:
            message = _("These points of the network “{name}” are now known points: {names}.")
            self.problems.append(Problem(message.format(name=form.name, names=listing(dict.fromkeys(held))), "note"))
        if len(form.points) > len({point.name for point in form.points}):
            # The network reports a name that is listed twice, and its rows are the user's to mend.
            firsts = {point.name: row for row, point in reversed(list(enumerate(form.points)))}
            return (*points.values(), *(p for row, p in enumerate(form.points) if firsts[p.name] != row))
        return tuple(points.values())

    def _brings_first_height(self, in_book: Collection[str]) -> bool:
        """Whether the heights of the field book's points could not be adjusted before."""
        return not any(point.height != "none" for point in self.form.points if point.name in in_book)

    def _borne_by_book(self, pointings: Sequence[Pointing], others: Mapping[str, set[Part]]) -> dict[str, set[Part]]:
        parts: dict[str, set[Part]] = {name: {"plane"} for name in names_in(pointings)}
        has_known_height = any((name, "z") in self.register for name in parts)
        if has_known_height or any("height" in others.get(name, ()) for name in parts):
            rising = [p for p in pointings if p.rise or (p.zenith and (p.slope or p.horizontal))]
            for name in names_in(rising):
                parts[name].add("height")
        return parts

    def _add_approximate(self, points: dict[str, NetworkPoint]) -> dict[str, set[Part]]:
        """Gives what each is free in. A row with no coordinates is free in all."""
        free: dict[str, set[Part]] = {}
        places = places_of([point for point in self.additions.approximate if not point.y], self.system)
        for given in self.additions.approximate:
            point = points.get(given.name) or NetworkPoint(given.name, plane="none")
            parts = {part for part, axis in _AXIS.items() if given.has(axis)} or set(_AXIS)
            y, x = (f"{at.imag:.3f}", f"{at.real:.3f}") if (at := places.get(given.name)) else (given.y, given.x)
            if "plane" in parts:
                point = replace(point, y=y, x=x, plane="none")
            if "height" in parts:
                point = replace(point, z=given.z, height="none")
            points[given.name] = point
            free.setdefault(given.name, set()).update(parts)
        if known := [name for name, parts in free.items() if any((name, _AXIS[p]) in self.register for p in parts)]:
            message = _("{points}: listed both as known and as free. The network adjusts them.")
            self.problems.append(Problem(message.format(points=listing(known)), "warning", tuple(known)))
        return free

    def _is_newly_known(self, name: str, part: Part) -> bool:
        """A gama-local file gives each of its points a role itself."""
        return (name, _AXIS[part]) in self.additions.control and not self.form.plane_format

    def _role(self, name: str, part: Part) -> str:
        known = self.register.get((name, _AXIS[part]))
        if known is None:
            return "free"
        return "weighted" if known.is_weighted(_AXIS[part]) else "fixed"


def _unassigned(point: NetworkPoint) -> NetworkPoint:
    return replace(point, **{part: "none" for part in _AXIS if getattr(point, part) == "free"})
