"""What `check` prints: the files as they were read, before anything is computed."""

import math
from collections.abc import Sequence

from surveycalc.adjustment.kinds import BY_KEY
from surveycalc.formats.json_entries import FORMAT, Json, problem_entry
from surveycalc.formats.read.field_data import FieldData
from surveycalc.formats.read.level_books import SightForward, sights_forward
from surveycalc.formats.read.loaded import Loaded
from surveycalc.formats.read.readers import Source
from surveycalc.formats.read.tables.headers import COMPONENTS, COVARIANCES, EARTH_CENTRED
from surveycalc.problems import InputError
from surveycalc.tasks.base.form import Point
from surveycalc.tasks.fieldbook.numbers import QUANTITIES
from surveycalc.tasks.fieldbook.records import Pointing
from surveycalc.tasks.fieldbook.task import FieldBook
from surveycalc.tasks.levelling.task import Levelling
from surveycalc.tasks.network.form import Baseline, NetworkPoint, Observation
from surveycalc.tasks.network.task import Network
from surveycalc.units.dimensions import ANGLE, LENGTH, NUMBER, Dimension
from surveycalc.units.reading import read_sigma, read_value

AXES = dict.fromkeys(("y", "x", "z", "sy", "sx", "sz"), LENGTH)
_OFF_GRID = {"latitude": ANGLE, "longitude": ANGLE, "ellipsoidal_height": LENGTH}
_CENTRED = dict.fromkeys(EARTH_CENTRED, LENGTH)
_SIGHT = dict.fromkeys(("instrument_height", "target_height", "length"), LENGTH)
_VECTOR = dict.fromkeys(COMPONENTS, LENGTH)
_COVARIANCE = dict.fromkeys(COVARIANCES, NUMBER)


def contents(sources: Sequence[Source], loaded: Loaded) -> Json:
    points: list[tuple[Point | NetworkPoint, str]] = []
    pointings: list[Pointing] = []
    observations: list[Observation] = []
    baselines: list[Baseline] = []
    levelled: list[SightForward] = []
    has_project = False
    for source in sources:
        if isinstance(data := source.content, FieldData):
            points += [(item.point, item.role) for item in data.points]
            pointings += data.pointings
            observations += data.observations
            baselines += data.baselines
            points += [(point, "") for point in data.start_heights]
            levelled += sights_forward(data.levels)
            continue
        has_project = True
        points += [(point, "") for point in data.points]
        for form in data.calculations:
            if isinstance(form, Network):
                points += [(point, "") for point in form.points]
                observations += form.observations
                baselines += form.baselines
            elif isinstance(form, FieldBook):
                pointings += form.pointings
            elif isinstance(form, Levelling):
                levelled += sights_forward(form.rows)
    entry: Json = {"format": FORMAT}
    if system := loaded.project.georeference.system:
        entry["crs"] = system
    entry["points"] = [_point_entry(*listed) for listed in dict.fromkeys(points)]
    if pointings or not has_project:
        entry["pointings"] = [_numbers({"station": p.station, "target": p.target}, p, QUANTITIES) for p in pointings]
    if observations or has_project:
        entry["observations"] = [_observation_entry(observation) for observation in observations]
    if baselines:
        entry["baselines"] = [_baseline_entry(baseline) for baseline in baselines]
    if levelled:
        entry["levelling"] = [_levelling_entry(sight) for sight in levelled]
    return entry | {"problems": [problem_entry(problem) for problem in loaded.problems]}


def _point_entry(point: Point | NetworkPoint, role: str) -> Json:
    entry = _numbers({"name": point.name}, point, AXES)
    if isinstance(point, Point):
        _numbers(entry, point, _OFF_GRID)
        centred = _numbers({}, point, _CENTRED)
        if _CENTRED.keys() <= centred.keys():
            entry["ecef"] = [centred[key] for key in _CENTRED]
        role = "weighted" if point.weighted else role
    return entry | {"role": role} if role else entry


def _observation_entry(observation: Observation) -> Json:
    dimension = dimension_of(observation.kind)
    ends = dict(zip(("kind", "from", "to", "backsight"), (observation.kind, *observation.points), strict=False))
    entry = _numbers(ends, observation, {"value": dimension} | _SIGHT)
    if observation.set and observation.traits.in_sets:
        entry["set"] = observation.set
    return entry | _sigma(observation.sigma, dimension, entry.get("value", 0.0))


def _baseline_entry(baseline: Baseline) -> Json:
    entry = _numbers({"from": baseline.start, "to": baseline.end}, baseline, _VECTOR | _COVARIANCE)
    return entry | _sigma(baseline.sigma, LENGTH, math.hypot(*(entry.get(key, 0.0) for key in _VECTOR)))


def _levelling_entry(sight: SightForward) -> Json:
    entry: Json = {"from": sight.start.point, "to": sight.end.point}
    entry |= {key: value for key, value in (("dh", sight.rise), ("length", sight.length)) if math.isfinite(value)}
    _numbers(entry, sight.start, dict.fromkeys(("back", "second_back"), LENGTH)).pop("code", None)
    return _numbers(entry, sight.end, dict.fromkeys(("intermediate", "fore", "second_fore"), LENGTH))


def _sigma(text: str, dimension: Dimension, value: float) -> Json:
    try:
        return {"sigma": read_sigma(text, dimension).at(value)} if text else {}
    except InputError:
        return {"sigma_text": text}


def dimension_of(kind: str) -> Dimension:
    return BY_KEY[kind].dimension if kind in BY_KEY else LENGTH


def _numbers(entry: Json, item: object, fields: dict[str, Dimension]) -> Json:
    for field, dimension in fields.items():
        if text := getattr(item, field):
            try:
                entry[field] = read_value(text, dimension)
            except InputError:
                entry[field + "_text"] = text
    if code := getattr(item, "code", ""):
        entry["code"] = code
    return entry
