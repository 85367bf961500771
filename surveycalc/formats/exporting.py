"""Write a project's results in the format that a file's suffix names."""

from pathlib import Path

from surveycalc.formats.gama_writer import write_gama
from surveycalc.i18n import _
from surveycalc.problems import InputError, Problem
from surveycalc.project.computing import Computation
from surveycalc.project.storage import write_atomically


def export(computation: Computation, path: Path, index: int | None = None) -> list[Problem]:
    outcomes = computation.outcomes() if index is None else [computation.outcome(index)]
    networks = [outcome.network for outcome in outcomes if outcome.network]
    if len(networks) != 1:
        raise InputError(
            _("gama-local XML holds exactly one network, and there are {count}.").format(count=len(networks))
        )
    content, problems = write_gama(networks[0])
    write_atomically(path, content)
    return problems
