"""The Area tab's form."""

from surveycalc.forms.model.ground import assumed_height
from surveycalc.forms.model.layout import Item
from surveycalc.forms.model.points import NamedPoints
from surveycalc.forms.model.tables import Scope
from surveycalc.i18n import _
from surveycalc.tasks.cogo.area import Area


def area(scope: Scope, _form: Area) -> list[Item]:
    return [NamedPoints(scope, "corners", title=_("Corners, in order round the boundary")), *assumed_height(scope)]
