"""The observations that a network shows of its field book."""

import math

from pytest import approx

from surveycalc.forms.model.tables import Scope
from surveycalc.forms.network_observations import BookRows
from surveycalc.project.computing import Computation
from surveycalc.project.document import Project
from surveycalc.tasks.base.form import Point
from surveycalc.tasks.fieldbook.records import Pointing
from surveycalc.tasks.fieldbook.task import FieldBook
from surveycalc.tasks.network.form import Instrument, Observation
from surveycalc.tasks.network.task import Network


def test_each_row_has_its_own_sigma_with_the_centring_although_a_typed_row_is_blank():
    """A direction in one face has twice the variance of 3″, and each end is centred to 1 mm."""
    sights = (Pointing("A", "B", "0°", horizontal="100"), Pointing("A", "P", "90°", horizontal="20"))
    network = Network(
        "Network",
        field_book="Book",
        observations=(Observation(), Observation("distance", "B", "P", "101.98", "9 mm")),
        instrument=Instrument(direction='3"', distance="2 mm", centring="1 mm"),
    )
    control = Point("A", "0", "0"), Point("B", "0", "100")
    computation = Computation(Project(points=control, calculations=(network, FieldBook("Book", pointings=sights))))
    table = BookRows(Scope(computation, 0, computation.outcome(0)), network)
    directions = [row for row in range(len(table)) if table.items[row].kind == "direction"]
    shown = [float(table.cell(row, table.SIGMA).stored.split()[0]) for row in directions]
    assert shown == approx([math.sqrt(2) * math.hypot(math.radians(3 / 3600), 0.001 / length) for length in (100, 20)])
