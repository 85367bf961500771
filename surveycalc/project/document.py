"""A project: immutable plain data that holds what the user entered, and never a result."""

from typing import Literal

from surveycalc import tasks
from surveycalc.problems import Problem, Severity
from surveycalc.project.georeference import Georeference, is_south_oriented
from surveycalc.tasks.base.form import Data, Point
from surveycalc.tasks.fieldbook.records import Orientation, Pointing
from surveycalc.units.dimensions import AngleUnit, LengthUnit
from surveycalc.units.printing import MOST_DECIMALS, Display

Paper = Literal["a4", "letter"]
CONFIDENCES = (None, 0.5, 0.9, 0.95, 0.99)


class Settings(Data, frozen=True):
    angles: AngleUnit = "dms"
    confidence: float | None = 0.95
    """The probability of the ellipses that are drawn. None means standard ellipses."""
    lengths: LengthUnit = "m"
    """The unit in which lengths are shown and exported. What was typed keeps its own."""
    decimals: int | None = None
    """Of the lengths that are shown and exported. None leaves them to each table."""

    def __post_init__(self) -> None:
        if self.confidence is not None and not 0 < self.confidence < 1:
            raise ValueError("confidence must lie between 0 and 1")
        if self.decimals is not None and not 0 <= self.decimals <= MOST_DECIMALS:
            raise ValueError(f"decimals must lie between 0 and {MOST_DECIMALS}")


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


class FileRemark(Data, frozen=True):
    """What was said of a file as it was read, in the language of that time."""

    message: str
    severity: Severity = "warning"
    line: int | None = None
    system: str | None = None
    """The coordinate system under which alone it holds."""

    @classmethod
    def of(cls, problem: Problem) -> "FileRemark":
        return cls(problem.message, problem.severity, problem.line)


class ValueChange(Data, frozen=True):
    field: str
    was: str | bool = ""
    """As the file was read."""
    now: str | bool = ""


class RowChange(Data, frozen=True):
    """A row of a file that was edited or deleted. A deleted one keeps all its values here."""

    table: str
    """The field that holds such rows, as "pointings" does."""
    line: int | None = None
    names: tuple[str, ...] = ()
    """Its kind, if it has one, and its points."""
    values: tuple[ValueChange, ...] = ()
    is_deleted: bool = False

    @property
    def altered(self) -> tuple[ValueChange, ...]:
        """Clearing Use alters nothing, and is told among what was left out."""
        return tuple(value for value in self.values if value.field != "used" or value.now)


class SourceFile(Data, frozen=True):
    """A file that the job came from, and those of its contents whose use depends on the job's other files."""

    name: str
    """Without its folder. No two are alike, and each row that it gave bears it."""
    digest: str = ""
    """Of what was read, by which a copy is known."""
    control: tuple[Point, ...] = ()
    orientations: tuple[Orientation, ...] = ()
    is_tied: bool = False
    """Whether a list gives the control of its field book, so that its own control and orientations are set aside."""
    gnss: tuple[Point, ...] = ()
    """The GNSS points of an instrument's file."""
    backsights: tuple[Pointing, ...] = ()
    """Circles that were set on points of which the file says nothing else."""
    repeated: tuple[Point, ...] = ()
    """The points of a list that the register has from elsewhere."""
    lent: tuple[Point, ...] = ()
    """The values that it added to such points."""
    instruments: tuple[str, ...] = ()
    """As the file names them."""
    remarks: tuple[FileRemark, ...] = ()
    """The reader's guesses and what it left out, which a report must still tell after the project is reopened."""
    renamed: tuple[tuple[str, str], ...] = ()
    """Names as the file has them, each with the one that the user gave the point."""
    merged: tuple[str, ...] = ()
    """Those of these names whose points became one with another."""
    answers: tuple[tuple[str, str], ...] = ()
    """What the user said of how it is to be read, each after the key of its guess."""
    layout: str = ""
    """A digest of its format or its tables' headers, by which is known whether those answers fit another file."""
    changes: tuple[RowChange, ...] = ()
    start_heights: tuple[Point, ...] = ()
    """Those that were written or keyed in where its levelling lines begin."""
    held_heights: tuple[Point, ...] = ()
    """Those of them that are in the register."""


class Code(Data, frozen=True):
    """A row of the code table. What is empty is as usual."""

    code: str = ""
    layer: str = ""
    colour: str = ""
    symbol: str = ""
    """The name of a symbol, or "line"."""


class Project(Data, frozen=True):
    settings: Settings = Settings()
    points: tuple[Point, ...] = ()
    calculations: "tuple[tasks.Task, ...]" = ()
    job: Job = Job()
    answers: tuple[Answer, ...] = ()
    """They stand apart from the calculations, so that typing one computes nothing."""
    georeference: Georeference = Georeference()
    sources: tuple[SourceChoice, ...] = ()
    files: tuple[SourceFile, ...] = ()
    report_tables: tuple[str, ...] = ()
    """The names of the further tables that were ticked for the report."""
    codes: tuple[Code, ...] = ()
    drawing_scale: str = ""
    """What a DXF's text and symbols are sized for, such as 1:500. Empty for one that fits the job."""
    kept_looks: tuple[Code, ...] = ()
    """The usual colours and symbols that the job's codes had when a file came or went that would have changed one."""
    paper: Paper = "a4"
    """That of the report."""

    @property
    def display(self) -> Display:
        settings = self.settings
        return Display(settings.angles, settings.lengths, is_south_oriented(self.georeference), settings.decimals)
