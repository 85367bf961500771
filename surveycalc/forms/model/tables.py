"""Editable tables over a project. A table is a view of one state, and each edit gives the next project."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any, NamedTuple

from surveycalc.forms.model.fields import TEXT, Field
from surveycalc.problems import CellPath
from surveycalc.project.computing import Computation
from surveycalc.project.document import Project
from surveycalc.project.edits import get, put
from surveycalc.project.outcome import Outcome
from surveycalc.report.model.tables import Key
from surveycalc.tasks.base.derivation import Derivation
from surveycalc.tasks.base.equation_task import Propagated
from surveycalc.units.printing import Display


@dataclass(frozen=True)
class Scope:
    """What a form is drawn from. `outcome` may lag behind the project while it is being computed."""

    computation: Computation
    index: int
    outcome: Outcome | None = None

    @property
    def project(self) -> Project:
        return self.computation.project

    @property
    def display(self) -> Display:
        return self.project.display

    @property
    def derivation(self) -> Derivation | None:
        """The inputs and equations of the last result, as far as it has any."""
        if self.outcome is None:
            return None
        if isinstance(result := self.outcome.result, Propagated):
            return result.derivation
        from surveycalc.tasks.kinds import derivation_of

        return derivation_of(result)

    def path(self, *steps: str | int) -> CellPath:
        return ("calculations", self.index, *steps)


class Cell(NamedTuple):
    """A cell with no path cannot be edited. `hint` shows, greyed, while it is empty."""

    field: Field = TEXT
    path: CellPath = ()
    stored: str | bool = ""
    hint: str = ""


class Need(Enum):
    """When a column has to be in view. In a narrow window the others fold, or lie beyond the edge."""

    ALWAYS = auto()
    IF_FILLED = auto()
    NEVER = auto()


class Heading(NamedTuple):
    text: str
    tip: str = ""
    need: Need = Need.ALWAYS


Edit = tuple[int, int, str]
"""A row, a column, and the text typed there."""


class InputTable(ABC):
    """A table that `grows` has a spare row after its last."""

    grows = False
    widens = False
    """Whether cells that are pasted beyond its last column add columns."""
    long = False
    """Whether it takes all the height that it can get, although it does not grow."""
    is_printed = True
    """Whether a report lists it among the input, as far as it holds anything."""

    def __init__(self, scope: Scope, name: str, title: str = "") -> None:
        self.scope, self.name, self.title = scope, name, title

    @abstractmethod
    def headings(self) -> list[Heading]: ...

    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def cell(self, row: int, column: int) -> Cell: ...

    def label(self, row: int) -> str:
        return str(row + 1)

    def key(self, row: int) -> Key:
        return ()

    def remark(self) -> str:
        """What the user should know of the rows as they stand. It shows under them."""
        return ""

    def leads(self) -> Sequence[str]:
        """For a long table, the first name of each key, which makes a selection quick to find."""
        return ()

    def muted(self, row: int) -> bool:
        return False

    def find(self, path: CellPath) -> tuple[int, int] | None:
        """The cell at `path`, or else the first one below it."""
        rows = len(self) + 1 if self.grows else len(self)
        cells = [(row, column) for row in range(rows) for column in range(len(self.headings()))]
        return next((at for at in cells if self.cell(*at).path[: len(path)] == path), None)

    def write(self, edits: Iterable[Edit]) -> Project:
        project = self.scope.project
        for row, column, typed in edits:
            if row < len(self) and (cell := self.cell(row, column)).path:
                project = put(project, cell.path, cell.field.store(typed, self.scope.display))
        return project

    def with_rows(self, order: Sequence[int | None]) -> Project:
        """The project with these rows in this order, where None is a new empty one."""
        return self.scope.project


class FixedTable(InputTable):
    """Rows that the task sets, each with a label."""

    def __init__(
        self, scope: Scope, name: str, headings: list[Heading], rows: dict[str, list[Cell]], title: str = ""
    ) -> None:
        super().__init__(scope, name, title)
        self._headings, self._labels, self._rows = headings, list(rows), list(rows.values())

    def headings(self) -> list[Heading]:
        return self._headings

    def __len__(self) -> int:
        return len(self._rows)

    def cell(self, row: int, column: int) -> Cell:
        cell = self._rows[row][column]
        return cell._replace(stored=get(self.scope.project, cell.path)) if cell.path else cell

    def label(self, row: int) -> str:
        return self._labels[row]

    def key(self, row: int) -> Key:
        derivation, paths = self.scope.derivation, [cell.path for cell in self._rows[row]]
        symbols = [symbol for symbol, cells in derivation.cells.items() if cells[0] in paths] if derivation else []
        return derivation.key_of(symbols[0]) if derivation and symbols else ()


class Spec(NamedTuple):
    """A column of a list. Its field and its hint may depend on the row; no field means it does not apply."""

    title: str
    path: CellPath
    field: Field
    tip: str = ""
    vary: Callable[[Any], Field | None] | None = None
    hint: Callable[[Any], str] | None = None
    need: Need = Need.ALWAYS

    def optional(self) -> "Spec":
        return self._replace(need=Need.IF_FILLED)

    def secondary(self) -> "Spec":
        return self._replace(need=Need.NEVER)


class ListTable(InputTable):
    """A row for each item of a tuple in the project."""

    grows = True

    def __init__(self, scope: Scope, path: CellPath, blank: Any, specs: list[Spec], title: str = "") -> None:
        super().__init__(scope, str(path[-1]), title)
        self.path, self.blank, self.specs = path, blank, specs
        self.items: tuple[Any, ...] = get(scope.project, path)

    def headings(self) -> list[Heading]:
        return [Heading(spec.field.header(spec.title, self.scope.display), spec.tip, spec.need) for spec in self.specs]

    def __len__(self) -> int:
        return len(self.items)

    def cell(self, row: int, column: int) -> Cell:
        spec, spare = self.specs[column], row >= len(self.items)
        item = self.blank if spare else self.items[row]
        field = spec.vary(item) if spec.vary else spec.field
        if not spec.path and spare:
            return Cell()
        if field is None and not spare:
            return Cell(hint=spec.hint(item) if spec.hint else "")
        path = (*self.path, row, *spec.path)
        if spare:
            return Cell(field or spec.field, path)
        return Cell(field or spec.field, path, get(item, spec.path), spec.hint(item) if spec.hint else "")

    def find(self, path: CellPath) -> tuple[int, int] | None:
        depth = len(self.path)
        if path[:depth] != self.path or len(path) == depth or not isinstance(row := path[depth], int):
            return None
        rest = path[depth + 1 :]
        return row, next((i for i, spec in enumerate(self.specs) if spec.path[: len(rest)] == rest), 0)

    def write(self, edits: Iterable[Edit]) -> Project:
        items, touched = list(self.items), set()
        for row, column, typed in edits:
            if row >= len(items) and not typed.strip():
                continue
            while row >= len(items):
                items.append(self.fresh(items))
            spec = self.specs[column]
            if field := spec.vary(items[row]) if spec.vary else spec.field:
                before = items[row]
                items[row] = self.changed(before, put(before, spec.path, field.store(typed, self.scope.display)))
                touched.add(row)
        for row in sorted(row for row in touched if row < len(self.items)):
            neighbours = items[max(row - 1, 0) : row] + items[row + 1 : row + 2]
            items[row] = self.among(self.items[row], items[row], neighbours)
        while items and items[-1] == self.blank and len(items) - 1 in touched and len(items) <= len(self.items):
            items.pop()
        if tuple(items) == self.items:
            return self.scope.project
        return self.followed(
            put(self.scope.project, self.path, tuple(items)), [items[r] for r in sorted(touched) if r < len(items)]
        )

    def fresh(self, items: list[Any]) -> Any:
        """What a new row starts as."""
        return self.blank

    def changed(self, before: Any, after: Any) -> Any:
        """A chance to keep a row consistent after one of its cells has changed."""
        return after

    def among(self, before: Any, after: Any, neighbours: list[Any]) -> Any:
        """A chance for a row that was inserted to join the group of the row above it, or else of that below."""
        return after

    def followed(self, project: Project, touched: list[Any]) -> Project:
        """A chance to make the edits that these rows call for elsewhere."""
        return project

    def with_rows(self, order: Sequence[int | None]) -> Project:
        items = tuple(self.blank if row is None else self.items[row] for row in order)
        return put(self.scope.project, self.path, items)


class NamedRows(ListTable):
    """A list whose items each name a point."""

    def key(self, row: int) -> Key:
        return (self.items[row].name,)
