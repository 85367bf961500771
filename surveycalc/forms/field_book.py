"""The Field book tab's form."""

from typing import Any

from msgspec.structs import replace

from surveycalc.forms.model.fields import ANGLE_VALUE, CHECK, LENGTH_VALUE, NUMBER_VALUE, POINT, TEXT
from surveycalc.forms.model.ground import has_system
from surveycalc.forms.model.layout import Choice, Command, Item, Page
from surveycalc.forms.model.origins import file_column
from surveycalc.forms.model.tables import Cell, FixedTable, Heading, ListTable, Scope, Spec
from surveycalc.forms.setup_corrections import PRISM, corrections_page
from surveycalc.i18n import _
from surveycalc.report.model.tables import Key
from surveycalc.tasks.fieldbook.records import Orientation, Pointing
from surveycalc.tasks.fieldbook.task import FieldBook


class _Pointings(ListTable):
    def key(self, row: int) -> Key:
        return self.items[row].station, self.items[row].target

    def leads(self) -> list[str]:
        return [pointing.station for pointing in self.items]

    def muted(self, row: int) -> bool:
        return not self.items[row].used

    def fresh(self, items: list[Any]) -> Pointing:
        last = items[-1] if items else Pointing()
        return Pointing(
            last.station,
            instrument_height=last.instrument_height,
            target_height=last.target_height,
            setup=last.setup,
            calibration=last.calibration,
        )

    def among(self, before: Pointing, after: Pointing, neighbours: list[Pointing]) -> Pointing:
        mates = [other for other in neighbours if other.station == after.station]
        if before.station or not after.station or after.setup or not mates:
            return after
        return replace(after, setup=mates[0].setup, calibration=mates[0].calibration)


def field_book(scope: Scope, form: FieldBook) -> list[Page]:
    station = Spec(_("Station"), ("station",), POINT, _("Where it was measured from"))
    setup = Spec(
        _("Setup"), ("setup",), TEXT, _("Change this where the instrument was set up anew on the same station.")
    )
    specs = [
        station,
        Spec(_("Target"), ("target",), POINT, _("What it was measured to")),
        Spec(_("Use"), ("used",), CHECK, _("Clear this to leave the observation out.")),
        Spec(_("Direction"), ("direction",), ANGLE_VALUE, _("The horizontal circle, in either face")),
        Spec(_("Zenith"), ("zenith",), ANGLE_VALUE, _("Over a half turn is face II.")).optional(),
        Spec(_("Slope"), ("slope",), LENGTH_VALUE, _("Slope distance")).optional(),
        Spec(_("Horizontal"), ("horizontal",), LENGTH_VALUE, _("Used where there is no slope distance")).optional(),
        Spec("i", ("instrument_height",), LENGTH_VALUE, _("Instrument height")),
        Spec("l", ("target_height",), LENGTH_VALUE, _("Target height")),
        setup.secondary(),
        Spec(_("Code"), ("code",), TEXT, _("Any remark")).optional(),
        Spec("Δh", ("rise",), LENGTH_VALUE, _("From mark to mark. Used where there is no zenith angle.")).optional(),
        Spec(_("Prism"), ("prism",), PRISM, _("A prism constant that the distance still lacks")).optional(),
        Spec("ppm", ("ppm",), NUMBER_VALUE, _("An atmospheric correction that the distance still lacks")).optional(),
        Spec(
            _("Scale"), ("scale",), NUMBER_VALUE, _("The file's scale factor. One under Reduction takes its place.")
        ).secondary(),
        *file_column(scope, "pointings", form.pointings),
    ]
    commands = (
        Command("import", _("Import…"), _("Read an instrument's file or a spreadsheet")),
        Command(
            "to-network",
            _("Adjust as a network"),
            _("Open the network that takes its observations from this field book"),
        ),
        Command(
            "to-traverse",
            _("Make a traverse…"),
            _("Open a traverse that takes its angles and distances from this field book"),
        ),
    )
    zero = Spec(_("Orientation"), ("value",), ANGLE_VALUE, _("The bearing of the circle's zero"))
    return [
        Page(_("Pointings"), [commands, _Pointings(scope, scope.path("pointings"), Pointing(), specs)]),
        Page(_("Reduction"), _reduction(scope, form)),
        corrections_page(scope, form),
        Page(
            _("Orientations"),
            [
                _("An orientation serves only where its setup sights no known point."),
                ListTable(scope, scope.path("orientations"), Orientation(), [station, setup, zero]),
            ],
        ),
    ]


def _reduction(scope: Scope, form: FieldBook) -> list[Item]:
    """A setting that the job's coordinate system replaces is shown only while it holds something."""
    rows = {_("Refraction coefficient"): [Cell(NUMBER_VALUE, scope.path("refraction"))]}
    if form.scale or not has_system(scope):
        rows[_("Grid scale factor")] = [Cell(NUMBER_VALUE, scope.path("scale"))]
    if form.epsg:
        rows[_("or EPSG code")] = [Cell(TEXT, scope.path("epsg"))]
    rows[LENGTH_VALUE.header(_("Height of the job"), scope.display)] = [Cell(LENGTH_VALUE, scope.path("height"))]
    if has_system(scope):
        remark = _(
            "The network computes each sight on the ellipsoid of the job's coordinate system, so no scale factor is "
            "needed. The height serves only where no point has one."
        )
    else:
        remark = _(
            "For a national grid, choose the job's coordinate system. Without one, a scale factor and the height "
            "bring distances to a grid, which is good for a few hundred metres."
        )
    earths: dict[str | bool, str] = {True: _("Curvature and refraction"), False: _("Flat")}
    earth = Choice(_("Earth"), scope.path("curvature"), earths, _("Curvature and refraction come to 7 cm over 1 km."))
    choices: list[Item] = [] if has_system(scope) and form.curvature else [(earth,)]
    sources: dict[str | bool, str] = {
        "file": _("Correct by the setup, or else the file"),
        "setup": _("Correct by the setup alone"),
        "none": _("Leave as read"),
    }
    tip = _("Pairs of faces give the collimation and index errors, which a sight in one face still holds.")
    choices.append((Choice(_("One face"), scope.path("one_face"), sources, tip),))
    return [*choices, FixedTable(scope, "reduction", [Heading(_("Value"), remark)], rows), remark]
