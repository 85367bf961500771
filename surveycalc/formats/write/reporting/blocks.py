"""The pieces that a report is made of. PDF, HTML and LaTeX each know how to set every one."""

from dataclasses import dataclass
from typing import Literal

from surveycalc.i18n import _
from surveycalc.project.document import Paper
from surveycalc.report.model.figure import Figure
from surveycalc.report.model.steps import Step
from surveycalc.report.model.tables import Table
from surveycalc.report.render.look import Look
from surveycalc.report.render.svg import HEIGHT
from surveycalc.units.printing import fixed

Colour = Literal["good", "neutral", "wary", "bad"]
INKS: dict[Colour, str] = {"good": "#1d7044", "neutral": "#2c4a6e", "wary": "#96590a", "bad": "#b3261e"}
SHORTER: dict[Paper, float] = {"a4": 0, "letter": 50}
"""Points by which a page has less room than one of A4. The text is as wide on each."""


@dataclass(frozen=True)
class Heading:
    text: str
    anchor: str = ""
    """What a `see` elsewhere calls it."""
    aside: str = ""
    colour: Colour = "neutral"
    """That of `aside`."""


@dataclass(frozen=True)
class Paragraph:
    text: str
    see: str = ""
    """The anchor of the heading under which there is more."""
    label: str = ""


@dataclass(frozen=True)
class Facts:
    """Paragraphs whose labels stand in a column of their own."""

    rows: list[Paragraph]


@dataclass(frozen=True)
class Verdict:
    headline: str
    colour: Colour
    text: Paragraph


@dataclass(frozen=True)
class Listing:
    table: Table
    note: Paragraph | None = None

    @classmethod
    def of(cls, table: Table, most: int) -> "Listing":
        table = table.cut(most).rounded()
        return cls(table, Paragraph(cut_note(table)) if table.omitted else None)


def cut_note(table: Table) -> str:
    message = _("Rows not printed: {count}. Export to XLSX for the whole table.")
    return message.format(count=fixed(table.omitted, 0)) if table.omitted else ""


@dataclass(frozen=True)
class Picture:
    figure: Figure
    look: Look
    height: float = HEIGHT
    """Beside the width of every plot on paper."""
    title: str = ""


@dataclass(frozen=True)
class Working:
    steps: list[Step]


Block = Heading | Paragraph | Facts | Verdict | Listing | Picture | Working


@dataclass(frozen=True)
class PrintedReport:
    title: str
    first_page: list[Block]
    """Between the title and the signature."""
    body: list[Block]
    signer: str = ""
    paper: Paper = "a4"


def fixed_words() -> dict[str, str]:
    """The renderer fills in the numbers of the pages."""
    return {
        "kind": _("Survey computation report"),
        "see": _("See page {page}."),
        "below": _("See below."),
        "page": _("Page {page} of {pages}"),
        "place": _("Place and date"),
        "surveyor": _("Surveyor"),
        "signature": _("Signature and stamp"),
    }
