"""Tables and matrices. They hold numbers and formats, and print a cell only when it is asked for."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import takewhile
from typing import Any, Literal

import numpy as np

from surveycalc.arrays import Floats, picked
from surveycalc.formula.notation import Math
from surveycalc.i18n import N_, _
from surveycalc.units.printing import GENERAL, Format

Key = tuple[str, ...]
"""What a row is about on the plot: one point, or the points of an observation."""

Tone = Literal["", "flagged", "muted"]
_DIGIT_SPACE, _MARK_SPACE = "\u2007", "\u2008"
_USUAL_TIPS = {
    "Point": N_("A click shows it on the plot."), "Name": N_("The symbol that the working uses"),
    "Meaning": N_("What the quantity is"), "Value": N_("Computed from the inputs as they were typed"),
    "y (E)": N_("Easting"), "x (N)": N_("Northing"),
    "y (W)": N_("Westing"), "x (S)": N_("Southing"), "Kind": N_("What was measured"),
    "Station": N_("Where the instrument stood"), "Target": N_("The point that was sighted"),
    "Backsight": N_("The point that an angle is turned from"), "From": N_("The start of the line"),
    "To": N_("The end of the line"), "Observed": N_("As it was measured"),
    "Adjusted": N_("The observation plus its residual"), "Tolerance": N_("The most that is allowed"),
    "From – to": N_("The points at its ends"),
    "Apart": N_("The distance between the two solutions"), "Rounds": N_("How often the targets were gone through"),
    **dict.fromkeys(("Direction", "Zenith angle", "Slope distance"), N_("The mean over faces and rounds")),
}  # fmt: skip


@dataclass(frozen=True)
class Column:
    """Text if it has no format. With a format for each row, the cells carry their own units."""

    title: str
    values: Any
    format: Format | Sequence[Format] | None = None
    tip: str = ""
    right: bool = False
    """Whether text stands to the right, because it is numbers that could not be kept as such."""
    subject: str = ""
    """What it is about, where its title alone does not tell it from another column of the table."""
    is_misfit: bool = False
    """Whether the size of a value matters more than its sign, so that it sorts by size."""
    is_secondary: bool = False
    """Whether a narrow window may leave it beyond the edge."""

    @classmethod
    def mixed(cls, title: str, values: Any, formats: Sequence[Format], tip: str = "") -> "Column":
        """A column whose unit goes into the header after all, if every row has the same."""
        same = len(formats) > 0 and all(other is formats[0] or other == formats[0] for other in formats)
        return cls(title, values, formats[0] if same else formats, tip)

    def as_misfit(self) -> "Column":
        return replace(self, is_misfit=True)

    def as_secondary(self) -> "Column":
        return replace(self, is_secondary=True)

    def units(self) -> list[str]:
        """That of each row."""
        if self.format is None or isinstance(self.format, Format):
            return [self.format.unit if self.format else ""] * len(self.values)
        return [format.unit for format in self.format]

    @property
    def header(self) -> str:
        return self.format.titled(self.title) if isinstance(self.format, Format) else self.title

    @property
    def explanation(self) -> str:
        """Its own tip, or that of a title which many tables have."""
        return self.tip or next((_(tip) for title, tip in _USUAL_TIPS.items() if _(title) == self.title), "")

    @property
    def aligns_right(self) -> bool:
        return self.right or self.format is not None

    def format_at(self, row: int) -> Format | None:
        return self.format if self.format is None or isinstance(self.format, Format) else self.format[row]

    def text(self, row: int) -> str:
        if self.format is None:
            return str(self.values[row])
        value = float(self.values[row])
        return self.format.number(value) if isinstance(self.format, Format) else self.format[row].text(value)

    def rounded(self, sigmas: Floats) -> "Column":
        """As text, with each row's digits stopped at its σ. Blanks as wide as digits keep the decimal marks in line."""
        if self.format is None:
            return self
        shared = self.format if isinstance(self.format, Format) else None
        values = np.asarray(self.values, float).tolist()
        rows = enumerate(zip(values, sigmas.tolist(), strict=False))
        formats = [(self.format_at(row) or GENERAL).within(sigma, value) for row, (value, sigma) in rows]
        if shared is None:
            return replace(self, format=formats)
        texts = [format.number(value) for format, value in zip(formats, values, strict=True)]
        if shared.style == "fixed":
            most = max((format.decimals for format, text in zip(formats, texts, strict=True) if text), default=0)
            texts = [
                text and text + _blanks(format.decimals, most) for format, text in zip(formats, texts, strict=True)
            ]
        return Column(self.header, texts, tip=self.tip, right=True)

    @property
    def empty(self) -> bool:
        if self.format is None:
            return not any(self.values)
        return bool(np.isnan(np.asarray(self.values, float)).all())


def _blanks(decimals: int, most: int) -> str:
    return (_MARK_SPACE if most and not decimals else "") + _DIGIT_SPACE * (most - decimals)


@dataclass(frozen=True)
class Table:
    title: str
    columns: Sequence[Column]
    key: Callable[[int], Key] = lambda _row: ()
    tones: Sequence[Tone] = ()
    leads: Sequence[str] = ()
    """For a long table, the first name of each key, which makes a selection quick to find."""
    shaded: bool = False
    """Whether the values lie between -1 and 1, and are coloured accordingly."""
    omitted: int = 0
    """How many rows were cut off its end."""
    asked: bool = True
    """Whether a worksheet may ask for its numbers."""
    sigmas: Mapping[str, Floats] = field(default_factory=dict)
    """By the title of a column, the σ at which each row's digits stop in a report."""

    @property
    def name_columns(self) -> list[Column]:
        """The texts before the first number, which say what a row is about."""
        return list(takewhile(lambda column: not column.aligns_right, self.columns))

    def cut(self, most: int | None) -> "Table":
        if most is None or len(self) <= most:
            return self
        columns = [replace(column, values=column.values[:most]) for column in self.columns]
        return replace(self, columns=columns, omitted=len(self) - most)

    def rows(self, order: Sequence[int]) -> "Table":
        """These rows alone, in this order."""

        at = np.array(order, np.intp)

        def in_order(column: Column) -> Column:
            format, values = column.format, column.values
            if format is not None and not isinstance(format, Format):
                format = picked(format, at)
            values = values[at] if isinstance(values, np.ndarray) else picked(values, at)
            return replace(column, values=values, format=format)

        tones = picked(self.tones, at) if self.tones else ()
        sigmas = {title: values[at] for title, values in self.sigmas.items()}
        return Table(
            self.title, list(map(in_order, self.columns)), lambda row: self.key(order[row]), tones, sigmas=sigmas
        )

    def rounded(self) -> "Table":
        """As a report prints it."""
        columns = [c.rounded(self.sigmas[c.title]) if c.title in self.sigmas else c for c in self.columns]
        return replace(self, columns=columns, sigmas={})

    def __len__(self) -> int:
        return len(self.columns[0].values) if self.columns else 0

    def tone(self, row: int) -> Tone:
        return self.tones[row] if self.tones else ""

    def cells(self, row: int) -> list[str]:
        return [column.text(row) for column in self.columns]


def filled(*columns: Column) -> list[Column]:
    """The first column, and those of the others that have anything to show."""
    return [columns[0], *(column for column in columns[1:] if not column.empty)]


@dataclass(frozen=True)
class Blank:
    """Room for a value that is to be worked out."""

    number: int
    """Which of its step's questions it asks, from 0."""
    characters: int
    unit: str = ""
    repeated: bool = False
    """Whether another blank asks that question, so that this place is only marked."""


@dataclass(frozen=True)
class Matrix:
    """A vector has one column and no column labels."""

    name: Math
    rows: Sequence[Math]
    columns: Sequence[Math]
    values: Floats
    format: Format = GENERAL
    row_formats: Sequence[Format] = field(default=())
    caption: str = ""
    shaded: bool = False
    given: bool = False
    """Part of the task, and not something to be worked out."""
    blanks: Mapping[tuple[int, int], Blank] = field(default_factory=dict)
    """What is set in place of a number, by row and column."""

    @property
    def title(self) -> str:
        return f"{self.name.plain} – {self.caption}" if self.caption else self.name.plain

    def format_at(self, row: int) -> Format:
        return self.row_formats[row] if self.row_formats else self.format

    def text(self, row: int, column: int) -> str:
        return self.format_at(row).text(float(self.values[row, column]))

    def table(self) -> Table:
        headers = [label.plain for label in self.columns] or [self.name.plain]
        columns = [
            Column(header, self.values[:, j], self.row_formats or self.format) for j, header in enumerate(headers)
        ]
        return Table(self.title, [Column("", [label.plain for label in self.rows]), *columns], shaded=self.shaded)


def denoised(values: Floats) -> Floats:
    """Zero for an entry that is rounding noise beside the largest of its row and of its column."""
    sizes = abs(values)
    if not sizes.size:
        return values
    scale = np.minimum(sizes.max(axis=0), sizes.max(axis=1, keepdims=True))
    return np.where(sizes < 1e-13 * scale, 0.0, values)
