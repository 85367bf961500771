"""The Network tab's form."""

from surveycalc.forms.model.fields import POINT
from surveycalc.forms.model.ground import has_system
from surveycalc.forms.model.layout import Choice, Command, Item, Page, correlations_page
from surveycalc.forms.model.tables import ListTable, Scope, Spec
from surveycalc.forms.network_earth import baselines_page, earth_page
from surveycalc.forms.network_instrument import instrument_page
from surveycalc.forms.network_observations import BookRows, observations_table
from surveycalc.forms.network_points import points_table
from surveycalc.i18n import _
from surveycalc.report.model.tables import Key
from surveycalc.tasks.fieldbook.task import FieldBook
from surveycalc.tasks.levelling.task import Levelling
from surveycalc.tasks.network.form import Pair
from surveycalc.tasks.network.task import Network


class _Pairs(ListTable):
    def key(self, row: int) -> Key:
        return self.items[row].start, self.items[row].end


def _sources(scope: Scope, form: Network) -> list[Item]:
    """A choice of each kind of book that the project has."""
    choices = []
    for label, field, task in ((_("Field book"), "field_book", FieldBook), (_("Level book"), "level_book", Levelling)):
        chosen = getattr(form, field)
        books = {other.name: other.name for other in scope.project.calculations if isinstance(other, task)}
        if books or chosen:
            options = {chosen: chosen, "": "–"} | books
            choices.append(Choice(label, scope.path(field), options, _("Its reduced observations join this network.")))
    return [tuple(choices)] if choices else []


def network(scope: Scope, form: Network) -> list[Page]:
    modes: dict[str | bool, str] = {
        "adjust": _("Adjust to convergence"),
        "first-iteration": _("Stop after the first iteration"),
        "plan": _("Plan only (pre-analysis)"),
    }
    mode = Choice(
        "", scope.path("mode"), modes, _("A plan needs approximate coordinates and σ, and no measured values.")
    )
    blunders = Command(
        "find-blunders", _("Find blunders"), _("Leave out the observations that a robust fit shows to be wrong")
    )
    ends = [
        Spec(_("From"), ("start",), POINT, _("Any fixed or determined point")),
        Spec(_("To"), ("end",), POINT, _("Any fixed or determined point")),
    ]
    sources = _sources(scope, form)
    first = [Page(_("Observations"), [(mode, blunders), *sources, observations_table(scope, form)])]
    roles: list[Item] = []
    if form.has_book:
        first = [
            Page(_("Observations"), [(mode, blunders), *sources, BookRows(scope, form)]),
            Page(_("Further"), [observations_table(scope, form)]),
        ]
        roles = [_("A point of a book is fixed if the register has it, and otherwise free. List it here to choose.")]
    if form.baselines and not (form.observations or form.has_book):
        first.insert(0, baselines_page(scope, form))
    elif form.baselines or has_system(scope):
        first.append(baselines_page(scope, form))
    earth = [earth_page(scope, form)] if has_system(scope) and not form.on_grid else []
    return [
        *first,
        Page(_("Points"), [*roles, points_table(scope, form)]),
        instrument_page(scope, form),
        *earth,
        Page(
            _("Lines"),
            [
                _("Name two points to get the adjusted distance and bearing between them, with their σ."),
                _Pairs(scope, scope.path("pairs"), Pair(), ends),
            ],
        ),
        correlations_page(scope, _("Name two observations by their tags.")),
    ]
