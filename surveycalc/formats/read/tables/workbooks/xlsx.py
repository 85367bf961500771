"""Office Open XML workbooks (ECMA-376).

They are parsed here because no library gives formats, errors, merged and hidden cells in one sparse pass.
"""

import datetime
import posixpath
import re
from collections.abc import Callable
from functools import cache
from zipfile import ZipFile

from surveycalc.formats.read.tables.cells import Cell, Sheet
from surveycalc.formats.read.tables.workbooks.archive import Attributes, LocalNames, elements, occurrences, parse
from surveycalc.formats.read.tables.workbooks.grid import Area, CellBudget, Grid
from surveycalc.formats.read.tables.workbooks.number_formats import BUILT_IN, EPOCH_1900, EPOCH_1904, formatter, general

WORKBOOK = "xl/workbook.xml"
_TRUE = ("1", "true")
_NUMERALS = "0123456789"


def xlsx_sheets(archive: ZipFile) -> list[Sheet]:
    relations = [found for _tag, found in elements(archive, "xl/_rels/workbook.xml.rels", "Relationship")]
    paths = {found["Id"]: posixpath.normpath(posixpath.join("/xl", found["Target"]))[1:] for found in relations}
    parts = {found["Type"].rpartition("/")[2]: paths[found["Id"]] for found in relations}
    described = elements(archive, WORKBOOK, "sheet", "workbookPr", "calcPr")
    sheets = [found for tag, found in described if tag == "sheet"]
    settings = {name: value for tag, found in described if tag != "sheet" for name, value in found.items()}

    counting = CellBudget()
    for sheet in sheets:
        # Each value has an opening and a closing tag.
        counting.spend(occurrences(archive, paths[sheet["id"]], b"v>", b"is>") // 2)
    strings = (
        _shared_strings(archive, parts["sharedStrings"]) if parts.get("sharedStrings") in archive.NameToInfo else []
    )
    epoch = EPOCH_1904 if settings.get("date1904") in _TRUE else EPOCH_1900
    has_styles = parts.get("styles") in archive.NameToInfo
    formats = _formats(archive, parts["styles"], epoch) if has_styles else {}
    struck = _struck_styles(archive, parts["styles"]) if has_styles else set()

    budget, found_sheets = CellBudget(), []
    for sheet in sheets:
        grid = Grid(sheet["name"], sheet.get("state", "visible") != "visible", budget)
        reader = _SheetReader(grid, strings, formats, struck, is_stale=settings.get("fullCalcOnLoad") in _TRUE)
        parse(archive, paths[sheet["id"]], reader.start, reader.end, reader.pieces.append)
        found_sheets.append(grid.sheet())
    return found_sheets


def _tidy(text: str) -> str:
    if "_x" in text:
        text = re.sub(r"_x00([01][0-9A-F])_", " ", text)
    return " ".join(text.split())


def _shared_strings(archive: ZipFile, part: str) -> list[str]:
    CellBudget().spend(occurrences(archive, part, b"si>") // 2)
    strings: list[str] = []
    pieces: list[str] = []
    runs: list[str] = []
    local = LocalNames()

    def end(tag: str) -> None:
        match local[tag]:
            case "t":
                runs.append("".join(pieces))
            case "rPh" if runs:
                # A guide to pronunciation, which the cell does not show.
                runs.pop()
            case "si":
                strings.append(_tidy("".join(runs)))
                runs.clear()

    parse(archive, part, lambda _tag, _attributes: pieces.clear(), end, pieces.append)
    return strings


def _formats(archive: ZipFile, part: str, epoch: datetime.datetime) -> dict[str, Callable[[float], str]]:
    """By the number of a cell's style."""
    formats: dict[str, Callable[[float], str]] = {}
    codes, section = dict(BUILT_IN), ""
    for tag, found in elements(archive, part, "numFmts", "numFmt", "cellStyleXfs", "cellXfs", "dxfs", "xf"):
        if tag == "numFmt" and section == "numFmts":
            codes[int(found["numFmtId"])] = found["formatCode"]
        elif tag == "xf" and section == "cellXfs":
            code = codes.get(int(found.get("numFmtId", 0)), "General")
            formats[str(len(formats))] = general if code.lower() == "general" else formatter(code, epoch)
        elif tag not in ("numFmt", "xf"):
            section = tag
    return formats


def _struck_styles(archive: ZipFile, part: str) -> set[str]:
    """The numbers of the cell styles whose font is struck through."""
    fonts: list[bool] = []
    styles: list[int] = []
    section = ""
    for tag, found in elements(archive, part, "fonts", "font", "strike", "cellStyleXfs", "cellXfs", "dxfs", "xf"):
        if tag == "font" and section == "fonts":
            fonts.append(False)
        elif tag == "strike" and section == "fonts" and fonts:
            fonts[-1] = found.get("val", "1") in _TRUE
        elif tag == "xf" and section == "cellXfs":
            styles.append(int(found.get("fontId", 0)))
        elif tag not in ("font", "strike", "xf"):
            section = tag
    return {str(style) for style, font in enumerate(styles) if font < len(fonts) and fonts[font]}


@cache
def _column(letters: str) -> int:
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise ValueError(letters)
    number = 0
    for letter in letters:
        number = 26 * number + ord(letter) - ord("A") + 1
    return number - 1


def _area(reference: str) -> Area:
    first, _colon, last = reference.replace("$", "").partition(":")
    (top, left), (bottom, right) = (
        (int(re.sub("[A-Z]", "", corner)), _column(corner.rstrip(_NUMERALS))) for corner in (first, last or first)
    )
    return Area(top, left, bottom, right)


class _SheetReader:
    def __init__(
        self,
        grid: Grid,
        strings: list[str],
        formats: dict[str, Callable[[float], str]],
        struck: set[str],
        *,
        is_stale: bool,
    ) -> None:
        self.grid, self.strings, self.formats, self.struck = grid, strings, formats, struck
        self.is_stale = is_stale
        """Whether the program that wrote the file left its formulas to be computed. It then stores 0 for each."""
        self.local = LocalNames()
        self.pieces: list[str] = []
        self.line, self.column = 0, -1
        self.cell: Attributes = {}
        self.value = ""
        self.has_formula = False

    def start(self, tag: str, attributes: Attributes) -> None:
        self.pieces.clear()
        match self.local[tag]:
            case "c":
                place = attributes.get("r")
                self.column = _column(place.rstrip(_NUMERALS)) if place else self.column + 1
                self.cell, self.value, self.has_formula = attributes, "", False
            case "f":
                self.has_formula = True
            case "row":
                self.line, self.column = int(attributes.get("r", self.line + 1)), -1
                if attributes.get("hidden") in _TRUE:
                    self.grid.hidden_rows.add(self.line)
            case "col" if attributes.get("hidden") in _TRUE:
                self.grid.hidden_columns.append(range(int(attributes["min"]) - 1, int(attributes["max"])))
            case "mergeCell":
                self.grid.merged.append(_area(attributes["ref"]))

    def end(self, tag: str) -> None:
        name = self.local[tag]
        if name in ("v", "t"):
            self.value += "".join(self.pieces)
        elif name == "c" and (self.value or self.has_formula) and (text := self._text()):
            self.grid.rows.setdefault(self.line, {})[self.column] = text
            if self.cell.get("s", "0") in self.struck:
                self.grid.struck_rows.add(self.line)

    def _text(self) -> str:
        kind, value = self.cell.get("t", "n"), self.value
        if self.has_formula and kind == "n" and (not value or (self.is_stale and value == "0")):
            return Cell("=?", "=?", "uncomputed")
        match kind:
            case "n":
                return self.formats.get(self.cell.get("s", "0"), general)(float(value))
            case "s":
                return self.strings[int(value)]
            case "e":
                return Cell(value, value, "error")
            case "d":
                return Cell(value, value.removesuffix("T00:00:00"), "date")
            case "b":
                return "TRUE" if value in _TRUE else "FALSE"
        return _tidy(value)
