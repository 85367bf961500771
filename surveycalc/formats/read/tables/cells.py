"""The first step: a sheet of text cells, whichever kind of file it came from."""

import re
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, Self

from surveycalc.units.reading import LOOKALIKES

CellKind = Literal["number", "date", "error", "uncomputed"]

BLANKS = frozenset({"", "-", "--", "---", "–", "—", "/", "n/a", "na", "nan", "null", "<null>", "none"})
"""What people and programs write where there is no value."""
PLAIN_NUMBER = re.compile(r"[-+]?[0-9]+(?:[.,][0-9]+)?")
_DEGREES = r"[0-9]{1,3}(?:[.,][0-9]{4,}|[-:\ ][0-9]{1,2}[-:\ ][0-9]{1,2}(?:[.,][0-9]+)?|\ [0-9]{1,2}[.,][0-9]+)"
"""What is a latitude or a longitude with a letter beside it, where N12 or 1.10E is a name."""
_NUMBER = re.compile(
    r"""[-+±]?(?:
        (?:[0-9]+|[0-9]{1,3}(?:[ .,'][0-9]{3})+|(?=[.,][0-9]))(?:[.,][0-9]+|\.)?(?:e[-+]?[0-9]{1,2})?
            (?:\ ?(?:[kcm]?m|(?:us)?ft|m?gon|grad|g|deg|rad|dms|mil|cc|["']))?
        |[0-9]{1,3}[-:\ ][0-9]{1,2}[-:\ ][0-9]{1,2}(?:[.,][0-9]+)?
        |[0-9]{1,3}\.[0-9]{2}\.[0-9]{2}(?:[.,][0-9]{1,2})?
        |[0-9]{1,3}d\ ?[0-9]{1,2}m\ ?[0-9.,]+s
        |[0-9.,]+\ ?°[0-9.,'"\ ]*[nsewojvzi]?
        |[nsewojvzi]\ ?(?:[0-9.,]+\ ?°[0-9.,'"\ ]*|{_DEGREES})
        |(?:{_DEGREES})\ ?[nsewojvzi]
    )""".replace("{_DEGREES}", _DEGREES),
    re.VERBOSE | re.IGNORECASE,
)
_LONGEST_NUMBER = 40


class Cell(str):
    """A spreadsheet's cell that shows something other than its value. As a string, it is the value."""

    __slots__ = ("kind", "shown")
    kind: CellKind
    shown: str

    def __new__(cls, value: str, shown: str, kind: CellKind = "number") -> Self:
        cell = super().__new__(cls, value)
        cell.shown, cell.kind = shown, kind
        return cell


class Row(NamedTuple):
    line: int
    cells: list[str]

    def at(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def text(self) -> str:
        """As a title reads. A merged cell stands in each of its columns, and is given once."""
        return " ".join(dict.fromkeys(shown(cell) for cell in self.cells if cell))


@dataclass
class Sheet:
    """A text file, or one sheet of a workbook. It has only the rows that hold anything."""

    rows: list[Row]
    name: str = ""
    separator: str = ""
    """That of a text file. A space stands for any run of spaces."""
    open_line: int | None = None
    """The last line of a text file, if it has no line ending."""
    hidden: bool = False
    hidden_rows: set[int] = field(default_factory=set)
    """By line."""
    struck_rows: set[int] = field(default_factory=set)
    """Those with a cell that is struck through, by line."""
    hidden_columns: dict[int, str] = field(default_factory=dict)
    """The letter of each, by its place in the rows."""


def shown(cell: str) -> str:
    return cell.shown if isinstance(cell, Cell) else cell


def is_blank(cell: str) -> bool:
    return cell.lower() in BLANKS


def is_number(cell: str) -> bool:
    """Whether it is written as a length or an angle."""
    if PLAIN_NUMBER.fullmatch(cell):
        return True
    return len(cell) <= _LONGEST_NUMBER and bool(_NUMBER.fullmatch(cell.translate(LOOKALIKES)))


def is_value(cell: str) -> bool:
    """Whether it is a number, or what a spreadsheet made of one."""
    return isinstance(cell, Cell) or is_number(cell)


def plain_numbers(cells: list[str]) -> list[float]:
    return [float(cell.replace(",", ".")) for cell in cells if PLAIN_NUMBER.fullmatch(cell)]


def decimals(cell: str) -> str:
    """The digits after the decimal mark of a plain number."""
    return cell.replace(",", ".").partition(".")[2] if PLAIN_NUMBER.fullmatch(cell) else ""
