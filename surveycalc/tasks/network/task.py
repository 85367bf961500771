"""A network as a calculation of the project."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, ClassVar, TypeVar

from surveycalc.i18n import N_, _
from surveycalc.problems import InputError, Problem
from surveycalc.tasks.base.form import Calculation, Computable, Context
from surveycalc.tasks.base.result import Computed, Refused
from surveycalc.tasks.fieldbook.records import names_in
from surveycalc.tasks.fieldbook.task import FieldBook
from surveycalc.tasks.levelling.task import Levelling
from surveycalc.tasks.network.form import NetworkForm

if TYPE_CHECKING:
    from surveycalc.tasks.network.result import AdjustedNetwork, UnsolvedNetwork

R = TypeVar("R", bound=Computed)


class Network(NetworkForm, frozen=True, tag="network"):
    title: ClassVar[str] = N_("Network")
    lists_its_points: ClassVar[bool] = True
    start_note: ClassVar[str] = N_("{points}: the approximate coordinates are those that were entered.")
    point_axes: ClassVar[str] = "yxz"

    def named_points(self) -> set[str]:
        return {point.name for point in self.points if any(map(point.borrows, range(3)))} | set(self.gnss_points())

    def freed_points(self) -> set[str]:
        """Those that a field job adjusts although the register may have them. An exercise's are only namesakes."""
        is_field_job = self.has_book or self.baselines or self.precision == "guarded"
        return {point.name for point in self.points if is_field_job and not {"free", "datum"}.isdisjoint(point.roles)}

    def inherited_points(self, others: Sequence[Calculation]) -> dict[str, str]:
        names, levelled = self.gnss_points(), dict[str, str]()
        for other in others if self.has_book else ():
            if isinstance(other, FieldBook) and self.field_book and other.name == self.field_book:
                names = names_in(other.pointings) + names
            elif isinstance(other, Levelling) and self.adjusts_book(other):
                levelled = other.new_points()
        return levelled | dict.fromkeys(names, "yxz")

    def adjusts_book(self, other: Calculation) -> bool:
        """Whether that is its level book, whose heights the job then takes from here."""
        return isinstance(other, Levelling) and bool(self.level_book) and other.name == self.level_book

    def compute(self, context: Context) -> "AdjustedNetwork | UnsolvedNetwork | Refused":
        from surveycalc.tasks.network.adjusting import adjust_network

        if not self.has_book:
            return adjust_network(self, context)
        book = self._source(context, FieldBook, "field_book", _("The field book “{name}” is not in the project."))
        levels = self._source(context, Levelling, "level_book", _("The level book “{name}” is not in the project."))
        if isinstance(book, Refused):
            return book
        if isinstance(levels, Refused):
            return levels
        try:
            return adjust_network(self, context, book, levels)
        except InputError as error:
            return Refused([*(book.problems if book else ()), *error.problems])

    def _source(self, context: Context, task: type[Computable[R]], field: str, missing: str) -> R | Refused | None:
        """The result of the book that this field names, if it names one."""
        if not (name := getattr(self, field)):
            return None
        result = context.result_of(task, name)
        if result is None:
            return Refused([Problem(missing.format(name=name), cell=(*context.path, field))])
        return result if result.ok else Refused(result.problems)
