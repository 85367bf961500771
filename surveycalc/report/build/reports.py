"""From outcomes to reports."""

from surveycalc.project.computing import Outcome
from surveycalc.report.build.propagation.figure import draw_known
from surveycalc.report.build.propagation.report import PropagationReport
from surveycalc.report.model.report import Report
from surveycalc.units.printing import Display


def report_of(outcome: Outcome, display: Display) -> Report:
    head = outcome.form.name, outcome.problems, display
    if outcome.derivation and outcome.propagation and outcome.derivation.adjustment:
        from surveycalc.report.build.equations.report import EquationsReport

        return EquationsReport(*head, outcome.derivation, outcome.propagation, outcome.derivation.adjustment)
    if outcome.derivation and outcome.propagation:
        return PropagationReport(*head, outcome.derivation, outcome.propagation)
    if outcome.reduction and outcome.ok:
        from surveycalc.report.build.fieldbook.report import BookReport

        return BookReport(*head, outcome.reduction)
    report = Report(*head)
    if outcome.network:
        from surveycalc.report.build.network.figure import draw_network
        from surveycalc.report.build.network.report import NetworkReport
        from surveycalc.report.build.traverse.report import ClosureReport

        if outcome.network.solution and outcome.closure:
            return ClosureReport(*head, outcome.network, outcome.network.solution, outcome.closure)
        if outcome.network.solution:
            return NetworkReport(*head, outcome.network, outcome.network.solution)
        report.figure = draw_network(outcome.network)
    elif outcome.derivation:
        report.figure = draw_known(outcome.derivation)
    return report
