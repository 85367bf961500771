"""The form of any calculation."""

from collections.abc import Callable
from typing import Any

from surveycalc.forms.area import area
from surveycalc.forms.field_book import field_book
from surveycalc.forms.formula import formula
from surveycalc.forms.height import height
from surveycalc.forms.intersection import intersection
from surveycalc.forms.inverse import inverse
from surveycalc.forms.model.layout import Item, Page, correlations_page
from surveycalc.forms.model.tables import Scope
from surveycalc.forms.network import network
from surveycalc.forms.transformation import transformation
from surveycalc.forms.traverse import traverse
from surveycalc.forms.triangle import triangle
from surveycalc.i18n import _
from surveycalc.problems import listing
from surveycalc.tasks.cogo.transformation import Transformation
from surveycalc.tasks.fieldbook.task import FieldBook
from surveycalc.tasks.network.form import Network

_FORMS: dict[str, Callable[[Scope, Any], list[Item]]] = {
    "traverse": traverse,
    "inverse": inverse,
    "intersection": intersection,
    "height": height,
    "triangle": triangle,
    "area": area,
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
    derivation = scope.outcome.derivation if scope.outcome else None
    names = listing((name for name, item in derivation.inputs.items() if item.sigma), 30) if derivation else ""
    remark = (
        _("Name two inputs that have a σ: {names}.").format(names=names)
        if names
        else _("Only inputs that have a σ can be correlated.")
    )
    return [Page(_("Data"), _FORMS[form.task](scope, form)), correlations_page(scope, remark)]
