"""Test what was read for sense: a file can be well formed and still wrong. Each warning names the likely cause."""

import cmath
import math
from collections.abc import Iterator, Sequence
from itertools import combinations
from statistics import median, median_high, median_low

from surveycalc.formats.read.job.positions import Places, number, with_axes_swapped
from surveycalc.i18n import _
from surveycalc.problems import Problem, listing
from surveycalc.tasks.base.form import Point
from surveycalc.tasks.fieldbook.records import Pointing
from surveycalc.units.dimensions import ANGLE, DEGREE, UNITS
from surveycalc.units.printing import Format, fixed

_SAMPLE = 1000
_MOST = 0.8
"""The share of the pointings that must show a trait, before it is taken for the file's and not the terrain's."""
_STEEP = 45 * DEGREE
_LEVEL_MISREAD = {"gon": 100 * DEGREE, "degrees": 81 * DEGREE}
"""What a level sight reads as where its unit is this one, and was taken for the other."""
_NEARLY_LEVEL = 3 * DEGREE
_FEWEST_FOR_A_UNIT = 5
_TALLEST_TRIPOD, _TALLEST_POLE = 10.0, 30.0
_KNOWN_IN_A_SETUP = 8
_GROSS_SHARE, _GROSS_LENGTH = 0.2, 5.0
"""A distance between known points that misses by both of these is no blunder of measuring. Less is the adjustment's."""
_SAME_ANGLE, _OTHER_ANGLE = 0.5 * DEGREE, 5 * DEGREE
_FAR = 20_000.0
_FOOT = UNITS["ft"].value


def _mostly(traits: Sequence[bool], fewest: int) -> bool:
    return len(traits) >= fewest and sum(traits) >= _MOST * len(traits)


def doubts_on_pointings(pointings: Sequence[Pointing], known: Places, length: Format) -> Iterator[Problem]:
    sample = pointings[:: len(pointings) // _SAMPLE + 1]
    for message in (*_zenith_angles(sample), *_distances(sample), *_heights(sample, length)):
        yield Problem(message, "warning", line=pointings[0].line)
    yield from _against_control(pointings, known, length)


def _zenith_angles(pointings: Sequence[Pointing]) -> Iterator[str]:
    recorded = [number(pointing.zenith, ANGLE) for pointing in pointings if pointing.zenith]
    zeniths = [abs(math.remainder(zenith, math.tau)) for zenith in recorded if not math.isnan(zenith)]
    if _mostly([abs(zenith - math.pi / 2) > _STEEP for zenith in zeniths], 2):
        yield _(
            "The zenith angles are far from level throughout. They may be measured from the horizon, or be in "
            "another unit, or the column may hold something else."
        )
    messages = {
        "gon": _("Nearly all zenith angles are close to 100°. The angles may be in gon, and not in degrees."),
        "degrees": _("Nearly all zenith angles are close to 90 gon. The angles may be in degrees, and not in gon."),
    }
    first_face = [zenith for zenith in recorded if zenith < math.pi]
    for unit, level in _LEVEL_MISREAD.items():
        if _mostly([abs(zenith - level) < _NEARLY_LEVEL for zenith in first_face], _FEWEST_FOR_A_UNIT):
            yield messages[unit]


def _distances(pointings: Sequence[Pointing]) -> Iterator[str]:
    both = [
        (number(p.slope), number(p.horizontal), number(p.zenith, ANGLE)) for p in pointings if p.slope and p.horizontal
    ]
    # A grid's scale and the job's height change a horizontal distance by up to a thousandth.
    if _mostly([flat > 1.001 * slope + 0.01 for slope, flat, _zenith in both], 1):
        yield _("The horizontal distances are longer than the slope distances. The two may have changed places.")
    elif _mostly([abs(flat - slope * abs(math.sin(zenith))) > 0.002 * slope + 0.02 for slope, flat, zenith in both], 1):
        yield _(
            "The horizontal distances do not follow from the slope distances and zenith angles. Check the unit of "
            "the angles, and what each column holds."
        )


def _heights(pointings: Sequence[Pointing], length: Format) -> Iterator[str]:
    for field, tallest in (("instrument_height", _TALLEST_TRIPOD), ("target_height", _TALLEST_POLE)):
        heights = [abs(number(text)) for pointing in pointings if (text := getattr(pointing, field))]
        if _mostly([height > tallest for height in heights], 1):
            message = _(
                "The instrument or target heights are about {height}. They may be in centimetres or millimetres, or "
                "be heights of points."
            )
            yield message.format(height=length.text(median(heights)))
            return


def _against_control(pointings: Sequence[Pointing], known: Places, length: Format) -> Iterator[Problem]:
    setups: dict[tuple[str, str], dict[str, Pointing]] = {}
    for pointing in pointings:
        if pointing.target in known and pointing.target != pointing.station:
            setups.setdefault((pointing.station, pointing.setup), {}).setdefault(pointing.target, pointing)
    told: set[str] = set()
    for (station, _setup), sights in setups.items():
        seen = list(sights.values())[:_KNOWN_IN_A_SETUP]
        message = _wrong_size(station, seen, known, length) or _mirrored(station, seen, known)
        if message and station not in told:
            told.add(station)
            yield Problem(message, "warning", (station, *(p.target for p in seen)), line=seen[0].line)


def _polar(pointing: Pointing) -> tuple[float, float]:
    """The horizontal distance, and the direction in face I."""
    zenith, direction = number(pointing.zenith, ANGLE), number(pointing.direction, ANGLE)
    flat = number(pointing.slope) * abs(math.sin(zenith))
    if math.isnan(flat):
        flat = number(pointing.horizontal)
    return flat, (direction - math.pi if zenith > math.pi else direction)


def _laid_out(seen: Sequence[Pointing]) -> dict[str, complex]:
    """The targets about their station, as they were measured."""
    polar = {pointing.target: _polar(pointing) for pointing in seen}
    return {name: cmath.rect(flat, turn) for name, (flat, turn) in polar.items() if not math.isnan(flat + turn)}


def is_gross(measured: float, given: float) -> bool:
    return abs(measured - given) > max(_GROSS_LENGTH, _GROSS_SHARE * given)


def _wrong_size(station: str, seen: Sequence[Pointing], known: Places, length: Format) -> str:
    if station in known:
        lines = [(station, pointing.target, _polar(pointing)[0]) for pointing in seen]
    else:
        local = _laid_out(seen)
        lines = [(first, second, abs(local[first] - local[second])) for first, second in combinations(local, 2)]
    lengths = [(first, second, flat, abs(known[first] - known[second])) for first, second, flat in lines if flat > 0]
    missed = [line for line in lengths if is_gross(*line[2:])]
    if not missed:
        return ""
    first, second, flat, given = missed[0]
    fact = _("{0} and {1} are {2} apart by their coordinates, and {3} as measured.")
    if all(math.isclose(min(line[2:]) / max(line[2:]), _FOOT, rel_tol=0.01) for line in missed):
        cause = _("That is the ratio of a foot to a metre, so check the unit of each file.")
    elif station in known and len(missed) == len(lengths):
        cause = _("{point} may have dummy coordinates, or be in another system, or a name may stand for two points.")
    else:
        cause = _("Check their names and coordinates.")
    return f"{fact.format(first, second, length.text(given), length.text(flat))} {cause.format(point=station)}"


def _mirrored(station: str, seen: Sequence[Pointing], known: Places) -> str:
    if station in known:
        apex, directions = station, {pointing.target: _polar(pointing)[1] for pointing in seen}
    elif local := _laid_out(seen):
        apex = next(iter(local))
        directions = {name: cmath.phase(place - local[apex]) for name, place in local.items() if name != apex}
    else:
        return ""
    mirror_fits = []
    for first, second in combinations(directions, 2):
        measured = directions[second] - directions[first]
        given = cmath.phase(known[second] - known[apex]) - cmath.phase(known[first] - known[apex])
        # Points in a line look the same in a mirror.
        if abs(math.remainder(2 * given, math.tau)) > _OTHER_ANGLE and not math.isnan(measured):
            mirror_fits.append(abs(math.remainder(measured + given, math.tau)) < _SAME_ANGLE)
    if not _mostly(mirror_fits, 1):
        return ""
    message = _(
        "The directions at {point} fit the mirror image of the known points. East and north may have changed "
        "places in the coordinates, or the angles may turn anticlockwise."
    )
    return message.format(point=station)


def doubts_on_points(points: Sequence[Point], known: Places) -> Iterator[Problem]:
    """`points` come from one file, and `known` holds them among all the project's."""
    own = {point.name: known[point.name] for point in points if point.name in known}
    if not own:
        return
    if _look_geographic(points, own):
        message = _("The coordinates look like latitude and longitude in degrees, and are read as metres.")
        message += " " + _("If they are, assign their columns as latitude and longitude.")
        yield Problem(message, "warning")
    sample = list(known.values())[:: len(known) // _SAMPLE + 1]
    middle = complex(median_high(place.real for place in sample), median_high(place.imag for place in sample))
    if min(abs(place - middle) for place in sample) > _FAR:
        # Two lists of one size, of which one is swapped, have their middle in neither.
        middle = sample[0]
    reach = max(100 * median_low(abs(place - middle) for place in sample), 1000)
    away = {name: place for name, place in own.items() if abs(place - middle) > reach}
    swapped = [
        name for name, place in away.items() if abs(with_axes_swapped(place) - middle) < abs(place - middle) / 20
    ]
    if swapped:
        message = _("{points}: far from the other points, and among them if y and x change places.")
        yield Problem(message.format(points=listing(swapped)), "warning", tuple(swapped))
    far = [name for name in away.keys() - swapped if abs(away[name] - middle) > _FAR]
    if far and len(known) > 2:
        message = _("{points}: more than {distance} km from the other points. Look for a lost digit or another system.")
        yield Problem(
            message.format(points=listing(sorted(far)), distance=fixed(_FAR / 1000, 0)), "warning", tuple(sorted(far))
        )


def _look_geographic(points: Sequence[Point], places: Places) -> bool:
    """Small numbers close together, with more decimals than a tape or an instrument gives."""
    first = next(iter(places.values()))
    small = all(max(abs(place.real), abs(place.imag)) <= 180 and abs(place - first) < 2 for place in places.values())
    return small and abs(first) > 2 and _mostly([len(point.y.partition(".")[2]) >= 5 for point in points], 2)
