"""The coordinate list as GeoJSON: longitude and latitude in WGS 84."""

import json

import numpy as np

from surveycalc.formats.write.results_json import listed_entry
from surveycalc.geodesy.conversion import Coordinates, Request, accuracy_text, convert
from surveycalc.geodesy.references import reference
from surveycalc.i18n import _
from surveycalc.problems import InputError, Problem, listing
from surveycalc.project.coordinates import CoordinateList
from surveycalc.tasks.base.siting import SYSTEM_CELL

_WGS_84 = "EPSG:4326"
_DECIMALS = 9
"""Of a degree, which is a tenth of a millimetre."""


def write_geojson(listed: CoordinateList) -> tuple[bytes, list[Problem]]:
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
    by_name = {point.name: point for point in points}
    features = [
        {
            "type": "Feature",
            "geometry": {"type": "Point", "coordinates": position},
            "properties": listed_entry(by_name[name]),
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
