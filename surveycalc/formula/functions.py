"""The functions that a formula may call. Each works on a number and on an array alike."""

from collections.abc import Callable
from dataclasses import dataclass
from math import tau
from typing import Any, Literal

import numpy as np

from surveycalc.i18n import N_

Signature = Literal["trigonometric", "inverse", "direction", "root", "same", "plain", "angle"]
"""What a function does to dimensions; see `formula.dimensions`."""
_ANGLE_ROUNDING = 4e-16
"""About two units in the last place: the share by which an angle is off once it is in radians."""
_RATIO_ROUNDING = 1e-15
"""A few units in the last place of 1."""
_TURN_ROUNDING = 4e-15
"""A few units in the last place of 2π."""


@dataclass(frozen=True)
class Function:
    arity: int
    signature: Signature
    value: Callable[..., Any]
    partials: Callable[..., tuple[Any, ...]]
    undefined: str = ""
    """Why the value can fail to exist."""


def _zero_unless(kept: Any, value: Any) -> Any:
    """By a factor, which leaves a number a number, an array an array, and NaN undefined."""
    # Nearly always there is nothing to do, and finding that out is several times quicker.
    is_all_kept = np.count_nonzero(kept) == kept.size if kept.ndim else kept
    return value if is_all_kept else value * np.where(kept, 1.0, 0.0)


def _snapped(function: Callable[[Any], Any]) -> Callable[[Any], Any]:
    """Make sin 180° exactly 0, so that dividing by it is refused and does not give 8e15."""

    def snapped(angle: Any) -> Any:
        value = function(angle)
        return _zero_unless(abs(value) > _ANGLE_ROUNDING * abs(angle), value)

    return snapped


def _clipped(function: Callable[[Any], Any]) -> Callable[[Any], Any]:
    """Forgive an argument that exceeds 1 by rounding alone."""
    return lambda x: function(np.where(abs(x) < 1 + _RATIO_ROUNDING, np.clip(x, -1, 1), x))


def wrap(angle: Any) -> Any:
    """Reduce to [0, 2π). An angle that rounding left just short of a full turn becomes 0."""
    reduced = np.mod(angle, tau)
    return _zero_unless(tau - reduced > _TURN_ROUNDING, reduced)


def _atan2(y: Any, x: Any) -> Any:
    # Adding zero turns -0.0 into 0.0, so that due south is π and never -π.
    return np.where((y == 0) & (x == 0), np.nan, np.arctan2(y + 0.0, x))


def _atan2_partials(y: Any, x: Any) -> tuple[Any, Any]:
    length = np.hypot(y, x)
    return x / length / length, -y / length / length


_sin, _cos = _snapped(np.sin), _snapped(np.cos)
_OUTSIDE = N_("its argument must lie between -1 and 1")
_NO_DIRECTION = N_("both differences are zero, so there is no direction")

FUNCTIONS: dict[str, Function] = {
    "sin": Function(1, "trigonometric", _sin, lambda x: (_cos(x),)),
    "cos": Function(1, "trigonometric", _cos, lambda x: (-_sin(x),)),
    "tan": Function(
        1, "trigonometric", lambda x: _sin(x) / _cos(x), lambda x: (_cos(x) ** -2,), N_("the cosine is zero")
    ),
    "cot": Function(
        1, "trigonometric", lambda x: _cos(x) / _sin(x), lambda x: (-(_sin(x) ** -2),), N_("the sine is zero")
    ),
    "asin": Function(1, "inverse", _clipped(np.arcsin), lambda x: (1 / np.sqrt(1 - x * x),), _OUTSIDE),
    "acos": Function(1, "inverse", _clipped(np.arccos), lambda x: (-1 / np.sqrt(1 - x * x),), _OUTSIDE),
    "atan": Function(1, "inverse", np.arctan, lambda x: (1 / (1 + x * x),)),
    "atan2": Function(2, "direction", _atan2, _atan2_partials, _NO_DIRECTION),
    "bearing": Function(2, "direction", lambda y, x: wrap(_atan2(y, x)), _atan2_partials, _NO_DIRECTION),
    "wrap": Function(1, "angle", wrap, lambda x: (1.0,)),
    "sqrt": Function(1, "root", np.sqrt, lambda x: (0.5 / np.sqrt(x),), N_("its argument is negative")),
    "hypot": Function(2, "same", np.hypot, lambda a, b: (a / np.hypot(a, b), b / np.hypot(a, b))),
    "abs": Function(1, "same", np.abs, lambda x: (np.sign(x),)),
    "exp": Function(1, "plain", np.exp, lambda x: (np.exp(x),)),
    "log": Function(1, "plain", np.log, lambda x: (1 / x,), N_("its argument must be above zero")),
}

ALIASES = {"arcsin": "asin", "arccos": "acos", "arctan": "atan", "ln": "log", "tg": "tan", "ctg": "cot"}
