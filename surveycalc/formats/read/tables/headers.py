"""Recognise the columns of a point list or a field book by their English or Slovene headers."""

import re
import unicodedata
from typing import NamedTuple

from surveycalc.i18n import N_
from surveycalc.units.dimensions import UNITS
from surveycalc.units.reading import LOOKALIKES

COLUMNS = {
    "-": N_("not used"), "name": N_("Point"), "y": N_("y (E)"), "x": N_("x (N)"), "z": N_("Height"),
    "sy": "σy", "sx": "σx", "sz": "σz", "code": N_("Code"), "station": N_("Station"), "target": N_("Target"),
    "direction": N_("Direction"), "zenith": N_("Zenith angle"), "slope": N_("Slope distance"),
    "horizontal": N_("Horizontal distance"), "instrument_height": N_("Instrument height"),
    "target_height": N_("Target height"), "setup": N_("Setup"),
}  # fmt: skip

_SPELLINGS = {
    "name": "name point pointname pointid pointno pointnumber pointnr pt ptid ptno pid id no nr number p label "
    "tocka ime imetocke st sttocke stevilka stevilkatocke oznaka oznakatocke tc",
    "y": "y e east easting eastings vzhod",
    "x": "x n north northing northings sever",
    "z": "z h height elevation elev el level rl altitude visina nadmorskavisina kota",
    "sy": "sy σy sigmay sdy stdy se σe sigmae", "sx": "sx σx sigmax sdx stdx sn σn sigman",
    "sz": "sz σz sigmaz sdz stdz sh σh sigmah",
    "code": "code description desc d remark remarks note notes comment koda opis opomba opombe",
    "station": "station stn from at occupied stationid stationname standpoint stojisce od",
    "target": "target to foresight targetid targetname targetpoint vizura vizurnatocka cilj do tarca",
    "direction": "direction dir hz ha hzangle horizontalangle horizontaldirection horizontalcircle hcr "
    "smer horizontalnasmer horizontalnikot hzsmer",
    "zenith": "zenith zenithangle zenithdistance za ze v va vz verticalangle zenit zenitnarazdalja zenitnikot "
    "zenitnadistanca vertikalnikot",
    "slope": "slope slopedistance slopedist sd s sdist posevna posevnadolzina posevnarazdalja",
    "horizontal": "horizontal horizontaldistance horizontaldist hd hdist horizontalnadolzina horizontalnarazdalja "
    "vodoravnadolzina",
    "distance": "distance dist dolzina razdalja",
    "instrument_height": "instrumentheight heightofinstrument instheight hi ih i visinainstrumenta vi",
    "target_height": "targetheight heightoftarget reflectorheight prismheight rodheight ht th hr l visinatarce "
    "visinaprizme visinareflektorja visinasignala visinacilja vt",
    "setup": "setup set postavitev niz",
}  # fmt: skip
_MEANINGS = {word: meaning for meaning, words in _SPELLINGS.items() for word in words.split()}
_UNIT_WORDS = {
    "metre": "m", "meter": "m", "metres": "m", "meters": "m", "metri": "m", "feet": "ft", "foot": "ft",
    "usfeet": "usft", "ftus": "usft", "degrees": "°", "degree": "°",
    "stopinje": "°", "gons": "gon", "goni": "gon", "grads": "gon",
    "dms": "dms", "dddmmss": "dms", "ddd.mmss": "dms", "°'\"": "°", "radians": "rad",
}  # fmt: skip


class Header(NamedTuple):
    meaning: str
    """Empty where it is not recognised."""
    unit: str = ""


def _plain(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(character for character in letters if character.isalnum())


def _unit(text: str) -> str:
    text = text.translate(LOOKALIKES).casefold().replace(" ", "")
    return _UNIT_WORDS.get(text) or (text if text in UNITS else "")


def recognise(text: str) -> Header:
    """Read `Y [m]`, `x (N)`, `Poševna dolžina`, `hz_gon` and the like. A compass word outranks x and y."""
    asides = [aside.strip() for aside in re.findall(r"[(\[]([^)\]]*)[)\]]", text)]
    words = [word for word in re.split(r"[\s_/,.-]+", re.sub(r"[(\[][^)\]]*[)\]]", " ", text)) if word]
    unit = next(filter(None, map(_unit, asides)), "")
    if len(words) > 1 and not unit and (unit := _unit(words[-1])):
        words = words[:-2] if len(words) > 2 and words[-2].casefold() in ("in", "v") else words[:-1]
    words = [word for word in map(_plain, words) if word and word not in ("coordinate", "coord", "koordinata")]
    meaning = _MEANINGS.get("".join(words), "")
    if meaning in ("y", "x") or (not meaning and len(words) == 2 and words[0] in "xy"):
        ways = (_MEANINGS.get(word) for word in (*words[1:], *map(_plain, asides)))
        meaning = next((way for way in ways if way in ("y", "x")), meaning)
    return Header(meaning, unit)


def read_header(cells: list[str]) -> list[Header] | None:
    """What each column holds, if this row is a header."""
    headers = [recognise(cell) for cell in cells]
    found = {header.meaning for header in headers}
    if found & {"direction", "slope", "horizontal", "distance"} and found & {"target", "station"}:
        swaps = {"distance": "slope" if found & {"zenith", "z"} and "slope" not in found else "horizontal"}
        swaps |= {"name": "target"} if "target" not in found else {}
        swaps |= {"z": "zenith"} if "zenith" not in found and "y" not in found else {}
    elif {"y", "x"} <= found or ("z" in found and found & {"name", "station"}):
        swaps = {"station": "name", "target": "name"} if "name" not in found else {}
        swaps |= dict.fromkeys(found - {"name", "y", "x", "z", "sy", "sx", "sz", "code", *swaps}, "")
    else:
        return None
    headers = [header._replace(meaning=swaps.get(header.meaning, header.meaning)) for header in headers]
    names = [i for i, header in enumerate(headers) if header.meaning == "name"]
    # Beside a real name, a column such as "No" only counts the rows.
    for i in names if len(names) > 1 else ():
        if (
            _plain(cells[i]) in ("no", "nr", "number", "st", "id", "stevilka")
            and sum(h.meaning == "name" for h in headers) > 1
        ):
            headers[i] = Header("")
    return headers
