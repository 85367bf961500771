"""The Transformation tab's form."""

from surveycalc.forms.conversion import conversion_items
from surveycalc.forms.model.fields import CHECK, LENGTH_VALUE, POINT, TEXT
from surveycalc.forms.model.layout import Choice, Item, Page
from surveycalc.forms.model.tables import NamedRows, Scope, Spec
from surveycalc.i18n import _
from surveycalc.report.build.transformation.spatial import CONVENTIONS
from surveycalc.tasks.cogo.spatial_fit import NEW_AXES, OLD_AXES, SpatialMatch
from surveycalc.tasks.cogo.transformation import Match, Transformation


def transformation(scope: Scope, form: Transformation) -> list[Page]:
    models: dict[str | bool, str] = {
        "rigid": _("Rigid (3 parameters)"),
        "helmert": _("Helmert (4 parameters)"),
        "affine": _("Affine (6 parameters)"),
        "spatial": _("Helmert in space (7 parameters)"),
        "convert": _("Convert between coordinate systems"),
    }
    tip = _("Rigid keeps sizes, Helmert keeps shapes, and affine keeps parallels. Convert needs no common points.")
    items: list[Item] = [(Choice(_("Model"), scope.path("model"), models, tip),)]
    if form.model == "convert":
        return [Page(_("Data"), items + conversion_items(scope, form.conversion))]
    remark = _("Points with new coordinates fix the transformation. All others are transformed.")
    if form.model == "spatial":
        conventions: dict[str | bool, str] = {key: _(title) for key, title in CONVENTIONS.items()}
        tip = _("The two conventions give the rotations with opposite signs. The points come out the same.")
        items += [(Choice(_("Rotations"), scope.path("convention"), conventions, tip),), remark, _in_space(scope)]
    else:
        items += [remark, _in_the_plane(scope)]
    return [Page(_("Data"), items)]


def _use() -> Spec:
    return Spec(_("Use"), ("used",), CHECK, _("Clear this to keep a common point out of the fit."))


def _in_space(scope: Scope) -> NamedRows:
    tip = _("Earth-centred, or in a local system with X east, Y north and Z up")
    titles = [title.format(axis=axis) for title in (_("Old {axis}"), _("New {axis}")) for axis in "XYZ"]
    specs = [Spec(title, (field,), LENGTH_VALUE, tip) for title, field in zip(titles, OLD_AXES + NEW_AXES, strict=True)]
    name = Spec(_("Point"), ("name",), TEXT, _("The name of the point"))
    return NamedRows(scope, scope.path("spatial_points"), SpatialMatch(), [name, *specs, _use()])


def _in_the_plane(scope: Scope) -> NamedRows:
    register = scope.computation.register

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
        _use(),
    ]
    return NamedRows(scope, scope.path("points"), Match(), specs)
