"""The register of known points, with a page for each way of giving them."""

from functools import partial

from msgspec.structs import replace

from surveycalc.forms.model.codes import codes_page
from surveycalc.forms.model.fields import CHECK, LENGTH_VALUE, POINT, TEXT, Field
from surveycalc.forms.model.layout import Page
from surveycalc.forms.model.points import converted_hint, point_specs
from surveycalc.forms.model.tables import ListTable, NamedRows, Scope, Spec
from surveycalc.i18n import N_, _
from surveycalc.problems import CellPath
from surveycalc.project.document import REGISTER, SourceChoice, source_key
from surveycalc.project.register import ECEF
from surveycalc.project.restating import is_off_grid, restated
from surveycalc.tasks.base.form import Point
from surveycalc.units.dimensions import ANGLE


def register_pages(scope: Scope) -> list[Page]:
    has_choice = scope.project.calculations or scope.project.sources
    sources = [_sources_page(scope)] if has_choice else []
    return [*_known_pages(scope), *sources, codes_page(scope)]


def _sources_page(scope: Scope) -> Page:
    options = {"": N_("as usual"), REGISTER: N_("Register")}
    for form, offered in zip(scope.project.calculations, scope.computation.points_on_offer, strict=True):
        if offered:
            options[source_key(form.name)] = form.name
    source = Field("choice", options=options)
    specs = [
        Spec(_("Point"), ("point",), POINT, _("A point that has more than one source")),
        Spec(_("Position from"), ("plan",), source, _("Where the coordinate list takes y and x from")),
        Spec(_("Height from"), ("height",), source, _("Where the coordinate list takes z from")),
    ]
    remark = _(
        "The list takes a point from the register, else from a network, else from another calculation. "
        "Choose otherwise here. It changes no calculation."
    )
    return Page(_("Sources"), [remark, ListTable(scope, ("sources",), SourceChoice(), specs)])


def _known_pages(scope: Scope) -> list[Page]:
    project = scope.project
    if not project.georeference.system and not any(map(is_off_grid, project.points)):
        return [Page(_("Points"), [RegisterTable(scope, _on_grid(scope))])]
    remark = _("Grey values are converted. Type over one, and the point is given in this way from then on.")
    ways = (
        (_("On the grid"), "points", _on_grid(scope)),
        (_("Latitude and longitude"), "geographic", _geographic(scope)),
        (_("Earth-centred coordinates"), "ecef", _earth_centred()),
    )
    return [Page(title, [RegisterTable(scope, specs, name, converts=True), remark]) for title, name, specs in ways]


def whole_register(scope: Scope, *, converts: bool = False) -> "RegisterTable":
    """Every column in one table, for paper, where the empty ones are left out."""
    on_grid = _on_grid(scope)
    if not any(map(is_off_grid, scope.project.points)):
        return RegisterTable(scope, on_grid)
    if converts:
        return RegisterTable(scope, on_grid, converts=True)
    return RegisterTable(scope, [*on_grid[:3], *_geographic(scope), *_earth_centred(), *on_grid[3:]])


def _on_grid(scope: Scope) -> list[Spec]:
    weighted = _("A network takes the point as observed, with its σ, as for an RTK point. Otherwise it is held fixed.")
    return [
        *point_specs("yxz", scope.display),
        Spec(_("Code"), ("code",), TEXT, _("What the point is, such as TREE or FENCE B")),
        Spec(_("Weighted"), ("weighted",), CHECK, weighted),
    ]


def _geographic(scope: Scope) -> list[Spec]:
    latitude, longitude = (
        Field("value", ANGLE, unit=scope.display.geographic, rounded=True, hemispheres=letters)
        for letters in ("NS", "EW")
    )
    return [
        Spec(_("Latitude"), ("latitude",), latitude, _("In the datum of the job's system. South is negative.")),
        Spec(_("Longitude"), ("longitude",), longitude, _("From Greenwich. West is negative.")),
        Spec("h", ("ellipsoidal_height",), LENGTH_VALUE, _("Ellipsoidal height")),
    ]


def _earth_centred() -> list[Spec]:
    tip = _("In the datum of the job's coordinate system")
    return [Spec(f"ECEF {field[-1].upper()}", (field,), LENGTH_VALUE, tip) for field in ECEF]


class RegisterTable(NamedRows):
    def __init__(self, scope: Scope, specs: list[Spec], name: str = "points", *, converts: bool = False) -> None:
        """If it `converts`, an empty coordinate shows what follows from the point's others."""
        point = Spec(_("Point"), ("name",), TEXT, _("Every calculation can use the point by this name."))
        if converts:
            specs = [spec._replace(hint=partial(converted_hint, scope, spec)) for spec in specs]
        super().__init__(scope, ("points",), Point(), [point, *specs], _("Register of known points"))
        self.name = name

    def find(self, path: CellPath) -> tuple[int, int] | None:
        is_on_another_page = len(path) > 2 and all(spec.path != path[2:] for spec in self.specs)
        return None if is_on_another_page else super().find(path)

    def changed(self, before: Point, after: Point) -> Point:
        if after == before:
            return before
        point = restated(before, after, self.scope.project.georeference)
        # A row that was emptied is a blank one again.
        unmarked = replace(point, typed_in_register=False)
        return unmarked if point.file or unmarked == Point() else replace(point, typed_in_register=True)
