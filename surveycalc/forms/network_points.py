"""The table of a network's points and their roles."""

from msgspec.structs import replace

from surveycalc.adjustment.network import X, Y, Z
from surveycalc.forms.model.fields import LENGTH_SIGMA, LENGTH_VALUE, POINT, TEXT, Field
from surveycalc.forms.model.tables import ListTable, NamedRows, Scope, Spec
from surveycalc.i18n import _
from surveycalc.project.edits import get
from surveycalc.tasks.network.form import PLANE_ROLE_NAMES, ROLE_NAMES, NetworkPoint, Observation
from surveycalc.tasks.network.result import NetworkResult
from surveycalc.tasks.network.task import Network
from surveycalc.units.dimensions import LENGTH


class _Points(NamedRows):
    def changed(self, before: NetworkPoint, after: NetworkPoint) -> NetworkPoint:
        """A height that is typed into an empty cell is held, unless it is part of an approximate place in space."""
        if before.z or not after.z:
            return after
        levelled_only = after.height == "free" and after.plane == "none"
        if after.height != "none" and not levelled_only:
            return after
        observations: tuple[Observation, ...] = get(self.scope.project, self.scope.path("observations"))
        in_plane = any(after.name in o.points and o.traits.axes != (Z,) for o in observations)
        has_book = get(self.scope.project, self.scope.path("field_book"))
        if after.plane == "free" and not (after.y or after.x or in_plane or has_book):
            after = replace(after, plane="none")
        return replace(after, height="fixed")


def points_table(scope: Scope, form: Network) -> ListTable:
    y, x = form.axis_titles(scope.display)
    roles = _(
        "Fixed is held. Weighted is observed, with its σ. Free is adjusted. "
        "Datum is adjusted too, and places a free network."
    )
    place = _("Approximate for a free point, and may be empty. Empty for a fixed point takes it from the register.")

    def weighted(axis: int) -> Spec:
        key = "s" + "yxz"[axis]
        return Spec(
            "σ" + key[1],
            (key,),
            LENGTH_SIGMA,
            _("For a weighted point"),
            lambda p: LENGTH_SIGMA if p.roles[axis] == "weighted" or getattr(p, key) else None,
        ).optional()

    def coordinate(title: str, axis: int) -> Spec:
        def borrowed(point: NetworkPoint) -> str:
            if (
                not point.borrows(axis)
                or not scope.outcome
                or not isinstance(result := scope.outcome.result, NetworkResult)
            ):
                return ""
            number = result.input.index.get(point.name)
            return (
                "" if number is None else scope.display.value(LENGTH).number(float(result.network.given[number, axis]))
            )

        return Spec(title, ("yxz"[axis],), LENGTH_VALUE, place, hint=borrowed)

    def source(point: NetworkPoint) -> str:
        axis = next(("yxz"[axis] for axis in (Y, X, Z) if point.borrows(axis)), "")
        return scope.computation.source_name(point.name, axis, scope.index) if axis else ""

    specs = [
        Spec(_("Point"), ("name",), POINT, _("The name of the point")),
        coordinate(y, Y),
        coordinate(x, X),
        Spec(_("Role of y, x"), ("plane",), Field("choice", options=PLANE_ROLE_NAMES), roles),
        coordinate("z", Z),
        Spec(_("Role of z"), ("height",), Field("choice", options=ROLE_NAMES), roles),
        *map(weighted, (Y, X, Z)),
        Spec(_("Source"), (), TEXT, _("Where the grey coordinates come from"), lambda _point: None, source).secondary(),
    ]
    return _Points(scope, scope.path("points"), NetworkPoint(), specs)
