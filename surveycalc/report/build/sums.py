"""Sums and runs of like lines in a working, which stay short however many points there are."""

from collections.abc import Iterable, Sequence
from itertools import islice

from surveycalc.formula.notation import Math
from surveycalc.formula.terms import Term, named
from surveycalc.i18n import _
from surveycalc.report.build.adjusting.digits import worked
from surveycalc.report.model.steps import Block, Line
from surveycalc.units.printing import Format

MOST_ITEMS = 12
"""So many legs or points are written out."""
MOST_LINES = 48
"""So many lines of one kind are written in a step."""


def result(name: Math, term: Term, format: Format, value: float | None = None) -> tuple[Line, Term]:
    """A line, and its result for the lines that follow."""
    line = worked(name, term, format, value)
    return line, named(name, term.value if value is None else value, format)


def summed(name: Math, terms: Sequence[Term], format: Format) -> tuple[Line, Term]:
    """A long sum shows only its result."""
    if len(terms) <= MOST_ITEMS:
        return result(name, sum(terms[1:], terms[0]), format)
    value = sum(term.value for term in terms)
    return Line(name, (), value, format), named(name, value, format)


def first_lines(lines: Iterable[Line], items: int, each: int = 1) -> list[Block]:
    """`lines` has `each` for every one of `items`. Those that are not shown are never built."""
    return [*islice(lines, each * MOST_ITEMS), *further_lines(each * (items - MOST_ITEMS))]


def further_lines(left_out: int) -> list[Block]:
    return [_("Further lines of the same kind, not shown: {count}.").format(count=left_out)] if left_out > 0 else []
