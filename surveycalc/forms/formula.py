"""The Formula tab's form: the equations, and a row for each input that they name."""

from collections.abc import Iterable
from contextlib import suppress
from typing import Literal

from msgspec.structs import replace

from surveycalc.forms.data_table import DataGrid
from surveycalc.forms.model.design import design_remark
from surveycalc.forms.model.fields import CHECK, Field
from surveycalc.forms.model.layout import Choice, Command, Editor, Item
from surveycalc.forms.model.quantities import measured_headings
from surveycalc.forms.model.tables import Cell, Edit, Heading, InputTable, Scope
from surveycalc.i18n import _
from surveycalc.problems import InputError
from surveycalc.project.document import Project
from surveycalc.project.edits import put
from surveycalc.report.model.tables import Key
from surveycalc.tasks.base.symbols import is_reference
from surveycalc.tasks.formula.task import Formula
from surveycalc.tasks.formula.variables import (
    Variable,
    error_dimension,
    understood,
    understood_column,
    written_dimension,
)
from surveycalc.units.dimensions import ANGLE, LENGTH, NUMBER
from surveycalc.units.reading import with_unit

_PARTS: tuple[Literal["value", "sigma", "error"], ...] = ("value", "sigma", "error")


class Variables(InputTable):
    """A row is stored once something is typed in it, and stays when its name leaves the formulas."""

    def __init__(self, scope: Scope, form: Formula) -> None:
        super().__init__(scope, "variables", _("Inputs"))
        self.form, self.names = form, form.input_names()
        self.columns = form.column_units()
        self.long = not form.table.cells
        self.adjusts = form.model != "none"
        self.rows = {variable.name: row for row, variable in enumerate(form.variables)}
        self.used, self.angles = set(self.names), form.angles()
        with suppress(InputError):
            self.used = set(form.used_names())

    def headings(self) -> list[Heading]:
        tip = _("Type the unit too, as in 40 m or 45°. y(T3), x(T3) or z(T3) takes a point's coordinate.")
        sigma, error = measured_headings()[1:]
        if self.adjusts:
            error = Heading(
                _("Unknown"),
                _("Tick what is sought. It needs an approximate value unless the equations are linear in it."),
            )
            sigma = Heading(sigma.text, _("An input with a σ is an observation. One without is a constant."))
        return [Heading(_("Value"), tip), sigma, error][: 2 if self.form.model == "conditional" else 3]

    def __len__(self) -> int:
        return len(self.names)

    def label(self, row: int) -> str:
        return self.names[row]

    def muted(self, row: int) -> bool:
        return self.names[row] not in self.used

    def key(self, row: int) -> Key:
        derivation = self.scope.derivation
        return derivation.key_of(self.names[row]) if derivation else ()

    def cell(self, row: int, column: int) -> Cell:
        name, part = self.names[row], _PARTS[column]
        variable = self.form.variables[self.rows[name]] if name in self.rows else Variable()
        if self.adjusts and part == "error":
            return Cell(CHECK, self.scope.path("variables", self.rows.get(name, name), "unknown"), variable.unknown)
        if name in self.columns:
            return self._column_cell(replace(variable, name=name), part)
        variable, dimension = understood(variable, used_as_angle=name in self.angles)
        lacks_unit = dimension == NUMBER and name not in self.angles and error_dimension(variable)
        if lacks_unit:
            # The value is what is marked, and its σ and Δ show as they were typed.
            dimension = None
        if part == "value" and (dimension != ANGLE or is_reference(variable.value)):
            dimension = None
        derivation = self.scope.derivation
        source = derivation.sources.get(name) if derivation and not column else None
        path = self.scope.path("variables", self.rows.get(name, name), part)
        return Cell(
            Field(part, dimension, labelled=True),
            path,
            getattr(variable, part),
            f"{source[1]}({source[0]})" if source else "",
        )

    def _column_cell(self, variable: Variable, part: Literal["value", "sigma", "error"]) -> Cell:
        if part == "value":
            return Cell(hint=_("from the table"))
        dimension = self.columns[variable.name].dimension
        path = self.scope.path("variables", self.rows.get(variable.name, variable.name), part)
        return Cell(Field(part, dimension, labelled=True), path, getattr(understood_column(variable, dimension), part))

    def write(self, edits: Iterable[Edit]) -> Project:
        variables = {variable.name: variable for variable in self.form.variables}
        for row, column, typed in edits:
            if row < len(self) and self.cell(row, column).path:
                name = self.names[row]
                variable = variables.get(name, Variable(name=name))
                if self.cell(row, column).field is CHECK:
                    variables[name] = replace(variable, unknown=bool(CHECK.store(typed, self.scope.display)))
                else:
                    variables[name] = self._typed(variable, _PARTS[column], typed)
        kept = tuple(variable for name, variable in variables.items() if variable != Variable(name=name))
        return put(self.scope.project, self.scope.path("variables"), kept)

    def _typed(self, variable: Variable, part: Literal["value", "sigma", "error"], typed: str) -> Variable:
        """An angle takes its unit at once. Any other bare number notes the unit, in case it becomes an angle."""
        display = self.scope.display
        is_angle = variable.name in self.angles or written_dimension(variable.value) == ANGLE
        stored = str(Field(part, ANGLE if is_angle else None).store(typed, display))
        keeps_value = part != "value" and written_dimension(variable.value) == NUMBER
        was_in_metres = part != "value" and error_dimension(variable) == LENGTH
        variable = put(variable, (part,), stored)
        if display.in_feet and not (is_angle or was_in_metres) and error_dimension(variable) == LENGTH:
            # A bare value that its σ or Δ makes a length would be read as metres.
            variable = replace(variable, value=with_unit(variable.value, display.lengths))
        if NUMBER not in (written_dimension(getattr(variable, other)) for other in _PARTS):
            return replace(variable, angle_unit=None)
        if written_dimension(stored) == NUMBER and not keeps_value:
            return replace(variable, angle_unit=display.angles)
        return variable


def formula(scope: Scope, form: Formula) -> list[Item]:
    models: dict[str | bool, str] = {
        "none": _("Propagate errors"),
        "parametric": _("Parametric adjustment"),
        "conditional": _("Conditional adjustment"),
        "general": _("General adjustment"),
    }
    choice = Choice("", scope.path("model"), models, _("Least squares adjusts redundant observations first."))
    inputs: list[Item] = [Variables(scope, form)]
    button = Command("add-table", _("Add a table"), _("Apply one formula to many rows, pasted from a spreadsheet"))
    if form.table.cells:
        inputs.append(DataGrid(scope, form))
        button = Command("remove-table", _("Remove the table"))
    if form.designs:
        inputs.append(design_remark())
    if form.model == "none":
        example = "D = sqrt(a^2 + b^2 - 2*a*b*cos(alpha))"
        return [(choice, button), Editor(scope.path("text"), _("Formulas"), example), *inputs]
    title, example = {
        "parametric": (_("Equations: each observation in terms of the unknowns"), "h1 = HB - HA"),
        "conditional": (_("Conditions among the observations"), "alpha + beta + gamma = 180°"),
        "general": (_("Equations among observations and unknowns"), "y1 = k*x1 + n"),
    }[form.model]
    scales: dict[str | bool, str] = {"a-posteriori": _("σ a posteriori"), "a-priori": _("σ a priori")}
    scale = Choice("", scope.path("precision"), scales, _("Whether the residuals scale the standard deviations"))
    return [
        (choice, scale, button),
        Editor(scope.path("conditions"), title, example, conditions=True),
        Editor(scope.path("text"), _("Derived quantities"), "S = a*b", small=True),
        *inputs,
    ]
