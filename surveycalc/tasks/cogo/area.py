"""The area, the perimeter and the sides of a parcel, from the coordinates of its corners."""

from typing import ClassVar

from surveycalc.i18n import N_, _
from surveycalc.tasks.base.derivation import Derivation
from surveycalc.tasks.base.equation_task import EquationTask
from surveycalc.tasks.base.ground import Ground
from surveycalc.tasks.base.grounding import Grounding, write_grounded
from surveycalc.tasks.base.listing import Heading, ListedRow, Listing
from surveycalc.tasks.base.symbols import bearing_between
from surveycalc.tasks.cogo.parcel.arcs import ArcSide
from surveycalc.tasks.cogo.parcel.boundary import Boundary
from surveycalc.units.dimensions import NUMBER


class Area(EquationTask, frozen=True, tag="area"):
    title: ClassVar[str] = N_("Area")
    tab: ClassVar[str] = title

    corners: tuple[str, ...] = ()
    height: str = ""
    """What is assumed, in a coordinate system, for corners that have none. Empty takes the mean of the others."""
    arcs: tuple[ArcSide, ...] = ()

    def named_points(self) -> set[str]:
        return super().named_points() | {arc.through for arc in self.arcs}

    def write(self, derivation: Derivation) -> None:
        write_grounded(derivation, self._write, Grounding(height=self.height))

    def _write(self, derivation: Derivation, ground: Ground) -> None:
        boundary = Boundary(derivation, self.corners, self.arcs)
        boundary.write_area(ground)
        perimeter = boundary.total("L", [side.length for side in boundary.sides])
        derivation.result(f"O = {perimeter}", _("Grid perimeter") if ground.differs else _("Perimeter"))
        factors = [ground.factor(*side.names) for side in boundary.sides]
        if ground.differs:
            _on_the_ground(derivation, ground, boundary, factors)
        _list_sides(derivation, ground, boundary, factors)


def _on_the_ground(derivation: Derivation, ground: Ground, boundary: Boundary, factors: list[float]) -> None:
    lengths = [edge.length for edge in boundary.outline.edges]
    of_perimeter = sum(lengths) / sum(length / factor for length, factor in zip(lengths, factors, strict=True))
    boundary.write_area_factor(ground)
    derivation.reduction("m_O", _("Combined scale factor of the perimeter"), of_perimeter, NUMBER, ())
    derivation.result("A = S/m_S", _("Ground area"))
    derivation.result("P = O/m_O", _("Ground perimeter"))


def _list_sides(derivation: Derivation, ground: Ground, boundary: Boundary, factors: list[float]) -> None:
    """They are asides, so that the exercise stays that of an area, and the matrices do not grow with the corners."""
    along = _("Of an arc, the length along it")
    length = Heading(_("Grid length") if ground.differs else _("Length"), "σd", along, "length")
    on_ground = Heading(_("Ground length"), "", along, "ground_length")
    bearing = Heading(_("Bearing"), "σν", _("Of an arc, the bearing of its chord"), "bearing")
    radius = Heading(_("Radius"), "σR", _("That of the arc, in the plane of the coordinates"), "radius")
    chord = Heading(_("Chord"), "σc", _("The straight distance between the two ends of the arc"), "chord")
    segment = Heading(_("Segment"), "σf", _("The area between the arc and its chord"), "segment_area")
    rows = []
    for side, factor in zip(boundary.sides, factors, strict=True):
        tag = side.start.tag
        symbols = {length: f"d_{tag}", bearing: f"nu_{tag}"}
        derivation.asides += [f"d_{tag} = {side.length}", f"nu_{tag} = {bearing_between(side.start, side.end)}"]
        if ground.differs:
            symbols[on_ground] = f"D_{tag}"
            derivation.asides.append(f"D_{tag} = d_{tag}/{factor:.14f}")
        if side.arc:
            symbols |= {radius: side.arc.radius, chord: side.arc.chord, segment: side.arc.segment}
        rows.append(ListedRow(side.label, side.names, symbols))
    headings = [length, on_ground, bearing, radius, chord, segment]
    derivation.listings.append(Listing(_("Sides"), _("From – to"), headings, rows, asked=False, key="sides"))
