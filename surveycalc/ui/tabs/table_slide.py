"""The data that a presentation opens with or the results that it ends on, as tables that fit the screen's width."""

from html import escape
from typing import NamedTuple

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QFontMetrics, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QFrame, QTextBrowser

from surveycalc.i18n import _
from surveycalc.report.model.tables import Column, Table
from surveycalc.ui.base import theme

MOST_ROWS = 30
"""Of each table. More would not be read from a projector."""


class Slide(NamedTuple):
    facts: list[str]
    """Short ones, which share a line and are never broken."""
    remark: str
    tables: list[Table]


def column_groups(widths: list[int], names: int, room: int) -> list[list[int]]:
    """The columns in groups that each fit into `room`. Each group begins with the first `names` columns."""
    groups = [list(range(names))]
    for column in range(names, len(widths)):
        if len(groups[-1]) > names and sum(widths[other] for other in groups[-1]) + widths[column] > room:
            groups.append(list(range(names)))
        groups[-1].append(column)
    return groups


class TableSlide(QTextBrowser):
    def __init__(self, name: str) -> None:
        super().__init__(openLinks=False)
        self.slide: Slide | None = None
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.setAccessibleName(name)

    def show_slide(self, slide: Slide) -> None:
        self.slide = slide
        self._set()

    def _set(self) -> None:
        if not (slide := self.slide) or not self.isVisible():
            return
        facts = " &nbsp; &nbsp; ".join(escape(fact).replace(" ", "&nbsp;") for fact in slide.facts)
        parts = [f"<p>{text}</p>" for text in (facts, escape(slide.remark)) if text]
        parts += map(self._table, slide.tables)
        place = self.verticalScrollBar().value()
        self.setHtml("".join(parts))
        self.verticalScrollBar().setValue(place)

    def _table(self, table: Table) -> str:
        metrics, inks = QFontMetrics(self.font()), theme.inks()
        gap, rows = round(0.4 * metrics.height()), range(len(table))
        widths = [
            max(metrics.horizontalAdvance(text) for text in (column.header, *map(column.text, rows))) + 2 * gap + 1
            for column in table.columns
        ]

        def cell(column: Column, text: str, style: str = "") -> str:
            side = "right" if column.aligns_right else "left"
            return f'<td align="{side}" style="white-space: pre; padding: 1px {gap}px; {style}">{escape(text)}</td>'

        html = f'<p style="color: {inks["observed"]}; margin-bottom: 0"><b>{escape(table.title)}</b></p>'
        heading = f"color: {inks['known']}; border-bottom: 1px solid {inks['known']}"
        names = next((j for j, column in enumerate(table.columns) if column.aligns_right), 1)
        for group in column_groups(widths, names, self.viewport().width() - 2 * gap):
            columns = [table.columns[j] for j in group]
            lines = ["".join(cell(column, column.header, heading) for column in columns)]
            lines += ["".join(cell(column, column.text(row)) for column in columns) for row in rows]
            body = "".join(f"<tr>{line}</tr>" for line in lines)
            html += f'<table style="border-collapse: collapse; margin-top: {gap}px">{body}</table>'
        if table.omitted:
            note = _("Rows that are not shown: {count}.").format(count=table.omitted)
            html += f"<p>{escape(note)}</p>"
        return html

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._set()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self._set()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.FontChange and "slide" in vars(self):
            self._set()
