"""A setting out lists its points by name, so it falls behind a design that gains or loses points."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from surveycalc.i18n import _
from surveycalc.problems import Problem, Remedy, Severity, listing
from surveycalc.tasks.cogo.inverse import Inverse

if TYPE_CHECKING:
    from surveycalc.tasks import Task


def unmatched_points(
    forms: "Sequence[Task]", index: int, designs: Mapping[int, Sequence[str]], unknown: Sequence[str]
) -> list[Problem]:
    """`designs` has all points of each design that the setting out draws on, and `unknown` the targets of no source."""
    form = forms[index]
    assert isinstance(form, Inverse)
    if not designs:
        return []
    at_instrument = (form.station, form.backsight)
    followed = [names for design, names in designs.items() if form.design in ("", forms[design].name)]
    designed = [name for names in followed for name in names if name not in at_instrument]
    others = [name for name in form.targets if name and name not in unknown]
    targets = tuple(dict.fromkeys(designed + others))
    remedy = Remedy(_("Update the list"), ("calculations", index, "targets"), targets)
    problems = []
    if unknown:
        message = _("These points are listed, but are not in the design or elsewhere in the job: {points}.")
        cell = ("calculations", index, "targets", form.targets.index(unknown[0]))
        problems.append(Problem(message.format(points=listing(unknown)), "error", tuple(unknown), cell, remedy=remedy))
    for design, names in designs.items():
        if form.design and forms[design].name != form.design:
            foreign = [name for name in names if form.sets_out(name) and name not in designed]
            message = _("This setting out was made from “{design}”, but takes these from “{calculation}”: {points}.")
            text = message.format(design=form.design, calculation=forms[design].name, points=listing(foreign))
            problems.append(Problem(text, "warning", tuple(foreign)))
            continue
        if missing := [name for name in names if name not in (*form.targets, *at_instrument)]:
            # A long curve may be shared out among several stations.
            is_shared_out = all(any(other.sets_out(name) for other in forms) for name in missing)
            severity: Severity = "note" if is_shared_out else "warning"
            message = _("“{calculation}” has points that this setting out does not list: {points}.")
            text = message.format(calculation=forms[design].name, points=listing(missing))
            problems.append(Problem(text, severity, remedy=remedy))
    return problems
