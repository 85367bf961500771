"""The inputs of the user's formulas, and the units of the bare numbers among them."""

from contextlib import suppress
from functools import lru_cache

from msgspec.structs import replace

from surveycalc.problems import InputError
from surveycalc.tasks.base.form import Measured
from surveycalc.units.dimensions import ANGLE, LENGTH, NUMBER, AngleUnit, Dimension
from surveycalc.units.printing import Display
from surveycalc.units.reading import read, read_sigma, read_tape, with_unit


class Variable(Measured, frozen=True):
    """An input. Its value may be a reference, such as y(T3), which brings correlations and errors along."""

    name: str = ""
    unknown: bool = False
    """In an adjustment, whether it is sought. Its value is then approximate."""
    angle_unit: AngleUnit | None = None
    """The project's unit when its bare numbers were typed. They take it whenever the input is an angle."""


@lru_cache(maxsize=8192)
def written_dimension(text: str) -> Dimension | None:
    """What the text says by itself; None if it cannot be read without knowing more."""
    try:
        return read(text.removeprefix("±")).dimension
    except InputError:
        return None


def error_dimension(variable: Variable) -> Dimension | None:
    """What the unit of its σ or Δ says that the input is; None if neither has a unit."""
    for text in (variable.sigma, variable.error):
        if (dimension := written_dimension(text)) not in (None, NUMBER):
            return dimension
    with suppress(InputError):
        if read_tape(variable.error) or (variable.sigma and read_sigma(variable.sigma, None).proportional):
            return LENGTH
    return None


def understood(variable: Variable, *, used_as_angle: bool) -> tuple[Variable, Dimension | None]:
    """The input with the units that its bare numbers stand for, and its dimension as far as that is known."""
    dimension = written_dimension(variable.value)
    if used_as_angle and dimension is None:
        dimension = ANGLE
    if variable.angle_unit and (dimension == ANGLE or (used_as_angle and dimension == NUMBER)):
        display = Display(variable.angle_unit)
        return _with_units(variable, display.angle.typed_unit, display.small(ANGLE).typed_unit), ANGLE
    if used_as_angle and dimension == NUMBER and ANGLE in map(written_dimension, (variable.sigma, variable.error)):
        return _with_units(variable, "rad", "rad"), ANGLE
    if dimension == NUMBER and not used_as_angle and error_dimension(variable) == LENGTH:
        return replace(variable, value=with_unit(variable.value, "m")), LENGTH
    return variable, dimension


def understood_column(variable: Variable, dimension: Dimension) -> Variable:
    """The σ and Δ that hold for a whole column of the data table, with the units that they stand for."""
    variable = replace(variable, value="")
    return understood(variable, used_as_angle=dimension == ANGLE)[0]


def is_bare_radians(variable: Variable) -> bool:
    """Whether, as an angle, it is in radians without saying so. Zero is the same in every unit."""
    if variable.angle_unit or written_dimension(variable.value) != NUMBER:
        return False
    texts = (variable.value, variable.sigma, variable.error)
    return any(written_dimension(text) == NUMBER and read(text.removeprefix("±")).value for text in texts)


def _with_units(variable: Variable, large: str, small: str) -> Variable:
    sigma, error = (with_unit(text, small) for text in (variable.sigma, variable.error))
    return replace(variable, value=with_unit(variable.value, large), sigma=sigma, error=error)
