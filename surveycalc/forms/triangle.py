"""The Triangle tab's form."""

from surveycalc.forms.model.layout import Item
from surveycalc.forms.model.quantities import QuantityRow, quantity_table
from surveycalc.forms.model.tables import Scope
from surveycalc.i18n import _
from surveycalc.tasks.cogo.triangle import Triangle, element_caption
from surveycalc.units.dimensions import ANGLE, LENGTH


def triangle(scope: Scope, _form: Triangle) -> list[Item]:
    quantities: list[QuantityRow] = [
        (element_caption(i), LENGTH if i < 3 else ANGLE, ("elements", i)) for i in range(6)
    ]
    return [
        quantity_table(scope, quantities, [("symbols", i) for i in range(6)]),
        _("Give any three elements, at least one of them a side."),
    ]
