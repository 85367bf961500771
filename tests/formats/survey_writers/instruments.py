"""A survey as Leica GSI, Carlson and TDS RW5, and Sokkia SDR record it."""

import math
from functools import partial

from tests.formats.survey_writers.survey import packed

US_FOOT = 1200 / 3937
GON, MIL = math.pi / 200, math.pi / 3200


def gsi(survey, *, width, angle_unit, length_unit, coded_stations):
    def word(head, value):
        sign = "-" if isinstance(value, int) and value < 0 else "+"
        return head + sign + str(value).removeprefix("-").rjust(width, "0")

    def length(index, metres):
        return word(f"{index}..0{length_unit}", round(metres * {0: 1e3, 6: 1e4, 8: 1e5}[length_unit]))

    def angle(index, value):
        digits = {
            2: round(value / GON * 1e5),
            3: round(math.degrees(value) * 1e5),
            4: packed(value, 1).replace(".", ""),
        }
        return word(f"{index}.32{angle_unit}", digits[angle_unit])

    blocks = [
        ("11", mark.name, length(81, mark.y), length(82, mark.x), length(83, mark.z), word("71....", mark.code))
        for mark in survey.control
    ]
    for setup in survey.setups:
        mark, height = survey.mark(setup.station), setup.instrument_height
        if coded_stations:
            blocks.append(("41", "2", word("42....", mark.name), word("43....", round(height * 1000))))
        else:
            blocks.append(
                ("11", mark.name, length(84, mark.y), length(85, mark.x), length(86, mark.z), length(88, height))
            )
        for shot in setup.shots:
            readings = angle(21, shot.direction), angle(22, shot.zenith), length(31, shot.slope)
            blocks.append(("11", shot.target, *readings, length(87, shot.target_height), word("71....", shot.code)))
    start = "*" if width == 16 else ""
    return "".join(
        start + " ".join([word(f"{index}{number:04}", name), *words]) + " \r\n"
        for number, (index, name, *words) in enumerate(blocks, 1)
    ).encode()


def rw5(survey, *, in_feet, in_gon):
    def length(metres):
        return f"{metres / US_FOOT if in_feet else metres:.4f}"

    def angle(value):
        return f"{value / GON:.5f}" if in_gon else packed(value, 1)

    def position(mark):
        return f"{mark.name},N {length(mark.x)},E {length(mark.y)},EL{length(mark.z)},--{mark.code}"

    lines = ["JB,NMjob,DT01-02-2020,TM10:00:00", f"MO,AD0,UN{2 if in_feet else 1},SF1.0,EC1,EO0.0,AU{int(in_gon)}"]
    lines += [f"SP,PN{position(mark)}" for mark in survey.control]
    for station, height, shots in survey.setups:
        back = shots[0]
        lines.append(f"OC,OP{position(survey.mark(station))}")
        lines.append(
            f"BK,OP{station},BP{back.target},BS{angle(survey.bearing(station, back.target))},BC{angle(back.direction)}"
        )
        for shot in shots:
            lines.append(f"LS,HI{length(height)},HR{length(shot.target_height)}")
            readings = f"AR{angle(shot.direction)},ZE{angle(shot.zenith)},SD{length(shot.slope)}"
            lines.append(f"{'BD' if shot is back else 'SS'},OP{station},FP{shot.target},{readings},--{shot.code}")
    return ("\r\n".join(lines) + "\r\n").encode()


def sdr(survey, *, narrow, angle_flag, east_first):
    unit = {1: math.pi / 180, 2: GON, 3: MIL}[angle_flag]
    name_width, width = (4, 10) if narrow else (16, 16)

    def record(kind, names, values, code=""):
        reals = (f"{value:.8f}"[:width].ljust(width) for value in values)
        return kind + "".join(name.rjust(name_width) for name in names) + "".join(reals) + code

    def position(mark):
        return [mark.y, mark.x, mark.z] if east_first else [mark.x, mark.y, mark.z]

    version = "SDR20 V03-05" if narrow else "SDR33 V04-04.02"
    lines = ["\x02", f"00NM{version:16}0000{'02-Jan-20 10:00':16}{angle_flag}131{2 if east_first else 1}1"]
    lines += [record("08KI", [mark.name], position(mark), mark.code) for mark in survey.control]
    for station, height, shots in survey.setups:
        back = shots[0]
        lines.append(record("02TP", [station], [*position(survey.mark(station)), height]))
        bearing = survey.bearing(station, back.target)
        lines.append(record("07TP", [station, back.target], [bearing / unit, back.direction / unit]))
        for shot in shots:
            lines.append(record("03NM", [], [shot.target_height]))
            readings = [shot.slope, shot.zenith / unit, shot.direction / unit]
            lines.append(record("09F1", [station, shot.target], readings, shot.code))
    return ("\r\n".join(lines) + "\r\n\x0300000\r\n").encode()


WRITERS = {
    "GSI-8 in gon": partial(gsi, width=8, angle_unit=2, length_unit=0, coded_stations=False),
    "GSI-8 in degrees with code blocks": partial(gsi, width=8, angle_unit=3, length_unit=6, coded_stations=True),
    "GSI-16 in DMS": partial(gsi, width=16, angle_unit=4, length_unit=8, coded_stations=False),
    "RW5 in metres and gon": partial(rw5, in_feet=False, in_gon=True),
    "RW5 in US feet and DMS": partial(rw5, in_feet=True, in_gon=False),
    "SDR33 in degrees": partial(sdr, narrow=False, angle_flag=1, east_first=False),
    "SDR33 in mils with east first": partial(sdr, narrow=False, angle_flag=3, east_first=True),
    "SDR2x in gon": partial(sdr, narrow=True, angle_flag=2, east_first=False),
}
