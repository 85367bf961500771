"""The command line. It imports the window only to open it."""

import argparse
import gc
import io
import os
import sys
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from surveycalc import __version__, i18n
from surveycalc.i18n import N_, _
from surveycalc.problems import SEVERITY_NAMES, InputError, Problem

if TYPE_CHECKING:
    from surveycalc.formats.loading import Loaded

ARGPARSE_MESSAGES = (
    N_("usage: "), N_("options"), N_("positional arguments"), N_("show this help message and exit"),
    N_("%(prog)s: error: %(message)s\n"), N_("the following arguments are required: %s"),
    N_("unrecognized arguments: %s"), N_("argument %(argument_name)s: %(message)s"), N_("expected one argument"),
    N_("invalid choice: %(value)r (choose from %(choices)s)"), N_("invalid %(type)s value: %(value)r"),
)  # fmt: skip
"""argparse's own texts, listed so that the catalogue has them."""


def tune_process() -> None:
    # The sparse work consists of small blocks, on which BLAS threads cost more than they give.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Large networks make millions of objects and hardly any cycles, so frequent collections are pure pauses.
    gc.set_threshold(50_000, 10, 50)


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    tune_process()
    common = argparse.ArgumentParser(prog="surveycalc", add_help=False, allow_abbrev=False)
    common.add_argument("--lang", choices=list(i18n.LANGUAGES))
    early, rest = common.parse_known_args(arguments)
    i18n.set_language(early.lang or "en")
    vars(argparse)["_"] = _

    parser, commands = _parser()
    if rest and not rest[0].startswith("-") and rest[0] not in commands:
        if not (Path(rest[0]).exists() or Path(rest[0]).suffix):
            parser.error(_("{name} is neither a command nor a file").format(name=rest[0]))
        rest.insert(0, "open")
    options = parser.parse_args(rest or ["open"])
    options.lang = early.lang
    try:
        status: int = options.command(options)
        sys.stdout.flush()
    except InputError as error:
        _complain(error.problems)
        return 1
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    return status


def _parser() -> tuple[argparse.ArgumentParser, Iterable[str]]:
    parser = argparse.ArgumentParser(
        prog="surveycalc",
        description=_("A surveying calculator. With no command it opens the window, on FILE if one is given."),
    )
    parser.add_argument("--version", action="version", version=f"SurveyCalc {__version__}", help=_("print the version"))
    parser.add_argument("--lang", choices=list(i18n.LANGUAGES), help=_("the language of all text"))
    commands = parser.add_subparsers(title=_("commands"), metavar=_("COMMAND"), required=True)

    def command(name: str, action: Callable[[argparse.Namespace], int], help: str) -> argparse.ArgumentParser:
        sub = commands.add_parser(name, help=help, description=help)
        sub.set_defaults(command=action)
        return sub

    command("open", _open, _("open the window")).add_argument("file", nargs="?", type=Path, metavar="FILE")
    run = command("run", _run, _("compute and print the results"))
    run.add_argument("files", nargs="+", type=Path, metavar="FILE")
    run.add_argument("--json", action="store_true", help=_("print JSON, in metres and radians"))
    export = command("export", _export, _("write the results in the format that OUT's suffix names"))
    export.add_argument("files", nargs="+", type=Path, metavar="FILE")
    export.add_argument("-o", "--output", required=True, type=Path, metavar="OUT", help=_("the file to write"))
    examples = command("examples", _examples, _("list the examples"))
    examples.add_argument("--write", type=Path, metavar="DIR", help=_("write each example into this folder"))
    return parser, commands.choices


def _complain(problems: Iterable[Problem], context: str = "") -> None:
    from surveycalc.report.terminal import printable

    for problem in problems:
        place = f"{context}: " if context and not problem.file else ""
        print(printable(f"{_(SEVERITY_NAMES[problem.severity])}: {place}{problem}"), file=sys.stderr)


def _print_json(data: object) -> None:
    import msgspec

    sys.stdout.flush()
    sys.stdout.buffer.write(msgspec.json.encode(data, enc_hook=float))
    sys.stdout.buffer.write(b"\n")


def _print_results(loaded: "Loaded", source: str, *, as_json: bool) -> int:
    from surveycalc.project.computing import Computation

    outcomes = Computation(loaded.project).outcomes()
    if as_json:
        from surveycalc.formats.results_json import results

        _print_json(results(outcomes, loaded.problems))
    else:
        from surveycalc.report.building import report_of
        from surveycalc.report.terminal import report_text
        from surveycalc.units.printing import Display

        display = Display(loaded.project.settings.angles)
        print("\n".join(report_text(report_of(outcome, display)) for outcome in outcomes), end="", flush=True)
    _complain(loaded.problems)
    for outcome in outcomes:
        _complain(outcome.problems, f"{source}, {outcome.form.name}" if loaded.native else source)
    if not outcomes:
        _complain([Problem(_("There is nothing to compute."))], source)
    return 0 if outcomes and all(outcome.ok for outcome in outcomes) else 1


def _run(options: argparse.Namespace) -> int:
    from surveycalc.formats.loading import load_all

    return _print_results(load_all(options.files), ", ".join(map(str, options.files)), as_json=options.json)


def _export(options: argparse.Namespace) -> int:
    from surveycalc.formats.exporting import export
    from surveycalc.formats.loading import load_all
    from surveycalc.project.computing import Computation

    loaded = load_all(options.files)
    _complain([*loaded.problems, *export(Computation(loaded.project), options.output)])
    return 0


def _examples(options: argparse.Namespace) -> int:
    from surveycalc.project import storage
    from surveycalc.project.examples import examples

    if options.write:
        try:
            options.write.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            message = _("The folder cannot be made: {reason}.").format(reason=error.strerror)
            raise InputError(Problem(message, file=str(options.write))) from None
    for key, example in examples().items():
        if options.write:
            storage.save(example.project, options.write / (key + storage.SUFFIX))
        print(f"{key:<22}{_(example.form.title):<16}{example.form.name}")
    return 0


def _open(options: argparse.Namespace) -> int:
    from surveycalc.ui.preflight import obstacle

    reason = obstacle()
    if reason is None:
        from surveycalc.ui.application import run

        return run(options.file, options.lang)
    from surveycalc.formats.loading import Loaded, load
    from surveycalc.project.examples import FIRST, examples

    loaded = load(options.file) if options.file else Loaded(examples()[FIRST].project)
    status = _print_results(loaded, str(options.file or ""), as_json=False)
    print(f"\n{reason.message}")
    return 1 if reason.fault else status
