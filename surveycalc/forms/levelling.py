"""The Levelling tab's form."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace as changed_field
from functools import cached_property

from msgspec.structs import replace

from surveycalc.forms.model.fields import CHECK, LENGTH_SIGMA, LENGTH_VALUE, POINT, TEXT, Field
from surveycalc.forms.model.layout import Choice, Command, Item, Page
from surveycalc.forms.model.origins import file_column
from surveycalc.forms.model.tables import Cell, Edit, FixedTable, Heading, ListTable, Scope, Spec
from surveycalc.i18n import N_, _
from surveycalc.problems import InputError
from surveycalc.project.document import Project
from surveycalc.project.edits import get, put
from surveycalc.report.model.tables import Key
from surveycalc.tasks.base.form import Point
from surveycalc.tasks.levelling.lines import is_turning_name
from surveycalc.tasks.levelling.marks import mark_names
from surveycalc.tasks.levelling.records import LevelRow
from surveycalc.tasks.levelling.result import Levelled
from surveycalc.tasks.levelling.settings import USUAL_SETTINGS
from surveycalc.tasks.levelling.task import Levelling
from surveycalc.units.printing import Display

_MARK = Field("choice", options={"shared": N_("shared"), "own": N_("this row's own")}, optional=True)
_KNOWN, _MARKED, _DISTANCE = ("known",), ("mark",), ("distance",)
"""The paths of three columns. A known height is no field of a row, and is kept in the register."""
_SAMPLE = 200
"""Rows. So many show how finely a book was read, and the form is drawn anew at every edit."""


class _Rows(ListTable):
    @cached_property
    def names(self) -> dict[int, str]:
        return mark_names(self.items)

    @cached_property
    def lengths(self) -> dict[int, float]:
        """Of each setup, by the row of its foresight. They show in grey where the back and fore distances give them."""
        result = self.scope.outcome.result if self.scope.outcome else None
        lines = result.book.lines if isinstance(result, Levelled) else ()
        return {setup.fore.row: setup.length for line in lines for setup in line.setups if setup.fore}

    def key(self, row: int) -> Key:
        return (self.names.get(row, self.items[row].point),)

    def leads(self) -> list[str]:
        return [self.key(row)[0] for row in range(len(self))]

    def muted(self, row: int) -> bool:
        return not self.items[row].used

    def cell(self, row: int, column: int) -> Cell:
        path = self.specs[column].path
        if path == _KNOWN:
            return self._known(row)
        cell = super().cell(row, column)
        if path == _DISTANCE and row in self.lengths:
            return cell._replace(hint=self.scope.display.gap.number(self.lengths[row]))
        is_apart = path == _MARKED and row < len(self) and self.key(row)[0] != self.items[row].point
        return cell._replace(hint=self.key(row)[0]) if is_apart else cell

    def _known(self, row: int) -> Cell:
        """A height that belongs to the job is changed in the Points tab alone."""
        register = self.scope.computation.register
        listed = register.row_with(self.key(row)[0], "z") if row < len(self) else None
        if listed is None:
            return Cell(LENGTH_VALUE, (*self.path, row, *_KNOWN))
        point = register.points[listed]
        if point.file or not point.z:
            return Cell(LENGTH_VALUE, hint=LENGTH_VALUE.hint(point.z, self.scope.display) or _("Points"))
        return Cell(LENGTH_VALUE, (*register.path, listed, "z"), point.z)

    def write(self, edits: Iterable[Edit]) -> Project:
        edits = list(edits)
        project = super().write(edit for edit in edits if self.specs[edit[1]].path != _KNOWN)
        heights = [(row, typed) for row, column, typed in edits if self.specs[column].path == _KNOWN]
        # The empty cells of a pasted block delete nothing, since a benchmark's height is written only once.
        is_paste = any(typed.strip() for _row, _column, typed in edits)
        for row, typed in heights:
            if row < len(get(project, self.path)) and (typed.strip() or not is_paste):
                project = self._with_height(project, row, str(LENGTH_VALUE.store(typed, self.scope.display)))
        return project

    def _with_height(self, project: Project, row: int, height: str) -> Project:
        rows: tuple[LevelRow, ...] = get(project, self.path)
        name = rows[row].point
        is_apart = mark_names(rows).get(row, name) != name
        if not name or (is_apart and not height):
            return project
        if height and (is_apart or (is_turning_name(name) and rows[row].back and rows[row].fore)):
            project = put(project, (*self.path, row, "mark"), "shared")
        points = list(project.points)
        listed = [number for number, point in enumerate(points) if point.name == name]
        place = next((number for number in listed if points[number].has("z")), listed[0] if listed else len(points))
        point = points[place] if listed else Point(name)
        if point.has("z") and (point.file or not point.z):
            return project
        changed = replace(point, z=height)
        points[place : place + 1] = [] if changed == Point(name) else [changed]
        return project if changed == point else replace(project, points=tuple(points))


def levelling(scope: Scope, form: Levelling) -> list[Page]:
    controls: tuple[Choice | Command, ...] = (
        Command("import", _("Import…"), _("Read an instrument's file or a spreadsheet")),
        Command("level-network", _("Adjust as a network"), _("Join these lines to the job's network, and open it")),
    )
    result = scope.outcome.result if scope.outcome else None
    if isinstance(result, Levelled) and len(result.book.lines) > 1:
        controls += (_line_choice(scope, form, result),)
    rows = _Rows(scope, scope.path("rows"), LevelRow(), _columns(scope, form))
    return [Page(_("Level book"), [controls, rows]), Page(_("Tolerances and σ"), _settings(scope))]


def _line_choice(scope: Scope, form: Levelling, result: Levelled) -> Choice:
    """The first line is shown until another is chosen, and where the chosen one is gone."""
    book, options = result.book, dict[str | bool, str]()
    for line in book.lines:
        key = form.shown_line if line is result.shown else line.name
        options[key] = f"{line.name}: {book.names[line.start]} → {book.names[line.end]}"
    options.setdefault(form.shown_line, form.shown_line)
    return Choice(_("Profile"), scope.path("shown_line"), options, _("The line that the plot and the working show"))


def _reading_field(form: Levelling, display: Display) -> Field:
    """All readings show with the decimals of the finest, since a file's trailing zeros are not kept."""
    decimals = 0
    for row in form.rows[:_SAMPLE]:
        for text in filter(None, (row.back, row.intermediate, row.fore, row.second_back, row.second_fore)):
            with suppress(InputError):
                decimals = max(decimals, LENGTH_VALUE.number(text, display)[1].decimals)
    return changed_field(LENGTH_VALUE, least_decimals=decimals)


def _columns(scope: Scope, form: Levelling) -> list[Spec]:
    inverted = " " + _("An inverted staff has a minus sign.")
    twice = _("The second reading, where a setup is read twice")
    sharing = _("Shared is the same mark wherever the name stands. Empty lets the book decide, and it says how.")
    reading = _reading_field(form, scope.display)
    specs = [
        Spec(_("Point"), ("point",), POINT, _("Where the staff stood. A turning point needs no name.")),
        Spec(_("BS"), ("back",), reading, _("The backsight. Alone in its row, it begins a line.") + inverted),
        Spec(_("IS"), ("intermediate",), reading, _("An intermediate sight.") + inverted).optional(),
        Spec(_("FS"), ("fore",), reading, _("The foresight. Alone in its row, it ends a line.") + inverted),
        Spec(_("Distance"), _DISTANCE, LENGTH_VALUE, _("The length of the setup that ends with this foresight")),
        Spec(_("Known H"), _KNOWN, LENGTH_VALUE, _("The height of a benchmark. It is kept in the Points tab.")),
        Spec(_("Use"), ("used",), CHECK, _("Clear this to leave out the foresight or the intermediate sight.")),
        Spec(_("Line"), ("run",), TEXT, _("A name for the line that begins here")).optional(),
        Spec(_("Mark"), _MARKED, _MARK, sharing).optional(),
        Spec(_("BS") + " II", ("second_back",), reading, twice).optional(),
        Spec(_("FS") + " II", ("second_fore",), reading, twice).optional(),
        Spec(_("Back distance"), ("back_distance",), LENGTH_VALUE, _("From the level to the backsight")).optional(),
        Spec(_("Fore distance"), ("fore_distance",), LENGTH_VALUE, _("From the level to the foresight")).optional(),
        Spec(_("Code"), ("code",), TEXT, _("Any remark")).secondary(),
    ]
    return specs + file_column(scope, "rows", form.rows)


def _settings(scope: Scope) -> list[Item]:
    small, long = changed_field(LENGTH_SIGMA, labelled=True), changed_field(LENGTH_VALUE, labelled=True)

    def cells(key: str, field: Field = small) -> list[Cell]:
        return [Cell(field, scope.path("settings", key), hint=field.hint(getattr(USUAL_SETTINGS, key), scope.display))]

    tolerances = {
        _("Misclosure, for 1 km"): cells("per_kilometre"),
        _("Misclosure, for one setup"): cells("per_setup"),
        _("Difference of a double reading"): cells("double"),
        _("Back less fore distances of a line"): cells("balance", long),
    }
    sigmas = {_("Levelling, for 1 km"): cells("kilometre_sigma"), _("Levelling, for one setup"): cells("setup_sigma")}
    weightings: dict[str | bool, str] = {"length": _("By length"), "setups": _("By setups")}
    return [
        FixedTable(
            scope, "tolerances", [Heading(_("Tolerance"), _("The most that is allowed"))], tolerances, _("Tolerances")
        ),
        _(
            "A misclosure may grow with the root of the length in kilometres. In a line that lacks a distance it "
            "grows with the root of the number of setups. The grey figures suit ordinary levelling on a site."
        ),
        (Choice(_("Weights"), scope.path("weighting"), weightings, _("A line that lacks a distance goes by setups.")),),
        FixedTable(
            scope,
            "sigmas",
            [Heading("σ", _("It serves here, and in the network of this book."))],
            sigmas,
            _("Precision"),
        ),
    ]
