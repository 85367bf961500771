"""The form of a network: points, observations and how to weight them."""

from functools import cache, lru_cache
from typing import TYPE_CHECKING, ClassVar, Literal

from surveycalc.geodesy.earth import Earth
from surveycalc.i18n import N_, _
from surveycalc.tasks.base.form import Calculation, Data
from surveycalc.units.printing import Display

if TYPE_CHECKING:
    from surveycalc.adjustment.kinds import Kind

Axes = Literal["ne", "en", "nw", "wn", "se", "es", "sw", "ws"]
"""Where +x and +y point."""

ROLE_NAMES = {
    "free": N_("free"),
    "fixed": N_("fixed"),
    "weighted": N_("weighted"),
    "datum": N_("datum"),
    "none": "–",
}
PLANE_ROLE_NAMES = ROLE_NAMES | {"fixed/free": N_("y fixed"), "free/fixed": N_("x fixed")}
_HELD = ("fixed", "weighted")


@cache
def _kinds() -> "dict[str, Kind]":
    """They bring the adjustment's arrays and formulas with them, which the window's start can do without."""
    from surveycalc.adjustment.kinds import BY_KEY

    return BY_KEY


class NetworkPoint(Data, frozen=True):
    """A free point's coordinates are approximate, and may be empty.

    A fixed or weighted point with no coordinates takes them from the register or another calculation.
    """

    name: str = ""
    y: str = ""
    x: str = ""
    z: str = ""
    plane: str = "free"
    """The role of y and x, or of each, as in "fixed/free"."""
    height: str = "none"
    sy: str = ""
    sx: str = ""
    sz: str = ""

    @property
    def roles(self) -> tuple[str, str, str]:
        y, _slash, x = self.plane.partition("/")
        return y, x or y, self.height

    def borrows(self, axis: int) -> bool:
        return self.roles[axis] in _HELD and not (self.y, self.x, self.z)[axis]


@lru_cache
def _offered_axes(plane: str, height: str, *are_empty: bool) -> str:
    """Those that have a role, and are not borrowed."""
    roles = zip("yxz", NetworkPoint(plane=plane, height=height).roles, are_empty, strict=True)
    return "".join(a for a, role, is_empty in roles if role != "none" and not (is_empty and role in _HELD))


@lru_cache
def _sought_axes(plane: str, height: str) -> str:
    roles = zip("yxz", NetworkPoint(plane=plane, height=height).roles, strict=True)
    return "".join(axis for axis, role in roles if role in ("free", "datum"))


class Observation(Data, frozen=True):
    kind: str = "distance"
    station: str = ""
    target: str = ""
    value: str = ""
    sigma: str = ""
    set: str = ""
    """Directions from one station with the same text here share an orientation."""
    backsight: str = ""
    instrument_height: str = ""
    target_height: str = ""
    length: str = ""
    """Of a levelling line."""
    tag: str = ""
    """The name by which correlations refer to it."""
    used: bool = True
    line: int | None = None
    """Where it stood in the file that it came from."""
    trigonometric: bool = False
    """Whether a height difference was reduced from a sight, and not levelled."""
    centred: bool = False
    """Whether the instrument's centring adds to its own σ too, as it does to a default."""
    steep: bool = False
    """Whether it stands for a sight that is vertical, or nearly so."""
    file: str = ""
    levelled: bool = False
    """Whether it is a sight of a level book. Those of one `set` share their backsight, and are correlated by it."""

    @property
    def traits(self) -> "Kind":
        """Those of its kind. Text that names no kind is taken for a distance here, and refused when it is computed."""
        return _kinds().get(self.kind) or _kinds()["distance"]

    @property
    def points(self) -> tuple[str, ...]:
        """Station, target and backsight, as far as this kind has them."""
        return (self.station, self.target, self.backsight)[: self.traits.ends]


class Baseline(Data, frozen=True):
    """A GNSS vector from mark to mark, Earth-centred."""

    start: str = ""
    end: str = ""
    dx: str = ""
    dy: str = ""
    dz: str = ""
    sigma: str = ""
    """That of each component. It serves where there is no covariance, and the instrument's serves in its turn."""
    cxx: str = ""
    """This and the following are bare numbers, in m²."""
    cxy: str = ""
    cxz: str = ""
    cyy: str = ""
    cyz: str = ""
    czz: str = ""
    used: bool = True
    line: int | None = None
    """Where it stood in the file that it came from."""
    file: str = ""


class Instrument(Data, frozen=True):
    """The standard deviation of each observation that has none of its own."""

    direction: str = ""
    angle: str = ""
    bearing: str = ""
    zenith: str = ""
    distance: str = ""
    levelling: str = ""
    """For one kilometre. It grows with the root of the length."""
    vector: str = ""
    centring: str = ""
    height: str = ""
    """Of each instrument or target height in a field book. Empty takes `USUAL_HEIGHT`."""
    refraction: str = ""
    """Of the refraction coefficient over one kilometre, for a field book. Empty takes `USUAL_REFRACTION`."""

    def default(self, kind: str) -> str:
        """The σ that serves this kind of observation; empty if none does."""
        field = _kinds()[kind].default_sigma if kind in _kinds() else ""
        return getattr(self, field) if field else ""


USUAL_HEIGHT, USUAL_REFRACTION = "1 mm", "0.1"

TOTAL_STATION = Instrument(direction='3"', zenith='3"', distance="2 mm + 2 ppm", centring="0.3 mm")
"""What a field book's network starts with. Its centring is that of tribrachs, since σ is only ever scaled up from
these figures. The user puts the real ones in."""

USUAL_SIGMAS = Instrument(direction='3"', angle='5"', bearing='5"', zenith='3"', distance="2 mm + 2 ppm")
"""What is offered for a kind that has no σ: the figures of an ordinary total station."""

KILOMETRE_SIGMA = 0.001
"""Metres. With p = 1/d this stands in for the σ of one kilometre, until the residuals give an estimate."""


class Pair(Data, frozen=True):
    start: str = ""
    end: str = ""


class FoundBlunder(Data, frozen=True):
    """Why Find blunders left an observation out. It counts only while that observation is not used."""

    kind: str
    station: str
    target: str = ""
    backsight: str = ""
    set: str = ""
    line: int | None = None
    size: float = 0.0
    """The estimated error, in metres or radians. Zero for an observation that only went with another."""

    @classmethod
    def of(cls, observation: Observation, size: float = 0.0) -> "FoundBlunder":
        o = observation
        return cls(o.kind, o.station, o.target, o.backsight, o.set, o.line, size)


class NetworkForm(Calculation, frozen=True):
    """What least squares takes. A traverse makes one too, and `task.Network` is the one that the user keeps."""

    lists_its_points: ClassVar[bool] = False
    """Whether the user keeps it as it is, so that a remedy can change it."""
    carries_true_errors: ClassVar[bool] = False
    """Whether the task that made it works out what the true errors of its fixed points do."""
    start_note: ClassVar[str] = N_("{points}: the approximate coordinates are those of the compass rule.")
    """What the working says of the approximate coordinates that it holds."""

    points: tuple[NetworkPoint, ...] = ()
    observations: tuple[Observation, ...] = ()
    instrument: Instrument = Instrument()
    pairs: tuple[Pair, ...] = ()
    """Lines whose adjusted distance and bearing are wanted."""
    weights: Literal["sigma", "unit", "length"] = "sigma"
    """From each σ, P = I, or p = 1/d with d in kilometres."""
    precision: Literal["usual", "a-posteriori", "a-priori", "guarded"] = "usual"
    """Guarded is a posteriori where that is the worse. The usual is guarded for a field job, and else a posteriori."""
    mode: Literal["adjust", "first-iteration", "plan"] = "adjust"
    confidence: str = "0.95"
    axes: Axes = "ne"
    clockwise: bool = True
    field_book: str = ""
    """The name of the field book whose reduced observations join those above."""
    left_out: tuple[str, ...] = ()
    """Those of them that are not used, by `from_book.observation_key`."""
    sigma0: str = ""
    """The σ that has the weight 1 in the working. It scales P, and changes no result."""
    baselines: tuple[Baseline, ...] = ()
    refraction: str = "0.13"
    """It counts only in a coordinate system. A field book's own takes its place."""
    height: str = ""
    """What is assumed, in a coordinate system, for points that have none. Empty takes that of the others."""
    on_grid: bool = False
    """Whether the observations were reduced to the grid already, so that the network is plane in any job."""
    plane_format: bool = False
    """Whether it came from a format that knows only the plane, whose users reduce their distances beforehand."""
    variance_components: bool = False
    """Whether the σ of each kind of observation is estimated from its residuals."""
    reduced_line: Pair = Pair()
    """The line whose way to the grid the working shows. Empty takes the longest that was measured."""
    blunders: tuple[FoundBlunder, ...] = ()
    level_book: str = ""
    """The name of the level book whose height differences join the observations, with that book's own weights."""

    @property
    def has_book(self) -> bool:
        return bool(self.field_book or self.level_book)

    def has_only_lengths(self) -> bool:
        """Whether this is a levelling network with lengths to weight by, and with no σ anywhere."""
        if self.instrument.levelling or self.baselines:
            return False
        has_length = False
        for o in self.observations:
            if o.used and (o.station or o.target or o.value):
                if o.sigma or not o.traits.per_kilometre:
                    return False
                has_length = has_length or bool(o.length)
        return has_length and not any("weighted" in point.roles for point in self.points)

    def chosen_precision(self, planned: bool = False) -> Literal["a-posteriori", "a-priori", "guarded"]:
        """Weights that are not from σ have no instrument to be guarded by."""
        if self.precision in ("a-posteriori", "a-priori"):
            return self.precision
        is_field_job = self.precision == "guarded" or planned or self.has_book or self.baselines
        return "guarded" if is_field_job and self.weights == "sigma" else "a-posteriori"

    def gnss_points(self) -> list[str]:
        return [name for baseline in self.baselines for name in (baseline.start, baseline.end) if name]

    def new_points(self) -> dict[str, str]:
        return {p.name: _offered_axes(p.plane, p.height, not p.y, not p.x, not p.z) for p in self.points}

    def sought_points(self) -> dict[str, str]:
        return {point.name: _sought_axes(point.plane, point.height) for point in self.points}

    def compass(self) -> tuple[tuple[int, int], tuple[int, int]]:
        """The matrix that turns this network's y and x into east and north."""
        steps = {"n": (0, 1), "e": (1, 0), "s": (0, -1), "w": (-1, 0)}
        x, y = (steps[letter] for letter in self.axes)
        return (y[0], x[0]), (y[1], x[1])

    def to_grid(self, earth: Earth | None) -> tuple[tuple[int, ...], ...]:
        """The matrix that turns them into the job's y and x. Axes of the usual kind are the job's own."""
        sign = -1 if earth and earth.system.south_oriented and self.axes != "ne" else 1
        return tuple((sign * by_y, sign * by_x) for by_y, by_x in self.compass())

    def axis_titles(self, display: Display) -> tuple[str, str]:
        """y and x, each with the way that it points. The usual axes are the job's own."""
        if self.axes == "ne":
            return display.axis_titles
        ways = {"n": _("N"), "e": _("E"), "s": _("S"), "w": _("W")}
        return f"y ({ways[self.axes[1]]})", f"x ({ways[self.axes[0]]})"
