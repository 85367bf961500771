"""A field book as a calculation of the project."""

from typing import TYPE_CHECKING, ClassVar

from surveycalc.i18n import N_
from surveycalc.tasks.base.form import Context
from surveycalc.tasks.fieldbook.form import BookForm
from surveycalc.tasks.fieldbook.records import names_in

if TYPE_CHECKING:
    from surveycalc.tasks.fieldbook.reduction import Reduction


class FieldBook(BookForm, frozen=True, tag="field-book"):
    title: ClassVar[str] = N_("Field book")
    point_axes: ClassVar[str] = "yxz"

    def named_points(self) -> set[str]:
        return set(names_in(self.pointings))

    def compute(self, context: Context) -> "Reduction":
        from surveycalc.tasks.fieldbook.reduction import Reduction
        from surveycalc.tasks.fieldbook.settings import BookSettings

        return Reduction(self.pointings, BookSettings(self, context).corrections(), context)
