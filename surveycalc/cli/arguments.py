"""The commands' names, flags and help."""

import argparse
import re
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from surveycalc import __version__, i18n
from surveycalc.cli import commands
from surveycalc.i18n import N_, _
from surveycalc.problems import InputError

ARGPARSE_MESSAGES = (
    N_("usage: "), N_("options"), N_("positional arguments"), N_("show this help message and exit"),
    N_("%(prog)s: error: %(message)s\n"), N_("the following arguments are required: %s"),
    N_("unrecognized arguments: %s"), N_("argument %(argument_name)s: %(message)s"), N_("expected one argument"),
    N_("not allowed with argument %s"),
    N_("invalid choice: %(value)r (choose from %(choices)s)"), N_("invalid %(type)s value: %(value)r"),
)  # fmt: skip
"""argparse's own texts, listed so that the catalogue has them."""


def parse(arguments: Sequence[str] | None) -> argparse.Namespace:
    """The options, with the function to call as `command`. The language is set first, as the help is in it."""
    common = argparse.ArgumentParser(prog="surveycalc", add_help=False, allow_abbrev=False)
    common.add_argument("--lang", choices=list(i18n.LANGUAGES))
    early, rest = common.parse_known_args(arguments)
    i18n.set_language(early.lang or "en")
    vars(argparse)["_"] = _

    parser, names = _parser()
    if rest[:1] == ["--portable"]:
        rest.insert(0, "open")
    if rest and not rest[0].startswith("-") and rest[0] not in names:
        if not (Path(rest[0]).exists() or Path(rest[0]).suffix):
            parser.error(_("{name} is neither a command nor a file").format(name=rest[0]))
        rest.insert(0, "open")
    options = parser.parse_args(rest or ["open"])
    options.lang = early.lang
    return options


def _parser() -> tuple[argparse.ArgumentParser, Iterable[str]]:
    parser = argparse.ArgumentParser(
        prog="surveycalc",
        description=_("A surveying calculator. With no command it opens the window, on FILE if one is given."),
    )
    parser.add_argument("--version", action="version", version=f"SurveyCalc {__version__}", help=_("print the version"))
    parser.add_argument("--lang", choices=list(i18n.LANGUAGES), help=_("the language of all text"))
    subparsers = parser.add_subparsers(title=_("commands"), metavar=_("COMMAND"), required=True)

    def command(name: str, action: Callable[[argparse.Namespace], int], help: str) -> argparse.ArgumentParser:
        sub = subparsers.add_parser(name, help=help, description=help)
        sub.set_defaults(command=action)
        return sub

    window = command("open", commands.open_window, _("open the window"))
    window.add_argument("file", nargs="?", type=Path, metavar="FILE")
    window.add_argument("--portable", action="store_true", help=_("keep the settings beside the program from now on"))
    run = command("run", commands.run, _("compute and print the results"))
    check = command("check", commands.check, _("print what was read, without computing"))
    export = command("export", commands.export, _("write the results in the format that OUT's suffix names"))
    for sub in (run, check, export):
        _add_file_arguments(sub)
    for sub in (run, export):
        sub.add_argument("--find-blunders", action="store_true", help=_("leave out what Find blunders leaves out"))
        sub.add_argument(
            "--variance-components", action="store_true", help=_("estimate the σ of each kind of observation")
        )
    for sub in (run, check, export):
        sub.add_argument(
            "--output-unit", choices=["m", "ft", "usft"], help=_("the unit of printed and exported lengths")
        )
        sub.add_argument(
            "--decimals", type=_decimals, metavar="N", help=_("the decimals of printed and exported lengths")
        )
    for sub in (run, check):
        sub.add_argument("--json", action="store_true", help=_("print JSON, in metres and radians"))
    export.add_argument("-o", "--output", required=True, type=Path, metavar="OUT", help=_("the file to write"))
    export.add_argument("--working", action="store_true", help=_("include the working in a report"))
    export.add_argument("--scale", metavar="500", help=_("the scale that a DXF's text and symbols are sized for"))
    export.add_argument("--calculation", metavar="NAME", help=_("export this calculation alone"))
    export.add_argument("--east-first", action="store_true", help=_("write a .txt as P,E,N,Z,D, and not P,N,E,Z,D"))
    export.add_argument("--paper", choices=["a4", "letter"], help=_("the paper of a report"))
    export.add_argument("--full", action="store_true", help=_("put every table in a report"))
    export.add_argument(
        "--table",
        action="append",
        default=[],
        metavar="NAME",
        help=_("put this table in a report, such as residuals; may be repeated"),
    )
    worksheet = command(
        "worksheet", commands.worksheet, _("write exercise sheets, and their answers to OUT-answers.pdf")
    )
    _add_file_arguments(worksheet)
    worksheet.add_argument("-o", "--output", required=True, type=Path, metavar="OUT", help=_("the file to write"))
    worksheet.add_argument(
        "--variants", type=_variants, metavar="N", help=_("this many sheets, each with other numbers")
    )
    worksheet.add_argument("--seed", type=int, default=1, metavar="S", help=_("the same seed gives the same sheets"))
    worksheet.add_argument(
        "--steps", type=_step_numbers, metavar="LIST", help=_("only these steps of the working, such as 1,3-5")
    )
    worksheet.add_argument(
        "--compact", action="store_true", help=_("one page: the task, the data and the final answers")
    )
    _add_convert_arguments(
        command("convert", commands.convert, _("convert a list of points to another coordinate system"))
    )
    examples = command("examples", commands.list_examples, _("list the examples"))
    examples.add_argument("--write", type=Path, metavar="DIR", help=_("write each example into this folder"))
    command("self-test", commands.check_installation, _("check that this installation works"))
    command("desktop-entry", commands.desktop_entry, _("add SurveyCalc to a Linux desktop's applications menu"))
    return parser, subparsers.choices


def _add_file_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="+", type=Path, metavar="FILE")
    add("--crs", metavar="EPSG:3794", help=_("the job's coordinate system, by its code or its full name"))
    add("--geoid", metavar="FILE|46.5", help=_("a geoid grid in GTX or GeoTIFF, or one geoid height in metres"))
    add("--refraction", metavar="0.13", help=_("the coefficient of refraction"))
    _add_reading_arguments(parser)
    add("--same", type=_same, action="append", default=[], metavar="A=B", help=_("point A is point B; may be repeated"))
    add(
        "--clashes",
        choices=["keep", "replace", "rename"],
        default="keep",
        help=_("what becomes of a known point that comes again with other coordinates"),
    )


def _add_convert_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", type=Path, metavar="FILE")
    add("--from", dest="source", required=True, metavar="CRS", help=_("the system that the points are in"))
    add("--to", dest="target", required=True, metavar="CRS", help=_("the system to convert them to"))
    add("--geoid", metavar="FILE|46.5", help=_("a geoid grid in GTX or GeoTIFF, or one geoid height in metres"))
    add("--geoid-side", choices=["from", "to"], help=_("the system whose datum the geoid was made for"))
    add("--epoch", default="", metavar="2024.5", help=_("the year of the coordinates, for datums that move"))
    outputs = parser.add_mutually_exclusive_group()
    outputs.add_argument("--json", action="store_true", help=_("print JSON, in metres and radians"))
    outputs.add_argument("-o", "--output", type=Path, metavar="OUT", help=_("the file to write"))
    _add_reading_arguments(parser)


def _add_reading_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--columns",
        type=_columns,
        default=(),
        metavar="name,y,x,z",
        help=_("what each column of a table holds; - skips one"),
    )
    add(
        "--angle-unit",
        choices=["gon", "deg", "dms", "rad", "mil"],
        default="",
        help=_("where the file does not say; dms is DDD.MMSS"),
    )
    add("--length-unit", choices=["m", "ft", "usft", "cm", "mm"], default="", help=_("where the file does not say"))
    add("--encoding", default="", help=_("the encoding of text files, such as windows-1250"))
    add(
        "--assume",
        type=_answer,
        action="append",
        default=[],
        metavar="[FILE:]KEY=ANSWER",
        help=_("settle a guess, as its warning says, for one file or for all; may be repeated"),
    )


def _columns(text: str) -> tuple[str, ...]:
    from surveycalc.formats.read.flags import column_meanings

    try:
        return column_meanings(text)
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def _variants(text: str) -> int:
    from surveycalc.formats.write.worksheets import MOST_VARIANTS

    if not text.isdecimal() or not 1 <= int(text) <= MOST_VARIANTS:
        raise argparse.ArgumentTypeError(_("give a number from 1 to {most}").format(most=MOST_VARIANTS))
    return int(text)


def _decimals(text: str) -> int:
    from surveycalc.units.printing import MOST_DECIMALS

    if not text.isdecimal() or int(text) > MOST_DECIMALS:
        raise argparse.ArgumentTypeError(_("give a number from 0 to {most}").format(most=MOST_DECIMALS))
    return int(text)


def _step_numbers(text: str) -> frozenset[int]:
    numbers: set[int] = set()
    for part in text.split(","):
        match = re.fullmatch(r"\s*([0-9]{1,3})\s*(?:[-–]\s*([0-9]{1,3})\s*)?", part)
        first, last = (int(match[1]), int(match[2] or match[1])) if match else (0, 0)
        if not 1 <= first <= last:
            message = _("“{part}” is no step or rising range of steps; give a list such as 1,3-5")
            raise argparse.ArgumentTypeError(message.format(part=part.strip()))
        numbers.update(range(first, last + 1))
    return frozenset(numbers)


def _answer(text: str) -> tuple[str, str]:
    key, _equals, answer = (part.strip() for part in text.partition("="))
    if not key or not answer:
        raise argparse.ArgumentTypeError(_("give a key and an answer, as in last-line=keep"))
    return key, answer


def _same(text: str) -> tuple[str, str]:
    first, _equals, second = (part.strip() for part in text.partition("="))
    if not first or not second:
        raise argparse.ArgumentTypeError(_("give two names, as in 1087=103"))
    return first, second
