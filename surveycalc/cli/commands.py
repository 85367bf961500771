"""What each command does. Each imports only what it needs, so that it starts quickly."""

import argparse
import atexit
import gc
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from surveycalc.cli.output import complain, print_json, print_results, report_outcomes
from surveycalc.cli.progress_line import progress_line
from surveycalc.i18n import _
from surveycalc.problems import InputError, Problem, printable

if TYPE_CHECKING:
    from surveycalc.formats.read.loaded import Loaded
    from surveycalc.formats.read.readers import Source


def _read_files(options: argparse.Namespace) -> tuple[list["Source"], "Loaded"]:
    from surveycalc.cli.quick_imports import put_off_unused_numpy
    from surveycalc.formats.read.flags import options_of
    from surveycalc.formats.read.loading import combine, read_sources

    put_off_unused_numpy()
    chosen = options_of(
        crs=options.crs,
        geoid=options.geoid,
        refraction=options.refraction,
        scale=getattr(options, "scale", None),
        columns=options.columns,
        angle_unit=options.angle_unit,
        length_unit=options.length_unit,
        encoding=options.encoding,
        assume=options.assume,
        same=options.same,
        clashes=options.clashes,
        find_blunders=getattr(options, "find_blunders", False),
        variance_components=getattr(options, "variance_components", False),
        output_unit=getattr(options, "output_unit", None),
        decimals=getattr(options, "decimals", None),
    )
    for path in options.files:
        _refuse_example_name(path)
    with progress_line(_("Reading the file")):
        sources = read_sources([(str(path), None) for path in options.files], chosen, None)
        return sources, combine(sources, chosen, None)


def _refuse_example_name(path: Path) -> None:
    """`examples` lists names that look like those of files."""
    if os.path.lexists(path):
        return
    from surveycalc.project.examples import farm
    from surveycalc.project.examples.catalogue import examples

    if str(path).removesuffix(".survey") in (*examples(), farm.KEY):
        message = _(
            "This is an example, and no file. Run “surveycalc examples --write DIR”, and then give DIR/{name}.survey."
        )
        raise InputError(Problem(message.format(name=path.stem), file=str(path)))


def run(options: argparse.Namespace) -> int:
    # Python would free a large result object by object as it exits, which is a twentieth of the whole run.
    atexit.register(gc.freeze)
    with _without_collections():
        return print_results(_read_files(options)[1], ", ".join(map(str, options.files)), as_json=options.json)


@contextmanager
def _without_collections() -> Iterator[None]:
    """Nearly all that a run makes is needed until its end, so looking for garbage only takes time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def check(options: argparse.Namespace) -> int:
    from surveycalc.formats.read.content_tables import content_tables
    from surveycalc.formats.read.contents import contents
    from surveycalc.report.render.terminal import table_text

    sources, loaded = _read_files(options)
    entry = contents(sources, loaded)
    if options.json:
        print_json(entry)
    else:
        print(printable("\n\n".join(map(table_text, content_tables(entry, loaded.project.display)))))
    complain(loaded.problems)
    return 0


def export(options: argparse.Namespace) -> int:
    from surveycalc.formats.write import writers
    from surveycalc.formats.write.printed_report import Request, index_of
    from surveycalc.project import storage
    from surveycalc.project.computing import Computation
    from surveycalc.project.edits import put

    loaded = _read_files(options)[1]
    complain(loaded.problems)
    storage.protect([options.output], options.files)
    computation = Computation(put(loaded.project, ("paper",), options.paper or loaded.project.paper))
    title = options.files[-1].stem
    request = Request(
        title,
        None if options.calculation is None else index_of(loaded.project, options.calculation),
        working=options.working,
        full=options.full,
        tables=options.table,
        east_first=options.east_first,
    )
    with progress_line():
        problems = writers.export(computation, options.output, request)
    complain(problems)
    if options.output.suffix.lower() == ".survey":
        return 0
    with progress_line():
        outcomes = computation.outcomes()
    return report_outcomes(outcomes, loaded, ", ".join(map(str, options.files)))


def worksheet(options: argparse.Namespace) -> int:
    from surveycalc.formats.write.worksheets import check_steps, key_path, write_worksheets
    from surveycalc.project import storage
    from surveycalc.project.computing import Computation

    loaded = _read_files(options)[1]
    complain(loaded.problems)
    storage.protect([options.output, key_path(options.output)], options.files)
    indices = list(range(len(loaded.project.calculations)))
    computation, steps = Computation(loaded.project), None
    with progress_line():
        if options.steps:
            check_steps(computation, indices, options.steps)
            steps = dict.fromkeys(indices, options.steps)
        problems = write_worksheets(
            computation, indices, options.output, options.variants, options.seed, steps, options.compact
        )
    complain(problems)
    return 1 if problems else 0


def convert(options: argparse.Namespace) -> int:
    from surveycalc.cli.convert import convert_file

    with progress_line():
        output, problems = convert_file(options)
    if isinstance(output, str):
        print(output, flush=True)
    else:
        print_json(output)
    complain(problems)
    return 0


def list_examples(options: argparse.Namespace) -> int:
    from surveycalc.formats.read import example_job
    from surveycalc.project import disk, storage
    from surveycalc.project.examples import farm
    from surveycalc.project.examples.catalogue import examples

    if options.write:
        try:
            options.write.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            message = _("The folder cannot be made: {reason}.").format(reason=error.strerror)
            raise InputError(Problem(message, file=str(options.write))) from None
        projects = {options.write / (key + storage.SUFFIX): example.project for key, example in examples().items()}
        projects[options.write / (farm.KEY + storage.SUFFIX)] = example_job.finished_job()
        storage.protect(projects)
        disk.write_atomically({path: storage.encode(project) for path, project in projects.items()})
        example_job.write_field_files(options.write)
    rows = [(key, _(example.form.title), example.form.name) for key, example in examples().items()]
    rows.append((farm.KEY, _("Job"), farm.title()))
    key_width, task_width = (max(len(row[column]) for row in rows) for column in (0, 1))
    for key, task, name in rows:
        print(f"{key:<{key_width}}  {task:<{task_width}}  {name}")
    return 0


def check_installation(options: argparse.Namespace) -> int:
    from surveycalc.ui.app.preflight import obstacle

    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    if reason := obstacle():
        raise InputError(reason.message)
    from surveycalc.ui.app.self_test import self_test

    return self_test(options.lang or "en")


def desktop_entry(_options: argparse.Namespace) -> int:
    from surveycalc.installation import write_desktop_entry

    print(_("Saved as {name}.").format(name=write_desktop_entry()))
    return 0


def open_window(options: argparse.Namespace) -> int:
    from surveycalc.installation import portable_folder
    from surveycalc.ui.app.preflight import obstacle

    if options.portable and not portable_folder(create=True):
        complain([Problem(_("The program's folder is read-only, so the settings stay in yours."), "warning")])
    reason = obstacle()
    if reason is None:
        from surveycalc.ui.app import application

        return application.run(options.file, options.lang)
    from surveycalc.formats.read.loaded import Loaded
    from surveycalc.formats.read.loading import load
    from surveycalc.project.examples.first import first_example

    loaded = load(options.file) if options.file else Loaded(first_example().project)
    status = print_results(loaded, str(options.file or ""), as_json=False)
    print(f"\n{reason.message}")
    return 1 if reason.fault else status
