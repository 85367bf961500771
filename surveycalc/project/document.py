"""A project: immutable plain data that holds what the user entered, and never a result."""

from surveycalc.project.georeference import Georeference, is_south_oriented
from surveycalc.tasks import Task
from surveycalc.tasks.base.form import Data, Point
from surveycalc.units.dimensions import AngleUnit
from surveycalc.units.printing import Display

CONFIDENCES = (None, 0.5, 0.9, 0.95, 0.99)


class Settings(Data, frozen=True):
    angles: AngleUnit = "dms"
    confidence: float | None = 0.95
    """The probability of the ellipses that are drawn. None means standard ellipses."""

    def __post_init__(self) -> None:
        if self.confidence is not None and not 0 < self.confidence < 1:
            raise ValueError("confidence must lie between 0 and 1")


class Job(Data, frozen=True):
    """What heads a report."""

    title: str = ""
    client: str = ""
    surveyor: str = ""
    date: str = ""
    notes: str = ""


class Answer(Data, frozen=True):
    """What a student typed into a blank of the working."""

    calculation: str
    question: str
    text: str
    unit: str = ""
    """The one that stood beside the blank."""
    repeat: int = 0
    """How often the working has asked a question of this name before."""


class SourceChoice(Data, frozen=True):
    """Where the coordinate list takes a point from: `REGISTER`, a `source_key`, or nothing for the usual source."""

    point: str = ""
    plan: str = ""
    height: str = ""


REGISTER = "register"


def source_key(calculation: str) -> str:
    return f"calculation {calculation}"


class Project(Data, frozen=True):
    settings: Settings = Settings()
    points: tuple[Point, ...] = ()
    calculations: tuple[Task, ...] = ()
    job: Job = Job()
    answers: tuple[Answer, ...] = ()
    """They stand apart from the calculations, so that typing one computes nothing."""
    georeference: Georeference = Georeference()
    sources: tuple[SourceChoice, ...] = ()

    @property
    def display(self) -> Display:
        return Display(self.settings.angles, south_oriented=is_south_oriented(self.georeference))
