"""Everything that is shown of one result. Each part is built when it is first asked for."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

from surveycalc.i18n import _, decimal_mark
from surveycalc.problems import Problem
from surveycalc.project.outcome import Outcome
from surveycalc.report.model.brief import Brief, Standing
from surveycalc.report.model.figure import Figure
from surveycalc.report.model.tables import Matrix, Table
from surveycalc.units.printing import Display

if TYPE_CHECKING:
    from surveycalc.report.model.charts import Histogram
    from surveycalc.report.model.steps import Step

_FEET = {"ft": "0.3048", "usft": "1200/3937"}


class Report:
    """As it stands, the report of a calculation that has no result."""

    method = ""
    """How the result was computed, untranslated."""
    prints_figure = True
    """Whether the figure is exact enough for a report that is signed."""
    exercise_tables: int | None = None
    """How many of the first tables a worksheet asks for; None for all."""

    def __init__(self, title: str, problems: list[Problem], display: Display) -> None:
        self.title = title
        self.problems = problems
        self.display = display
        self.in_metres: Callable[[], Report] | None = None
        """Makes the same report for `display.metric`, where that is another display."""

    @cached_property
    def summary(self) -> list[tuple[str, str]]:
        return []

    @cached_property
    def verdict(self) -> str:
        return ""

    @cached_property
    def tables(self) -> list[Table]:
        return []

    def brief(self, outcome: Outcome) -> Brief:
        """Its part of a report's first page. A kind of result that has a test says here how that came out."""
        return Brief(Standing.UNCHECKED, self.verdict, self.summary, self.tables)

    def exam_tables(self) -> list[Table]:
        """What a sheet with no steps asks for besides the results, because the steps would have asked for it."""
        return []

    @cached_property
    def matrices(self) -> list[Matrix]:
        return []

    @cached_property
    def steps(self) -> "list[Step]":
        """The working, which is in metres and has its own decimals whatever the job's are."""
        if self.in_metres is None:
            return self.write_steps()
        steps = self.in_metres().steps
        if not steps or not self.display.in_feet:
            return steps
        message = _("The working is in metres, and the results are in {unit}: {definition}.")
        unit = self.display.lengths
        note = message.format(unit=unit, definition=f"1 {unit} = {_FEET[unit].replace('.', decimal_mark())} m")
        return [replace(steps[0], blocks=[note, *steps[0].blocks]), *steps[1:]]

    def write_steps(self) -> "list[Step]":
        return []

    @cached_property
    def histogram(self) -> "Histogram | None":
        return None

    @cached_property
    def figure(self) -> Figure:
        return Figure()

    @property
    def map(self) -> Figure:
        """The figure with north up."""
        return self.figure.north_up(self.display)

    def method_text(self) -> str:
        return _(self.method) if self.method else ""

    def prepare(self) -> tuple[object, ...]:
        """Build the parts that are always shown, so that a worker can do it and not the window."""
        return self.summary, self.verdict, self.tables, self.figure.index, self.figure.spacing, self.figure.error_size
