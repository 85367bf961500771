from surveycalc.report.build.reports import report_of
from surveycalc.report.render.fitting import fitting_view
from surveycalc.report.render.labels import text_width
from surveycalc.report.render.look import Look
from surveycalc.report.render.scene import lay_out
from surveycalc.tasks.base.form import Measured
from surveycalc.tasks.cogo.curve import Curve
from surveycalc.tasks.cogo.three_point_circle import ThreePointCircle
from surveycalc.units.printing import Display
from tests.support import outcome_of

BEND = Curve(
    "Bend", radius=Measured("200", "50 mm"), deflection=Measured("40 gon"), back="A", intersection="V",
    interval="10", offset="-3.5",
)  # fmt: skip


def tables(form, display, **points):
    return report_of(outcome_of(form, **points), display).tables


def test_pegs_have_the_decimals_of_the_job_in_every_row_on_screen_and_in_print():
    for chosen, expected in ((None, 3), (2, 2)):
        points, _elements, pegs = tables(BEND, Display(decimals=chosen), A=(0, 0), V=(30, 100))
        for table in (points, pegs, points.rounded(), pegs.rounded()):
            lengths = [column for column in table.columns if column.header.endswith("[m]")]
            texts = [column.text(row) for column in lengths for row in range(len(table))]
            assert {len(text.partition(".")[2]) for text in texts} == {expected}


def test_the_start_has_zeros_and_the_table_says_where_its_chords_lead():
    pegs = tables(BEND, Display("gon"), A=(0, 0), V=(30, 100))[-1]
    assert pegs.cells(0)[:7] == ["BC", "0.000", "0.00000", "0.000", "0.000", "0.000", "0.000"]
    assert pegs.title == "Centre line, before the offset"


def test_the_first_table_of_a_circle_has_its_radius():
    circle = ThreePointCircle("Circle", first="A", second="B", third="C")
    assert tables(circle, Display(), A=(13, 24), B=(15, 20), C=(6, 17))[0].cells(0) == [
        "O",
        "5.000",
        "10.000",
        "20.000",
    ]


def test_the_tangent_and_the_external_do_not_read_as_one_label():
    form = Curve("Bend", radius=Measured("200", "50 mm"), deflection=Measured("40 gon"))
    figure, look = report_of(outcome_of(form), Display("gon")).figure, Look()
    for width in range(400, 700, 10):
        shapes = lay_out(figure, fitting_view(figure, look, width, 600, 40), look)
        labels = {shape.text[0]: shape for shape in shapes if getattr(shape, "text", "").startswith(("T =", "E ="))}
        if len(labels) == 2 and abs(labels["T"].y - labels["E"].y) < labels["T"].size:
            halves = sum(text_width(label.text, label.size) / 2 for label in labels.values())
            assert abs(labels["T"].x - labels["E"].x) - halves > labels["T"].size
