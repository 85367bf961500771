"""The reports of adjustments and of books. Each is imported when it is first wanted, since some need SciPy or SymPy."""

from typing import assert_never

from surveycalc.problems import Problem
from surveycalc.report.model.report import Report
from surveycalc.tasks.cogo.converting import Converted
from surveycalc.tasks.cogo.spatial_fit import SpatialFit
from surveycalc.tasks.cogo.transformation import FittedTransformation
from surveycalc.tasks.fieldbook.reduction import Reduction
from surveycalc.tasks.formula.adjustment import FittedEquations
from surveycalc.tasks.levelling.result import Levelled
from surveycalc.tasks.network.result import AdjustedNetwork, UnsolvedNetwork
from surveycalc.tasks.station.result import FittedStation
from surveycalc.tasks.traverse.closure import ClosedTraverse
from surveycalc.units.printing import Display

FurtherResult = (
    FittedTransformation
    | SpatialFit
    | Converted
    | FittedEquations
    | AdjustedNetwork
    | ClosedTraverse
    | FittedStation
    | Reduction
    | Levelled
    | UnsolvedNetwork
)


def further_report(result: FurtherResult, title: str, problems: list[Problem], display: Display) -> Report:
    head = title, problems, display
    match result:
        case FittedTransformation():
            from surveycalc.report.build.transformation.report import TransformationReport

            return TransformationReport(*head, result)
        case SpatialFit():
            from surveycalc.report.build.transformation.spatial import SpatialReport

            return SpatialReport(*head, result)
        case Converted():
            from surveycalc.report.build.transformation.converted import ConversionReport

            return ConversionReport(*head, result)
        case FittedEquations():
            from surveycalc.report.build.equations.report import EquationsReport

            return EquationsReport(*head, result)
        case AdjustedNetwork():
            from surveycalc.report.build.network.report import NetworkReport

            return NetworkReport(*head, result)
        case ClosedTraverse():
            from surveycalc.report.build.traverse.report import ClosureReport

            if isinstance(result.network, UnsolvedNetwork):
                return further_report(result.network, *head)
            return ClosureReport(*head, result.network, result.closure)
        case FittedStation():
            from surveycalc.report.build.network.station import StationReport

            return StationReport(*head, result)
        case Reduction():
            from surveycalc.report.build.fieldbook.report import BookReport

            return BookReport(*head, result) if result.ok else Report(*head)
        case Levelled():
            from surveycalc.report.build.levelling.report import LevelReport

            return LevelReport(*head, result)
        case UnsolvedNetwork():
            from surveycalc.report.build.network.report import UnsolvedReport

            return UnsolvedReport(*head, result)
        case _:
            assert_never(result)
