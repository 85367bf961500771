"""A ghost is compared with the same quantity, wherever its row and its column now stand."""

import numpy as np
import pytest
from pytest import approx

from surveycalc.formats.read.example_job import finished_job
from surveycalc.project.computing import Computation
from surveycalc.project.edits import put
from surveycalc.project.examples.catalogue import examples
from surveycalc.report.build.reports import report_of
from surveycalc.report.model.report import Report
from surveycalc.report.model.tables import Column, Table
from surveycalc.report.teaching.comparison import changes
from surveycalc.tasks.fieldbook.records import Pointing
from surveycalc.tasks.fieldbook.task import FieldBook
from surveycalc.units.dimensions import ARCSECOND
from surveycalc.units.printing import Display, Format


def reports(project):
    computation = Computation(project)
    return [report_of(computation.outcome(i), project.display) for i in range(len(project.calculations))]


def book(*pointings):
    return reports(put(examples()["field-book"].project, ("calculations",), (FieldBook(pointings=pointings),)))[0]


def listed(names, values, unit="m"):
    report = Report("", [], Display())
    report.tables = [Table("Points", [Column("Point", names), Column("H", values, Format(unit))])]
    return report


@pytest.mark.parametrize("key", [*examples(), "job"])
def test_nothing_differs_from_itself(key):
    for report in reports(finished_job() if key == "job" else examples()[key].project):
        found = changes(report, report)
        assert [len(table) for table in found] == [len(table) for table in report.tables[:2]]
        for table in found:
            assert not any(np.nan_to_num(column.values).any() for column in table.columns if column.format)
        for table in report.tables:
            assert len({(column.title, column.subject) for column in table.columns}) == len(table.columns)


def test_columns_of_one_title_are_told_apart_when_one_of_them_is_missing():
    def sights(direction, *zeniths):
        return [Pointing("A", "B", direction=direction, zenith=zenith) for zenith in zeniths]

    before = book(*sights("", "89°00'00\"", "89°00'02\""))
    after = book(*sights("10°", "89°00'00\"", "89°00'06\""))
    differences = {column.title: column.values[0] for column in changes(after, before)[0].columns}
    # The mean of two moves by half of the 4″, and their standard deviation is their distance over √2.
    assert differences["Zenith angle"] == approx(2 * ARCSECOND)
    assert differences["s"] == approx(4 / 2**0.5 * ARCSECOND)


def test_rows_are_found_by_all_their_names_whatever_their_order():
    before = book(Pointing("A", "B", horizontal="10"), Pointing("A", "C", horizontal="20"))
    after = book(*(Pointing("A", name, horizontal=d) for name, d in (("D", "5"), ("C", "20.25"), ("B", "10"))))
    reduced = changes(after, before)[1]
    assert {reduced.key(row): reduced.columns[2].values[row] for row in range(len(reduced))} == {
        ("A", "B"): approx(0),
        ("A", "C"): approx(0.25),
    }


def test_a_repeated_name_is_left_out_once_one_of_its_rows_has_gone():
    (table,) = changes(listed(["A", "B", "B", "C"], [2, 5, 8, 4]), listed(["B", "A", "B", "A"], [4, 1, 6, 2]))
    assert [list(column.values) for column in table.columns] == [["B", "B"], [1, 2]]


def test_a_length_that_became_an_area_has_no_difference():
    (table,) = changes(listed(["A"], [4], "m²"), listed(["A"], [2]))
    assert table.cells(0) == ["A", ""]
