"""Every kind of calculation, and every kind of result. `calculation.compute(context)` leads from one to the other."""

from typing import assert_never, get_args

from surveycalc.tasks.base.derivation import Derivation
from surveycalc.tasks.base.equation_task import Propagated, Unfinished
from surveycalc.tasks.base.result import Refused
from surveycalc.tasks.cogo.area import Area
from surveycalc.tasks.cogo.chainage import Chainage
from surveycalc.tasks.cogo.converting import Converted
from surveycalc.tasks.cogo.curve import Curve
from surveycalc.tasks.cogo.cut_off import CutOff
from surveycalc.tasks.cogo.height import Height
from surveycalc.tasks.cogo.intersection import Intersection
from surveycalc.tasks.cogo.inverse import Inverse
from surveycalc.tasks.cogo.line_and_circle import LineAndCircle
from surveycalc.tasks.cogo.spatial_fit import SpatialFit
from surveycalc.tasks.cogo.three_point_circle import ThreePointCircle
from surveycalc.tasks.cogo.transformation import FittedTransformation, Transformation
from surveycalc.tasks.cogo.triangle import Triangle
from surveycalc.tasks.cogo.two_lines import TwoLines
from surveycalc.tasks.fieldbook.reduction import Reduction
from surveycalc.tasks.fieldbook.task import FieldBook
from surveycalc.tasks.formula.adjustment import FittedEquations
from surveycalc.tasks.formula.task import Formula
from surveycalc.tasks.levelling.result import Levelled
from surveycalc.tasks.levelling.task import Levelling
from surveycalc.tasks.network.result import AdjustedNetwork, UnsolvedNetwork
from surveycalc.tasks.network.task import Network
from surveycalc.tasks.station.result import FittedStation
from surveycalc.tasks.station.task import FreeStation
from surveycalc.tasks.tabs import TAB_TITLES, tab_of
from surveycalc.tasks.traverse.closure import ClosedTraverse
from surveycalc.tasks.traverse.task import Traverse

Task = (
    Traverse
    | Network
    | FieldBook
    | Levelling
    | Intersection
    | TwoLines
    | LineAndCircle
    | FreeStation
    | Inverse
    | Height
    | Triangle
    | Area
    | CutOff
    | Chainage
    | ThreePointCircle
    | Curve
    | Transformation
    | Formula
)
"""Every kind of calculation."""


TABS: dict[str, list[type[Task]]] = {
    title: [task for task in get_args(Task) if tab_of(task) == title] for title in TAB_TITLES
}
"""The tasks of each tab, by its English title."""

Result = (
    Propagated
    | FittedEquations
    | FittedTransformation
    | SpatialFit
    | Converted
    | ClosedTraverse
    | FittedStation
    | AdjustedNetwork
    | Reduction
    | Levelled
    | UnsolvedNetwork
    | Unfinished
    | Refused
)
"""One type for each way of computing. A `match` on it ends in `assert_never`, so mypy lists what a new one lacks."""


def derivation_of(result: Result) -> Derivation | None:
    """Its inputs and equations, as far as it has any."""
    match result:
        case Propagated() | FittedEquations() | FittedTransformation() | FittedStation() | Unfinished():
            return result.derivation
        case ClosedTraverse():
            return result.closure.derivation
        case AdjustedNetwork() | UnsolvedNetwork() | Reduction() | Levelled() | SpatialFit() | Converted() | Refused():
            return None
        case _:
            assert_never(result)
