"""Decide what takes part in the adjustment, and name all that cannot, with the reason."""

from collections import Counter
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order, connected_components

from surveycalc.adjustment.datum import Datum
from surveycalc.adjustment.design import Design, Matrix
from surveycalc.adjustment.kinds import CODES, KINDS, NEEDS, rows_of
from surveycalc.adjustment.network import HEIGHT, PLANE, NetworkArrays, Role, Z
from surveycalc.adjustment.solver import Normals
from surveycalc.arrays import Bools, Floats, Ints
from surveycalc.i18n import _
from surveycalc.problems import Severity, listing

_SLACK = 1e-8
"""A movement that changes the observations by less than this share of itself is not resisted."""
_COINCIDENT = 1e-6
"""Metres. No real sight is this short, and the derivatives of a direction grow without bound."""
_DAMPING = 1e-14
"""Just above the rounding of N's diagonal: a singular N can be factored, and its free movements stay the softest."""
_SEPARATING_ROUNDS = 6
"""Of inverse iteration. Each shrinks what weakly held points add to a free movement, lest they be named with it."""
_AT_REST = 1e-4
"""A coordinate with less than this share of the largest movement has only what the iteration left over."""
_MOST_ANCHORS = 4
"""Each try at holding another part of a free network costs a factorisation."""
_INDEFINITE = 1e-12
"""A correlation matrix with a smaller eigenvalue is singular but for rounding, and gives no weights."""
_INDEPENDENT = 1e-8
"""Holding an unknown that adds a smaller singular value than this fixes no further motion of the datum."""


class Finding(NamedTuple):
    message: str
    points: tuple[str, ...] = ()
    severity: Severity = "warning"
    row: int | None = None
    is_lack: bool = False
    """Whether it only says that more must be observed."""


class Selection:
    """The observations and coordinates still in the adjustment, and the findings on the others."""

    def __init__(self, network: NetworkArrays) -> None:
        self.network = network
        self.active = network.used.copy()
        self.present: Bools = network.roles != Role.NONE
        self.undetermined = np.zeros(network.roles.shape, bool)
        self.movement = np.zeros(network.roles.shape)
        """One way in which the loose points can move."""
        self.findings: list[Finding] = []
        self.mirrored: tuple[str, ...] = ()
        self._leave_out_indefinite_groups()
        self._leave_out_sights_to_absent_points()
        self._set_aside_unobserved_dimensions()
        self.prune()

    @property
    def rows(self) -> Ints:
        return np.flatnonzero(self.active)

    @property
    def guiding_rows(self) -> Ints:
        """`rows`, and the slope distances and zenith angles that lack only heights, and still tell a distance."""
        network = self.network
        lacking = np.flatnonzero(network.used & self._touching(network.roles == Role.NONE))
        if not len(lacking):
            return self.rows
        lacking = lacking[self.present[network.ends[lacking]][:, :, PLANE].all(axis=(1, 2))]
        slopes, zeniths = (rows_of(network, lacking, key) for key in ("slope", "zenith"))
        lines = np.sort(network.ends[:, :2], axis=1) @ [len(network.names), 1]
        paired = slopes[np.isin(lines[slopes], lines[zeniths])], zeniths[np.isin(lines[zeniths], lines[slopes])]
        guiding = self.active.copy()
        guiding[np.concatenate(paired)] = True
        return np.flatnonzero(guiding)

    @property
    def unknown(self) -> Bools:
        return np.asarray(self.present & (self.network.roles >= Role.FREE))

    def leave_out(self, coordinates: Bools) -> None:
        """Drop these coordinates, and the observations that depend on them."""
        coordinates = coordinates & self.unknown
        self.undetermined |= coordinates
        self.present &= ~coordinates
        self.active &= ~self._touching(coordinates)

    def prune(self) -> None:
        """Leave out points with fewer observations than unknowns, until none is left."""
        while True:
            short = np.zeros(self.present.shape, bool)
            for axes in (PLANE, HEIGHT):
                lacking = self._information(axes) < self.unknown[:, axes].sum(axis=1)
                short[:, axes] = lacking[:, None] & self.unknown[:, axes]
            if not short.any():
                return
            self._report_short(short)
            self.leave_out(short)

    def leave_out_unplaced(self, coordinates: Floats) -> None:
        unplaced = self.unknown & np.isnan(coordinates)
        if unplaced.any():
            names = self._names(unplaced.any(axis=1))
            message = _(
                "{points}: not determined, because no approximate coordinates follow from the observations. "
                "Add observations, or type approximate coordinates."
            )
            self.findings.append(Finding(message.format(points=listing(names)), names))
            self.leave_out(unplaced)
            self.prune()

    def leave_out_coincident(self, coordinates: Floats) -> None:
        rows = coincident(self.network, self.rows, coordinates)
        for names, row in {self.network.names_in([row]): row for row in rows.tolist()}.items():
            message = _(
                "{points}: two ends of a sight coincide, so the observations along it are left out. "
                "Check the coordinates and the names."
            )
            self.findings.append(Finding(message.format(points=listing(names)), names, row=row))
        if len(rows):
            self.active[rows] = False
            self.prune()

    def leave_out_loose(self, design: Design, geometric: Matrix, datum: Datum) -> bool:
        """Leave out whatever can move without changing an observation. Say whether there was any."""
        links = self._links()
        degree = np.diff(links.indptr)
        candidates = self.unknown.any(axis=1)
        best: Floats | None = None
        # In a free network, "loose" depends on which part is held. Hold the part that keeps the most.
        for _attempt in range(_MOST_ANCHORS if datum.defect else 1):
            anchor = int(np.argmax(np.where(candidates, degree, -1)))
            held = _anchored(design, datum, links, anchor)
            step = Normals(geometric, held, damping=_DAMPING, details=design.details).softest(_SEPARATING_ROUNDS)
            if not is_slack(design, geometric, step):
                return False
            movement = np.zeros(self.present.shape)
            movement[design.unknown] = step[: design.coordinate_count]
            movement[abs(movement) < _AT_REST * abs(movement).max()] = 0
            if best is None or np.count_nonzero(movement) < np.count_nonzero(best):
                best = movement
            candidates &= movement.any(axis=1)
            keeps_most = np.count_nonzero(best) < design.coordinate_count / 2
            if keeps_most or not candidates.any():
                break
        assert best is not None
        loose = best != 0
        loose[:, PLANE] = loose[:, PLANE].any(axis=1)[:, None]
        self._report_loose(loose)
        self.movement[loose] = best[loose]
        self.leave_out(loose)
        self.prune()
        return True

    def note_single_directions(self) -> None:
        rows = rows_of(self.network, self.rows, "direction")
        setups = self.network.setup[rows]
        alone = rows[np.bincount(setups)[setups] == 1]
        if len(alone):
            names = tuple(self.network.names[i] for i in self.network.station[alone])
            message = _("At {points}, a set has a single direction. It is kept, but it has no effect.")
            self.findings.append(Finding(message.format(points=listing(names)), names, "note", int(alone[0])))

    def _names(self, points: ArrayLike) -> tuple[str, ...]:
        return tuple(self.network.names[i] for i in np.arange(len(self.network.names))[np.asarray(points)])

    def _touching(self, coordinates: Bools) -> Bools:
        network = self.network
        axes = _axis_bits(coordinates)
        at_ends = axes[network.station] | axes[network.target] | axes[network.backsight]
        return np.asarray(at_ends & _axis_bits(NEEDS)[network.kind] != 0)

    def _leave_out_indefinite_groups(self) -> None:
        for group in self.network.groups:
            used = self.active[group.rows]
            if used.sum() > 1 and np.linalg.eigvalsh(group.correlation[np.ix_(used, used)]).min() < _INDEFINITE:
                names = self.network.names_in(group.rows)
                message = _(
                    "The covariance of the observations at {points} is not positive definite, "
                    "so they are left out. Check the correlations."
                ).format(points=listing(names))
                self.findings.append(Finding(message, names, "error", int(group.rows[0])))
                self.active[group.rows] = False

    def _leave_out_sights_to_absent_points(self) -> None:
        rows = np.flatnonzero(self.active & self._touching(~self.present))
        absent = np.zeros(self.present.shape, bool)
        for end in self.network.ends[rows].T:
            np.logical_or.at(absent, end, NEEDS[self.network.kind[rows]] & ~self.present[end])
        plane = absent[:, PLANE].any(axis=1)
        messages = (
            (plane, _("{points}: sighted, but not declared as fixed or free. The observations are left out.")),
            (
                absent[:, Z] & ~plane,
                _("{points}: the height is not declared as fixed or free. Observations that need it are left out."),
            ),
        )
        for points, message in messages:
            if names := self._names(points):
                self.findings.append(Finding(message.format(points=listing(names)), names))
        self.undetermined |= absent
        self.active[rows] = False

    def _set_aside_unobserved_dimensions(self) -> None:
        """In a plane network nobody expects heights, so one note serves for all points."""
        needed = NEEDS[np.flatnonzero(np.bincount(self.network.kind[self.network.used]))]
        notes = (
            (PLANE, _("No observation bears on position, so only heights are adjusted.")),
            (HEIGHT, _("No observation bears on heights, so only positions are adjusted.")),
        )
        for axes, note in notes:
            if needed.any() and not needed[:, axes].any():
                if self.unknown[:, axes].any():
                    self.findings.append(Finding(note, severity="note"))
                self.present[:, axes] = False

    def _bearing_on(self, axes: tuple[int, ...]) -> Ints:
        return np.flatnonzero(self.active & np.take(NEEDS[:, axes].any(axis=1), self.network.kind))

    def _information(self, axes: tuple[int, ...]) -> Ints:
        """For each point, how many observations bear on these axes. A set spends one on its orientation."""
        network, count = self.network, len(self.network.names)
        rows = self._bearing_on(axes)
        # The observations that are in no set count as set number zero.
        sets = network.setup[rows] + 1
        rows = rows[(sets == 0) | (np.bincount(sets)[sets] > 1)]
        total = np.bincount(network.station[rows], minlength=count)
        for end in (network.target, network.backsight):
            total += np.bincount(end[rows][end[rows] != network.station[rows]], minlength=count)
        directions = rows_of(network, rows, "direction")
        first = np.unique(network.setup[directions], return_index=True)[1]
        return np.asarray(total - np.bincount(network.station[directions[first]], minlength=count))

    def _report_short(self, short: Bools) -> None:
        network = self.network
        kinds: dict[int, Counter[int]] = {int(point): Counter() for point in np.flatnonzero(short.any(axis=1))}
        for row in np.flatnonzero(self.active & self._touching(short)):
            for point in set(network.ends[row].tolist()) & kinds.keys():
                kinds[point][int(network.kind[row])] += 1
        observed = set(network.ends[network.used].ravel().tolist())
        for point, counts in kinds.items():
            name = network.names[point]
            if point not in observed:
                message = _("{point} is not determined: it is never observed.")
            elif not short[point, PLANE].any():
                message = _("The height of {point} is not determined. Add a height difference or a zenith angle.")
            elif not counts:
                message = _("{point} is not determined: none of its observations can be used for its position.")
            elif CODES["distance"] in counts:
                message = _("{point} is not determined: it has only {what}. Add a direction or a second distance.")
            else:
                message = _("{point} is not determined: it has only {what}. Add a distance or another direction.")
            what = ", ".join(f"{count} × {_(KINDS[code].title)}" for code, count in counts.items())
            self.findings.append(Finding(message.format(point=name, what=what), (name,)))

    def _links(self, axes: tuple[int, ...] = PLANE + HEIGHT) -> Matrix:
        """Which points observe each other."""
        ends, count = self.network.ends[self._bearing_on(axes)], len(self.network.names)
        pairs = (np.tile(ends[:, 0], 2), ends[:, 1:].T.ravel())
        links = Matrix((np.ones(len(pairs[0])), pairs), shape=(count, count))
        return Matrix(links + links.T)

    def _report_loose(self, loose: Bools) -> None:
        in_plane = loose[:, PLANE].any(axis=1)
        for axes, mask in ((PLANE, in_plane), (HEIGHT, loose[:, Z] & ~in_plane)):
            points, links = np.flatnonzero(mask), self._links(axes)
            if not len(points):
                continue
            parts, part_of = connected_components(sparse.csr_matrix(links[points][:, points]), directed=False)
            for part in range(parts):
                members = points[part_of == part]
                holds = self._names(np.setdiff1d(links[members].indices, members))
                if axes == HEIGHT:
                    message = _("{points}: the height is not determined, as nothing ties it to a known height.")
                elif not holds:
                    message = _("{points}: not determined, because no observation connects them to the rest.")
                elif len(holds) == 1:
                    message = _(
                        "{points}: not determined, because they hinge on {holds} alone and can swing about it. "
                        "Add an observation to another point."
                    )
                else:
                    message = _(
                        "{points}: not determined, because the observations to {holds} leave room to move. "
                        "Add an observation across that direction."
                    )
                names = self._names(members)
                self.findings.append(Finding(message.format(points=listing(names), holds=listing(holds)), names))


def is_slack(design: Design, geometric: Matrix, step: Floats) -> bool:
    """Whether the points can make this movement without any observation noticing."""
    size = np.linalg.norm(step[: design.coordinate_count])
    return bool(size > 0 and np.linalg.norm(geometric @ step) < _SLACK * size)


def _axis_bits(axes: Bools) -> Ints:
    """One number for each row, with a bit for each axis."""
    return np.asarray(axes @ np.array([1, 2, 4]))


def coincident(network: NetworkArrays, rows: Ints, coordinates: Floats) -> Ints:
    """The sights that have no length, and so no direction."""
    rows = rows_of(network, rows, *(kind.key for kind in KINDS if kind.sighted))
    kinds, stations = network.kind[rows], coordinates.take(network.station[rows], axis=0)
    dy, dx, dz = (coordinates.take(network.target[rows], axis=0) - stations).T
    dz = np.where(kinds == CODES["slope"], dz + network.lift[rows], 0)
    coincides = dy**2 + dx**2 + dz**2 < _COINCIDENT**2
    angles = np.flatnonzero(kinds == CODES["angle"])
    back = (coordinates[network.backsight[rows[angles]]] - stations[angles])[:, PLANE]
    coincides[angles] |= np.linalg.norm(back, axis=1) < _COINCIDENT
    return np.asarray(rows[coincides])


def _anchored(design: Design, datum: Datum, links: Matrix, anchor: int) -> Ints:
    """A minimal datum on `anchor` and its best-connected neighbours, which are surely one rigid part."""
    degree = np.diff(links.indptr)
    near = links[[anchor]].indices
    order = [anchor, *near[np.argsort(-degree[near], kind="stable")]]
    order += [*breadth_first_order(links, anchor, return_predecessors=False), *np.argsort(-degree)]
    held: list[int] = []
    for point in dict.fromkeys(order):
        if len(held) == datum.defect:
            break
        columns = design.columns[point][design.columns[point] >= 0]
        for _axis in columns:
            gains = [np.linalg.svd(datum.basis[[*held, column]], compute_uv=False)[-1] for column in columns]
            if len(held) < datum.defect and max(gains) > _INDEPENDENT:
                held.append(int(columns[np.argmax(gains)]))
    return np.array(held, np.intp)
