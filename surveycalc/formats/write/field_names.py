"""Names and codes as an instrument's file can hold them."""

import unicodedata
from collections.abc import Callable, Sequence

from surveycalc.i18n import _
from surveycalc.problems import InputError, Problem, listing
from surveycalc.project.coordinates import ListedPoint

WIDTH = 16
"""Characters in a field of GSI-16 and of SDR33."""
_STROKED = str.maketrans("đĐłŁøØ", "dDlLoO")
"""Letters that Unicode does not part into a plain one and an accent."""


def plain_ascii(text: str) -> str:
    """Accents are dropped, and any other character that an instrument lacks becomes _."""
    letters = (c for c in unicodedata.normalize("NFKD", text.translate(_STROKED)) if not unicodedata.combining(c))
    return "".join(letter if " " <= letter <= "~" else "_" for letter in letters)


def fitted(
    points: Sequence[ListedPoint], fit_name: Callable[[str], str], fit_code: Callable[[str], str]
) -> tuple[list[ListedPoint], list[Problem]]:
    """Raises InputError where two names become one, since the wrong point would then be set out."""
    written = [point._replace(name=fit_name(point.name), code=fit_code(point.code)) for point in points]
    pairs = list(zip(points, written, strict=True))
    owners: dict[str, list[str]] = {}
    for old, new in pairs:
        owners.setdefault(new.name, []).append(old.name)
    if clashing := tuple(name for names in owners.values() if len(names) > 1 for name in names):
        message = _("This format cannot tell these names apart: {points}. Rename them in the Points tab.")
        raise InputError(Problem(message.format(points=listing(clashing)), points=clashing))
    problems = []
    if names := {old.name: f"{old.name} → {new.name}" for old, new in pairs if old.name != new.name}:
        message = _("This format cannot hold these names, so they are changed: {changes}.")
        problems.append(Problem(message.format(changes=listing(names.values())), "warning", tuple(names)))
    if codes := {old.name: f"{old.code} → {new.code}" for old, new in pairs if old.code != new.code}:
        message = _("This format cannot hold these codes, so they are changed: {changes}.")
        problems.append(Problem(message.format(changes=listing(codes.values())), "warning", tuple(codes)))
    return written, problems
