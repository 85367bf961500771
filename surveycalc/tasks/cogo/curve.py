"""A circular curve: its elements from any two, and the points along it."""

from collections.abc import Mapping
from contextlib import suppress
from typing import ClassVar, Literal

from surveycalc.formula.evaluation import evaluate
from surveycalc.formula.parser import parse
from surveycalc.i18n import N_, _
from surveycalc.problems import InputError
from surveycalc.tasks.base.chainages import take_origin
from surveycalc.tasks.base.derivation import Derivation
from surveycalc.tasks.base.equation_task import EquationTask
from surveycalc.tasks.base.form import Measured
from surveycalc.tasks.base.ground import Ground
from surveycalc.tasks.base.grounding import Grounding, write_grounded
from surveycalc.tasks.cogo.curve_elements import ELEMENTS, Solution, solve, turns_back
from surveycalc.tasks.cogo.curve_picture import draw_curve
from surveycalc.tasks.cogo.curve_placing import Corner, Placing
from surveycalc.tasks.cogo.curve_points import CurvePoint, Peg, Pegging, write_pegs
from surveycalc.units.chainages import read_chainage
from surveycalc.units.dimensions import ANGLE
from surveycalc.units.printing import significant
from surveycalc.units.reading import read_value

_WEAK = 50
"""How many times a relative error may grow in the deflection angle. Arc and chord reach it at 28°."""


class Curve(EquationTask, frozen=True, tag="curve"):
    title: ClassVar[str] = N_("Circular curve")
    tab: ClassVar[str] = N_("Alignment")
    purpose: ClassVar[str] = N_("The elements of a curve from any two, and the pegs along it.")

    radius: Measured = Measured()
    deflection: Measured = Measured()
    tangent: Measured = Measured()
    arc: Measured = Measured()
    chord: Measured = Measured()
    external: Measured = Measured()
    middle_ordinate: Measured = Measured()
    solution: Literal["smaller", "larger"] = "smaller"
    """The deflection angle to take, where the elements fit two curves."""
    turn: Literal["right", "left"] = "right"
    chainage: Measured = Measured()
    chainage_at: Literal["start", "intersection"] = "start"
    intersection: str = ""
    back: str = ""
    """A point on the back tangent. With the intersection point, it places the curve."""
    start: str = "BC"
    end: str = "EC"
    centre: str = ""
    """It is a new point only if it has a name."""
    interval: str = ""
    offset: str = ""
    """Of each point that has none of its own. Right is positive."""
    prefix: str = "C"
    """Points that have no name are numbered after it."""
    points: tuple[CurvePoint, ...] = ()
    height: str = ""
    """What is assumed for points that have none, in a coordinate system."""

    @property
    def is_design(self) -> bool:
        return True

    @property
    def is_placed(self) -> bool:
        return bool(self.intersection or self.back)

    @property
    def given(self) -> dict[str, Measured]:
        """The elements that have a value, by their symbols."""
        entries = {symbol: getattr(self, element.field) for symbol, element in ELEMENTS.items()}
        return {symbol: entry for symbol, entry in entries.items() if entry.value}

    @property
    def _pegging(self) -> Pegging:
        return Pegging(self.start, self.end, self.interval, self.offset, self.prefix, self.points)

    def new_points(self) -> dict[str, str]:
        """How many there are follows from the form alone, whatever the coordinates."""
        if not self.is_placed:
            return {}
        names = [self.start, *(point.name for point in self.points), self.end]
        with suppress(InputError):
            names = [peg.name for peg in self._pegging.pegs(*self._typed_ends())]
        return dict.fromkeys(filter(None, (*names, self.centre)), "yx")

    def _typed_ends(self) -> tuple[float, float]:
        """The chainages of the start and the end."""
        given = {symbol: read_value(entry.value, ELEMENTS[symbol].dimension) for symbol, entry in self.given.items()}
        values = dict(self._solved(given).values)
        values[self._chainage_symbol] = read_chainage(self.chainage.value or "0")
        values = evaluate(parse(self._chainage_formulas(values)), values)
        return float(values["s0"]), float(values["sE"])

    def _solved(self, given: Mapping[str, float]) -> Solution:
        if len(given) != 2 or min(given.values()) <= 0:
            message = _("Give exactly two elements and leave the others empty. Given now: {count}.")
            raise InputError(message.format(count=len(given)))
        solution = solve(given, larger=self.solution == "larger")
        if turns_back(solution.values["alpha"]) and (self.is_placed or self.chainage_at == "intersection"):
            message = _(
                "A curve of a half turn or more has no intersection point, to place it or to count its chainage by. "
                "Divide it into two."
            )
            raise InputError(message)
        return solution

    @property
    def _chainage_symbol(self) -> str:
        return "s0" if self.chainage_at == "start" else "sV"

    def _chainage_formulas(self, values: Mapping[str, float]) -> list[str]:
        if self.chainage_at == "intersection":
            return ["s0 = sV - T", "sE = s0 + L"]
        return ["sV = s0 + T", "sE = s0 + L"] if "T" in values and self.chainage.value else ["sE = s0 + L"]

    def write(self, derivation: Derivation) -> None:
        if self.is_placed:
            write_grounded(derivation, self._write, Grounding(on_grid=True, height=self.height))
        else:
            self._write(derivation, Ground())

    def _write(self, derivation: Derivation, ground: Ground) -> None:
        corner = self._corner(derivation)
        self._write_elements(derivation)
        pegs = self._pegs(derivation)
        rows = write_pegs(derivation, self._pegging, pegs)
        if corner:
            Placing(derivation, ground, corner).write(rows, self.centre)
        elif any(peg.offset for peg in pegs):
            message = _("An offset moves only coordinates, and the curve has none until it is placed.")
            derivation.report(message, "offset", warning=True)
        draw_curve(derivation, rows, corner, self.centre, turns_right=self.turn == "right")

    def _corner(self, derivation: Derivation) -> Corner | None:
        if not self.is_placed:
            return None
        back = derivation.known(_("On the back tangent"), self.back, "back")
        intersection = derivation.known(_("Intersection point"), self.intersection, "intersection")
        return Corner(back, intersection, turns_right=self.turn == "right")

    def _write_elements(self, derivation: Derivation) -> None:
        captions = {symbol: _(element.caption) for symbol, element in ELEMENTS.items()}
        captions |= {
            "s0": _("Chainage of the start"),
            "sE": _("Chainage of the end"),
            "sV": _("Chainage of the intersection point"),
        }
        given = {symbol: self._take_element(derivation, symbol, captions[symbol]) for symbol in self.given}
        known = self._chainage_symbol
        if self.chainage == Measured():
            derivation.constant(known, captions[known], 0.0)
        else:
            take_origin(derivation, known, captions[known], self.chainage, "chainage")
        derivation.check()
        field = ELEMENTS[[*given][-1] if given else "R"].field
        try:
            solution = self._solved(given)
        except InputError as error:
            if len(given) < 2:
                empty = next(element.field for symbol, element in ELEMENTS.items() if symbol not in given)
                derivation.ask_for_more(str(error), empty, "value")
            derivation.refuse(str(error), field, "value")
        for formula in (*solution.formulas, *self._chainage_formulas(solution.values)):
            if caption := captions.get(formula.partition(" ")[0]):
                derivation.result(formula, caption)
            else:
                derivation.step(formula)
        _tell_of(derivation, solution, field, "smaller" if self.solution == "larger" else "larger")

    def _take_element(self, derivation: Derivation, symbol: str, caption: str) -> float:
        entry, field = self.given[symbol], ELEMENTS[symbol].field
        if symbol != "alpha":
            return derivation.distance(symbol, caption, entry, field)
        angle = derivation.measure(symbol, caption, entry, ANGLE, field)
        if angle <= 0:
            message = _("The deflection angle must be above zero. Choose left or right under Turn.")
            derivation.report(message, field, "value")
        return angle

    def _pegs(self, derivation: Derivation) -> list[Peg]:
        self._pegging.check(derivation)
        values = derivation.values()
        return self._pegging.pegs(float(values["s0"]), float(values["sE"]))


def _tell_of(derivation: Derivation, solution: Solution, field: str, other: str) -> None:
    if solution.other_deflection is not None:
        message = _("Two curves fit these elements. The other has a deflection angle of {angle}: see Solution.")
        text = message.format(angle=derivation.context.display.angle.text(solution.other_deflection))
        derivation.remark(text, remedy=derivation.setting(_("Take the other solution"), "solution", other))
    if solution.growth > _WEAK:
        message = _(
            "These two elements fix the curve weakly: a relative error in either is {factor} times as large in the "
            "deflection angle. Give another pair if you can."
        )
        derivation.report(message.format(factor=significant(solution.growth, 2)), field, "value", warning=True)
    if turns_back(solution.values["alpha"]):
        derivation.remark(_("A curve of a half turn or more has no tangent and no external."))
