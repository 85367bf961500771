"""Results go to the standard output, and problems to the standard error."""

import sys
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from surveycalc.cli.progress_line import progress_line
from surveycalc.i18n import _
from surveycalc.problems import SEVERITY_NAMES, Problem, printable

if TYPE_CHECKING:
    from surveycalc.formats.read.loaded import Loaded
    from surveycalc.project.outcome import Outcome


def complain(problems: Iterable[Problem], context: str = "") -> None:
    for problem in problems:
        place = f"{context}: " if context and not problem.file else ""
        print(printable(f"{_(SEVERITY_NAMES[problem.severity])}: {place}{problem}"), file=sys.stderr)


def print_json(data: object) -> None:
    from surveycalc.formats.write.json_rows import write_json

    sys.stdout.flush()
    write_json(data, sys.stdout.buffer)
    sys.stdout.buffer.write(b"\n")


def print_results(loaded: "Loaded", source: str, *, as_json: bool) -> int:
    from surveycalc.project.computing import Computation
    from surveycalc.project.coordinates import coordinate_list

    computation = Computation(loaded.project)
    with progress_line():
        outcomes, listed = computation.outcomes(), coordinate_list(computation)
    if as_json:
        from surveycalc.formats.write.results_json import results

        with progress_line(_("Gathering the results")):
            data = results(outcomes, listed, loaded.problems)
        print_json(data)
    else:
        from surveycalc.report.build.overview import list_report
        from surveycalc.report.build.reports import report_of
        from surveycalc.report.render.terminal import report_text

        display = loaded.project.display
        reports = [report_of(outcome, display) for outcome in outcomes]
        if listed.points and not outcomes:
            reports = [list_report(listed, display)]
        with progress_line(_("Gathering the results")):
            text = "\n".join(map(report_text, reports))
        print(text, end="", flush=True)
    complain(loaded.problems)
    if outcomes:
        status = report_outcomes(outcomes, loaded, source)
        # A calculation has told its own errors.
        complain([problem for problem in listed.problems if problem.severity == "warning"], source)
        return status
    problems = listed.problems if listed.points else [*listed.problems, Problem(_("There is nothing to compute."))]
    complain(problems, source)
    return 1 if any(problem.severity == "error" for problem in problems) else 0


def report_outcomes(outcomes: Sequence["Outcome"], loaded: "Loaded", source: str) -> int:
    """A network repeats its field book's problems, and they are told once."""
    told: set[Problem] = set()
    for outcome in outcomes:
        place = f"{source}, {outcome.form.name}" if loaded.native else source
        complain([problem for problem in outcome.problems if not problem.cell or problem not in told], place)
        told.update(outcome.problems)
    return 0 if all(outcome.ok for outcome in outcomes) else 1
