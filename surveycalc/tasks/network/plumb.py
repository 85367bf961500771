"""Sights that are vertical, or nearly so.

Near the plumb line an instrument aims as well as anywhere, but its circle means less and less: a direction's σ grows
by 1/sin z. On the line itself a direction, a zenith angle and a horizontal distance have no derivatives, so the sight
is stated as what it shows: Δy = Δx = 0.
"""

import math
from collections import defaultdict
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace

from surveycalc.adjustment.kinds import NEEDS, rows_of
from surveycalc.adjustment.network import Role, Y, Z
from surveycalc.i18n import _
from surveycalc.problems import Problem, listing
from surveycalc.tasks.fieldbook.reduction import Reduction
from surveycalc.tasks.fieldbook.setup_means import Reduced, SetupMeans
from surveycalc.tasks.network.form import Observation
from surveycalc.tasks.network.input import NetworkInput
from surveycalc.tasks.network.restating import Restatement
from surveycalc.units.dimensions import LENGTH
from surveycalc.units.reading import read_sigma

_STEEP = 0.02
"""The sine of a zenith angle: about 1°. From here on a direction is fifty times as poor as its σ says."""
_ON_THE_LINE = 3
"""In σ. A target that is nearer to the plumb line may lie on any side of it, and the iteration would circle it."""
_LEAST_OFFSET = 1e-4
"""Metres. Less is printed as zero, and is too near the rounding of grid coordinates to have a direction."""

_Line = tuple[str, str]


class _SteepSight(NamedTuple):
    number: int
    """Of its zenith angle, or of a field book's horizontal distance."""
    length: float
    """NaN if nothing tells it."""
    zenith: float
    aim: float
    """The σ of its aim, in radians."""

    @property
    def offset(self) -> float:
        return self.length * abs(math.sin(self.zenith))


def restate_steep_sights(restatement: Restatement, book: Reduction | None) -> None:
    read_in = restatement.read_in
    if read_in.planned:
        return
    steep = _typed(read_in)
    if book:
        for line, sights in _from_book(read_in, book).items():
            steep[line] += sights
    if not steep:
        return
    along: defaultdict[_Line, list[int]] = defaultdict(list)
    for number, o in enumerate(read_in.observations[: len(read_in.rows)]):
        for end in o.points[1:] if o.used else ():
            along[o.station, end].append(number)
    plumbed = []
    for line, sights in steep.items():
        turned = [n for n in along[line] if read_in.observations[n].kind in ("direction", "angle", "bearing")]
        if _is_plumb(read_in, line, sights, has_direction=bool(turned)):
            _plumb(restatement, sights, along[line])
            plumbed.append(line)
        else:
            _weaken(restatement, sights, turned)
    if plumbed:
        message = _("{sights}: the sight is vertical, so it counts as Δy = Δx = 0, with the σ of its aim.")
        text = message.format(sights=listing(" → ".join(line) for line in plumbed))
        names = tuple(dict.fromkeys(name for line in plumbed for name in line))
        restatement.notes.append(Problem(text, "note", names))


def _typed(read_in: NetworkInput) -> defaultdict[_Line, list[_SteepSight]]:
    network = read_in.network
    found: defaultdict[_Line, list[_SteepSight]] = defaultdict(list)
    zeniths = rows_of(network, np.flatnonzero(network.used), "zenith")
    for number in zeniths[abs(np.sin(network.value[zeniths])) < _STEEP].tolist():
        o = read_in.observations[number]
        if not o.steep:
            sight = _SteepSight(number, _length(read_in, number), network.value[number], network.sigma[number])
            found[o.station, o.target].append(sight)
    return found


def _length(read_in: NetworkInput, number: int) -> float:
    """That of a zenith angle's sight: from a slope distance, a height difference or the heights of its ends."""
    network = read_in.network
    station, target, lift = network.station[number], network.target[number], network.lift[number]
    between = np.flatnonzero(network.used & np.isin(network.ends[:, :2], (station, target)).all(axis=1))
    if len(slopes := rows_of(network, between, "slope")):
        return float(network.value[slopes[0]])
    rise = network.given[target, Z] - network.given[station, Z]
    for row in rows_of(network, between, "dh", "dz")[:1]:
        rise = (network.value[row] - network.lift[row]) * (1 if network.station[row] == station else -1)
    return float(abs(rise + lift))


def _from_book(read_in: NetworkInput, book: Reduction) -> dict[_Line, list[_SteepSight]]:
    """A book's horizontal distance of a steep sight has the σ of its aim already."""
    steep: dict[tuple[str, str, str], tuple[Reduced, float]] = {}
    for means in book.setup_means.values():
        steep |= read_in.context.memo.call(_steep_means, means)
    found: defaultdict[_Line, list[_SteepSight]] = defaultdict(list)
    for number, o in enumerate(read_in.observations if steep else ()):
        if o.kind == "distance" and o.used and o.centred and (key := (o.station, o.set, o.target)) in steep:
            item, length = steep[key]
            aim = read_sigma(o.sigma, LENGTH).constant / length if o.sigma else math.nan
            found[o.station, o.target].append(_SteepSight(number, length, math.asin(item.ground / length), aim))
    return found


def _steep_means(means: SetupMeans) -> dict[tuple[str, str, str], tuple[Reduced, float]]:
    """By station, setup and target, each with the length of its sight."""
    steep = {}
    for item in means.reduced:
        for sight in item.mean.sights:
            length = math.hypot(item.ground, item.rise + sight.lift)
            if abs(item.ground) < _STEEP * length:
                steep[item.station, item.setup, item.mean.target] = item, length
    return steep


def _spread(read_in: NetworkInput, sight: _SteepSight) -> float:
    """The σ with which the sight places its target, each way across the plumb line. Each end is centred."""
    o = read_in.observations[sight.number]
    centring = read_in.centring if o.centred or not o.sigma else 0.0
    return math.hypot(sight.length * sight.aim, centring, centring)


def _is_plumb(read_in: NetworkInput, line: _Line, sights: list[_SteepSight], *, has_direction: bool) -> bool:
    """A point that hangs on one sight alone has nothing to pull it round the plumb line, so it keeps its offset."""
    network = read_in.network
    if any(math.isnan(sight.length) for sight in sights):
        return False
    if min(sight.offset for sight in sights) < _LEAST_OFFSET:
        return True
    ends = [read_in.index[name] for name in line]
    in_plane = network.ends[network.used & NEEDS[network.kind, Y]]
    elsewhere = in_plane[(in_plane[:, 0] != ends[0]) | (in_plane[:, 1] != ends[1])]
    hangs = any(network.roles[end, Y] != Role.FIXED and end not in elsewhere for end in ends)
    if hangs and not has_direction:
        return True
    if (hangs and len(sights) == 1) or read_in.form.weights != "sigma":
        return False
    return any(sight.offset < _ON_THE_LINE * _spread(read_in, sight) for sight in sights)


def _plumb(restatement: Restatement, sights: list[_SteepSight], along: list[int]) -> None:
    """The offset that is given up lies in any direction, which adds half of its square to each variance."""
    read_in = restatement.read_in
    network, first = read_in.network, sights[0]
    o = read_in.observations[first.number]
    offset = float(np.mean([sight.offset for sight in sights]))
    sigma = math.hypot(min(_spread(read_in, sight) for sight in sights), offset / math.sqrt(2))
    level = Observation(
        "dy", o.station, o.target, "0 m", "" if math.isnan(sigma) else f"{sigma:.6g} m", o.set,
        instrument_height=o.instrument_height, target_height=o.target_height, line=o.line, steep=True,
        file=o.file,
    )  # fmt: skip
    restatement.added += [(first.number, level), (first.number, replace(level, kind="dx"))]
    has_heights = (network.roles[network.ends[first.number], Z] != Role.NONE).all()
    for number in along:
        other = read_in.observations[number]
        if other.kind == "slope" and o.kind == "zenith" and network.used[number] and has_heights:
            value, sigma = network.value[number] * math.cos(first.zenith), network.sigma[number]
            rise = replace(other, kind="dz", value=f"{value:.7f} m", sigma=f"{sigma:.6g} m", tag="")
            restatement.added.append((number, rise))
        if other.trigonometric:
            # With Δz the vector is whole, as other programs need it. The book's rise runs from mark to mark already.
            rise = replace(other, kind="dz", instrument_height="", target_height="", trigonometric=False)
            restatement.added.append((number, rise))
        if other.traits.sighted or other.trigonometric:
            restatement.set_aside(number)


def _weaken(restatement: Restatement, sights: list[_SteepSight], turned: list[int]) -> None:
    """Give the directions and angles along a steep sight the σ of its aim over sin z."""
    read_in = restatement.read_in
    for sight in sights:
        restatement.changed[sight.number] = replace(read_in.observations[sight.number], steep=True)
    sine = min(abs(math.sin(sight.zenith)) for sight in sights)
    for number in turned:
        o = restatement.changed.get(number, read_in.observations[number])
        if o.used and read_in.network.used[number] and sine:
            sigma = max(read_in.network.sigma[number], sights[0].aim / sine)
            restatement.changed[number] = replace(o, sigma=f"{sigma:.6g} rad", centred=o.centred or not o.sigma)
