"""The suffix of the file that is asked for names its format."""

from collections.abc import Collection
from pathlib import Path

from surveycalc.i18n import _
from surveycalc.problems import InputError, Problem


def check_suffix(path: Path, suffixes: Collection[str]) -> None:
    if path.suffix.lower() not in suffixes:
        message = _("The suffix does not name a format. Use one of: {suffixes}.")
        raise InputError(Problem(message.format(suffixes=" ".join(suffixes)), file=str(path)))
