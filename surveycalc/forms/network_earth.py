"""The pages that the Network tab gains in a coordinate system."""

from surveycalc.forms.model.fields import CHECK, LENGTH_SIGMA, LENGTH_VALUE, NUMBER_VALUE, POINT, Field
from surveycalc.forms.model.layout import Choice, Page
from surveycalc.forms.model.tables import Cell, FixedTable, Heading, ListTable, Scope, Spec
from surveycalc.i18n import _
from surveycalc.report.model.tables import Key
from surveycalc.tasks.network.form import Baseline
from surveycalc.tasks.network.task import Network
from surveycalc.units.dimensions import NUMBER
from surveycalc.units.printing import Format

_SQUARE_METRES = Field("value", NUMBER, unit=Format(decimals=6, style="significant"), rounded=True)


class _Baselines(ListTable):
    def key(self, row: int) -> Key:
        return self.items[row].start, self.items[row].end

    def leads(self) -> list[str]:
        return [baseline.start for baseline in self.items]

    def muted(self, row: int) -> bool:
        return not self.items[row].used


def baselines_page(scope: Scope, form: Network) -> Page:
    def default(baseline: Baseline) -> str:
        return "" if baseline.cxx else LENGTH_SIGMA.hint(form.instrument.vector, scope.display)

    component, covariance = _("Earth-centred, from mark to mark"), _("Covariance, in m²")
    specs = [
        Spec(_("From"), ("start",), POINT, _("Where it was measured from")),
        Spec(_("To"), ("end",), POINT, _("What it was measured to")),
        *(Spec(f"Δ{axis.upper()}", (f"d{axis}",), LENGTH_VALUE, component) for axis in "xyz"),
        Spec("σ", ("sigma",), LENGTH_SIGMA, _("Of each component, where there is no covariance"), hint=default),
        Spec(_("Use"), ("used",), CHECK, _("Clear this to leave the observation out.")),
        *(
            Spec(f"c{axes.upper()}", (f"c{axes}",), _SQUARE_METRES, covariance).secondary()
            for axes in ("xx", "xy", "xz", "yy", "yz", "zz")
        ),
    ]
    return Page(_("Baselines"), [_Baselines(scope, scope.path("baselines"), Baseline(), specs)])


def ground_or_grid(scope: Scope) -> Choice:
    return Choice(
        _("Observations"),
        scope.path("on_grid"),
        {False: _("As measured"), True: _("Reduced to the grid")},
        _("Observations that were reduced to the grid beforehand are adjusted in the plane."),
    )


def earth_page(scope: Scope, form: Network) -> Page:
    rows = {LENGTH_VALUE.header(_("Height of the job"), scope.display): [Cell(LENGTH_VALUE, scope.path("height"))]}
    if not form.field_book:
        rows[_("Refraction coefficient")] = [Cell(NUMBER_VALUE, scope.path("refraction"))]
    tip = _("The height serves for points that have none. Empty takes the mean of the known heights.")
    ends = [Heading(title, _("Any fixed or determined point")) for title in (_("From"), _("To"))]
    line = {_("Line"): [Cell(POINT, scope.path("reduced_line", end)) for end in ("start", "end")]}
    return Page(
        _("Earth"),
        [
            FixedTable(scope, "earth", [Heading(_("Value"), tip)], rows),
            tip,
            FixedTable(scope, "reduced_line", ends, line, _("From the slope distance to the grid")),
            _("Working shows each correction for this line, or else for the longest that was measured."),
        ],
    )
