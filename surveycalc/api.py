"""The public Python API. See docs/commands.md."""

import math
import os
import warnings
from collections.abc import Mapping, Sequence
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np

from surveycalc.formats.read import loading
from surveycalc.formats.read.flags import Pairs, options_of
from surveycalc.formats.write import results_json
from surveycalc.formats.write.json_rows import as_builtins
from surveycalc.formula.parser import is_name, parse
from surveycalc.i18n import _
from surveycalc.problems import InputError, quoted
from surveycalc.project.computing import Computation
from surveycalc.project.coordinates import coordinate_list
from surveycalc.project.document import Project
from surveycalc.propagation.curvature import departures, in_words
from surveycalc.propagation.inputs import Input
from surveycalc.propagation.linear import Estimate, Propagation
from surveycalc.units.dimensions import NUMBER, Dimension
from surveycalc.units.printing import Display
from surveycalc.units.reading import read, read_error, read_sigma, too_large

Value = str | float


def propagate(
    formulas: str | Sequence[str],
    values: Mapping[str, Value],
    errors: Mapping[str, Value] | None = None,
    sigmas: Mapping[str, Value] | None = None,
    correlations: Mapping[tuple[str, str], Value] | None = None,
) -> dict[str, Estimate]:
    """Evaluate `formulas`, and carry true errors and standard deviations through them.

    A value is text with its unit, or a float in metres or radians. Raises `InputError` on bad input.
    Warns where the linear law fails.
    """
    lines = [formulas] if isinstance(formulas, str) else list(formulas)
    if not all(isinstance(line, str) for line in lines):
        raise InputError(_("A formula must be text."))
    equations = parse(part for line in lines for part in line.split("\n"))
    if not equations:
        raise InputError(_("Write a formula, such as D = sqrt(a^2 + b^2)."))
    errors, sigmas = errors or {}, sigmas or {}
    for name in (*errors, *sigmas):
        if name not in values:
            raise InputError(_("{name} has no value.").format(name=name))
    inputs = [_input(name, value, errors.get(name), sigmas.get(name)) for name, value in values.items()]
    pairs = {}
    for pair, value in (correlations or {}).items():
        if not isinstance(pair, tuple) or len(pair) != 2:
            raise InputError(_("A correlation is keyed by a pair of names."))
        pairs[pair] = read(value, NUMBER).value if isinstance(value, str) else _number(value)
    result = Propagation(equations, inputs, pairs, [equation.name for equation in equations])
    for message in in_words(departures(result, {}), result, Display()):
        warnings.warn(message, stacklevel=2)
    return dict(result)


def load(
    path: str | os.PathLike[str],
    *more: str | os.PathLike[str],
    crs: str | int | None = None,
    geoid: Value | os.PathLike[str] | None = None,
    refraction: Value | None = None,
    scale: str | int | None = None,
    columns: str | Sequence[str] = (),
    angle_unit: str = "",
    length_unit: str = "",
    encoding: str = "",
    assume: Pairs = (),
    same: Pairs = (),
    clashes: str = "keep",
    find_blunders: bool = False,
    variance_components: bool = False,
    output_unit: str | None = None,
    decimals: int | None = None,
) -> Project:
    """Read any files that the window opens, as one project. The project is opaque: hand it to `run`.

    Each keyword is the flag of that name. `assume` and `same` take a dictionary.
    """
    options = options_of(
        crs=crs,
        geoid=geoid,
        refraction=refraction,
        scale=scale,
        columns=columns,
        angle_unit=angle_unit,
        length_unit=length_unit,
        encoding=encoding,
        assume=assume,
        same=same,
        clashes=clashes,
        find_blunders=find_blunders,
        variance_components=variance_components,
        output_unit=output_unit,
        decimals=decimals,
    )
    loaded = loading.load(*map(Path, (path, *more)), options=options)
    for problem in loaded.problems:
        if problem.severity != "note":
            warnings.warn(str(problem), stacklevel=2)
    return loaded.project


def run(project: Project) -> dict[str, Any]:
    """Compute every calculation. The result is what `surveycalc run --json` prints."""
    computation = Computation(project)
    found: dict[str, Any] = as_builtins(results_json.results(computation.outcomes(), coordinate_list(computation)))
    return found


def _number(value: object) -> float:
    try:
        if isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value):
            return float(value)
    except OverflowError:
        raise too_large(type(value).__name__) from None
    raise InputError(_("{text} is not a number.").format(text=quoted(repr(value))))


def _input(name: str, value: Value, error: Value | None, sigma: Value | None) -> Input:
    try:
        if not isinstance(name, str) or not is_name(name):
            raise InputError(_("This cannot be the name of an input."))
        dimension: Dimension | None
        number, dimension = read(value) if isinstance(value, str) else (_number(value), None)
        if error is not None:
            error = read_error(error, number, dimension) if isinstance(error, str) else _number(error)
        if sigma is None:
            return Input(name, number, dimension, None, error)
        stated = read_sigma(sigma, dimension) if isinstance(sigma, str) else read_sigma(repr(_number(sigma)), None)
        return Input(name, number, dimension, {name: np.array([stated.at(number)])}, error)
    except InputError as fault:
        raise InputError(f"{name}: {fault}") from None
