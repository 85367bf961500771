"""What came of one calculation, and what that depends on."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

from surveycalc.problems import Problem
from surveycalc.project.georeference import Georeference
from surveycalc.tasks.base.form import BookScale, Calculation, Point
from surveycalc.tasks.base.memo import Memo
from surveycalc.units.printing import Display

if TYPE_CHECKING:
    from surveycalc.tasks import Result, Task


class FromRegister(NamedTuple):
    row: int
    point: Point
    listings: int
    """How many rows have this name."""


class FromCalculation(NamedTuple):
    outcome: "Outcome"
    offers: int
    """How many calculations give this coordinate."""
    is_listed: bool = False
    """Whether the register has it too, as it was before a network adjusted it."""


CoordinateSource = FromRegister | FromCalculation | None


@dataclass
class Dependencies:
    """All that a calculation asked of the project. While the answers stay the same, so does its result."""

    georeference: Georeference
    coordinates: dict[tuple[str, str], CoordinateSource] = field(default_factory=dict)
    hidden: dict[tuple[str, str], CoordinateSource] = field(default_factory=dict)
    """The job's coordinates that it only compares with its own."""
    listed: dict[tuple[str, str], bool] = field(default_factory=dict)
    listed_among: list[tuple[frozenset[str], str, set[str]]] = field(default_factory=list)
    """Names, an axis, and those of the names for which the register has it."""
    weighted: dict[tuple[str, str], bool] = field(default_factory=dict)
    calculations: dict[tuple[type, str], "Outcome | None"] = field(default_factory=dict)
    """Those whose results it took as input, by kind and name."""
    forms: dict[type, tuple[Calculation, ...]] = field(default_factory=dict)
    """Those whose settings it read, by kind."""
    display: Display | None = None
    """The units of the numbers in its messages, if there are any."""
    book_scales: tuple[BookScale, ...] | None = None
    in_cycle: bool = False


@dataclass(eq=False)
class Outcome:
    form: "Task"
    result: "Result"
    problems: list[Problem]
    """The result's own and those of the points that it borrowed, the worst first."""
    dependencies: Dependencies
    memo: Memo
    had_result: bool = False
    """Whether an earlier state of this calculation had one."""

    @property
    def ok(self) -> bool:
        return self.result.ok
