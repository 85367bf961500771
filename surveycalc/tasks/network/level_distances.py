"""Where no height is sought, a slope distance and its zenith angle still give a horizontal distance."""

import math
from collections import defaultdict

import numpy as np

from surveycalc.adjustment.engine import adjust
from surveycalc.adjustment.kinds import rows_of
from surveycalc.adjustment.network import PLANE, NetworkArrays, Role, Z
from surveycalc.adjustment.options import AdjustmentOptions
from surveycalc.geodesy.sights import bending
from surveycalc.i18n import _
from surveycalc.problems import Problem, listing
from surveycalc.tasks.base.form import read_setting
from surveycalc.tasks.network.form import Observation
from surveycalc.tasks.network.restating import Restatement
from surveycalc.units.dimensions import NUMBER


def restate_slopes(restatement: Restatement) -> None:
    """d = s·sin z − K·s²·sin z·cos z, as in a field book. K is zero in the plane."""
    read_in = restatement.read_in
    network, form = read_in.network, read_in.form
    if read_in.planned or not len(rows_of(network, np.flatnonzero(network.used), "slope")):
        return
    lacks_height = (network.roles[network.ends, Z] == Role.NONE).any(axis=1)
    lacks_height[list(restatement.changed)] = False
    rows = np.flatnonzero(network.used & lacks_height)
    sights: defaultdict[tuple[str, ...], dict[str, list[int]]] = defaultdict(lambda: {"slope": [], "zenith": []})
    for number in rows_of(network, rows, "slope", "zenith").tolist():
        o = read_in.observations[number]
        sights[o.station, o.target, o.instrument_height, o.target_height][o.kind].append(number)
    whole = [(sight["slope"], sight["zenith"]) for sight in sights.values() if all(sight.values())]
    if not whole or (form.plane_format and _does_without(network)):
        return
    curvature = 0.0
    if read_in.context.earth and not form.on_grid:
        curvature = bending(read_setting(form, read_in.context, "refraction", NUMBER, -10, 10) or 0.0)
    for slopes, zeniths in whole:
        # The mean of both faces is free of the index error.
        zenith = float(np.mean(np.arccos(np.cos(network.value[zeniths]))))
        zenith_sigma = math.hypot(*network.sigma[zeniths]) / len(zeniths)
        for number in slopes:
            o, slope = read_in.observations[number], float(network.value[number])
            flat, up = slope * math.sin(zenith), slope * math.cos(zenith)
            # Distances that share a zenith angle must not average its error away.
            sigma = math.hypot(network.sigma[number] * math.sin(zenith), up * zenith_sigma * math.sqrt(len(slopes)))
            distance = Observation(
                "distance", o.station, o.target, f"{flat - curvature * flat * up:.7f} m", f"{sigma:.6g} m", o.set,
                instrument_height=o.instrument_height, target_height=o.target_height, line=o.line, centred=not o.sigma,
                file=o.file,
            )  # fmt: skip
            restatement.added.append((number, distance))
        for number in (*slopes, *zeniths):
            restatement.set_aside(number)
    ends = np.unique(network.ends[[slopes[0] for slopes, _zeniths in whole]])
    names = tuple(network.names[i] for i in ends if network.roles[i, Z] == Role.NONE)
    message = _("{points}: no height is sought, so slope distances and zenith angles serve as horizontal distances.")
    restatement.notes.append(Problem(message.format(points=listing(names)), "note", names))


def _does_without(network: NetworkArrays) -> bool:
    """gama-local leaves such sights out. Its files keep that rule, as long as every position is still determined."""
    adjustment = adjust(network, AdjustmentOptions())
    return adjustment.solution is not None and not adjustment.undetermined[:, PLANE].any()
