"""The Transformation tab's form."""

from surveycalc.forms.model.fields import CHECK, LENGTH_VALUE, POINT
from surveycalc.forms.model.layout import Choice, Page
from surveycalc.forms.model.tables import ListTable, Scope, Spec
from surveycalc.i18n import _
from surveycalc.report.model.tables import Key
from surveycalc.tasks.cogo.transformation import Match, Transformation


class _Matches(ListTable):
    def key(self, row: int) -> Key:
        return (self.items[row].name,)


def transformation(scope: Scope, _form: Transformation) -> list[Page]:
    register = scope.computation.register
    models: dict[str | bool, str] = {
        "rigid": _("Rigid (3 parameters)"),
        "helmert": _("Helmert (4 parameters)"),
        "affine": _("Affine (6 parameters)"),
    }

    def new(title: str, axis: str) -> Spec:
        def listed(match: Match) -> str:
            row = register.row_with(match.name, axis)
            return "" if row is None else LENGTH_VALUE.hint(getattr(scope.project.points[row], axis), scope.display)

        return Spec(
            title, ("new_" + axis,), LENGTH_VALUE, _("Empty takes the register's, if it has the point."), hint=listed
        )

    specs = [
        Spec(_("Point"), ("name",), POINT, _("The name of the point")),
        Spec(_("Old y"), ("y",), LENGTH_VALUE, _("Easting")),
        Spec(_("Old x"), ("x",), LENGTH_VALUE, _("Northing")),
        new(_("New y"), "y"),
        new(_("New x"), "x"),
        Spec(_("Use"), ("used",), CHECK, _("Clear this to keep a common point out of the fit.")),
    ]
    remark = _("Points with new coordinates fix the transformation. All others are transformed.")
    return [
        Page(
            _("Data"),
            [
                (
                    Choice(
                        _("Model"),
                        scope.path("model"),
                        models,
                        _("Rigid keeps sizes, Helmert keeps shapes, and affine keeps parallels."),
                    ),
                ),
                remark,
                _Matches(scope, scope.path("points"), Match(), specs),
            ],
        )
    ]
