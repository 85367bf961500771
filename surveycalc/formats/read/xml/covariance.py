"""gama-local's `cov-mat`: the upper band of a covariance matrix, by rows."""

from array import array
from collections.abc import Iterator

import numpy as np

from surveycalc.arrays import Floats, Ints
from surveycalc.formats.read import limits
from surveycalc.i18n import _
from surveycalc.problems import InputError
from surveycalc.units.printing import fixed


class BandMatrix:
    """Takes the element's text in pieces, so that a matrix past the limits is refused before it costs memory."""

    def __init__(self, dim: str, band: str, count: int) -> None:
        """`count` is that of the observations which it belongs to."""
        try:
            self.size, width = int(dim), int(band) + 1
        except ValueError:
            raise _not_numbers() from None
        if width < 1:
            raise _not_numbers()
        self.count = count
        self.lengths = np.minimum(np.arange(count, 0, -1), min(width, count))
        self.needed = int(self.lengths.sum())
        if self.needed > limits.MOST_CELLS:
            message = _("<cov-mat> has more than {count} numbers, which is the limit. Give it a narrower band.")
            raise InputError(message.format(count=fixed(limits.MOST_CELLS, 0)))
        self.numbers = array("d")
        self._unfinished = ""
        """The last word of a piece, which the next piece may continue."""

    def feed(self, text: str) -> None:
        words = (self._unfinished + text).split()
        self._unfinished = "" if text[-1].isspace() else words.pop()
        if len(self._unfinished) > limits.LONGEST_LINE:
            raise _not_numbers()
        try:
            self.numbers.extend(map(float, words))
        except ValueError:
            raise _not_numbers() from None
        if len(self.numbers) > limits.MOST_CELLS:
            raise self._mismatch()

    def finish(self) -> tuple[list[float], Iterator[tuple[int, int, float]]]:
        """Each observation's σ, negative where its variance is, and each correlation that is not zero."""
        self.feed(" ")
        if self.size != self.count or len(self.numbers) != self.needed:
            raise self._mismatch()
        numbers: Floats = np.array(self.numbers)
        if not np.isfinite(numbers).all():
            raise _not_numbers()
        diagonal = np.cumsum(self.lengths) - self.lengths
        sigmas = np.copysign(np.sqrt(abs(numbers[diagonal])), numbers[diagonal])
        numbers[diagonal] = 0
        places = np.flatnonzero(numbers)
        rows = np.searchsorted(diagonal, places, side="right") - 1
        columns = rows + places - diagonal[rows]
        self._check_blocks(rows, columns)
        usable = (sigmas[rows] > 0) & (sigmas[columns] > 0)
        rows, columns = rows[usable], columns[usable]
        with np.errstate(over="ignore"):
            correlations = numbers[places[usable]] / sigmas[rows] / sigmas[columns]
        return sigmas.tolist(), zip(map(int, rows), map(int, columns), map(float, correlations), strict=True)

    def _check_blocks(self, rows: Ints, columns: Ints) -> None:
        """Observations that are linked, directly or through others, make one dense block in the adjustment."""
        if self.count <= limits.MOST_CORRELATED or not len(rows):
            return
        from scipy import sparse
        from scipy.sparse.csgraph import connected_components

        starts = np.searchsorted(rows, np.arange(self.count + 1))
        links = sparse.csr_matrix((np.ones(len(rows)), columns, starts), shape=(self.count, self.count))
        largest = int(np.bincount(connected_components(links, directed=False)[1]).max())
        if largest > limits.MOST_CORRELATED:
            message = _("<cov-mat> correlates more than {count} observations with each other, which is the limit.")
            raise InputError(message.format(count=fixed(limits.MOST_CORRELATED, 0)))

    def _mismatch(self) -> InputError:
        message = _("<cov-mat> has dim {size} and {found} numbers, but {count} observations need {needed}.")
        return InputError(message.format(size=self.size, found=len(self.numbers), count=self.count, needed=self.needed))


def _not_numbers() -> InputError:
    return InputError(_("<cov-mat> needs whole numbers for dim and band, and numbers inside."))
