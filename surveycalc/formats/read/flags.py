"""The flags that say how files are read. The command line and `surveycalc.load` both come through here."""

import os
from collections.abc import Collection, Iterable, Mapping, Sequence
from pathlib import Path
from typing import cast, get_args

from surveycalc.formats.read.options import ANGLE_UNITS, LENGTH_UNITS, ReadOptions, Settlement
from surveycalc.i18n import _
from surveycalc.problems import InputError
from surveycalc.units.dimensions import GRID_UNITS, LengthUnit
from surveycalc.units.printing import MOST_DECIMALS

Pairs = Mapping[str, str] | Iterable[tuple[str, str]]


def options_of(
    *,
    crs: str | int | None = None,
    geoid: str | float | os.PathLike[str] | None = None,
    refraction: str | float | None = None,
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
) -> ReadOptions:
    flags = {
        "columns": ",".join(column_meanings(columns)) if columns else "",
        "angle-unit": angle_unit and _one_of("angle_unit", angle_unit, ANGLE_UNITS),
        "length-unit": length_unit and _one_of("length_unit", length_unit, LENGTH_UNITS),
        "encoding": encoding,
    }
    answers = {key: answer for key, answer in flags.items() if answer}
    by_file: dict[str, dict[str, str]] = {}
    for question, answer in dict(assume).items():
        file, _colon, key = question.rpartition(":")
        if file:
            by_file.setdefault(str(Path(file)), {})[key] = _checked(key, answer)
        else:
            answers[key] = answer
    return ReadOptions(
        answers,
        by_file,
        same=tuple(same.items() if isinstance(same, Mapping) else same),
        clashes=cast(Settlement, _one_of("clashes", clashes, get_args(Settlement))),
        crs=_given("crs", crs),
        geoid=_given("geoid", os.fspath(geoid) if isinstance(geoid, os.PathLike) else geoid),
        refraction=_given("refraction", refraction),
        scale=_given("scale", scale),
        find_blunders=find_blunders,
        variance_components=variance_components,
        output_unit=_output_unit(output_unit),
        decimals=_decimals(decimals),
    )


def _checked(key: str, answer: str) -> str:
    """An answer for one file, read as the flag of that name is."""
    if key.partition("-")[0] == "columns":
        return ",".join(column_meanings(answer))
    if key == "length-unit":
        return _one_of(key, answer, (*LENGTH_UNITS, *GRID_UNITS))
    return _one_of(key, answer, ANGLE_UNITS) if key == "angle-unit" else answer


def _output_unit(unit: str | None) -> LengthUnit | None:
    return None if unit is None else cast(LengthUnit, _one_of("output_unit", unit, get_args(LengthUnit)))


def _decimals(count: int | None) -> int | None:
    if count is not None and (type(count) is not int or not 0 <= count <= MOST_DECIMALS):
        raise InputError(_("decimals must be a whole number from 0 to {most}.").format(most=MOST_DECIMALS))
    return count


def column_meanings(columns: str | Sequence[str]) -> tuple[str, ...]:
    """Keys of `COLUMNS`, from those keys or from headers."""
    from surveycalc.formats.read.tables.headers import COLUMNS, COMPONENTS, COVARIANCES, recognise
    from surveycalc.formats.read.tables.level_headers import level_book_keys

    def meaning(word: str) -> str:
        if word in ("", "_", "skip"):
            return "-"
        if word.lower() in (*COMPONENTS, *COVARIANCES):
            return word.lower()
        return word if word in COLUMNS else recognise(word).meaning

    words = columns.replace(";", ",").split(",") if isinstance(columns, str) else columns
    words = [word.strip() for word in words]
    meanings = tuple(map(meaning, level_book_keys(words) or words))
    if not all(key in COLUMNS for key in meanings):
        raise InputError(_("each must be one of: {choices}").format(choices=", ".join(COLUMNS)))
    return meanings


def _one_of(flag: str, answer: str, choices: Collection[str]) -> str:
    if answer not in choices:
        raise InputError(_("{flag} must be one of: {choices}.").format(flag=flag, choices=", ".join(choices)))
    return answer


def _given(flag: str, value: str | float | None) -> str:
    """An empty value is a slip, such as a variable that was never set, and must not pass for no flag."""
    if value is None:
        return ""
    if not str(value).strip():
        raise InputError(f"{flag}: {_('The value is missing.')}")
    return str(value)
