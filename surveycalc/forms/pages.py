"""The form of any calculation."""

from typing import assert_never

from surveycalc.forms.arcs import arcs_page
from surveycalc.forms.area import area
from surveycalc.forms.chainage import chainage
from surveycalc.forms.curve import curve, curve_pages
from surveycalc.forms.cut_off import cut_off
from surveycalc.forms.cuts import line_and_circle, two_lines
from surveycalc.forms.formula import formula
from surveycalc.forms.free_station import free_station
from surveycalc.forms.height import height
from surveycalc.forms.intersection import intersection
from surveycalc.forms.inverse import inverse
from surveycalc.forms.model.layout import Item, Page, correlations_page
from surveycalc.forms.model.tables import Scope
from surveycalc.forms.three_point_circle import three_point_circle
from surveycalc.forms.traverse import traverse
from surveycalc.forms.triangle import triangle
from surveycalc.i18n import _
from surveycalc.problems import listing
from surveycalc.tasks.cogo.area import Area
from surveycalc.tasks.cogo.chainage import Chainage
from surveycalc.tasks.cogo.curve import Curve
from surveycalc.tasks.cogo.cut_off import CutOff
from surveycalc.tasks.cogo.height import Height
from surveycalc.tasks.cogo.intersection import Intersection
from surveycalc.tasks.cogo.inverse import Inverse
from surveycalc.tasks.cogo.line_and_circle import LineAndCircle
from surveycalc.tasks.cogo.three_point_circle import ThreePointCircle
from surveycalc.tasks.cogo.transformation import Transformation
from surveycalc.tasks.cogo.triangle import Triangle
from surveycalc.tasks.cogo.two_lines import TwoLines
from surveycalc.tasks.fieldbook.task import FieldBook
from surveycalc.tasks.formula.task import Formula
from surveycalc.tasks.levelling.task import Levelling
from surveycalc.tasks.network.task import Network
from surveycalc.tasks.station.task import FreeStation
from surveycalc.tasks.traverse.task import Traverse


def pages(scope: Scope) -> list[Page]:
    """The large forms are imported when they are first wanted, which keeps the start quick."""
    match form := scope.project.calculations[scope.index]:
        case Network():
            from surveycalc.forms.network import network

            return network(scope, form)
        case FieldBook():
            from surveycalc.forms.field_book import field_book

            return field_book(scope, form)
        case Levelling():
            from surveycalc.forms.levelling import levelling

            return levelling(scope, form)
        case Transformation():
            from surveycalc.forms.transformation import transformation

            return transformation(scope, form)
        case Traverse():
            return _with_correlations(scope, traverse(scope, form))
        case Intersection():
            return _with_correlations(scope, intersection(scope, form))
        case TwoLines():
            return _with_correlations(scope, two_lines(scope, form))
        case LineAndCircle():
            return _with_correlations(scope, line_and_circle(scope, form))
        case FreeStation():
            return _with_correlations(scope, free_station(scope, form))
        case Inverse():
            return _with_correlations(scope, inverse(scope, form))
        case Height():
            return _with_correlations(scope, height(scope, form))
        case Triangle():
            return _with_correlations(scope, triangle(scope, form))
        case Area():
            return _with_correlations(scope, area(scope, form), arcs_page(scope, form.arcs))
        case CutOff():
            return _with_correlations(scope, cut_off(scope, form), arcs_page(scope, form.arcs))
        case Chainage():
            return _with_correlations(scope, chainage(scope, form))
        case ThreePointCircle():
            return _with_correlations(scope, three_point_circle(scope, form))
        case Curve():
            return _with_correlations(scope, curve(scope, form), *curve_pages(scope, form))
        case Formula():
            return _with_correlations(scope, formula(scope, form))
        case _:
            assert_never(form)


def _with_correlations(scope: Scope, items: list[Item], *further: Page) -> list[Page]:
    inputs = scope.derivation.inputs if scope.derivation else {}
    if names := listing((name for name, item in inputs.items() if item.sigma), 30):
        remark = _("Name two inputs that have a σ: {names}.").format(names=names)
    else:
        remark = _("Only inputs that have a σ can be correlated.")
    return [Page(_("Data"), items), *further, correlations_page(scope, remark)]
