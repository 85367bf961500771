"""A level book as a calculation of the project."""

from typing import TYPE_CHECKING, ClassVar

from surveycalc.i18n import N_, _
from surveycalc.problems import Problem
from surveycalc.tasks.base.form import Calculation, Context
from surveycalc.tasks.base.result import Refused
from surveycalc.tasks.levelling.marks import mark_names
from surveycalc.tasks.levelling.records import LevelRow
from surveycalc.tasks.levelling.settings import LevelSettings, Weighting, read_figures

if TYPE_CHECKING:
    from surveycalc.tasks.levelling.result import Levelled


class Levelling(Calculation, frozen=True, tag="levelling"):
    """One book holds the lines of any number of files. A network takes it by its name, in `level_book`."""

    title: ClassVar[str] = N_("Levelling")
    point_axes: ClassVar[str] = "z"

    rows: tuple[LevelRow, ...] = ()
    settings: LevelSettings = LevelSettings()
    weighting: Weighting = "length"
    """A line that lacks a distance goes by its setups in any case."""
    shown_line: str = ""
    """The name of the line that the profile and the working show. Empty takes the first."""

    def named_points(self) -> set[str]:
        return set(mark_names(self.rows).values())

    def new_points(self) -> dict[str, str]:
        return dict.fromkeys(mark_names(self.rows).values(), "z")

    def sought_points(self) -> dict[str, str]:
        """None, since it takes every height that the register has."""
        return {}

    def compute(self, context: Context) -> "Levelled | Refused":
        from surveycalc.tasks.levelling.book import LevelBook
        from surveycalc.tasks.levelling.heights import AdjustedHeights
        from surveycalc.tasks.levelling.remarks import on_checks, on_datum, on_names, on_open_lines
        from surveycalc.tasks.levelling.result import Levelled

        book = LevelBook(self.rows, read_figures(self.settings, (*context.path, "settings")), self.weighting, context)
        if not book.rises:
            message = _("Enter a backsight, and in the row below it a foresight.")
            has_error = any(problem.severity == "error" for problem in book.problems)
            return Refused(book.problems if has_error else [Problem(message, cell=book.cell(0, "point"))])
        weighted = {name: item for name, item in book.known.items() if item.sigma and context.is_weighted(name, "z")}
        held = {name: height for name, height in book.known_values.items() if name not in weighted}
        adjusted = AdjustedHeights(book.observed, held | book.local_datums, weighted)
        shared = [*book.problems, *on_checks(book), *on_names(book)]
        shown = next((line for line in book.lines if line.name == self.shown_line), book.lines[0])
        return Levelled(book, adjusted, [*shared, *on_datum(book), *on_open_lines(book)], shared, shown)
