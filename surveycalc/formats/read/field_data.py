"""What a reader of survey data finds in one file, before anything is merged or reduced."""

import hashlib
from collections import Counter, deque
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, NamedTuple

from msgspec.structs import replace

from surveycalc.formats.read.cut_lines import CutLines
from surveycalc.formats.read.distance_corrections import IncludedCorrections, lacking_notes, lacking_scale_notes
from surveycalc.formats.read.grid_unit import GridUnit, grid_unit_of
from surveycalc.formats.read.ledger import Ledger, Record, looks_cut
from surveycalc.formats.read.options import ANGLE_UNITS, LENGTH_CHOICES, Guess, angle_choices, flag_for
from surveycalc.formats.read.stored_values import checked
from surveycalc.geodesy.systems import CoordinateSystem
from surveycalc.i18n import _
from surveycalc.problems import InputError, Problem, Severity, listing, quoted
from surveycalc.progress import checkpoint
from surveycalc.project.source_files import Measurement
from surveycalc.tasks.base.form import Point
from surveycalc.tasks.fieldbook.records import Orientation, Pointing, names_in
from surveycalc.tasks.levelling.records import LevelRow
from surveycalc.tasks.network.form import Baseline, Observation
from surveycalc.units.dimensions import FEET, LENGTH, AngleUnit
from surveycalc.units.reading import read_value

Origin = Literal["keyed", "gnss", "stated", "computed"]
"""Coordinates were typed in or measured by GNSS, or the file does not say, or they follow from the last pointing."""
Role = Literal["", "fixed", "free", "weighted"]
"""What a list says that a network is to do with a point. A free point's coordinates are approximate."""
LOCAL = "LOCAL"
"""What marks a point that is not tied to control, in a format that has no field for that."""
BEARINGS = "MC"
"""The setup of sights that hold bearings and no circle readings. It is named after SDR's record for them."""
_PEERS = 40
"""How many records before the last one it is compared with, to tell whether the file was cut."""


class Listed(NamedTuple):
    point: Point
    line: int
    after: int
    """How many pointings came before it."""
    origin: Origin = "stated"
    role: Role = ""


class NamedSystem(NamedTuple):
    """A coordinate system as a file names it."""

    title: str
    candidates: tuple[str, ...]
    """Codes, definitions and names, of which the first that is known counts."""
    line: int | None
    is_altered: bool = False
    """Whether a site calibration or a ground scale has taken the file's coordinates off it."""


class TableSample(NamedTuple):
    """A table's first rows as they stand, and what each column was taken for."""

    key: str
    """That of the answer which assigns its columns anew, as a list with commas."""
    title: str
    rows: list[list[str]]
    columns: list[str]
    doubtful: bool
    """Whether a dropped file should stop at the preview for its columns."""
    shape: tuple[int, list[str]]
    """Its width and its headers."""
    points_so_far: int
    """How many points the file has up to its end."""


class Hints(NamedTuple):
    """What the job and the import's other files tell about reading one."""

    turned: Mapping[str, str] = {}
    """The reason why a guess at the axes goes the other way, by its key."""
    shares_columns: bool = False
    """Whether its columns are assigned by an answer that was given for several files."""


@dataclass
class FieldData:
    name: str
    """The file's, without its folder and suffix."""
    answers: Mapping[str, str] = field(default_factory=dict)
    system: CoordinateSystem | None = None
    """That of the job."""
    hints: Hints = field(default_factory=Hints)
    kind: str = ""
    """The format."""
    instruments: list[str] = field(default_factory=list)
    systems: list[NamedSystem] = field(default_factory=list)
    points: list[Listed] = field(default_factory=list)
    pointings: list[Pointing] = field(default_factory=list)
    backsights: list[Pointing] = field(default_factory=list)
    """What the circle was set to on a backsight, which is not a pointing of its own."""
    orientations: list[Orientation] = field(default_factory=list)
    observations: list[Observation] = field(default_factory=list)
    baselines: list[Baseline] = field(default_factory=list)
    levels: list[LevelRow] = field(default_factory=list)
    start_heights: list[Point] = field(default_factory=list)
    """Those of levelling lines, which may be benchmarks."""
    problems: list[Problem] = field(default_factory=list)
    in_plane: list[Problem] = field(default_factory=list)
    """What holds only if the job has no coordinate system."""
    in_system: list[Problem] = field(default_factory=list)
    """What holds only if it has one."""
    has_reversed_axes: bool = False
    """Whether a header calls a coordinate westing or southing."""
    open_axes: dict[str, int] = field(default_factory=dict)
    """The guesses at the order of the axes that have no answer, each with the number of points before it."""
    is_unicode: bool = False
    """Whether it is Unicode with accents, though another encoding was asked for."""
    merged: Collection[str] = ()
    """The names into which others of its points were merged when it was read before."""
    assumed_unit: str = ""
    """That of lengths about which neither the file nor the user says anything."""
    states_unit_of_heights: bool = False
    """Whether a table gives it in the header of its heights, or with each of them."""
    angles: AngleUnit | None = None
    included: IncludedCorrections = field(default_factory=IncludedCorrections)
    guesses: dict[str, Guess] = field(default_factory=dict)
    tables: list[TableSample] = field(default_factory=list)
    ledger: Ledger = field(default_factory=Ledger)
    _setups: Counter[str] = field(default_factory=Counter)
    _local: dict[str, int] = field(default_factory=dict)
    _unfixed: dict[str, dict[str, int]] = field(default_factory=dict)

    @cached_property
    def grid_unit(self) -> GridUnit | None:
        return grid_unit_of(self.system)

    @property
    def is_job_in_feet(self) -> bool:
        return self.grid_unit is not None and self.grid_unit.key in FEET

    @property
    def rows(self) -> tuple[list[Any], ...]:
        """Each list of what has been read."""
        return self.points, self.pointings, self.observations, self.baselines, self.levels

    @property
    def measurements(self) -> list[Measurement]:
        return [*self.pointings, *self.observations, *self.baselines, *self.levels]

    def read_lines(self, text: str, split: Callable[[str, int], Record], handle: Callable[[Record], None]) -> None:
        """Make a record of each line that is not blank, hand it over, and list what is left of it.

        Either function may raise `InputError`, which leaves that line out with its reason.
        """
        lines = text.split("\n")
        recent: deque[Record] = deque(maxlen=_PEERS)
        cut_lines = CutLines()
        for number, line in enumerate(lines, 1):
            if number % 2048 == 0:
                checkpoint(_("Reading the file"))
            if not line.strip(" \t\x00\x1a"):
                continue
            try:
                record = split(line.strip("\x00\x1a"), number)
                if number == len(lines) and looks_cut(record, recent) and not self.keeps_cut_line(number, "drop"):
                    continue
                recent.append(record)
                handle(record)
                self.ledger.settle(record)
                cut_lines.add(record, line)
            except InputError as error:
                cut = " " + _("The file ends within this line, so it may be cut short.") if number == len(lines) else ""
                self.skip(f"{error}{cut}", number)
        for number in cut_lines.lines():
            if number < len(lines) or "last-line" not in self.guesses:
                self.doubt_line(number)

    def doubt_line(self, line: int) -> None:
        message = _("This line stops short of the others of its kind, so it may have been cut.")
        self.report(message + " " + _("It is read as it stands."), line, "warning")

    def keeps_cut_line(self, line: int, likely: Literal["keep", "drop"]) -> bool:
        """Ask about a last line that has no line ending, and that `looks_cut`."""
        choices = {"drop": _("Leave it out"), "keep": _("Use it")}
        warning = _("The file ends within this line, so it may be cut short.") + " "
        warning += _("It is read as it stands.") if likely == "keep" else _("It is left out.")
        kept = self.guess("last-line", _("The last line"), choices, likely, warning, line) == "keep"
        if not kept:
            self.ledger.leave(_("the last line"), line)
        return kept

    def guess(
        self,
        key: str,
        caption: str,
        choices: Mapping[str, str],
        likely: str,
        warning: str,
        line: int | None = None,
        severity: Severity = "warning",
    ) -> str:
        """Settle something that the file leaves open: by the user's answer, or else as is `likely`, with the warning.

        The preview shows the choices under the caption. Asking again under the same key gives the same answer.
        """
        if key not in self.guesses:
            answer = self.answers.get(key, "")
            if answer not in choices:
                flag = flag_for(key, self._other_choice(choices, likely)).strip()
                remedy = _("Change that in the import preview, or with a flag such as {flag}.")
                self.report(f"{warning} {remedy.format(flag=flag)}", line, severity)
            self.guesses[key] = Guess(
                key, caption, choices, answer if answer in choices else likely, severity != "note"
            )
        return self.guesses[key].chosen

    def guess_axes(
        self,
        key: str,
        caption: str,
        choices: Mapping[str, str],
        likely: str,
        warning: str,
        line: int | None,
        severity: Severity = "warning",
        first_point: int | None = None,
    ) -> str:
        """As `guess`, for the two orders of east and north, between which the job's evidence may decide.

        It is about the points that are yet to be read, or those from the index `first_point` on.
        """
        if self.answers.get(key) not in choices:
            self.open_axes.setdefault(key, len(self.points) if first_point is None else first_point)
        if reason := self.hints.turned.get(key):
            likely, severity = self._other_choice(choices, likely), "warning"
            warning = _("The file does not say which coordinate is east. It is read so: {axes}.")
            warning = f"{warning.format(axes=choices[likely])} {reason}"
        return self.guess(key, caption, choices, likely, warning, line, severity)

    def _other_choice(self, choices: Collection[str], likely: str) -> str:
        """One to show in a flag. It is never a foot other than the job's, which would move the job by metres."""
        others = [choice for choice in choices if choice != likely]
        if self.grid_unit and self.grid_unit.key in choices:
            others = [choice for choice in others if choice not in FEET or choice == self.grid_unit.key]
        return next(iter(others), "")

    def lasting_answers(self) -> tuple[tuple[str, str], ...]:
        """Those that serve when the file is read again. The next download may be cut where this one was whole."""
        asked = {*self.guesses, *(table.key for table in self.tables), "length-unit", "angle-unit", "encoding"}
        return tuple((key, answer) for key, answer in self.answers.items() if key in asked and key != "last-line")

    def layout(self) -> str:
        """The same for two files whose answers about columns and axes mean the same."""
        return hashlib.sha256(ascii([table.shape for table in self.tables] or self.kind).encode()).hexdigest()

    def guess_angle_unit(self, likely: str, line: int | None = None) -> str:
        """`likely` is a key of `ANGLE_UNITS`. Gives the unit that a stored value carries."""
        choices = angle_choices()
        warning = _("The file does not give the unit of its angles. They are read as {unit}.")
        warning = warning.format(unit=choices[likely])
        return ANGLE_UNITS[self.guess("angle-unit", _("Angles"), choices, likely, warning, line)]

    def guess_length_unit(self, line: int | None = None, severity: Severity = "warning") -> str:
        """For a file that says nothing of it. A job in feet is measured in feet, but none in links or chains."""
        unit = self.guess_grid_unit("length-unit", line) if self.is_job_in_feet else self.guess_metres(line, severity)
        if "length-unit" not in self.answers:
            self.assumed_unit = unit
        return unit

    def guess_grid_unit(self, key: str, line: int | None, word: str = "") -> str:
        """`word` is what the file calls its unit, if it does."""
        own = self.grid_unit
        assert own
        if word:
            warning = _("The unit {word} is read as that of the coordinate system: {unit}.")
        else:
            warning = _(
                "The file does not give the unit of its lengths. They are read in that of the coordinate system: "
                "{unit}."
            )
            if key not in self.answers:
                self.assumed_unit = own.key
        warning = warning.format(word=quoted(word), unit=own.name)
        return self.guess(key, _("Lengths"), self.grid_unit_choices(), own.key, warning, line)

    def grid_unit_choices(self) -> dict[str, str]:
        assert self.grid_unit
        key, name = self.grid_unit
        return {key: name} | {unit: unit for unit in LENGTH_CHOICES if unit != key}

    def guess_metres(self, line: int | None, severity: Severity) -> str:
        warning = _("The file does not give the unit of its lengths. They are read as metres.")
        return self.guess("length-unit", _("Lengths"), LENGTH_CHOICES, "m", warning, line, severity)

    def guess_foot(self, line: int | None) -> str:
        """For a file that is in feet, and does not say which."""
        choices = {"ft": _("the international foot"), "usft": _("the US survey foot")}
        chosen = self.grid_unit.key if self.grid_unit and self.grid_unit.key in choices else "ft"
        warning = _("The file does not say which foot it means. It is read as {foot}.").format(foot=choices[chosen])
        return self.guess("length-unit", _("Lengths"), choices, chosen, warning, line)

    def name_instrument(self, *parts: str) -> None:
        """Its maker, model and serial number, as far as the file gives them."""
        name = " ".join(" ".join(parts).split())
        if name and name not in self.instruments:
            self.instruments.append(name)

    def mark_local(self, name: str, line: int) -> None:
        """The file says that this point is not tied to control."""
        self._local.setdefault(name, line)

    def add_gnss_point(self, point: Point, line: int, unfixed: str = "") -> None:
        """A point with its σ. `unfixed` is the file's word for a solution whose ambiguities are not fixed."""
        self.add_point(point, line, "gnss")
        if unfixed:
            self._unfixed.setdefault(unfixed, {}).setdefault(point.name, line)

    def report(self, message: object, line: int | None, severity: Severity = "error") -> None:
        self.problems.append(Problem(str(message), severity, line=line))

    def skip(self, reason: object, line: int) -> None:
        self.report(_("The line is left out. {reason}").format(reason=reason), line)

    def add_point(self, point: Point, line: int, origin: Origin = "stated", role: Role = "") -> None:
        point = checked(point)
        if role == "weighted":
            if not _has_sigma(point):
                raise InputError(_("A weighted coordinate needs a standard deviation above zero."))
            point = replace(point, weighted=True)
        if point.has("y") or point.has("z") or role == "free":
            self.points.append(Listed(point, line, len(self.pointings), origin, role))

    def names(self) -> list[str]:
        observed = [name for observation in self.observations for name in observation.points]
        observed += [name for baseline in self.baselines for name in (baseline.start, baseline.end)]
        observed += [row.point for row in self.levels if row.point]
        return [item.point.name for item in self.points] + names_in(self.pointings) + observed

    def new_setup(self, station: str) -> str:
        self._setups[station] += 1
        return str(self._setups[station])

    def finish(self) -> None:
        for solution, lines in self._unfixed.items():
            message = _(
                "{points}: the GNSS solution is {solution} and not fixed, so it may be decimetres or metres off."
            )
            text = message.format(points=listing(lines), solution=solution)
            self.problems.append(Problem(text, "warning", tuple(lines), line=min(lines.values())))
        self._ask_about_local_points()
        self._weigh_points()
        self.problems += [*lacking_notes(self.pointings), *self.included.notes()]
        in_plane, in_system = lacking_scale_notes(self.pointings)
        self.in_plane += in_plane
        self.in_system += [*in_system, *self.included.scale_warnings()]
        self.problems += self.ledger.problems()

    def _ask_about_local_points(self) -> None:
        names = [item.point.name for item in self.points if item.point.name in self._local and item.role != "free"]
        if not names:
            return
        choices = {"use": _("Use them"), "skip": _("Leave them out")}
        warning = _(
            "The file says that these points are local, and not tied to control: {names}. A network may now hold "
            "them as known points."
        )
        warning, line = warning.format(names=listing(names)), self._local[names[0]]
        if self.guess("local-points", _("Local points"), choices, "use", warning, line) == "skip":
            self.ledger.leave(_("the local points {names}").format(names=listing(names)), line)
            self.points = [item for item in self.points if item.point.name not in self._local or item.role == "free"]

    def _weigh_points(self) -> None:
        """A point that comes with a σ was measured, as by RTK, and holding it fixed would bend the network to it."""
        rows = [
            row
            for row, item in enumerate(self.points)
            if not item.role and item.origin != "computed" and _has_sigma(item.point)
        ]
        if not rows:
            return
        choices = {"weighted": _("weighted by their σ"), "fixed": _("held fixed")}
        note = _("These points have a σ, so a network weights them by it and does not hold them fixed: {names}.")
        note = note.format(names=listing(self.points[row].point.name for row in rows))
        points = (self.points[row].point for row in rows)
        if placed := [point.name for point in points if point.has("y") and not (point.sy or point.sx)]:
            note += " " + _("The position has no σ, and is held fixed: {names}.").format(names=listing(placed))
        line = self.points[rows[0]].line
        if self.guess("role", _("Points with a σ"), choices, "weighted", note, line, "note") == "weighted":
            for row in rows:
                self.points[row] = self.points[row]._replace(point=replace(self.points[row].point, weighted=True))


def _has_sigma(point: Point) -> bool:
    try:
        return any(read_value(text, LENGTH) > 0 for text in (point.sy, point.sx, point.sz) if text)
    except InputError:
        return False
