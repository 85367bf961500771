"""Which names of a level book mean one mark. The names and the heights that the readings give decide together."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from surveycalc.tasks.base.carrying import carried_from
from surveycalc.tasks.levelling.lines import Line, is_turning_name, read_lines, spare_name
from surveycalc.tasks.levelling.records import LevelRow

_SAME_HEIGHT = 0.01
"""Metres. Two sound lines bring one mark to heights that are this near."""
_OTHER_HEIGHT = 0.05
"""Metres. A larger gap is a blunder, or another mark."""
_HABIT = 3
"""So many names that behave alike are no accident."""
_NUMBERED = re.compile(r"(?P<prefix>.*?)(?P<number>\d*)")


class Level(NamedTuple):
    """A height above the first point of a part of the book that hangs together."""

    origin: str
    height: float


def carried(rises: Iterable[tuple[str, str, float]]) -> dict[str, Level]:
    """Each point of these rises, by the way with the fewest of them."""
    around: defaultdict[str, dict[str, float]] = defaultdict(dict)
    for start, end, rise in rises:
        around[start].setdefault(end, rise)
        around[end].setdefault(start, -rise)
    levels: dict[str, Level] = {}
    for origin in around:
        if origin not in levels:
            levels |= {name: Level(origin, height) for name, height in carried_from({origin: 0.0}, around).items()}
    return levels


@lru_cache(maxsize=4)
def _marks_of(rows: tuple[LevelRow, ...]) -> "Marks":
    return Marks(rows, read_lines(rows)[0])


def mark_names(rows: tuple[LevelRow, ...]) -> dict[int, str]:
    """`Marks.names`, for those who need no more and ask at every edit."""
    return _marks_of(rows).names


def passing_names(rows: tuple[LevelRow, ...]) -> set[str]:
    return _marks_of(rows).passing()


class _Series(NamedTuple):
    prefix: str
    is_turning: bool
    """It keeps a benchmark such as 1001 out of the series 1, 2, 3."""


def _series(name: str) -> _Series | None:
    parts, is_turning = _NUMBERED.fullmatch(name), is_turning_name(name)
    return _Series(parts["prefix"].casefold(), is_turning) if parts and (parts["number"] or is_turning) else None


class Marks:
    """Places of the staff go by their rows. The ends of a line, and whatever is not numbered, are shared by name."""

    def __init__(self, rows: Sequence[LevelRow], lines: Sequence[Line]) -> None:
        self._rows, self._lines = rows, lines
        self.line_of = {row: line for line in lines for row in line.visits()}
        self.ends = {row for line in lines for row in (line.start, line.end)}
        self._visits: defaultdict[str, list[int]] = defaultdict(list)
        for row in self.line_of:
            if rows[row].point and rows[row].mark != "own":
                self._visits[rows[row].point].append(row)
        self._levels = self._trial_levels()
        afresh = self._series_numbered_afresh()
        self.parted = [
            row
            for name, visits in self._visits.items()
            if _series(name) in afresh and (len(visits) > 1 or rows[visits[0]].fore)
            for row in self._open_to_doubt(visits)
            if not any(self._gap(row, end) <= _SAME_HEIGHT for end in visits if end in self.ends)
        ]
        """The rows that the book itself has found to be marks of their own."""
        self.names = self._named({*self.parted, *self._nameless_or_own()})
        """By row. A mark that belongs to one row alone is called as in 3@7, after its line."""

    def _open_to_doubt(self, visits: Iterable[int]) -> list[int]:
        return [row for row in visits if row not in self.ends and not self._rows[row].is_marked]

    def _nameless_or_own(self) -> Iterator[int]:
        return (row for row in self.line_of if not self._rows[row].point or self._rows[row].mark == "own")

    def _named(self, own: set[int]) -> dict[int, str]:
        taken, names = dict.fromkeys(self._visits, 1), {}
        for row, line in self.line_of.items():
            name = self._rows[row].point
            names[row] = spare_name(f"{name or 'TP'}@{line.name}", taken) if row in own else name
        return names

    def _trial_levels(self) -> dict[int, Level]:
        """As if no numbered name within a line were shared."""
        within = (row for row in self.line_of if row not in self.ends)
        numbered = (row for row in within if _series(self._rows[row].point) is not None)
        names = self._named({*numbered, *self._nameless_or_own()})
        setups = (setup for line in self._lines for setup in line.setups)
        rises = ((names[s.start], names[sight.row], s.rise_to(sight)) for s in setups for sight in s.sights)
        levels = carried(rise for rise in rises if not math.isnan(rise[2]))
        return {row: levels.get(name, Level(name, 0.0)) for row, name in names.items()}

    def _gap(self, row: int, other: int) -> float:
        """NaN where nothing else ties the two together."""
        first, second = self._levels[row], self._levels[other]
        return abs(first.height - second.height) if first.origin == second.origin else math.nan

    def _series_numbered_afresh(self) -> set[_Series]:
        """Turning points must show that they are the same marks, and other names that they are not."""
        afresh, differing = set(), defaultdict[_Series, list[bool]](list)
        for name, visits in self._visits.items():
            within = [row for row in visits if row not in self.ends]
            if (series := _series(name)) is None or len(visits) < 2 or not within:
                continue
            gaps = [self._gap(*pair) for pair in pairwise(within)]
            # A line may well begin on a point within another, and then nothing else ties the two.
            to_ends = (self._gap(within[0], row) for row in visits if row in self.ends)
            gaps += [gap for gap in to_ends if not math.isnan(gap)]
            if series.is_turning and not all(gap <= _SAME_HEIGHT for gap in gaps):
                afresh.add(series)
            differing[series].append(any(gap > _OTHER_HEIGHT for gap in gaps))
        return afresh | {
            series for series, found in differing.items() if sum(found) >= _HABIT and 2 * sum(found) > len(found)
        }

    def passing(self) -> set[str]:
        """The turning points and the nameless sights, which nobody will look for again. Lists put them last."""

        def is_lasting(row: int) -> bool:
            entry = self._rows[row]
            if not entry.point:
                return False
            if row in self.ends or entry.mark == "shared" or not entry.fore:
                return True
            return self.names[row] == entry.point and not is_turning_name(entry.point)

        return set(self.names.values()) - {name for row, name in self.names.items() if is_lasting(row)}

    def restarts(self) -> bool:
        """Whether the numbers that were parted begin at 1 again and again, which leaves no doubt."""
        firsts = (row for row in self.parted if re.fullmatch(r"\D*0*1?", self._rows[row].point))
        return len(list(firsts)) > 1

    def joined(self) -> list[int]:
        """The rows within a line that the book itself has taken for a mark of another row."""
        rows = []
        for name, visits in self._visits.items():
            sharing = [row for row in visits if self.names[row] == name]
            is_plain_benchmark = not is_turning_name(name) and not self.ends.isdisjoint(sharing)
            if len(sharing) > 1 and not is_plain_benchmark:
                rows += self._open_to_doubt(sharing)
        return rows

    def parted_from_ends(self) -> list[int]:
        """Parted rows with the name of a line's end, which the heights cannot tell from them."""
        return [
            row
            for row in self.parted
            if any(math.isnan(self._gap(row, end)) for end in self._visits[self._rows[row].point] if end in self.ends)
        ]

    def lookalikes(self) -> list[list[int]]:
        """For two lines whose parted marks agree in name and in height, several times over, the rows of those."""
        by_name: defaultdict[str, list[int]] = defaultdict(list)
        for row in sorted(self.parted, key=self._levels.__getitem__):
            by_name[self._rows[row].point].append(row)
        alike: defaultdict[frozenset[Line], list[int]] = defaultdict(list)
        for visits in by_name.values():
            for pair in pairwise(visits):
                if self._gap(*pair) <= _SAME_HEIGHT:
                    alike[frozenset(self.line_of[row] for row in pair)] += pair
        return [sorted(rows) for rows in alike.values() if len(rows) >= 2 * _HABIT]

    def unconfirmed(self) -> list[int]:
        """The turning points that keep a mere number for a name, which another point of the job may have too."""
        turning = (setup.fore.row for line in self._lines for setup in line.setups if setup.fore)
        kept = (row for row in self._open_to_doubt(turning) if self.names[row] == self._rows[row].point)
        return [row for row in kept if is_turning_name(self.names[row])]
