"""Zeiss/Trimble M5, Nikon RAW and Topcon GTS-7, as the makers' manuals describe them."""

import math
from functools import partial

from tests.formats.survey_writers.survey import packed

US_FOOT = 1200 / 3937
ANGLES = {
    "dms": partial(packed, decimals=1),
    "gon": lambda angle: f"{angle * 200 / math.pi:.5f}",
    "deg": lambda angle: f"{math.degrees(angle):.5f}",
    "mil": lambda angle: f"{angle * 3200 / math.pi:.4f}",
}


def _file(lines):
    return "".join(f"{line}\r\n" for line in lines).encode()


def m5_line(kind, text, *values):
    """Each value is a type identifier, a number and a unit."""
    blocks = [f"{key:<2} {number:>14} {unit:<4}" for key, number, unit in values] + [" " * 22] * 3
    return f"For M5|Adr 00001|{kind:<3} {text:<27}|{'|'.join(blocks[:3])}| "


def m5_point(name, code, *values):
    return m5_line("PI1", f"{code:>15}{name:>12}", *values)


def _elta_point(name, code, *values):
    return m5_line("PI1", f"{name:>19}{code:>5}", *values)


def m5(survey, angles="dms", unit="DMS", vertical="V1", axes="YX", system="1", point=m5_point):
    def place(mark):
        return [(key, f"{value:.3f}", "m") for key, value in zip(f"{axes}Z", mark[1:4], strict=True)]

    def sight(shot):
        up = shot.zenith if vertical == "V1" else (math.pi / 2 - shot.zenith) % math.tau
        hz, v = (ANGLES[angles](angle) for angle in (shot.direction, up))
        return ("SD", f"{shot.slope:.4f}", "m"), ("Hz", hz, unit), (vertical, v, unit)

    lines = [m5_line("TI", "START", ("01", "M3", "")), m5_line("TI", "", ("05", system, ""), ("06", "1", ""))]
    for setup in survey.setups:
        back, *details = setup.shots
        lines += [
            m5_line("TI", "KN STAT"),
            m5_line("TI", "INPUT", ("th", back.target_height, "m"), ("ih", setup.instrument_height, "m")),
            point(setup.station, "S", *place(survey.mark(setup.station))),
            point(back.target, "A", *place(survey.mark(back.target))),
            point(back.target, "A", *sight(back)),
            m5_line("TI", "POLAR"),
        ]
        for shot in details:
            lines += [
                m5_line("TI", "INPUT", ("th", shot.target_height, "m")),
                point(shot.target, shot.code, *sight(shot)),
            ]
    return _file([*lines, "END"])


def nikon(survey, angles="dms", unit="DDDMMSS", vertical="Zenith", order="NEZ", lengths="Metres", metres=1.0):
    def length(value):
        return f"{value / metres:.4f}"

    def signed(angle):
        return ("-" if angle < 0 else "") + ANGLES[angles](abs(angle))

    lines = ["CO,Nikon RAW data format V2.00", f"CO,Dist Units: {lengths}", f"CO,Angle Units: {unit}"]
    lines += ["CO,Zero azimuth: North", f"CO,Zero VA: {vertical}", f"CO,Coord Order: {order}"]
    for mark in survey.control:
        place = (mark.x, mark.y, mark.z) if order == "NEZ" else (mark.y, mark.x, mark.z)
        lines.append(f"UP,{mark.name},,{','.join(map(length, place))},{mark.code}")
    for setup in survey.setups:
        back = setup.shots[0]
        azimuth, reading = signed(survey.bearing(setup.station, back.target)), signed(back.direction)
        lines.append(f"ST,{setup.station},,{back.target},,{length(setup.instrument_height)},{azimuth},{reading}")
        for shot in setup.shots:
            elevation = math.pi / 2 - shot.zenith
            up = {"Zenith": shot.zenith, "Horizon": elevation % math.tau, "Compass": elevation}[vertical]
            sight = f"{length(shot.target_height)},{length(shot.slope)},{signed(shot.direction)},{signed(up)},10:15:00"
            lines.append(f"F1,{shot.target},{sight}" if shot is back else f"SS,{shot.target},{sight},{shot.code}")
    return _file(lines)


def gts7(survey, angles="dms", word="XYZ", north_first=False):
    def place(name):
        mark = survey.mark(name)
        first, second = (mark.x, mark.y) if north_first else (mark.y, mark.x)
        return f"{word:<8}{first:.3f},{second:.3f},{mark.z:.3f}"

    angle = ANGLES[angles]
    lines = [
        "GTS-700 v3.0",
        "JOB     ROAD,Kerbs",
        f"UNITS   M,{angles[0].upper()}",
        "SCALE   1.000000,1.000000,0.000000",
    ]
    for setup in survey.setups:
        back = setup.shots[0]
        lines += [f"STN     {setup.station},{setup.instrument_height},", place(setup.station)]
        lines.append(
            f"BKB     {back.target},{angle(survey.bearing(setup.station, back.target))},{angle(back.direction)}"
        )
        for shot in setup.shots:
            if shot is back:
                lines += [f"BS      {shot.target},{shot.target_height}", place(shot.target)]
            else:
                lines.append(f"SS      {shot.target},{shot.target_height},{shot.code}")
            lines.append(f"SD      {angle(shot.direction)},{angle(shot.zenith)},{shot.slope:.4f}")
    return _file(lines)


WRITERS = {
    "M5": m5,
    "M5 in gon, with Y north": partial(m5, angles="gon", unit="grd", axes="XY", system="2"),
    "M5 in degrees from the horizon, with N and E": partial(
        m5, angles="deg", unit="DEG", vertical="V2", axes="EN", system="3"
    ),
    "M5 of an Elta in mils": partial(m5, angles="mil", unit="mil", point=_elta_point),
    "Nikon RAW": nikon,
    "Nikon RAW in gon, east first": partial(nikon, angles="gon", unit="Gons", order="ENZ"),
    "Nikon RAW in mils from the horizon": partial(nikon, angles="mil", unit="Mils", vertical="Horizon"),
    "Nikon RAW in US feet, with compass angles": partial(nikon, vertical="Compass", lengths="US-Feet", metres=US_FOOT),
    "GTS-7": gts7,
    "GTS-7 in gon, with NEZ": partial(gts7, angles="gon", word="NEZ", north_first=True),
    "GTS-7 with north first in XYZ": partial(gts7, north_first=True),
}
