"""The working as plain data. Every number in it is kept as a number, so it can also be blanked or checked."""

import threading
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from itertools import islice, pairwise
from typing import Literal

from surveycalc.formula import notation as n
from surveycalc.formula.notation import Math
from surveycalc.report.model.tables import Blank, Key, Matrix
from surveycalc.units.printing import Format

LARGEST_MATRIX = 14
"""The working prints a matrix up to this many columns, and twice as many rows."""


@dataclass(frozen=True)
class Line:
    """name = formula = formula with numbers = result."""

    name: Math
    forms: tuple[Math, ...] = ()
    value: float | None = None
    format: Format = field(default_factory=Format)
    given: bool = False
    """Part of the task, and not something to be worked out."""
    blank: Blank | None = None
    """What is set in place of the value."""
    general: Math | None = None
    """The formula for an exercise, where the first form already holds a part of the answer, such as the quadrant."""
    supplied: bool = False
    """A given value that the program worked out, and that a reader cannot, such as a scale factor."""

    def parts(self) -> list[Math]:
        parts = [self.name, *self.forms]
        if self.value is not None:
            parts.append(n.number(self.format.text(self.value)))
        return [self.name, *(part for before, part in pairwise(parts) if part.plain != before.plain)]


@dataclass(frozen=True)
class Matrices:
    """Matrices that stand side by side, as far as they fit."""

    items: tuple[Matrix, ...]


@dataclass(frozen=True)
class Conclusion:
    """Prose that follows from the numbers, such as a test's verdict. An exercise has its question in its place."""

    text: str
    question: str = ""


@dataclass(frozen=True)
class Prompt:
    """To be answered in words."""

    text: str


Block = str | Line | Matrices | Conclusion | Prompt
Finding = Literal["points", "errors", "ellipses"]
"""What a plot shows once it is computed: the new points, their true errors or residuals, and their ellipses."""


class Writing:
    """Blocks that a function writes once, and only as far as they are read.

    After an edit, the window then writes only the paragraphs that are in view.
    """

    _lock = threading.RLock()
    """Whichever threads ask, one writes at a time, because a function may keep track of what it has written."""

    def __init__(self, write: Callable[[], Iterable[Block]]) -> None:
        self._write = write
        self._written: list[Block] = []
        self._rest: Iterator[Block] | None = None

    def __iter__(self) -> Iterator[Block]:
        place = 0
        while self._reaches(place):
            yield self._written[place]
            place += 1

    def _reaches(self, place: int) -> bool:
        if place < len(self._written):
            return True
        with self._lock:
            # A generator that was cancelled would pass for a finished one, so it is not kept until it has returned.
            rest, self._rest = self._rest or islice(self._write(), len(self._written), None), None
            self._written.extend(islice(rest, max(0, place + 1 - len(self._written))))
            self._rest = rest
        return place < len(self._written)


class _Blocks:
    """A step's blocks may be given as a `Writing`, or as the function of one. They are read as a list."""

    def __set__(self, step: "Step", blocks: list[Block] | Writing | Callable[[], Iterable[Block]]) -> None:
        vars(step)["blocks"] = Writing(blocks) if callable(blocks) else blocks

    def __get__(self, step: "Step | None", _owner: type) -> list[Block]:
        if step is None:
            raise AttributeError("The field has no default.")
        blocks: list[Block] | Writing = vars(step)["blocks"]
        if isinstance(blocks, Writing):
            blocks = vars(step)["blocks"] = list(blocks)
        return blocks


@dataclass(frozen=True)
class Step:
    number: int
    title: str
    blocks: _Blocks = _Blocks()
    concerns: tuple[Key, ...] = ()
    chapter: str = ""
    """The heading of the method or iteration that begins with this step."""
    finds: tuple[Finding, ...] = ()
    reads: tuple[Math, ...] = ()
    """The earlier matrices that it takes single entries from, so that its formulas do not name them."""
    outline: bool = False
    """Whether it only tells what the program did, with too little shown to redo it."""

    def block_by_block(self) -> Iterator[Block]:
        """Unlike `blocks`, this writes no more than is read."""
        blocks: Iterable[Block] = vars(self)["blocks"]
        return iter(blocks)

    def numbered(self, number: int) -> "Step":
        """Unlike a plain `replace`, this leaves the blocks unwritten."""
        return replace(self, number=number, blocks=self.block_by_block)


def fits(matrix: Matrix) -> bool:
    return len(matrix.rows) <= 2 * LARGEST_MATRIX and len(matrix.columns) <= LARGEST_MATRIX


def row_vector(name: Math, entries: list[Math]) -> Line:
    """name = [a b c]ᵀ, cut where it is long."""
    shown = entries if len(entries) <= 24 else [*entries[:20], n.words("…"), entries[-1]]
    inside = n.join(shown, Math("quad", r"\quad", " "))
    return Line(name, (n.TRANSPOSED.fill(Math("[@0]", r"\left[@0\right]", "[@0]").fill(inside)),))
