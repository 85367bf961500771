"""The form of any calculation."""

from collections.abc import Callable
from typing import Any

from surveycalc.forms import task_forms
from surveycalc.forms.formula_form import formula
from surveycalc.forms.layout import Item, Page, correlations_page
from surveycalc.forms.network_form import network
from surveycalc.forms.office_forms import field_book, transformation
from surveycalc.forms.sheets import Scope
from surveycalc.i18n import _
from surveycalc.problems import listing
from surveycalc.tasks.field_book import FieldBook
from surveycalc.tasks.network import Network
from surveycalc.tasks.transformation import Transformation

_FORMS: dict[str, Callable[[Scope, Any], list[Item]]] = {
    "traverse": task_forms.traverse,
    "inverse": task_forms.inverse,
    "intersection": task_forms.intersection,
    "height": task_forms.height,
    "triangle": task_forms.triangle,
    "area": task_forms.area,
    "formula": formula,
}


def pages(scope: Scope) -> list[Page]:
    form = scope.project.calculations[scope.index]
    if isinstance(form, Network):
        return network(scope, form)
    if isinstance(form, FieldBook):
        return field_book(scope, form)
    if isinstance(form, Transformation):
        return transformation(scope, form)
    plan = scope.outcome.plan if scope.outcome else None
    names = listing((name for name, item in plan.inputs.items() if item.sigma), 30) if plan else ""
    remark = (
        _("Name two inputs that have a σ: {names}.").format(names=names)
        if names
        else _("Only inputs that have a σ can be correlated.")
    )
    return [Page(_("Data"), _FORMS[form.task](scope, form)), correlations_page(scope, remark)]
