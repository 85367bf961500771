"""The tabs that the tasks are sorted into."""

from surveycalc.i18n import N_
from surveycalc.tasks.base.form import Calculation

TAB_TITLES = (
    N_("Traverse"),
    N_("Network"),
    N_("Field book"),
    N_("Levelling"),
    N_("Intersection"),
    N_("Inverse"),
    N_("Height"),
    N_("Triangle"),
    N_("Area"),
    N_("Alignment"),
    N_("Transformation"),
    N_("Formula"),
)
"""Their English titles, in the window's order."""


def tab_of(task: type[Calculation]) -> str:
    return task.tab or task.title
