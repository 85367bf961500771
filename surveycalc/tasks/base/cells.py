"""Tell where in a form a value stands that cannot be used."""

from collections.abc import Iterator
from contextlib import contextmanager

from surveycalc.problems import CellPath, InputError, Problem


@contextmanager
def at_cell(cell: CellPath) -> Iterator[None]:
    """An InputError from within comes out as one problem of this cell."""
    try:
        yield
    except InputError as error:
        raise InputError(Problem(str(error), cell=cell)) from None
