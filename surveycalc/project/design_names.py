"""Names for the points of a new design. Points are found by name, so one that is in use would stand for two places."""

from itertools import count
from string import digits
from typing import TYPE_CHECKING

from msgspec.structs import replace

from surveycalc.project.document import Project
from surveycalc.project.renaming import names_of
from surveycalc.tasks.cogo.curve import Curve
from surveycalc.tasks.cogo.cut_off import CutOff
from surveycalc.tasks.cogo.height import Height

if TYPE_CHECKING:
    from surveycalc.tasks import Task


def with_free_names(project: Project, form: "Task") -> "Task":
    """A cut or a curve as it is to join the project. Any other form stays as it is, but for a blank height.

    The name that a blank height offers would give a height to the job's point of that name, and nothing would warn.
    """
    if isinstance(form, Height) and not form.station:
        return replace(form, point=_free(form.point, set(names_of(project))))
    if not isinstance(form, CutOff | Curve):
        return form
    taken = {*names_of(project), *(name for other in project.calculations for name in other.new_points())}
    if isinstance(form, CutOff):
        first = _free(form.first_point, taken)
        return replace(form, first_point=first, second_point=_free(form.second_point, taken | {first}))
    prefix = _free_prefix(project, form.prefix, taken)
    start = _free(form.start, taken)
    end = _free(form.end, taken | {start})
    return replace(form, start=start, end=end, centre=_free(form.centre, taken | {start, end}), prefix=prefix)


def _free(name: str, taken: set[str]) -> str:
    """N1 is followed by N2, and BC by BC2."""
    if not name or name not in taken:
        return name
    stem = name.rstrip(digits)
    first = int(name.removeprefix(stem) or 1) + 1
    return next(later for number in count(first) if (later := f"{stem}{number}") not in taken)


def _free_prefix(project: Project, prefix: str, taken: set[str]) -> str:
    """C is followed by C2-, whose pegs C2-1, C2-2 no number of pegs of the first curve can reach."""
    prefixes = {other.prefix for other in project.calculations if isinstance(other, Curve)}

    def is_free(tried: str) -> bool:
        numbers = (name.removeprefix(tried) for name in taken if name.startswith(tried))
        return tried not in prefixes and not any(map(str.isdecimal, numbers))

    stem = prefix.rstrip(digits + "-")
    return prefix if is_free(prefix) else next(filter(is_free, (f"{stem}{number}-" for number in count(2))))
