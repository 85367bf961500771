"""How the standard ellipse of a point follows from the covariance of its coordinates."""

import math
from dataclasses import replace

from surveycalc.arrays import Floats
from surveycalc.formula import notation as n
from surveycalc.formula.parser import parse
from surveycalc.formula.quadrants import by_hand
from surveycalc.formula.tree import Call, Name
from surveycalc.formula.typeset import typeset
from surveycalc.i18n import _
from surveycalc.propagation.ellipses import standard_ellipses
from surveycalc.report.build.propagation.digits import Printed, in_base_units, with_numbers
from surveycalc.report.model.steps import Block, Conclusion, Line
from surveycalc.tasks.base.symbols import PointSymbols
from surveycalc.units.dimensions import AREA
from surveycalc.units.printing import Display, Format

_FORMULAS = (
    "w = sqrt((xx - yy)^2 + 4*yx^2)",
    "a = sqrt((yy + xx + w)/2)",
    "b = sqrt((yy + xx - w)/2)",
    "theta = (1/2)*bearing(2*yx, xx - yy)",
)
_CIRCLE = 1e-9
"""Axes that differ by a smaller share are equal."""
_FLAT = 1e-6
"""A minor axis below this share of the major one is the root of a rounding error."""


def sigma_of(*symbols: n.Math) -> n.Math:
    return n.SUBSCRIPT.fill(n.letter("σ"), n.join(list(symbols), n.EMPTY))


def ellipse_lines(
    point: PointSymbols, covariance: Floats, digits: int, length: Format, display: Display
) -> list[Block]:
    """`covariance` is that of y and x, and the working has printed it with `digits`."""
    y, x = n.symbol(point.y), n.symbol(point.x)
    symbols = {"yy": n.SQUARED.fill(sigma_of(y)), "xx": n.SQUARED.fill(sigma_of(x)), "yx": sigma_of(y, x)}
    values = {"yy": float(covariance[0, 0]), "xx": float(covariance[1, 1]), "yx": float(covariance[0, 1])}
    values["w"] = math.hypot(values["xx"] - values["yy"], 2 * values["yx"])
    symbols |= {name: n.SUBSCRIPT.fill(n.symbol(name), n.words(point.name)) for name in ("w", "a", "b", "theta")}
    operands = {name: Printed(value, in_base_units(AREA, digits)) for name, value in values.items()}
    major, minor, bearing = standard_ellipses(covariance).tolist()
    question = _("What shape has the ellipse of {point}, and why?").format(point=point.name)
    if math.isclose(major, minor, rel_tol=_CIRCLE):
        note = _("The y and x of {point} are equally precise and uncorrelated, so its ellipse is a circle.")
        filled, radius = with_numbers(Call("sqrt", (Name("yy"),)), operands.__getitem__, Printed(major, length))
        line = Line(symbols["a"], (symbols["b"], sigma_of(y), filled), *radius, general=n.EMPTY)
        return [Conclusion(note.format(point=point.name), question), line]
    direction = Printed(bearing, replace(display.axis, period=0))
    results = [operands["w"], Printed(major, length), Printed(minor, length), direction]

    blocks: list[Block] = []
    for equation, result in zip(parse(_FORMULAS), results, strict=True):
        if equation.name == "b" and minor < _FLAT * major:
            # Rounded numbers could leave a negative one under the root.
            note = _("Here w is the sum of the variances, so b is zero: {point} is uncertain along one line only.")
            blocks.append(Conclusion(note.format(point=point.name), question))
            continue
        node = by_hand(equation.expression, values, display.angles)
        filled, shown = with_numbers(node, operands.__getitem__, result)
        general = typeset(by_hand(equation.expression, values, display.angles, open_turns=True), symbols=symbols)
        blocks.append(Line(symbols[equation.name], (typeset(node, symbols=symbols), filled), *shown, general=general))
    return blocks
