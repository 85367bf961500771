"""A linked or closed traverse: its misclosures, and the compass rule beside least squares."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from surveycalc.i18n import _
from surveycalc.problems import Problem
from surveycalc.project.outcome import Outcome
from surveycalc.report.build.network.report import NetworkReport
from surveycalc.report.build.traverse.ground import reduction_steps, reduction_table
from surveycalc.report.build.traverse.working import ClosureWorking
from surveycalc.report.model.brief import Brief, Standing
from surveycalc.report.model.steps import Step
from surveycalc.report.model.tables import Column, Table, Tone
from surveycalc.tasks.network.result import AdjustedNetwork
from surveycalc.tasks.traverse.closure import Closure
from surveycalc.units.dimensions import ANGLE, LENGTH
from surveycalc.units.printing import Display, fixed


def _rough_ratio(ratio: float) -> str:
    """To three digits, and never rounded up to meet a tolerance."""
    if not math.isfinite(ratio):
        return "1 : ∞"
    step = 10 ** max(0, len(str(int(ratio))) - 3)
    return f"1 : {fixed(ratio // step * step, 0)}"


class ClosureReport(NetworkReport):
    def __init__(
        self, title: str, problems: list[Problem], display: Display, network: AdjustedNetwork, closure: Closure
    ) -> None:
        super().__init__(title, problems, display, network)
        self.closure = closure

    def method_text(self) -> str:
        shared = _("The angular misclosure is shared equally among the angles, and the linear one by the compass rule.")
        return f"{shared} {super().method_text()}"

    @property
    def _ratio(self) -> str:
        return "1 : " + (fixed(self.closure.ratio, 0) if math.isfinite(self.closure.ratio) else "∞")

    @cached_property
    def summary(self) -> list[tuple[str, str]]:
        closure = self.closure
        angular = (
            []
            if closure.angular is None
            else [(_("Angular misclosure"), self.display.small(ANGLE).text(closure.angular))]
        )
        verdict = _("met") if closure.angles_pass and closure.lengths_pass else _("exceeded")
        linear = f"{self.display.small(LENGTH).text(abs(closure.misclosure))} ({self._ratio})"
        return [*angular, (_("Linear misclosure"), linear), (_("Tolerance"), verdict)]

    def _figures(self) -> str:
        closure, small, miss = self.closure, self.display.small(ANGLE), self.display.small(LENGTH)
        parts = [f"{miss.text(abs(closure.misclosure))} ({_rough_ratio(closure.ratio)})"]
        if closure.angular is not None:
            parts.append(_("{misclosure} in the angles").format(misclosure=small.text(closure.angular)))
        if closure.height_misclosure is not None:
            parts.append(_("{misclosure} in height").format(misclosure=miss.text(closure.height_misclosure)))
        return _("misclosure {figures}").format(figures=", ".join(parts))

    def brief(self, outcome: Outcome) -> Brief:
        closure, adjusted = self.closure, super().brief(outcome)
        is_met = closure.angles_pass and closure.lengths_pass
        if is_met:
            verdict = _("The traverse closes within its tolerances, to {ratio}.")
        else:
            verdict = _("The traverse exceeds its tolerance. It closes to {ratio}.")
        sentences = [verdict.format(ratio=_rough_ratio(closure.ratio)), adjusted.verdict]
        if closure.angular is None:
            sentences.insert(1, _("It has no closing angle."))
        standing = adjusted.standing if is_met else Standing.FAILED
        tables = [self._misclosures, *adjusted.tables]
        return replace(adjusted, standing=standing, verdict=" ".join(sentences), tables=tables, figures=self._figures())

    @cached_property
    def tables(self) -> list[Table]:
        own = self._compass(), self._misclosures, reduction_table(self.closure, self.display)
        return [table for table in own if len(table)] + self.adjustment_tables()

    def write_steps(self) -> list[Step]:
        closing = ClosureWorking(self.closure, self.display).steps()
        return reduction_steps(self.closure, self.display) + closing + super().write_steps()

    @cached_property
    def _misclosures(self) -> Table:
        closure, small = self.closure, self.display.small(ANGLE)
        length, miss = self.display.value(LENGTH), self.display.small(LENGTH)
        raw, balanced = closure.raw_misclosure, closure.misclosure
        rows = [(_("Grid length") if closure.reductions else _("Length"), closure.length, length, "")]
        if closure.angular is not None:
            rows += [
                (_("Angular misclosure"), closure.angular, small, "± " + small.text(closure.angular_tolerance)),
                (_("In y, before the angles are balanced"), raw.imag, miss, ""),
                (_("In x, before the angles are balanced"), raw.real, miss, ""),
            ]
        allowed = (
            miss.text(closure.length / closure.least_ratio) + f" (1 : {fixed(closure.least_ratio, 0)})"
            if closure.least_ratio > 0
            else ""
        )
        rows += [
            (_("In y"), balanced.imag, miss, ""),
            (_("In x"), balanced.real, miss, ""),
            (_("Linear misclosure"), abs(balanced), miss, allowed),
        ]
        linear_row = len(rows) - 1
        if closure.height_misclosure is not None:
            rows.append((_("Height misclosure"), closure.height_misclosure, miss, ""))
        names, values, formats, limits = zip(*rows, strict=True)
        tones: list[Tone] = [
            "flagged" if (i == 1 and not closure.angles_pass) or (i == linear_row and not closure.lengths_pass) else ""
            for i in range(len(rows))
        ]
        columns = [
            Column(_("Meaning"), names),
            Column(_("Value"), values, formats, _("Computed minus known")),
            Column(_("Tolerance"), limits),
        ]
        return Table(_("Misclosures"), columns, tones=tones)

    def _compass(self) -> Table:
        names = self.closure.route[1:-1]
        length, miss = self.display.value(LENGTH), self.display.small(LENGTH)
        compass = np.array([(place.imag, place.real) for place in self.closure.compass[1:-1]]).reshape(-1, 2)
        adjusted = self.solution.coordinates[[self.result.input.index[name] for name in names], :2]
        columns = [
            Column(_("Point"), names),
            Column(_("y, compass"), compass[:, 0], length, _("By the compass rule")),
            Column(_("x, compass"), compass[:, 1], length, _("By the compass rule")),
            Column(_("y, adjusted"), adjusted[:, 0], length, _("By least squares")),
            Column(_("x, adjusted"), adjusted[:, 1], length, _("By least squares")),
            Column(_("Apart"), np.linalg.norm(compass - adjusted, axis=1), miss).as_misfit(),
        ]
        return Table(_("Compass rule"), columns, lambda row: (names[row],))
