"""`surveycalc convert`: one list of points from one coordinate system into another."""

from argparse import Namespace
from pathlib import Path
from typing import NamedTuple

from msgspec.structs import replace

from surveycalc.formats.json_entries import FORMAT, Json, problem_entry
from surveycalc.formats.read.flags import options_of
from surveycalc.formats.read.point_lists import geoid_for, read_point_list
from surveycalc.formats.write.converted_list import SUFFIXES, converted_file
from surveycalc.formats.write.suffixes import check_suffix
from surveycalc.formats.write.transformations_json import converted_points, operation_entry
from surveycalc.geodesy.conversion import Request
from surveycalc.geodesy.references import reference
from surveycalc.problems import InputError, Problem, printable
from surveycalc.project import disk, storage
from surveycalc.report.build.transformation.converted import ConversionReport, conversion_facts
from surveycalc.report.render.terminal import table_text
from surveycalc.tasks.cogo.converting import Converted, convert_points, read_epoch
from surveycalc.units.printing import Display


class Finished(NamedTuple):
    output: Json | str
    """What is to be printed."""
    problems: list[Problem]


def convert_file(flags: Namespace) -> Finished:
    if flags.output:
        check_suffix(flags.output, SUFFIXES)
        storage.protect([flags.output], [flags.file, *([Path(flags.geoid)] if flags.geoid else [])])
    result, problems = _converted(flags)
    if flags.json:
        points = [{"name": name} | point for name, point in converted_points(result).items()]
        entry = {"format": FORMAT, "points": points, "pointings": [], "operation": operation_entry(result)}
        return Finished(entry | {"problems": [problem_entry(problem) for problem in problems]}, problems)
    lines = [f"{name}: {text}" for name, text in conversion_facts(result)]
    if flags.output:
        content, remarks = converted_file(result, flags.output.suffix.lower(), flags.file.stem, problems)
        disk.write_atomically({flags.output: content})
        problems += remarks
    else:
        lines += ["", *map(table_text, ConversionReport("", problems, Display(), result).tables)]
    return Finished(printable("\n".join(lines)), problems)


def _converted(flags: Namespace) -> tuple[Converted, list[Problem]]:
    source, target = reference(flags.source), reference(flags.target)
    options = options_of(
        geoid=flags.geoid,
        columns=flags.columns,
        angle_unit=flags.angle_unit,
        length_unit=flags.length_unit,
        encoding=flags.encoding,
        assume=flags.assume,
    )
    points, problems = read_point_list(flags.file, flags.source, options)
    geoid = geoid_for(options.geoid, points, source) if options.geoid else None
    request = Request(source, target, geoid, flags.geoid_side, read_epoch(flags.epoch))

    def in_file(found: tuple[Problem, ...] | list[Problem]) -> list[Problem]:
        return problems + [replace(problem, file=str(flags.file)) if problem.points else problem for problem in found]

    try:
        result = convert_points(request, points, (), in_own_units=False)
    except InputError as error:
        raise InputError(*in_file(error.problems)) from None
    return result, in_file(result.problems)
