"""The one scale factor with which a field book reaches the grid in a job that has no coordinate system."""

from statistics import fmean

from surveycalc.tasks.base.form import BookScale
from surveycalc.tasks.fieldbook.records import names_in
from surveycalc.tasks.fieldbook.reduction import Reduction
from surveycalc.tasks.fieldbook.task import FieldBook
from surveycalc.units.dimensions import NUMBER
from surveycalc.units.reading import read_value


def states_a_scale(book: FieldBook) -> bool:
    """Known without reducing the book."""
    return bool(book.scale or book.epsg or book.height) or any(pointing.scale for pointing in book.pointings)


def mean_factor(reduction: Reduction) -> float:
    """The book's own factor, and the mean of those that its measured lines bring from the instrument."""
    if reduction.replaces_scale:
        return reduction.scale
    texts = [
        reduction.pointings[row].scale for item in reduction.reduced if item.distance > 0 for row in item.mean.rows
    ]
    values = {text: read_value(text or "1", NUMBER) for text in set(texts)}
    return reduction.scale * fmean([values[text] for text in texts] or [1.0])


def book_scale(name: str, reduction: Reduction) -> BookScale:
    return BookScale(name, mean_factor(reduction), frozenset(names_in(reduction.pointings)))
