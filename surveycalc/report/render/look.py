"""The choices that decide how a figure is drawn."""

from dataclasses import dataclass
from typing import Literal

from surveycalc.arrays import Bools
from surveycalc.i18n import N_
from surveycalc.report.model.figure import Figure, Mark
from surveycalc.report.model.tables import Key
from surveycalc.units.printing import METRES, Format

LAYERS = {
    "lines": N_("Observations"),
    "names": N_("Point names"),
    "values": N_("Values"),
    "ellipses": N_("Ellipses"),
    "relative": N_("Relative ellipses"),
    "details": N_("Sights, ellipses and names of detail points"),
    "codes": N_("Symbols and lines of codes"),
    "key": N_("Legend of codes"),
    "arrows": N_("Contributions"),
}
Colouring = Literal["plain", "residual", "redundancy"]


@dataclass(frozen=True)
class Look:
    confidence: float | None = 0.95
    layers: frozenset[str] = frozenset(LAYERS) - {"relative", "details"}
    colouring: Colouring = "plain"
    error_zoom: float = 1.0
    error_size: float = 0.0
    """The error that is drawn at the usual size. Zero takes it from the figure."""
    selected: tuple[Key, ...] = ()
    size: float = 1.0
    """Scales type, markers and line widths."""
    weight: float = 1.0
    """Makes lines thicker still."""
    font: float = 12.0
    length: Format = METRES
    """The job's unit, for the scale bars and the grid."""
    has_legend: bool = True
    """Whether it has the north arrow, the scale bars and a profile's axes. A thumbnail has no room for them."""


def bare_points(figure: Figure, look: Look) -> Bools:
    """The detail points that are only a mark, since neither their layer nor the selection asks for more."""
    bare: Bools = (figure.marks == Mark.DETAIL) & ("details" not in look.layers)
    bare[[figure.index[name] for key in look.selected for name in key if name in figure.index]] = False
    return bare
