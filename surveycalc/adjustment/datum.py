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

    def minimal(self, among: Ints | None = None) -> Ints:
        """As many unknowns as the defect, which fix it best."""
        among = np.flatnonzero(self.carriers) if among is None else among
        return among[qr(self.basis[among].T, mode="r", pivoting=True)[1][: self.defect]] if self.defect else among[:0]

    def extractor(self) -> Floats:
        """K, with S = I − G·Kᵀ: it gives the motion that is contained in a change of the unknowns."""
        weighted = self.basis * self.carriers[:, None]
        return np.asarray(weighted @ np.linalg.inv(weighted.T @ weighted))

    def constrained(self, change: Floats) -> Floats:
        return change - self.basis @ (self.extractor().T @ change) if self.defect else change


def find_datum(design: Design, state: State, geometric: Matrix) -> Datum:
    """The defect that may be treated as a datum. What control points should have fixed is not."""
    motions = _candidate_motions(design, state) * _allowed(design)
    lengths = np.linalg.norm(motions[: design.coordinate_count], axis=0)
    motions /= np.where(lengths > 0, lengths, np.inf)
    moves = np.asarray(np.linalg.qr(motions[: design.coordinate_count], mode="r"))
    noticed = np.asarray(np.linalg.qr(geometric @ motions, mode="r"))

    names: list[str] = []
    mix = np.zeros((len(_MOTIONS), 0))
    for count, name in enumerate(_MOTIONS, 1):
        unnoticed = _unnoticed(moves[:, :count], noticed[:, :count])
        names += [name] * (unnoticed.shape[1] - len(names))
        mix = unnoticed
    basis = motions @ mix

    marked = design.network.roles == Role.DATUM
    by_dimension = marked | ~(marked & design.unknown).any(axis=0)
    for candidates in (marked, by_dimension, design.unknown):
        carriers = np.concatenate([candidates[design.unknown], np.zeros(len(design.setups), bool)])
        if _rank(basis[carriers]) == basis.shape[1]:
            break
    return Datum(basis, tuple(dict.fromkeys(names)), carriers, candidates is marked)


def _rank(matrix: Floats) -> int:
    return int(np.linalg.matrix_rank(matrix, tol=_UNNOTICED)) if matrix.size else 0


def _unnoticed(moves: Floats, noticed: Floats) -> Floats:
    """The mixes of motions that do move the points, and change no observation."""
    if not moves.size:
        return np.zeros((moves.shape[1], 0))
    _left, sizes, right = np.linalg.svd(moves, full_matrices=False)
    real: Floats = right[sizes > 1e-6].T / sizes[sizes > 1e-6]
    if not real.size:
        return real
    changes = noticed @ real
    return np.asarray(real @ np.linalg.svd(changes)[2][_rank(changes) :].T)


def _candidate_motions(design: Design, state: State) -> Floats:
    """How each unknown changes under each of `_MOTIONS`."""
    known = np.where(design.unknown, state.coordinates, 0.0)
    centre = known.sum(axis=0) / np.maximum(design.unknown.sum(axis=0), 1)
    y, x, z = np.nan_to_num(state.coordinates - centre).T
    motions = np.zeros((len(y), 3, len(_MOTIONS)))
    motions[:, Y, 0] = motions[:, X, 1] = motions[:, Z, 2] = 1
    motions[:, Y, 3], motions[:, X, 3] = x, -y
    motions[:, Y, 4], motions[:, X, 4] = y, x
    motions[:, Y, 5], motions[:, X, 5], motions[:, Z, 5] = y, x, z
    motions[:, Y, 6], motions[:, Z, 6] = z, -y
    motions[:, X, 7], motions[:, Z, 7] = z, -x
    orientations = np.zeros((len(design.setups), len(_MOTIONS)))
    orientations[:, 3] = design.network.turn
    return np.vstack([motions[design.unknown], orientations])


def _allowed(design: Design) -> Bools:
    """A network is free where the user marked datum points, or gave too little control to fix it."""
    network = design.network
    control = network.roles == Role.FIXED
    for axis, key in enumerate("yxz"):
        control[network.station[rows_of(network, design.rows, key)], axis] = True
    marked = ((network.roles == Role.DATUM) & design.unknown).any(axis=0)
    plane = bool(marked[Y] or marked[X] or (control[:, Y] & control[:, X]).sum() < 2)
    height = bool(marked[Z] or not control[:, Z].any())
    tilt = bool(design.unknown[:, Z].any() and design.unknown[:, Y].any() and (marked.any() or plane & height))
    return np.array([plane, plane, height, plane, plane, plane and bool(design.unknown[:, Y].any()), tilt, tilt])
