"""The coordinate list as GeoJSON: longitude and latitude in WGS 84."""

import json

import numpy as np

from surveycalc.formats.json_entries import Json
from surveycalc.formats.write.json_rows import as_builtins
from surveycalc.formats.write.results_json import coordinate_rows
from surveycalc.geodesy.conversion import Coordinates, Request, accuracy_text, convert
from surveycalc.geodesy.references import reference
from surveycalc.i18n import _
from surveycalc.problems import InputError, Problem, listing
from surveycalc.project.coordinates import CoordinateList
from surveycalc.tasks.base.siting import SYSTEM_CELL
from surveycalc.units.printing import Display

_WGS_84 = "EPSG:4326"
_DECIMALS = 9
"""Of a degree, which is a tenth of a millimetre."""


def _properties(entry: Json, display: Display) -> Json:
    """Each feature states its unit, because a GIS drops the collection's own members."""
    size = display.fine.size
    entry |= {key: entry[key] / size for key in ("y", "x", "z", "sy", "sx", "sz") if key in entry}
    if display.decimals is not None:
        entry |= {key: round(entry[key], display.decimals) for key in "yxz" if key in entry}
    return entry | {"unit": display.lengths}


def write_geojson(listed: CoordinateList, display: Display) -> tuple[bytes, list[Problem]]:
    """The height is a property: a third coordinate would have to be above the ellipsoid of WGS 84."""
    if listed.earth is None:
        message = _(
            "GeoJSON holds longitude and latitude, so the job needs a coordinate system. Choose one, or give --crs."
        )
        raise InputError(Problem(message, cell=SYSTEM_CELL))
    points, problems = listed.with_positions()
    if local := tuple(point.name for point in points if point.has_local_position):
        message = _("These points are local, so they have no longitude and latitude: {points}. Tie them to control.")
        raise InputError(Problem(message.format(points=listing(local)), points=local))
    system, places = listed.earth.system, np.array([point.place for point in points])
    # A datum shift depends a little on the height, and a geoid's few metres do not matter to it.
    given = Coordinates([point.name for point in points], places[:, :2], np.full(len(points), np.nan), places[:, 2])
    converted, account = convert(Request(reference(system.code or system.crs.to_wkt()), reference(_WGS_84)), given)
    by_name = {entry["name"]: entry for entry in as_builtins(coordinate_rows(listed))}
    features = [
        {
            "type": "Feature",
            "geometry": {"type": "Point", "coordinates": position},
            "properties": _properties(by_name[name], display),
        }
        for name, position in zip(
            converted.names, np.degrees(converted.positions).round(_DECIMALS).tolist(), strict=True
        )
    ]
    operation, accuracy = account.operation, accuracy_text(account.operation)
    conversion = {"from": system.title, "to": _WGS_84, "operation": operation.name, "accuracy": accuracy}
    collection = {"type": "FeatureCollection", "conversion": conversion, "features": features}
    message = _("Converted to WGS 84 by “{operation}”. Stated accuracy: {accuracy}.")
    stated = Problem(message.format(operation=operation.name, accuracy=accuracy), "note")
    return json.dumps(collection, ensure_ascii=False).encode() + b"\n", [*problems, *account.problems, stated]
