"""The coordinate systems that files name. A code, a definition or a full name counts, and nothing is guessed."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from surveycalc.formats.read.field_data import FieldData, NamedSystem
from surveycalc.geodesy.systems import CoordinateSystem, coordinate_system, horizontal_part, read_crs
from surveycalc.i18n import _
from surveycalc.problems import InputError, Problem, Severity, listing, quoted

if TYPE_CHECKING:
    from pyproj import CRS

_CODE = re.compile(r"(?i)\bEPSG(?:[ _-]?(?:code|koda))?[\s:=_#-]*([0-9]{4,5})(?![0-9])")
_LARGEST_PRJ = 20_000
"""Bytes. A definition has a few hundred."""


class Settled(NamedTuple):
    system: str
    """As a project keeps it; empty if the job has none."""
    problems: list[Problem]


def codes_in(text: str) -> list[str]:
    return [f"EPSG:{number}" for number in _CODE.findall(text)]


def read_prj(path: Path, data: FieldData) -> None:
    """GIS programs write the system of a list into a file beside it."""
    for beside in (path.with_suffix(".prj"), path.with_suffix(".PRJ")):
        try:
            if beside.is_file() and beside != path:
                with beside.open("rb") as stream:
                    definition = stream.read(_LARGEST_PRJ).decode("utf-8-sig", "replace")
                data.systems.append(NamedSystem(beside.name, (definition,), None))
                return
        except OSError:
            data.systems.append(NamedSystem(beside.name, (), None))
            return


def settle_system(own: str, named: Sequence[tuple[str, NamedSystem]], *, has_results: bool) -> Settled:
    """`own` is the job's, or the flag's, and comes first. Otherwise the first grid that a file names becomes it."""
    matches = [(file, item, _matched(item)) for file, item in named]
    matches = [(file, item, crs) for file, item, crs in matches if not (crs and crs.is_vertical)]
    grids = [(file, crs) for file, item, crs in matches if crs and crs.is_projected and not item.is_altered]
    first = grids[0][1] if grids and not own else None
    if first and (rivals := [crs for file, crs in grids if file == grids[0][0] and not _are_same(crs, first)]):
        message = _(
            "The file names several coordinate systems, so the job has none: {names}. Choose one, or give it "
            "with --crs."
        )
        text = message.format(names=listing(crs.name for crs in (first, *rivals)))
        return Settled("", [Problem(text, "warning", file=grids[0][0])])
    kept = _kept(first) if first else own
    try:
        system = coordinate_system(kept) if kept else None
    except InputError:
        return Settled(own, [])
    problems = []
    for file, item, crs in matches:
        severity, message = _verdict(item, crs, system)
        if first and crs is first:
            severity = "warning" if has_results else "note"
            message = _("The file names the coordinate system {system}, which is now the job's.")
        if message:
            text = message.format(name=quoted(crs.name if crs else item.title, 80), system=system and system.title)
            problems.append(
                Problem(text, severity, file=file, line=item.line, is_transient=bool(first) and crs is first)
            )
    return Settled(kept, list(dict.fromkeys(problems)))


def _matched(item: NamedSystem) -> "CRS | None":
    for candidate in filter(None, item.candidates):
        try:
            crs = horizontal_part(read_crs(candidate))
            if crs.is_projected:
                coordinate_system(_kept(crs))
        except InputError:
            continue
        if crs.is_projected or crs.is_geographic or crs.is_geocentric or crs.is_vertical:
            return crs
    return None


def _kept(crs: "CRS") -> str:
    """Its code, where the system of that code is the same in all but its names and the order of its axes."""
    code = ":".join(crs.to_authority("EPSG") or ())
    return code if code and _are_same(crs, read_crs(code)) else crs.to_wkt()


def _are_same(first: "CRS", second: "CRS") -> bool:
    if first.equals(second, ignore_axis_order=True):
        return True
    # PROJ overlooks the order of a grid's axes only when it identifies one.
    axes = [
        {(axis.direction, round(axis.unit_conversion_factor, 10)) for axis in crs.axis_info} for crs in (first, second)
    ]
    return axes[0] == axes[1] and first.to_authority("EPSG") == second.to_authority("EPSG") is not None


def _verdict(item: NamedSystem, crs: "CRS | None", system: CoordinateSystem | None) -> tuple[Severity, str]:
    """What is to be said of a system that has not become the job's, with places for `name` and `system`."""
    if item.is_altered:
        return "warning", _(
            "The file names the coordinate system {name}, but a site calibration or a ground scale has changed its "
            "coordinates, so they are not in that system."
        )
    if crs is None and system is None:
        return "warning", _(
            "The file names the coordinate system {name}, which matches none exactly, so the job has none. Choose "
            "it, or give its code with --crs."
        )
    if crs is None:
        return "warning", _(
            "The file names the coordinate system {name}, which matches none exactly. It is taken to be the job's, "
            "{system}."
        )
    if system is None:
        return "note", _("The file names the coordinate system {name}, which is not a map grid.")
    agrees = _are_same(crs, system.crs) if crs.is_projected else crs.datum == system.crs.datum
    if agrees:
        return "note", ""
    if crs.is_projected:
        return "warning", _(
            "The file names the coordinate system {name}, and the job is in {system}. Its coordinates are taken as "
            "they stand, so convert them first if they are in another system."
        )
    return "warning", _(
        "The file names the coordinate system {name}, whose datum is not that of {system}. Its coordinates are "
        "projected with no shift, so convert them first if the two differ."
    )
