"""The forms of the small tasks, which are imported together."""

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
from surveycalc.forms.model.layout import Page, with_correlations
from surveycalc.forms.model.tables import Scope
from surveycalc.forms.three_point_circle import three_point_circle
from surveycalc.forms.transformation import transformation
from surveycalc.forms.triangle import triangle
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
from surveycalc.tasks.formula.task import Formula
from surveycalc.tasks.station.task import FreeStation

SmallTask = (
    Transformation
    | Intersection
    | TwoLines
    | LineAndCircle
    | FreeStation
    | Inverse
    | Height
    | Triangle
    | Area
    | CutOff
    | Chainage
    | ThreePointCircle
    | Curve
    | Formula
)


def further_pages(scope: Scope, form: SmallTask) -> list[Page]:
    match form:
        case Transformation():
            return transformation(scope, form)
        case Intersection():
            return with_correlations(scope, intersection(scope, form))
        case TwoLines():
            return with_correlations(scope, two_lines(scope, form))
        case LineAndCircle():
            return with_correlations(scope, line_and_circle(scope, form))
        case FreeStation():
            return with_correlations(scope, free_station(scope, form))
        case Inverse():
            return with_correlations(scope, inverse(scope, form))
        case Height():
            return with_correlations(scope, height(scope, form))
        case Triangle():
            return with_correlations(scope, triangle(scope, form))
        case Area():
            return with_correlations(scope, area(scope, form), arcs_page(scope, form.arcs))
        case CutOff():
            return with_correlations(scope, cut_off(scope, form), arcs_page(scope, form.arcs))
        case Chainage():
            return with_correlations(scope, chainage(scope, form))
        case ThreePointCircle():
            return with_correlations(scope, three_point_circle(scope, form))
        case Curve():
            return with_correlations(scope, curve(scope, form), *curve_pages(scope, form))
        case Formula():
            return with_correlations(scope, formula(scope, form))
        case _:
            assert_never(form)
