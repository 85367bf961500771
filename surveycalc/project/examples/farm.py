"""What is said of the three-day job. `formats.read.example_job` reads its files."""

from surveycalc.i18n import _

KEY = "three-day-job"


def title() -> str:
    return _("A farm in three days")


def description() -> str:
    return _("Three control points, GNSS, four stations and coded detail. The files are simulated.")
