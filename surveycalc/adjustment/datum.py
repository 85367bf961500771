"""Find a network's datum defect, and remove it by inner constraints.

The defect is the set of shifts, rotations and changes of scale that no observation notices. The
solver holds a few unknowns, which keeps N sparse, and an S-transformation then moves that solution
to the one that changes the datum points least.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import qr

from surveycalc.adjustment.design import Design, Matrix, State
from surveycalc.adjustment.kinds import rows_of
from surveycalc.adjustment.network import Role, X, Y, Z
from surveycalc.arrays import Bools, Floats, Ints
from surveycalc.i18n import N_

_UNNOTICED = 1e-9
"""A motion of length one that changes the observations by less than this changes them by rounding alone."""
_NO_MOVEMENT = 1e-6
"""A mix of motions of length one that moves the points less than this cancels out, as two scales do in a plane."""
_SHIFT_Y, _SHIFT_X, _SHIFT_Z, _ROTATION, _PLANE_SCALE, _SPACE_SCALE, _TILT_Y, _TILT_X = range(8)
_MOTIONS = (
    N_("shift in y"), N_("shift in x"), N_("shift in height"), N_("rotation"),
    N_("scale"), N_("scale"), N_("tilt"), N_("tilt"),
)  # fmt: skip


@dataclass(frozen=True)
class Datum:
    basis: Floats
    """G: a column for each motion that the observations leave open."""
    motions: tuple[str, ...]
    carriers: Bools
    """The unknowns whose changes are kept least."""
    chosen: bool
    """Whether the points that the user marked were enough to be the carriers."""

    @property
    def defect(self) -> int:
        return int(self.basis.shape[1])

    @property
    def is_open_in_plan(self) -> bool:
        return any(motion != _MOTIONS[_SHIFT_Z] for motion in self.motions)

    @property
    def is_open_in_height(self) -> bool:
        return _MOTIONS[_SHIFT_Z] in self.motions or _MOTIONS[_TILT_Y] in self.motions

    def minimal(self) -> Ints:
        """As many unknowns as the defect, which fix it best."""
        if not self.defect:
            return np.zeros(0, np.intp)
        among = np.flatnonzero(self.carriers)
        best_first = qr(self.basis[among].T, mode="r", pivoting=True)[1]
        return among[best_first[: self.defect]]

    def extractor(self) -> Floats:
        """K, with S = I − G·Kᵀ: it gives the motion that is contained in a change of the unknowns."""
        weighted = self.basis * self.carriers[:, None]
        return np.asarray(weighted @ np.linalg.inv(weighted.T @ weighted))

    def constrained(self, change: Floats) -> Floats:
        return change - self.basis @ (self.extractor().T @ change) if self.defect else change


def find_datum(design: Design, state: State, geometric: Matrix) -> Datum:
    """The defect that may be treated as a datum. What control points should have fixed is not."""
    marked, allowed = design.network.roles == Role.DATUM, _allowed(design)
    if not allowed.any():
        return Datum(np.zeros((design.size, 0)), (), _carriers(design, marked), chosen=True)
    motions = _candidate_motions(design, state) * allowed
    lengths = np.linalg.norm(motions[: design.coordinate_count], axis=0)
    motions /= np.where(lengths > 0, lengths, np.inf)
    moves = np.asarray(np.linalg.qr(motions[: design.coordinate_count], mode="r"))
    changes = geometric @ motions
    # A plumb line's Δy = Δx = 0 holds in any orientation and scale, whatever is left of them at these coordinates.
    plumbed = np.isin(design.rows, rows_of(design.network, np.array(design.network.steep, np.intp), "dy", "dx"))
    changes[plumbed, _ROTATION : _SPACE_SCALE + 1] = 0
    noticed = np.asarray(np.linalg.qr(changes, mode="r"))

    names: list[str] = []
    mix = np.zeros((len(_MOTIONS), 0))
    for count, name in enumerate(_MOTIONS, 1):
        unnoticed = _unnoticed(moves[:, :count], noticed[:, :count])
        names += [name] * (unnoticed.shape[1] - len(names))
        mix = unnoticed
    basis = motions @ mix

    by_dimension = marked | ~(marked & design.unknown).any(axis=0)
    for candidates in (marked, by_dimension, design.unknown):
        carriers = _carriers(design, candidates)
        if _rank(basis[carriers]) == basis.shape[1]:
            break
    return Datum(basis, tuple(dict.fromkeys(names)), carriers, candidates is marked)


def _carriers(design: Design, coordinates: Bools) -> Bools:
    return np.concatenate([coordinates[design.unknown], np.zeros(len(design.setups), bool)])


def _rank(matrix: Floats) -> int:
    return int(np.linalg.matrix_rank(matrix, tol=_UNNOTICED)) if matrix.size else 0


def _unnoticed(moves: Floats, noticed: Floats) -> Floats:
    """The mixes of motions that do move the points, and change no observation."""
    if not moves.size:
        return np.zeros((moves.shape[1], 0))
    _left, sizes, right = np.linalg.svd(moves, full_matrices=False)
    moving = sizes > _NO_MOVEMENT
    real: Floats = right[moving].T / sizes[moving]
    if not real.size:
        return real
    changes = noticed @ real
    null_space = np.linalg.svd(changes).Vh[_rank(changes) :].T
    return np.asarray(real @ null_space)


def _candidate_motions(design: Design, state: State) -> Floats:
    """How each unknown changes under each of `_MOTIONS`."""
    known = np.where(design.unknown, state.coordinates, 0.0)
    centre = known.sum(axis=0) / np.maximum(design.unknown.sum(axis=0), 1)
    y, x, z = np.nan_to_num(state.coordinates - centre).T
    motions = np.zeros((len(y), 3, len(_MOTIONS)))
    motions[:, Y, _SHIFT_Y] = motions[:, X, _SHIFT_X] = motions[:, Z, _SHIFT_Z] = 1
    motions[:, Y, _ROTATION], motions[:, X, _ROTATION] = x, -y
    motions[:, Y, _PLANE_SCALE], motions[:, X, _PLANE_SCALE] = y, x
    motions[:, Y, _SPACE_SCALE], motions[:, X, _SPACE_SCALE], motions[:, Z, _SPACE_SCALE] = y, x, z
    motions[:, Y, _TILT_Y], motions[:, Z, _TILT_Y] = z, -y
    motions[:, X, _TILT_X], motions[:, Z, _TILT_X] = z, -x
    orientations = np.zeros((len(design.setups), len(_MOTIONS)))
    orientations[:, _ROTATION] = design.network.turn
    return np.vstack([motions[design.unknown], orientations])


def _allowed(design: Design) -> Bools:
    """A network is free where the user marked datum points, or gave too little control to fix it."""
    network = design.network
    control = network.roles == Role.FIXED
    for axis, key in enumerate("yxz"):
        control[network.station[rows_of(network, design.rows, key)], axis] = True
    marked = ((network.roles == Role.DATUM) & design.unknown).any(axis=0)
    adjusted = np.asarray(design.unknown.any(axis=0))
    control_points = np.count_nonzero(control[:, Y] & control[:, X])
    free_in_plane = marked[Y] or marked[X] or control_points < 2
    free_in_height = marked[Z] or not control[:, Z].any()
    free_to_tilt = marked.any() or (free_in_plane and free_in_height)

    allowed = np.zeros(len(_MOTIONS), bool)
    allowed[[_SHIFT_Y, _SHIFT_X, _ROTATION, _PLANE_SCALE]] = free_in_plane
    allowed[_SHIFT_Z] = free_in_height
    allowed[_SPACE_SCALE] = free_in_plane and adjusted[Y]
    allowed[[_TILT_Y, _TILT_X]] = free_to_tilt and adjusted[Y] and adjusted[Z]
    return allowed
