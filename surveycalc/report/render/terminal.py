"""A report as plain text."""

from surveycalc.problems import printable
from surveycalc.report.model.report import Report
from surveycalc.report.model.tables import Table


def table_text(table: Table) -> str:
    rows = [[column.header for column in table.columns], *map(table.cells, range(len(table)))]
    widths = [max(map(len, cells)) for cells in zip(*rows, strict=True)]
    aligns = [f"{'>' if column.format else '<'}{width}" for column, width in zip(table.columns, widths, strict=True)]
    lines = ["  ".join(map(format, row, aligns)).rstrip() for row in rows]
    return "\n".join([table.title, lines[0], "-" * len(lines[0]), *lines[1:]])


def report_text(report: Report) -> str:
    parts = [f"{report.title}\n{'=' * len(report.title)}"]
    if report.summary:
        parts.append("   ".join(f"{name} = {value}" for name, value in report.summary) + "\n" + report.verdict)
    return printable("\n\n".join([*parts, *map(table_text, report.tables)])) + "\n"
