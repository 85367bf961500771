"""The one scale factor with which a field book reaches the grid in a job that has no coordinate system."""

from statistics import fmean
from typing import TYPE_CHECKING

from surveycalc.tasks.base.form import BookScale
from surveycalc.tasks.fieldbook.records import names_in
from surveycalc.tasks.fieldbook.task import FieldBook

if TYPE_CHECKING:
    from surveycalc.tasks.fieldbook.reduction import Reduction


def states_a_scale(book: FieldBook) -> bool:
    """Known without reducing the book."""
    return bool(book.scale or book.epsg or book.height) or any(pointing.scale for pointing in book.pointings)


def _mean_factor(reduction: "Reduction") -> float:
    """The book's own factor, and the mean of those that its measured lines bring from the instrument."""
    factors = [item.distance / item.ground for item in reduction.reduced if item.ground > 0]
    return fmean(factors or [reduction.scale])


def book_scale(name: str, reduction: "Reduction") -> BookScale:
    return BookScale(name, _mean_factor(reduction), frozenset(names_in(reduction.pointings)))
