"""The user's own equations."""

import re
from contextlib import suppress
from typing import ClassVar, Literal

from msgspec.structs import replace

from surveycalc.formula.angles import angle_names
from surveycalc.formula.parser import input_names, parse, parse_conditions
from surveycalc.formula.tree import Equation
from surveycalc.i18n import N_, _
from surveycalc.problems import InputError
from surveycalc.tasks.base.derivation import Derivation
from surveycalc.tasks.base.equation_task import Propagated, Unfinished, derive
from surveycalc.tasks.base.form import Calculation, Context, Measured
from surveycalc.tasks.base.symbols import REFERENCE, PointSymbols
from surveycalc.tasks.formula.adjustment import EquationModel, FittedEquations, Model, adjust_equations, located
from surveycalc.tasks.formula.columns import (
    ColumnReader,
    ColumnUnits,
    angle_columns,
    check_layout,
    common_length_unit,
    units_of,
)
from surveycalc.tasks.formula.starts import start_from_zero
from surveycalc.tasks.formula.table import DataTable, Layout
from surveycalc.tasks.formula.variables import Variable as Variable
from surveycalc.tasks.formula.variables import (
    error_dimension,
    is_bare_radians,
    understood,
    understood_column,
    written_dimension,
)
from surveycalc.units.dimensions import ANGLE, LENGTH, NUMBER
from surveycalc.units.reading import with_unit

_COORDINATE = re.compile(r"([yx])_?((?:[^\W_a-z].*)?)")
_LINKED = re.compile(r"([yxH])_?(.+)")


class Formula(Calculation, frozen=True, tag="formula"):
    title: ClassVar[str] = N_("Formula")
    point_axes: ClassVar[str] = "yxz"

    text: str = ""
    variables: tuple[Variable, ...] = ()
    model: Model = "none"
    """With a model, `conditions` are adjusted first, and `text` derives quantities from what comes out."""
    conditions: str = ""
    precision: Literal["a-posteriori", "a-priori"] = "a-posteriori"
    table: DataTable = DataTable()
    """A formula that names one of its columns holds for each of its rows."""
    point_names: tuple[tuple[str, str], ...] = ()
    """The tag and the name of each point that its symbols do not spell, as in a copy of a task: y1 may be T1's."""
    designs: bool = False
    """Whether it is the copy of a task whose points are designed, which they stay."""

    @property
    def is_design(self) -> bool:
        return self.designs

    def takes_design(self, point: str) -> bool:
        return self.designs or not self.new_points()

    def equations(self) -> list[Equation]:
        return parse(self.text.split("\n"))

    def model_equations(self) -> list[Equation]:
        return [] if self.model == "none" else parse_conditions(self.conditions.split("\n"))

    def sought(self) -> list[str]:
        return [] if self.model == "none" else [variable.name for variable in self.variables if variable.unknown]

    def used_names(self) -> list[str]:
        """The inputs that the text names. A column is one input, and a single row's x_1 is part of it."""
        layout, equations = self.layout(), self.equations()
        columns = {symbol: name for name in layout.values for symbol in layout.symbols(name)}
        results = {equation.name for equation in layout.equations(equations)}
        names = input_names(self.model_equations() + equations)
        return list(dict.fromkeys(columns.get(name, name) for name in names if name not in results))

    def layout(self) -> Layout:
        try:
            return Layout(self.table, self.model_equations(), self.equations())
        except InputError:
            return Layout(self.table, [], [])

    def column_units(self) -> dict[str, ColumnUnits]:
        layout, angles = self.layout(), self.angles()
        variables = {variable.name: variable for variable in self.variables}
        return {
            name: units_of(layout, variables.get(name, Variable(name=name)), used_as_angle=name in angles)
            for name in layout.values
        }

    def angles(self) -> set[str]:
        """The names that stand for angles, as far as the formulas can be read."""
        stated = {variable.name for variable in self.variables if written_dimension(variable.value) == ANGLE}
        layout = self.layout()
        stated = (stated - layout.values.keys()) | angle_columns(layout)
        try:
            return angle_names(self.model_equations() + self.equations(), stated)
        except InputError:
            return stated

    def input_names(self) -> list[str]:
        """Those that the text names, then any others that were given a value earlier."""
        named, results = [], set()
        with suppress(InputError):
            named, results = self.used_names(), {equation.name for equation in self.equations()}
        kept = [v.name for v in self.variables if v != Variable(name=v.name) and v.name not in results]
        return list(dict.fromkeys(named + kept))

    def new_points(self) -> dict[str, str]:
        return {point.name: "yx" for point in self._spelled_points() if point.new}

    def _spelled_points(self) -> list[PointSymbols]:
        try:
            results = [equation.name for equation in self.layout().equations(self.equations())]
        except InputError:
            # The points are still this calculation's, so that their users can say why they are missing.
            results = re.findall(r"^\s*(\w+'*)\s*=", self.text, re.MULTILINE)
        columns = self.layout().values
        inputs = [name for name in self.input_names() if name not in columns]
        return _points(results + inputs, {*results, *self.sought()}, dict(self.point_names))

    def named_points(self) -> set[str]:
        values = {variable.name: variable.value for variable in self.variables}
        found = (
            REFERENCE.fullmatch(values[name]) if values.get(name) else _LINKED.fullmatch(name)
            for name in self.input_names()
        )
        return {match[2].strip() for match in found if match}

    def with_point_renamed(self, old: str, new: str, known: str) -> "Formula":
        """The formulas keep their symbols. `known` has the axes that the project gives of the point."""
        variables = {variable.name: variable for variable in self.variables}
        names, columns = self.input_names(), self.layout().values
        for name in names:
            variable = variables.get(name, Variable(name=name))
            match = REFERENCE.fullmatch(variable.value) if variable.value else _LINKED.fullmatch(name)
            if match and match[2].strip() == old and name not in columns:
                axis = match[1].replace("H", "z")
                if variable.value or axis in known:
                    variables[name] = replace(variable, value=f"{axis}({new})")
        by_tag = dict(self.point_names)
        by_tag |= {point.tag: new for point in self._spelled_points() if point.name == old}
        return replace(self, variables=tuple(variables.values()), point_names=tuple(by_tag.items()))

    def compute(self, context: Context) -> Propagated | FittedEquations | Unfinished:
        return derive(context, self._solve, typed_in="text")

    def _solve(self, derivation: Derivation) -> Propagated | FittedEquations:
        with located(derivation, "conditions"):
            written = self.model_equations()
        equations, layout = self.equations(), self.layout()
        if self.model != "none" and not written:
            derivation.refuse(_("Write the equations that the adjusted values must satisfy."), "conditions")
        if not written and not equations:
            derivation.refuse(_("Write a formula, such as D = sqrt(a^2 + b^2)."), "text")
        check_layout(layout, derivation)
        with located(derivation, "conditions"):
            conditions = layout.conditions(written)
        derivation.equations = layout.equations(equations)
        derivation.unknowns = [equation.name for equation in derivation.equations]
        blank = self._blank_unknowns(derivation.context)
        self._read_inputs(derivation, layout, blank)
        if not conditions:
            self._name_points(derivation, layout)
            return Propagated(derivation, derivation.propagate(self.correlations))
        a_posteriori = self.precision == "a-posteriori"
        used, sought = (
            [symbol for name in names for symbol in layout.symbols(name)]
            for names in (self.used_names(), self.sought())
        )
        columns = [layout.symbols(name) for name in layout.values]
        if self.model != "conditional":
            start_from_zero(derivation, conditions, set(sought), blank)
        model = EquationModel(self.model, conditions, used, sought, self.correlations, a_posteriori, columns)
        fit = adjust_equations(model, derivation)
        self._name_points(derivation, layout)
        return FittedEquations(derivation, derivation.propagate(), fit, layout, written)

    def _blank_unknowns(self, context: Context) -> list[str]:
        """Those that have no approximate value, neither typed nor from a point or a column."""
        names = set(self.sought()).intersection(self.used_names()) - self.layout().values.keys()
        return [v.name for v in self.variables if v.name in names and not v.value and not reference_of(v, context)]

    def _read_inputs(self, derivation: Derivation, layout: Layout, blank: list[str]) -> None:
        rows = {variable.name: row for row, variable in enumerate(self.variables)}
        used, angles = set(self.used_names()), self.angles()
        columns = self.column_units()
        in_table = {symbol for name in columns for symbol in layout.symbols(name)}
        for name in self.input_names():
            variable = self.variables[rows[name]] if name in rows else Variable(name=name)
            cell = ("variables", rows.get(name, name))
            if name in in_table or (name not in used and not variable.value):
                continue
            if name in columns:
                entry = understood_column(variable, columns[name].dimension)
                ColumnReader(derivation, layout, entry, cell, columns[name]).read()
            elif reference := reference_of(variable, derivation.context):
                derivation.borrow(name, *reference, *cell, "value")
                if variable.sigma or variable.error:
                    message = _("{name} comes from point {point}, which brings its own σ and true error.")
                    derivation.report(
                        message.format(name=name, point=reference[0]), *cell, "sigma" if variable.sigma else "error"
                    )
            elif name in blank:
                derivation.measure(name, "", Measured("0"), ANGLE if name in angles else None, *cell)
            else:
                entry, dimension = understood(variable, used_as_angle=name in angles)
                if dimension == NUMBER and name not in angles and error_dimension(entry):
                    message = _("{name}: the value has no unit, but its σ or Δ has one. Type the value with its unit.")
                    derivation.report(message.format(name=name), *cell, "value")
                    continue
                derivation.measure(name, "", entry, ANGLE if dimension == ANGLE else None, *cell)
                if name in angles and is_bare_radians(variable):
                    message = _(
                        "{name} is used as an angle but has no unit, so {value} is read as radians. "
                        "Type it again with its unit, as in {value}° or {value} rad."
                    )
                    derivation.report(message.format(name=name, value=variable.value), *cell, "value", warning=True)
        derivation.check()
        derivation.length_unit = common_length_unit(derivation, layout, columns, self.sought())

    def _name_points(self, derivation: Derivation, layout: Layout) -> None:
        results = {*(equation.name for equation in derivation.equations), *self.sought()}
        in_table = {symbol for name in layout.values for symbol in layout.symbols(name)}
        names = [name for name in (*derivation.unknowns, *derivation.inputs) if name not in in_table]
        derivation.is_design = self.designs
        derivation.points = {point.name: point for point in _points(names, results, dict(self.point_names))}


def reference_of(variable: Variable, context: Context) -> tuple[str, str] | None:
    """The point and axis that an input stands for. An empty yA stands for the y of point A, if there is one."""
    if match := REFERENCE.fullmatch(variable.value):
        return match[2].strip(), match[1]
    if not variable.value and (match := _LINKED.fullmatch(variable.name)):
        axis = match[1].replace("H", "z")
        return (match[2], axis) if context.has(match[2], axis) else None
    return None


def _points(names: list[str], results: set[str], by_tag: dict[str, str]) -> list[PointSymbols]:
    """Names such as yT and xT make point T. Plain y and x make point P."""
    found: dict[str, dict[str, str]] = {}
    for name in names:
        if name[:1] in ("y", "x") and name[1:] in by_tag:
            found.setdefault(name[1:], {})[name[0]] = name
        elif match := _COORDINATE.fullmatch(name):
            found.setdefault(match[2], {})[match[1]] = name
    untagged = "P′" if "P" in found else "P"
    return [
        PointSymbols(
            by_tag.get(tag, tag or untagged), tag, pair["y"], pair["x"], new=bool(results & set(pair.values()))
        )
        for tag, pair in found.items()
        if len(pair) == 2
    ]


def as_formula(form: Calculation, derivation: Derivation) -> Formula:
    """The same calculation, written out. Known points stay linked, so that nothing about them is lost."""
    variables = []
    for name, item in derivation.inputs.items():
        if name in derivation.sources:
            point, axis = derivation.sources[name]
            variables.append(Variable(f"{axis}({point})", name=name))
        else:
            entry = derivation.entries[name]
            entry = replace(entry, value=with_unit(entry.value, "m")) if item.dimension == LENGTH else entry
            variables.append(Variable(entry.value, entry.sigma, entry.error, name))
    text = "\n".join(equation.text for equation in derivation.equations)
    points = derivation.points.values()
    names = tuple((p.tag, p.name) for p in points if p.y and (p.tag != p.name or not _COORDINATE.fullmatch(p.y)))
    return Formula(
        form.name,
        form.description,
        form.correlations,
        text,
        tuple(variables),
        own_points=form.own_points,
        point_names=names,
        designs=form.is_design,
    )
