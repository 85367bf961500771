"""What forms are made of. A value is kept as the text that was typed, with its unit.

These classes are the file format: a field may be added with a default, and never renamed.
"""

from collections.abc import Iterable, Sequence
from typing import ClassVar, NamedTuple, Protocol, TypeVar

from msgspec import Struct

from surveycalc.geodesy.earth import Earth
from surveycalc.i18n import _
from surveycalc.problems import CellPath, InputError, quoted
from surveycalc.propagation.inputs import Input
from surveycalc.tasks.base.cells import at_cell
from surveycalc.tasks.base.memo import Memo
from surveycalc.tasks.base.result import Refused
from surveycalc.units.dimensions import Dimension
from surveycalc.units.printing import Display
from surveycalc.units.reading import read_value

R = TypeVar("R", covariant=True)
C = TypeVar("C", bound="Calculation")


class Data(Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True, gc=False):
    pass


class Measured(Data, frozen=True):
    """A constant, or an observation with a standard deviation, a true error, or both."""

    value: str = ""
    sigma: str = ""
    error: str = ""


class Point(Data, frozen=True):
    """A point of the register, with the standard deviation and true error of each coordinate.

    What it lacks of y, x and z follows from its geographic or Earth-centred coordinates, in the job's own datum.
    """

    name: str = ""
    y: str = ""
    x: str = ""
    z: str = ""
    sy: str = ""
    sx: str = ""
    sz: str = ""
    ey: str = ""
    ex: str = ""
    ez: str = ""
    code: str = ""
    latitude: str = ""
    longitude: str = ""
    ellipsoidal_height: str = ""
    ecef_x: str = ""
    ecef_y: str = ""
    ecef_z: str = ""
    weighted: bool = False
    """Whether a network takes it as observed, with its σ, as it does an RTK point. Otherwise it holds it fixed."""
    copied: tuple[str, ...] = ()
    """Of a calculation's own point: the fields of σ and Δ that came with it, and were not typed there."""
    file: str = ""
    line: int | None = None
    """Where it stood in the file that it came from."""
    typed_in_register: bool = False
    """Whether it was typed or changed in the Points tab, and did not merely come from a calculation's form."""

    @property
    def belongs_to_job(self) -> bool:
        """Such a point is changed in the Points tab alone. No form gives a point a code or a weight."""
        return bool(self.file or self.code or self.weighted or self.typed_in_register)

    @property
    def has_half_a_position(self) -> bool:
        return bool(self.y) != bool(self.x)

    def is_weighted(self, axis: str) -> bool:
        """Where only the position has a σ, or only the height, the other is held."""
        own, other = (self.sz, self.sy or self.sx) if axis == "z" else (self.sy or self.sx, self.sz)
        return self.weighted and bool(own or not other)

    def has(self, axis: str) -> bool:
        """Half a position still counts, so that the other half is missed."""
        if self.ecef_x or self.ecef_y or self.ecef_z:
            return True
        if axis == "z":
            return bool(self.z or self.ellipsoidal_height)
        return bool(self.y or self.x or self.latitude or self.longitude)


class Correlation(Data, frozen=True):
    first: str = ""
    second: str = ""
    value: str = ""


class _OwnPoints(Data, frozen=True, kw_only=True):
    own_points: tuple[Point, ...] = ()
    """Known points that this calculation alone sees, in place of the project's of the same names."""


class Calculation(_OwnPoints, frozen=True, tag_field="task"):
    title: ClassVar[str]
    tab: ClassVar[str] = ""
    """The title of the tab that it shares with other tasks, each of which gives it. Empty gives it one of its own."""
    purpose: ClassVar[str] = ""
    """What it finds, in a sentence that tells it from the other tasks of its tab."""
    point_axes: ClassVar[str] = "yx"
    """The coordinates that it may take of the points that it names."""

    name: str = ""
    description: str = ""
    correlations: tuple[Correlation, ...] = ()

    @property
    def task(self) -> str:
        return str(self.__struct_config__.tag)

    @property
    def mode_title(self) -> str:
        """What it is called until the user names it, where its mode is a task in its own right."""
        return _(self.title)

    def takes(self, axis: str) -> bool:
        """Whether it may take this coordinate of the points that it names."""
        return axis in self.point_axes

    def new_points(self) -> dict[str, str]:
        """The points that other calculations can take from this one, each with its axes, such as "yx"."""
        return {}

    def sought_points(self) -> dict[str, str]:
        """Those of its new points that it computes even if the register has them. Its control is not among them."""
        return self.new_points()

    @property
    def is_design(self) -> bool:
        """Whether its new points are designed. They can be set out, and stay out of the coordinate list."""
        return False

    @property
    def is_setting_out(self) -> bool:
        return False

    @property
    def followed_design(self) -> str:
        """The name of the calculation that it was made from, to set out its points."""
        return ""

    def takes_design(self, point: str) -> bool:
        """Whether this point may be a designed one, which nothing that is surveyed may rest on."""
        return self.is_design

    def sets_out(self, point: str) -> bool:
        """Whether it wants this point as it was designed, even once it has been surveyed."""
        return False

    def serves(self, earth: Earth | None) -> bool:
        """Whether its new points are in the job's coordinate system, so that other calculations may take them."""
        return True

    def named_points(self) -> set[str]:
        """Every name that may stand for a point of the project. A task whose rows name points adds those."""
        values = [getattr(self, field) for field in self.__struct_fields__ if field not in ("name", "description")]
        values += [entry for value in values if isinstance(value, tuple) for entry in value]
        return {value for value in values if isinstance(value, str)}

    def inherited_points(self, others: Sequence["Calculation"]) -> dict[str, str]:
        """Further such points, which come with input that this calculation takes from one of the others."""
        return {}


class BookScale(NamedTuple):
    """The factor by which a field book brings its distances to the grid, and the points that it sights."""

    name: str
    factor: float
    points: frozenset[str]


class Surveyed(NamedTuple):
    """A coordinate as the job has it, and the calculation that gives it: none for the register."""

    value: float
    calculation: str


class Computable(Protocol[R]):
    def compute(self, context: "Context") -> R: ...


class Context(Protocol):
    """What a calculation may know of the project around it."""

    @property
    def path(self) -> CellPath:
        """The calculation's own place in the project."""

    @property
    def memo(self) -> Memo:
        """For the parts of a long computation, of which an edit changes few."""

    def coordinate(self, point: str, axis: str) -> Input:
        """A coordinate from the register or from another calculation. Raises InputError if there is none."""

    @property
    def display(self) -> Display:
        """For the numbers in a message."""

    @property
    def earth(self) -> Earth | None:
        """The job's coordinate system and geoid; None in a plane. Raises InputError if they cannot be read."""

    @property
    def book_scales(self) -> tuple[BookScale, ...]:
        """Those of the job's field books that have a scale factor other than 1."""

    def height(self, point: str) -> Input | None:
        """For a calculation that can do without it. None also where it would come from one that needs this one."""

    def hidden_by_own(self, point: str, axis: str) -> Surveyed | None:
        """The job's coordinate, where this calculation has one of its own or a designed one in its place."""

    def is_weighted(self, point: str, axis: str) -> bool:
        """Whether the register marks this point as observed, and not to be held fixed."""

    def has_ellipsoidal_height(self, point: str) -> bool:
        """Whether the register gives this point's height as an ellipsoidal one, or by Earth-centred coordinates."""

    def listed(self, point: str, axis: str) -> bool:
        """Whether the register has this coordinate."""

    def listed_among(self, points: Iterable[str], axis: str) -> set[str]:
        """Those that are `listed`, found at once."""

    def has(self, point: str, axis: str) -> bool: ...

    def result_of(self, task: type[Computable[R]], name: str) -> R | Refused | None:
        """That of the project's calculation of this kind and name; None if there is no such calculation."""

    def forms_of(self, task: type[C]) -> tuple[C, ...]:
        """The project's calculations of this kind, for their settings. None of them is computed for that."""

    def cell(self, point: str, axis: str) -> CellPath:
        """Where in the register the coordinate stands; empty if it does not."""


def read_setting(
    form: Calculation, context: Context, field: str, kind: Dimension, low: float, high: float
) -> float | None:
    """The value in one of a form's fields, which must lie between the limits; None if it is empty."""
    if not (text := getattr(form, field)):
        return None
    with at_cell((*context.path, field)):
        value = read_value(text, kind)
        if not low < value < high:
            raise InputError(_("{text} is out of range here.").format(text=quoted(text)))
    return value
