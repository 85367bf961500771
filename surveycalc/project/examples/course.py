"""The course's exercises as projects. The numbers are the course's, and the texts are ours."""

from msgspec.structs import replace

from surveycalc.i18n import _
from surveycalc.project.examples.example import Example
from surveycalc.project.examples.first import FIRST, first_example
from surveycalc.tasks.base.form import Measured, Point
from surveycalc.tasks.cogo.area import Area
from surveycalc.tasks.cogo.height import Height
from surveycalc.tasks.cogo.intersection import Intersection
from surveycalc.tasks.cogo.inverse import Inverse
from surveycalc.tasks.cogo.triangle import Triangle
from surveycalc.tasks.formula.task import Formula, Variable
from surveycalc.tasks.network.form import NetworkPoint, Observation
from surveycalc.tasks.network.task import Network
from surveycalc.tasks.traverse.form import Leg
from surveycalc.tasks.traverse.task import Traverse

ADJUSTED = "point-adjustment"


def _off(value: str, error: str = "") -> Measured:
    return Measured(value, error=error)


def _point(name: str, y: str, x: str, ey: str = "", ex: str = "") -> Point:
    return Point(name, y, x, ey=ey, ex=ex)


def _formula(name: str, description: str, *lines: str, **inputs: str | tuple[str, str]) -> Example:
    """An input is a value, or a value and its true error."""
    entries = {key: (entry, "") if isinstance(entry, str) else entry for key, entry in inputs.items()}
    variables = tuple(Variable(value, error=error, name=key) for key, (value, error) in entries.items())
    return Example(Formula(name, description, text="\n".join(lines), variables=variables))


def course_examples() -> dict[str, Example]:
    return _traverses() | _networks() | _everyday() | _formulas() | _exercises()


def _traverses() -> dict[str, Example]:
    return {
        FIRST: first_example(),
        "traverse-leg": Example(
            Traverse(
                _("One leg from faulty control"),
                _("Both known points and both observations have true errors. How far off is C?"),
                backsight="A",
                start="B",
                legs=(Leg("C", _off("90°", "2'"), _off("75", "0.05 m")),),
            ),
            (
                _point("A", "461300", "100600", "0.1 m", "-0.075 m"),
                _point("B", "461400", "100550", "-0.08 m", "0.05 m"),
            ),
        ),
        "exercise-1": Example(
            Traverse(
                _("Exercise 1: a very short backsight"),
                _("The backsight is barely more than a metre away. Which true error moves C the most?"),
                backsight="A",
                start="B",
                legs=(Leg("C", _off("225°", "10'"), _off("2", "0.05 m")),),
            ),
            (
                _point("A", "456200", "105204", "0.01 m", "0.01 m"),
                _point("B", "456201", "105205", "-0.01 m", "-0.01 m"),
            ),
        ),
    }


def _networks() -> dict[str, Example]:
    network = Network(
        _("Point T"),
        _("T has a distance and a bearing from A, and a GNSS vector to B. Adjust it with equal weights."),
        points=(
            NetworkPoint("A", "10", "10", plane="fixed"),
            NetworkPoint("B", "100", "20", plane="fixed"),
            NetworkPoint("T"),
        ),
        observations=(
            Observation("distance", "A", "T", "58.3"),
            Observation("bearing", "A", "T", "30°57'"),
            Observation("dy", "T", "B", "60"),
            Observation("dx", "T", "B", "-40"),
        ),
        weights="unit",
    )
    return {ADJUSTED: Example(network)}


def _everyday() -> dict[str, Example]:
    none, square, tape = Measured(), Measured("90°"), "30 m → 29.97 m"
    right = Triangle(symbols=("a", "b", "c", "beta", "alpha", "gamma"))
    return {
        "intersection": Example(
            Intersection(
                _("Intersection by angles"),
                _("T is sighted from both ends of the base AB. Find it, and what each angle's error does to it."),
                first="A",
                second="B",
                alpha=_off("30°", '-45"'),
                beta=_off("45°", '30"'),
            ),
            (_point("A", "10", "0"), _point("B", "100", "0")),
        ),
        "inverse": Example(
            Inverse(
                _("Distance and bearings"),
                _("All four coordinates have true errors. What are those of the distance and the two bearings?"),
                station="A",
                target="B",
            ),
            (
                _point("A", "461300", "100600", "0.1 m", "-0.075 m"),
                _point("B", "461500", "100500", "-0.08 m", "0.05 m"),
            ),
        ),
        "trig-height": Example(
            Height(
                _("Trigonometric height"),
                _("A slope distance and a zenith angle carry the height from A to B. Which error matters most?"),
                station="A",
                distance=_off("100", "-1 cm"),
                zenith=_off("85°", '-15"'),
                instrument_height=Measured("25 cm"),
                target_height=_off("2", "5 mm"),
            ),
            (Point("A", z="321"),),
        ),
        "obstructed-distance": Example(
            Triangle(
                _("Distance past an obstacle"),
                _("A cannot see B, so two sides and the angle between them are measured from a third point. Find D."),
                elements=(_off("40", "0.03 m"), _off("60", "-0.05 m"), none, none, none, _off("45°", "2.5'")),
                symbols=("a", "b", "D", "beta", "gamma", "alpha"),
            )
        ),
        "right-triangle": Example(
            replace(
                right,
                name=_("Right-angled parcel"),
                description=_("One leg and the angle beside it are measured. Find the area S and the perimeter O."),
                elements=(_off("25", "-25 mm"), none, none, none, _off("30°", "2'"), square),
            )
        ),
        "tape-triangle": Example(
            replace(
                right,
                name=_("A tape that is too short"),
                description=_("Both legs are taped, and the tape lacks 3 cm in 30 m. Do the angles suffer?"),
                elements=(_off("61.090", tape), _off("50.170", tape), none, none, none, square),
            )
        ),
        "parcel-area": Example(
            Area(
                _("Area of a parcel"),
                _("Each of the four corners is a little off. By how much is the area wrong?"),
                corners=("T1", "T2", "T3", "T4"),
            ),
            (
                _point("T1", "10", "10", "10 mm", "-20 mm"),
                _point("T2", "60", "20", "-15 mm", "20 mm"),
                _point("T3", "80", "60", "5 mm", "-5 mm"),
                _point("T4", "25", "75", "-20 mm", "10 mm"),
            ),
        ),
    }


def _formulas() -> dict[str, Example]:
    return {
        "polar": _formula(
            _("Polar point and linearisation"),
            _("The angle, taken from the y axis, has a large error. Compare the linear error with the exact one."),
            "yT = d*cos(alpha)", "xT = d*sin(alpha)",
            d=("100 m", "0 m"), alpha=("30°", '900"'),
        ),
        "satellite": _formula(
            _("A misplaced satellite"),
            _("The satellite's position is metres off. See why the difference of two ranges hardly notices."),
            "dB = hypot(xS - xB, yS - yB)", "dR = hypot(xS - xB - dx, yS - yB - dy)", "D = dR - dB",
            xS=("500 m", "20 m"), yS=("22000000 m", "15 m"), xB="100 m", yB="100 m", dx="1000 m", dy="1000 m",
        ),
    }  # fmt: skip


def _exercises() -> dict[str, Example]:
    sector = _("A half circle is split into three sectors. Its radius is taped: what is one sector's true area?")
    long30, long50 = "30 m → 30.05 m", "50 m → 50.08 m"
    return {
        "exercise-2a": _formula(
            _("Exercise 2a: sector, long tape"), sector, "S = pi*R^2/6", R=("36.15 m", "40 m → 40.03 m")
        ),
        "exercise-2b": _formula(
            _("Exercise 2b: sector, short tape"), sector, "S = pi*R^2/6", R=("36.15 m", "40 m → 39.95 m")
        ),
        "exercise-3": _formula(
            _("Exercise 3: offset from a line"),
            _("T lies on a line with a faulty slope and intercept. P is set off from T at a right angle."),
            "yT = k*xT + n", "xP = xT + t*k/sqrt(1 + k^2)", "yP = yT - t/sqrt(1 + k^2)",
            xT="1", t="2", k=("1.5", "0.1"), n=("3", "0.2"),
        ),
        "exercise-4": _formula(
            _("Exercise 4: a back bearing"),
            _("The bearing from C back to B follows from A, B and the angle. Does the distance d matter?"),
            "nuCB = bearing(yB - yA, xB - xA) + beta",
            yA=("456200 m", "0.05 m"), xA=("105204 m", "0.05 m"), yB=("456201 m", "0.01 m"),
            xB=("105205 m", "0.01 m"), d=("2 m", "0.05 m"), beta=("225°", "5'"),
        ),
        "exercise-5": _formula(
            _("Exercise 5: a point on a circle"),
            _("AB is a diameter, and the angle at B picks a point on the circle. Find its true errors."),
            "x = AB - AB*cos(beta)^2", "y = AB*cos(beta)*sin(beta)",
            AB="25 m", beta=("60°", "-0.5'"),
        ),
        "exercise-6": _formula(
            _("Exercise 6: two heights by tape"),
            _("The height goes up to T by a zenith angle, and down to C by two distances. One tape measured all."),
            "HT = HA + D1*cos(z)", "HC = HT - sqrt(D2^2 - D3^2)",
            HA="321 m", z=("45°", '-30"'), D1=("7.07 m", long30), D2=("10 m", long30), D3=("6 m", long30),
        ),
        "exercise-7": _formula(
            _("Exercise 7: taped offsets and a leg"),
            _("Taped offsets lead from A to B, and a leg goes on to C. The tape is long and the angle is off."),
            "nu = bearing(dy, dx) + beta - 180°", "yC = yA + dy + d*sin(nu)", "xC = xA + dx + d*cos(nu)",
            yA="456200 m", xA="100300 m", dy=("10 m", long30), dx=("9.8 m", long30), d=("10 m", long30),
            beta=("225°", "-1°"),
        ),
        "exercise-8": _formula(
            _("Exercise 8: bearings by tape"),
            _("Both coordinate differences come from one long tape. The distance suffers. Do the bearings?"),
            "d = hypot(dy, dx)", "nuAB = bearing(dy, dx)", "nuBA = bearing(-dy, -dx)",
            dy=("-10 m", long50), dx=("10 m", long50),
        ),
        "exercise-9": _formula(
            _("Exercise 9: a parabola"),
            _("All three coefficients have true errors. How wrong are two values read from the curve?"),
            "y1 = a*x1^2 + b*x1 + c", "y2 = a*x2^2 + b*x2 + c",
            x1="2.75", x2="5.25", a=("0.9", "0.022"), b=("0.76", "-0.069"), c=("1.76", "0.043"),
        ),
    }  # fmt: skip
