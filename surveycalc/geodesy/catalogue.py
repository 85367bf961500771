"""The EPSG's coordinate systems: find one by words, or by where it would put the job."""

import math
import os
import re
import sqlite3
from collections.abc import Collection, Iterable
from contextlib import closing
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np

from surveycalc.geodesy.ellipsoid import GRS80
from surveycalc.geodesy.systems import Area, coordinate_system, horizontal_part, read_crs
from surveycalc.problems import InputError
from surveycalc.progress import checkpoint
from surveycalc.searching import plain

Kind = Literal["projected", "geographic", "geocentric"]
Place = tuple[float, float]
"""A longitude and a latitude, in degrees."""

_AT_THE_EDGE = 0.1
"""Degrees. A job this far outside a system's area still fits it."""
_WIDEST_JOB = 10.0
"""Degrees."""
_CONTINENTS = ("Europe", "Asia", "Africa", "North America", "South America", "Latin America", "Australasia", "Oceania")
_FOR_SURVEYS = re.compile("engineering|cadastre|large|navigation|geodesy|horizontal component", re.IGNORECASE)
_FOR_ONE_ROUTE = re.compile("railway|highway|project", re.IGNORECASE)
_STEM = 6
"""Letters. A country's name in another language, such as Slovenija, mostly begins as the English one does."""

# pyproj's own list has no aliases, units or datums.
_SYSTEMS = """
    WITH system AS (
        SELECT 'projected_crs' AS source, 'projected' AS kind, code, name, deprecated, coordinate_system_code AS axes,
            geodetic_crs_code AS base, conversion_code AS projection FROM projected_crs WHERE auth_name = 'EPSG'
        UNION ALL SELECT 'geodetic_crs', type, code, name, deprecated, coordinate_system_code, code, ''
            FROM geodetic_crs WHERE auth_name = 'EPSG' AND type != 'other')
    SELECT system.*, extent.name AS region, extent.description AS area, west_lon, south_lat, east_lon, north_lat, scope,
        unit.name AS unit, datum.publication_date AS date, semi_major_axis, datum.prime_meridian_code AS meridian,
        (SELECT group_concat(orientation, ' ') FROM axis
            WHERE coordinate_system_auth_name = 'EPSG' AND coordinate_system_code = system.axes) AS directions
    FROM system
    JOIN usage ON object_table_name = source AND object_auth_name = 'EPSG' AND object_code = system.code
    JOIN extent ON extent.auth_name = extent_auth_name AND extent.code = extent_code AND west_lon IS NOT NULL
    JOIN scope ON scope.auth_name = scope_auth_name AND scope.code = scope_code
    JOIN axis ON axis.coordinate_system_auth_name = 'EPSG' AND axis.coordinate_system_code = system.axes
        AND coordinate_system_order = 1
    JOIN unit_of_measure unit ON unit.auth_name = axis.uom_auth_name AND unit.code = axis.uom_code
    JOIN geodetic_crs base ON base.auth_name = 'EPSG' AND base.code = system.base
    JOIN geodetic_datum datum ON datum.auth_name = base.datum_auth_name AND datum.code = base.datum_code
    JOIN ellipsoid ON ellipsoid.auth_name = ellipsoid_auth_name AND ellipsoid.code = ellipsoid_code
    ORDER BY (east_lon - west_lon) * (north_lat - south_lat)
"""
_ALIASES = """
    SELECT code, alt_name, source FROM alias_name
    WHERE auth_name = 'EPSG' AND table_name IN ('projected_crs', 'geodetic_crs')
"""
_GREENWICH = 8901


@dataclass(frozen=True)
class Entry:
    code: str
    """Such as EPSG:3794. For a system from outside the catalogue, the text that defines it."""
    name: str
    kind: Kind
    unit: str
    region: str = ""
    """The area in a few words, the country or continent first."""
    area: str = ""
    bounds: Area | None = None
    aliases: tuple[str, ...] = ()
    deprecated: bool = False
    for_surveys: bool = True
    """False for one that is meant for small maps, or for a single railway."""
    satellite_datum: bool = True
    date: str = ""
    """When its datum was published."""
    projection: str = ""
    """The code of its projection, where that alone turns east and north into longitude from Greenwich and latitude."""
    hidden_aliases: tuple[str, ...] = ()
    """Those of other programs, which are found but not shown."""

    @cached_property
    def names(self) -> list[list[str]]:
        return [_words(name) for name in (self.name, *self.aliases, *self.hidden_aliases)]

    @cached_property
    def named(self) -> str:
        """The words of its code and names, each between spaces."""
        return f" {' '.join(word for name in (_words(self.code), *self.names) for word in name)} "

    @cached_property
    def described(self) -> str:
        return f"{self.named}{' '.join(_words(f'{self.region} {self.area} {self.unit}'))} "


class Match(NamedTuple):
    entry: Entry
    place: Place | None
    """Where the job would lie. None if it has no coordinates, or the grid has no such place."""
    fits: bool


class JobMiddle(NamedTuple):
    """The middle of the job's points, as far as they are given either way."""

    on_grid: tuple[float, float] | None = None
    """y and x in metres."""
    on_globe: Place | None = None


@cache
def entries() -> tuple[Entry, ...]:
    import pyproj

    database = Path(pyproj.datadir.get_data_dir().split(os.pathsep)[0]) / "proj.db"
    with closing(sqlite3.connect(database)) as connection:
        connection.row_factory = sqlite3.Row
        aliases: dict[tuple[int, bool], list[str]] = {}
        for code, alias, source in connection.execute(_ALIASES):
            aliases.setdefault((code, source == "EPSG"), []).append(alias)
        # Of a system's several areas the largest comes last, and stays.
        rows = {row["code"]: row for row in connection.execute(_SYSTEMS)}
    return tuple(
        _entry(row, aliases.get((code, True), []), aliases.get((code, False), [])) for code, row in rows.items()
    )


def _entry(row: sqlite3.Row, aliases: list[str], hidden_aliases: list[str]) -> Entry:
    is_plain = row["meridian"] == _GREENWICH and row["directions"] in ("east north", "north east")
    return Entry(
        code=f"EPSG:{row['code']}",
        name=row["name"],
        kind=row["kind"].split()[0],
        unit=row["unit"].partition(" (")[0],
        region=row["region"],
        area=row["area"],
        bounds=Area(row["west_lon"], row["south_lat"], row["east_lon"], row["north_lat"]),
        aliases=tuple(aliases),
        deprecated=bool(row["deprecated"]),
        for_surveys=bool(_FOR_SURVEYS.search(row["scope"])) and not _FOR_ONE_ROUTE.search(row["scope"]),
        satellite_datum=row["semi_major_axis"] == GRS80.major_axis,
        date=row["date"] or "",
        projection=str(row["projection"]) if is_plain else "",
        hidden_aliases=tuple(hidden_aliases),
    )


def find(text: str, kinds: Collection[Kind], job: JobMiddle, country: str = "") -> list[Match]:
    """The systems that have every word of `text`, or with no words those that fit the job. The likeliest come first.

    `country` is the user's, in English. Coordinates alone fit many systems, each in its own part of the world.
    """
    words = _words(text)
    offered = [entry for entry in entries() if entry.kind in kinds]
    # A lone letter, like the D of D96, begins a word of nearly every entry. Each try is looser than the last.
    whole_letters = [word + " " if len(word) == 1 else word for word in words]
    stems = [word if word.isdecimal() else word[:_STEM] for word in words]
    for sought in (whole_letters, words, stems):
        if found := [entry for entry in offered if _has_words(entry.described, sought)]:
            break
    if words and not any(entry.code == f"EPSG:{words[-1]}" for entry in found):
        found = _defined(text, kinds) or found
    matches = [_match(entry, job) for entry in found]
    if not words and job != JobMiddle():
        matches = [match for match in matches if match.fits]
    return sorted(matches, key=lambda match: (*_relevance(match.entry, words), *_likelihood(match, country)))


def uniting(job: JobMiddle, within: float, like: str) -> Entry | None:
    """The likeliest grid that puts the job's two middles within so many metres. One named `like` this comes first."""
    assert job.on_globe
    longitude, latitude = job.on_globe
    reach = math.degrees(within / GRS80.major_axis)
    near = []
    for entry in entries():
        is_offered = entry.kind == "projected" and not entry.deprecated
        if is_offered and entry.bounds and entry.bounds.degrees_outside(longitude, latitude) <= _AT_THE_EDGE:
            match = _match(entry, job)
            if match.place:
                sideways = math.remainder(match.place[0] - longitude, 360) * math.cos(math.radians(latitude))
                if math.hypot(sideways, match.place[1] - latitude) < reach:
                    near.append(match)
    datum = like.partition(" / ")[0] + " / "
    near.sort(key=lambda match: (not match.entry.name.startswith(datum), *_likelihood(match, "")))
    return near[0].entry if near else None


def _words(text: str) -> list[str]:
    """Without case or accents. Digits stand apart from letters, so that UTM33 finds UTM zone 33N."""
    return re.findall(r"[0-9]+|[^\W\d_]+", plain(text))


def _has_words(text: str, words: Iterable[str]) -> bool:
    """A word may be the beginning of one, but a number must be whole."""
    return all((f" {word} " if word.isdecimal() else f" {word}") in text for word in words)


def _defined(text: str, kinds: Collection[Kind]) -> list[Entry]:
    """The system that `text` defines by another authority's code, as WKT or for PROJ, or with a height system."""
    if not re.search(r"[:\[+]|^\s*[0-9]+\s*$", text):
        return []
    try:
        crs = read_crs(text)
    except InputError:
        return []
    flat = horizontal_part(crs)
    kind: Kind = "projected" if flat.is_projected else "geographic" if flat.is_geographic else "geocentric"
    if kind not in kinds or not flat.geodetic_crs:
        return []
    code = ":".join(crs.to_authority(min_confidence=100) or ()) or text.strip()
    area = flat.area_of_use
    name, bounds = (area.name, Area(*area.bounds)) if area else ("", None)
    return [Entry(code, crs.name, kind, flat.axis_info[0].unit_name, name, name, bounds)]


def _match(entry: Entry, job: JobMiddle) -> Match:
    checkpoint()
    places = [job.on_globe] if job.on_globe else []
    if job.on_grid and entry.kind == "projected":
        on_grid = _place(entry.code, *job.on_grid) if not entry.projection else _near(entry.projection, *job.on_grid)
        if on_grid is None:
            return Match(entry, None, False)
        places.insert(0, on_grid)
    if not places:
        return Match(entry, None, False)
    fits = not entry.bounds or all(entry.bounds.degrees_outside(*place) <= _AT_THE_EDGE for place in places)
    # Points on the grid must come to lie near those that are given by latitude and longitude.
    return Match(entry, places[0], fits and abs(places[0][1] - places[-1][1]) < _WIDEST_JOB)


@lru_cache(maxsize=4096)
def _place(code: str, y: float, x: float) -> Place | None:
    try:
        system = coordinate_system(code)
    except InputError:
        return None
    longitude, latitude = np.degrees(system.to_geographic(np.array([y]), np.array([x])))[:, 0].tolist()
    return None if math.isnan(longitude + latitude) else (math.remainder(longitude, 360), latitude)


@lru_cache(maxsize=8192)
def _near(projection: str, y: float, x: float) -> Place | None:
    """By the projection alone, on GRS 80. That is good to about a kilometre, and five times as quick to set up."""
    import pyproj

    try:
        operation = pyproj.Transformer.from_pipeline(f"urn:ogc:def:coordinateOperation:EPSG::{projection}")
    except pyproj.exceptions.ProjError:
        return None
    longitude, latitude = operation.transform(y, x, direction="INVERSE")
    return (longitude, latitude) if math.isfinite(longitude + latitude) else None


def _relevance(entry: Entry, words: list[str]) -> tuple[bool, ...]:
    """False comes first: the very code, then the very name, then all words in the name and not only in the area."""
    is_code = bool(words) and entry.code == f"EPSG:{words[-1]}"
    is_named = (words == entry.names[0], words in entry.names, _has_words(entry.named, words))
    return not is_code, entry.deprecated, *(not way for way in is_named)


def _likelihood(match: Match, country: str) -> tuple[float, ...]:
    """The smaller comes first."""
    entry, place = match.entry, match.place
    is_worldwide = entry.region.startswith("World")
    is_continental = entry.region.startswith(_CONTINENTS) and bool(re.search("[0-9]|by country", entry.region))
    is_home = bool(country) and country in f"{entry.region} {entry.area}" and not is_worldwide
    is_part_of_country = " - " in entry.region.removesuffix(" - onshore").removesuffix(" - onshore and offshore")
    outside, off_centre = 0.0, 0.0
    if place and entry.bounds:
        outside, off_centre = entry.bounds.degrees_outside(*place), entry.bounds.degrees_off_centre(*place)
    return (
        not match.fits,
        not entry.for_surveys,
        outside > 0,
        not is_home,
        is_worldwide,
        not entry.satellite_datum,
        is_continental,
        is_part_of_country,
        round(off_centre),
        -int(entry.date[:4] or 0),
        len(entry.name),
    )
