"""A survey as a field book in a table, in the layouts that people use."""

import io
import math
import zipfile

import xlsxwriter

from tests.formats.survey_writers.survey import packed

US_FOOT = 1200 / 3937


def _rows(survey, angle, length=lambda metres: f"{metres:.4f}", repeat=True):
    """`angle` gives the cells of one angle. Unless `repeat`, a station and its height are written once."""
    for setup in survey.setups:
        for shot in setup.shots:
            is_named = repeat or shot is setup.shots[0]
            station, height = (setup.station, length(setup.instrument_height)) if is_named else ("", "")
            angles = [*angle(shot.direction), *angle(shot.zenith)]
            yield [station, shot.target, *angles, length(shot.slope), height, length(shot.target_height), shot.code]


def _gon(angle):
    return [f"{angle * 200 / math.pi:.5f}"]


def _parts(angle):
    minutes, tenths = divmod(round(math.degrees(angle) * 36000), 600)
    return [minutes // 60, minutes % 60, tenths / 10]


def _text(header, rows, separator):
    return header + "\n" + "".join(separator.join(map(str, row)) + "\n" for row in rows)


def english(survey):
    header = "Station,Target,Hz [gon],V [gon],Slope distance,Instrument height,Target height,Code"
    return _text(header, _rows(survey, _gon), ",").encode()


def slovene(survey):
    header = "Stojišče;Vizura;Smer;Zenitna razdalja;Poševna dolžina;Višina instrumenta;Višina prizme;Koda"
    rows = _rows(survey, lambda angle: ["{}°{}′{}″".format(*_parts(angle))], repeat=False)
    return _text(header, rows, ";").replace(".", ",").encode("utf-16")


def croatian_in_three_columns(survey):
    header = "Stajalište\tCilj\tPravac\t\t\tZenitni kut\t\t\tKosa duljina\tVisina\t\tŠifra\n"
    header += "\t\t°\t'\t''\t°\t'\t''\t[m]\tinstrumenta\tsignala\t"
    return _text(header, _rows(survey, _parts), "\t").encode()


def german_in_fixed_columns(survey):
    header = ["Standpunkt", "Zielpunkt", "Richtung [gon]", "Zenitwinkel [gon]", "Schrägstrecke", "i", "t", "Code"]
    rows = [header, *_rows(survey, _gon, repeat=False)]
    return "".join("".join(cell.rjust(20) for cell in row) + "\r\n" for row in rows).encode()


def packed_in_feet(survey):
    header = "From,To,HA (DDD.MMSS),ZA (DDD.MMSS),SD (US survey feet),HI (US ft),HR (US ft),Description"
    rows = _rows(survey, lambda angle: [packed(angle, 1)], lambda metres: f"{metres / US_FOOT:.4f}")
    return _text(header, rows, ",").encode()


def xlsx_with_times_and_merged_cells(survey):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        sheet, time = book.add_worksheet(), book.add_format({"num_format": "[h]:mm:ss"})
        sheet.write_row(1, 1, ["Station", "Point", "Direction", "Zenith", "Slope", "HI", "HT", "Code"])
        sheet.set_column(3, 4, 12, time)
        for line, row in enumerate(_rows(survey, lambda angle: [math.degrees(angle) / 24], float), 2):
            sheet.write_row(line, 1, row)
        top = 2
        for setup in survey.setups:
            bottom = top + len(setup.shots) - 1
            sheet.merge_range(top, 1, bottom, 1, setup.station)
            sheet.merge_range(top, 6, bottom, 6, setup.instrument_height)
            top = bottom + 1
    return content.getvalue()


def ods(survey):
    def cell(value):
        kind = '"string"' if isinstance(value, str) else f'"float" office:value="{value}"'
        return f"<table:table-cell office:value-type={kind}><text:p>{value}</text:p></table:table-cell>"

    header = ["Station", "Target", "Hz (rad)", "Zenith (rad)", "SD", "IH", "TH", "Code"]
    rows = [header, *_rows(survey, lambda angle: [angle], float)]
    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    body = f'<office:body><office:spreadsheet><table:table table:name="A">{body}</table:table></office:spreadsheet>'
    names = ("office", "table", "text")
    spaces = " ".join(f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in names)
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr(
            "content.xml", f"<office:document-content {spaces}>{body}</office:body></office:document-content>"
        )
    return content.getvalue()


WRITERS = {
    "CSV in gon": english,
    "Slovene CSV in DMS": slovene,
    "Croatian table with D, M and S apart": croatian_in_three_columns,
    "German fixed columns": german_in_fixed_columns,
    "CSV in DDD.MMSS and US feet": packed_in_feet,
    "XLSX with times and merged cells": xlsx_with_times_and_merged_cells,
    "ODS in radians": ods,
}
