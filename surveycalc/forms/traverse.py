"""The Traverse tab's form."""

from dataclasses import replace
from typing import Any

from surveycalc.forms.model.fields import (
    ANGLE_ERROR,
    ANGLE_SIGMA,
    ANGLE_VALUE,
    LENGTH_ERROR,
    LENGTH_SIGMA,
    LENGTH_VALUE,
    NUMBER_VALUE,
    TEXT,
    Field,
)
from surveycalc.forms.model.ground import assumed_height, ground_choice, has_system
from surveycalc.forms.model.layout import Choice, Command, Item
from surveycalc.forms.model.points import NamedPoints, PointRow, error_tip, sigma_tip
from surveycalc.forms.model.tables import Cell, FixedTable, Heading, ListTable, Scope, Spec
from surveycalc.i18n import _
from surveycalc.project.edits import get, unused_name
from surveycalc.report.model.tables import Key
from surveycalc.tasks.base.form import Measured
from surveycalc.tasks.fieldbook.task import FieldBook
from surveycalc.tasks.traverse.form import Leg
from surveycalc.tasks.traverse.task import Traverse


def _borrowed(scope: Scope, form: Traverse) -> Traverse:
    """The form with what its field book gave at the last result. With no book, or another route then, it is empty."""
    if form.field_book and scope.outcome:
        from surveycalc.project.detaching import detached

        filled = detached(scope.outcome)
        if [leg.to for leg in filled.legs] == [leg.to for leg in form.legs]:
            return filled
    return Traverse(legs=(Leg(),) * len(form.legs))


def _grey(field: Field, text: str, scope: Scope) -> str:
    """A mean has more digits than it deserves."""
    return replace(field, rounded=True).hint(text, scope.display)


def _source(form: Traverse, *entries: Measured) -> Cell:
    typed = [bool(entry.value) for entry in entries]
    if all(typed):
        return Cell(hint=_("typed here"))
    return Cell(hint=_("{book}, and typed here").format(book=form.field_book) if any(typed) else form.field_book)


def _source_tip() -> str:
    return _("Grey values follow the field book. Type over one to keep your own, and delete that to follow again.")


def _book_row(scope: Scope, form: Traverse) -> tuple[Choice, Command]:
    names = [form.field_book, *(book.name for book in scope.computation.forms_of(FieldBook))]
    books: dict[str | bool, str] = {name: name for name in names}
    return (
        Choice(_("Field book"), scope.path("field_book"), books, _source_tip()),
        Command("detach", _("Detach"), _("Keep the values as they are now, and follow the field book no more")),
    )


class _Legs(ListTable):
    def __init__(self, scope: Scope, form: Traverse, borrowed: Traverse, specs: list[Spec]) -> None:
        source = [Spec(_("Source"), (), TEXT, _source_tip(), vary=lambda _leg: None)] if form.field_book else []
        super().__init__(scope, scope.path("legs"), Leg(), specs + source, _("Legs"))
        self.form, self.borrowed = form, borrowed

    def cell(self, row: int, column: int) -> Cell:
        cell, path = super().cell(row, column), self.specs[column].path
        if not self.form.field_book or row >= len(self.items) or self.items[row] == Leg() or cell.stored:
            return cell
        if not path:
            return _source(self.form, self.items[row].angle, self.items[row].distance)
        return cell._replace(hint=_grey(cell.field, get(self.borrowed.legs[row], path), self.scope) or cell.hint)

    def key(self, row: int) -> Key:
        return (self.items[row].to,)

    def fresh(self, items: list[Any]) -> Leg:
        return Leg(
            unused_name(f"T{len(items) + 1}", [leg.to for leg in items] + self.scope.computation.point_names(), "_")
        )


def traverse(scope: Scope, form: Traverse) -> list[Item]:
    borrowed = _borrowed(scope, form)
    angle, distance = (
        ANGLE_SIGMA.hint(form.angle_sigma, scope.display),
        LENGTH_SIGMA.hint(form.distance_sigma, scope.display),
    )
    specs = [
        Spec(_("To"), ("to",), TEXT, _("The new point at the end of this leg")),
        Spec(
            _("Angle β"),
            ("angle", "value"),
            ANGLE_VALUE,
            _("Turned clockwise at the start of the leg, from the point behind"),
        ),
        Spec("σβ", ("angle", "sigma"), ANGLE_SIGMA, sigma_tip(), hint=lambda _leg: angle),
        Spec(_("Distance d"), ("distance", "value"), LENGTH_VALUE, _("Horizontal distance")),
        Spec("σd", ("distance", "sigma"), LENGTH_SIGMA, sigma_tip(), hint=lambda _leg: distance),
        Spec("Δβ", ("angle", "error"), ANGLE_ERROR, error_tip()),
        Spec("Δd", ("distance", "error"), LENGTH_ERROR, error_tip()),
    ]
    tip = _("For each leg that has no σ of its own. A distance may take 2 mm + 2 ppm.")
    headings = [
        Heading(ANGLE_SIGMA.header("σβ", scope.display), tip),
        Heading(LENGTH_SIGMA.header("σd", scope.display), tip),
    ]
    defaults = {
        _("All legs"): [Cell(ANGLE_SIGMA, scope.path("angle_sigma")), Cell(LENGTH_SIGMA, scope.path("distance_sigma"))]
    }
    closures: dict[str | bool, str] = {
        "open": _("Open: ends on a new point"),
        "linked": _("Linked: ends on a known point"),
        "closed": _("Closed: ends on its start"),
    }
    roles = [PointRow(_("Backsight"), "backsight"), PointRow(_("Start"), "start")]
    closing: list[Item] = []
    if form.closure != "open":
        specs = specs[:-2]
        roles.append(PointRow(_("Foresight"), "foresight"))
        closing_headings = [
            Heading(
                ANGLE_VALUE.header(_("Closing angle"), scope.display),
                _("At the end, from the point behind to the foresight"),
            ),
            Heading(headings[0].text, sigma_tip()),
            Heading(
                ANGLE_SIGMA.header(_("Tolerance / √n"), scope.display),
                _("For one angle. Empty allows three times the σ of the misclosure."),
            ),
            Heading(_("Least ratio 1 :"), _("The linear misclosure may be the length divided by this.")),
        ]
        fields = (ANGLE_VALUE, ANGLE_SIGMA, ANGLE_SIGMA, NUMBER_VALUE)
        paths = (("closing_angle", "value"), ("closing_angle", "sigma"), ("angle_tolerance",), ("least_ratio",))
        cells = [Cell(field, scope.path(*path)) for field, path in zip(fields, paths, strict=True)]
        if form.field_book and form.foresight:
            texts = borrowed.closing_angle.value, borrowed.closing_angle.sigma
            for column, text in enumerate(texts):
                cells[column] = cells[column]._replace(hint=_grey(fields[column], text, scope))
            closing_headings.append(Heading(_("Source"), _source_tip()))
            cells.append(_source(form, form.closing_angle))
        closing = [FixedTable(scope, "closing", closing_headings, {_("End"): cells})]
    if has_system(scope):
        tip = _("How much higher this point lies than the one before. It gives a height to a point that has none.")
        specs.append(Spec(_("Rise"), ("rise",), LENGTH_VALUE, tip))
    return [
        (
            Choice(
                _("Kind"),
                scope.path("closure"),
                closures,
                _("A traverse that ends on a known point is checked and adjusted."),
            ),
            *(() if form.field_book else ground_choice(scope, _("Distances"))),
        ),
        *([_book_row(scope, form)] if form.field_book else []),
        NamedPoints(scope, roles, title=_("Known points")),
        *closing,
        *assumed_height(scope, borrowed.height),
        FixedTable(scope, "defaults", headings, defaults),
        _Legs(scope, form, borrowed, specs),
    ]
