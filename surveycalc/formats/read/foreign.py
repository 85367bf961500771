"""Formats that are not read, and how to tell them, so that a refusal can name them."""

import re

from surveycalc.i18n import _
from surveycalc.problems import InputError

_BINARY = {
    rb"%PDF": "PDF", rb"AC10[0-9]{2}": "AutoCAD DWG", rb"AutoCAD Binary DXF": "DXF", rb"\x89PNG": "PNG",
    rb"\xff\xd8\xff": "JPEG", rb"GIF8[79]a": "GIF", rb"II\*\0|MM\0\*": "TIFF", rb"LASF": "LAS", rb"ASTM-E57": "E57",
    rb"\0\0\x27\x0a": "Shapefile", rb"SQLite format 3": "SQLite / GeoPackage", rb"\x1f\x8b": "gzip", rb"Rar!": "RAR",
    rb"7z\xbc\xaf": "7-Zip", rb"\{\\rtf": "RTF",
    rb"(?s).{0,20}Trimble (?:General Survey|Survey Controller)": "Trimble JOB",
    rb"\0\x01\0\0Standard (?:Jet|ACE)": "Microsoft Access",
}  # fmt: skip
_TEXT = {
    r"(?im)^[ \t]*\.(?:UNITS|ORDER|[23]D\b|DELTA|SEPARATOR|INSTRUMENT)": "STAR*NET",
    r"(?m)^(?:C \S+ +[-0-9.]+ +[-0-9.]+ .*!|(?:M|A|SS) +\w+-\w+-\w+ +[0-9]+-[0-9]{2}-[0-9]{2})": "STAR*NET",
    r"(?m)^ *0\nSECTION\n *2\n": "DXF",
    r"RINEX VERSION / TYPE": "RINEX",
    r"\A%=SNX": "SINEX",
    r"(?m)^\$G[PNLA][A-Z]{3},": "NMEA 0183",
    r"(?m)^% program +: RTK": "RTKLIB",
    r"(?m)^For R[45]\|": "Zeiss R4 / R5",
    r"\A\s*HEADER\s+VERSION": "Leica IDEX",
    r"(?m)\A(?:\s*[0-9]{1,3}=.*\n){4}": "Geodimeter JOB / ARE",
    r"\A\s*00[A-Z]{2}SC V": "Trimble DC",
    r"\A\s*\x02?_'[^\n]*_[()+*]": "Topcon GTS-6",
    r"(?m)^\{[0-9]+ [^{}]+\} \{[0-9]+ ": "GeoEasy",
    r"\A\s*\{(?s:.{0,2000}?)\"type\"\s*:\s*\"Feature": "GeoJSON",
    r"(?i)\A\s*(?:<!DOCTYPE html|<html)": "HTML",
    r"<kml[\s>]": "KML",
    r"<gpx[\s>]": "GPX",
    r"urn:schemas-microsoft-com:office:spreadsheet": "Excel 2003 XML",
    r"opengis\.net/gml\b": "GML",
    r"(?i)\A\s*ncols\s+[0-9]+\s+nrows": "Esri ASCII grid",
    r"\A\s*(?:PROJCS|GEOGCS|PROJCRS)\[": "WKT",
}  # fmt: skip


def not_read(name: str) -> InputError:
    message = _(
        "This is a file in the format {name}, which SurveyCalc does not read. Export a point list or raw data from it."
    )
    return InputError(message.format(name=name))


def refuse_foreign_bytes(head: bytes) -> None:
    for pattern, name in _BINARY.items():
        if re.match(pattern, head):
            raise not_read(name)


def refuse_foreign_text(head: str) -> None:
    for pattern, name in _TEXT.items():
        if re.search(pattern, head[:8000]):
            raise not_read(name)


def not_understood() -> InputError:
    return InputError(
        _("This is not a file that SurveyCalc reads: no instrument's format, point list or field book is found in it.")
    )
