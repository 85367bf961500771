"""A row that is inserted among a station's readings shares their orientation."""

import pytest

from surveycalc.forms.model.tables import Scope
from surveycalc.forms.pages import pages
from surveycalc.project.computing import Computation
from surveycalc.project.document import Project
from surveycalc.tasks.base.form import Point
from surveycalc.tasks.fieldbook.records import Pointing
from surveycalc.tasks.fieldbook.task import FieldBook
from surveycalc.tasks.network.form import Instrument, Observation
from surveycalc.tasks.network.task import Network


def table_of(project, field):
    items = (item for page in pages(Scope(Computation(project), 0)) for item in page.items)
    return next(item for item in items if getattr(item, "path", None) == ("calculations", 0, field))


def with_inserted(project, field, row, **typed):
    table = table_of(project, field)
    project = table.with_rows([*range(row), None, *range(row, len(table.items))])
    for name, text in typed.items():
        table = table_of(project, field)
        project = table.write([(row, [spec.path for spec in table.specs].index((name,)), text)])
    return project


def job():
    sights = (
        Pointing("A", "B", "10°", horizontal="100", setup="1"),
        Pointing("A", "P", "20°", horizontal="30", setup="1"),
        Pointing("B", "A", "50°", horizontal="100", setup="7"),
    )
    network = Network("Network", field_book="Book", instrument=Instrument(direction='3"', distance="2 mm"))
    control = Point("A", "0", "0"), Point("B", "0", "100")
    return Project(points=control, calculations=(FieldBook("Book", pointings=sights), network))


@pytest.mark.parametrize(
    ("row", "station", "direction", "place"),
    [(0, "A", "100", (20, 0)), (1, "A", "100", (20, 0)), (2, "A", "100", (20, 0)), (2, "B", "140", (-20, 100))],
)
def test_an_inserted_pointing_is_oriented_with_the_setup_of_its_station(row, station, direction, place):
    project = with_inserted(job(), "pointings", row, station=station, target="N", direction=direction, horizontal="20")
    assert Computation(project).outcome(1).result.points()["N"].place[:2] == pytest.approx(place, abs=1e-4)


@pytest.mark.parametrize(("typed", "setup"), [({"station": "C"}, ""), ({"setup": "2", "station": "A"}, "2")])
def test_another_station_and_a_typed_setup_are_left_alone(typed, setup):
    assert with_inserted(job(), "pointings", 1, **typed).calculations[0].pointings[1].setup == setup


def test_a_setup_can_still_be_emptied():
    table = table_of(job(), "pointings")
    column = [spec.path for spec in table.specs].index(("setup",))
    assert table.write([(1, column, "")]).calculations[0].pointings[1].setup == ""


def test_an_inserted_observation_joins_the_set_of_its_station():
    rows = Observation("direction", "A", "B", "0°", set="3"), Observation("direction", "A", "C", "9°", set="3")
    project = with_inserted(Project(calculations=(Network("N", observations=rows),)), "observations", 1, station="A")
    assert project.calculations[0].observations[1].set == "3"
