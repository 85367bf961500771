"""The rows of a level book. Each depends on those above it, so the book is put together when all are read."""

from collections import Counter
from dataclasses import replace
from itertools import pairwise

from msgspec import structs

from surveycalc.formats.read.field_data import FieldData
from surveycalc.formats.read.level_books import mean_length, offer_start_heights
from surveycalc.formats.read.tables.cells import Row, decimals, is_blank, is_value, shown
from surveycalc.formats.read.tables.headers import LEVEL_DISTANCES, READINGS
from surveycalc.formats.read.tables.level_headers import is_adjusted, names_a_line
from surveycalc.formats.read.tables.rows.level_checks import Checks
from surveycalc.formats.read.tables.rows.level_distances import settle_lengths
from surveycalc.formats.read.tables.rows.level_entries import Entry, settle_reading_unit
from surveycalc.formats.read.tables.rows.level_lines import BACK_KEYS, lines_of, without_sums
from surveycalc.formats.read.tables.rows.level_pages import ends_within_setup, join_change_point, without_repeats
from surveycalc.formats.read.tables.rows.values import Values
from surveycalc.i18n import _
from surveycalc.problems import InputError, listing, quoted
from surveycalc.project.edits import unused_name
from surveycalc.tasks.base.form import Point
from surveycalc.tasks.levelling.records import LevelRow

_MEASURED = (*READINGS, *LEVEL_DISTANCES)
_NUMBERS = (*_MEASURED, "rise", "fall", "collimation", "z")
_LONGEST_CAPTION = 6
"""Words, as in "Line 2: BM7 to BM8"."""


class LevelRows:
    def __init__(self, values: Values, data: FieldData) -> None:
        self.values, self.table, self.data = values, values.table, data
        settle_reading_unit(values, data)
        self.staff = [values.columns[key] for key in READINGS if key in values.columns]
        self.entries: list[Entry] = []
        self.faults: dict[int, list[InputError]] = {}
        """Measurements that are no numbers, by line."""
        self.heading: Entry | None = None
        """A row with a name and no reading, which may serve the backsight under it."""
        self.run, self.has_lost = "", False
        self._refuse_sliding_cells()
        steps = {row.line: row.line - above.line for above, row in pairwise(self.table.body)}
        usual = min(steps.values(), default=1)
        self.after_gaps = {line for line, step in steps.items() if step > usual}

    def _refuse_sliding_cells(self) -> None:
        if self.table.sheet.separator != " ":
            return
        for row in self.table.body:
            if len(row.cells) <= max(self.staff) and any(map(decimals, row.cells[1:])) and "=" not in row.text:
                message = _(
                    "The readings in line {number} do not stand under their headers, so a backsight cannot be told "
                    "from a foresight. Line the columns up, or write - in each empty cell."
                )
                raise InputError(message.format(number=row.line))

    def read_caption(self, row: Row) -> bool:
        """One such as "Line 2" names the line that follows."""
        words = row.text.lstrip("# ").split()
        is_caption = 1 < len(words) <= _LONGEST_CAPTION and names_a_line(words[0]) and not any(map(decimals, words))
        if not is_caption or (self.table.sheet.separator != " " and any(is_value(row.at(at)) for at in self.staff)):
            return False
        self.run = " ".join(words).rstrip(":")
        return True

    def lose(self, row: Row) -> None:
        self.has_lost = self.has_lost or any(map(is_value, row.cells))

    def read(self, row: Row) -> None:
        values = self.values
        entry = Entry(row.line, values.text(row, "name"), self._numbers(row), code=values.text(row, "code"))
        entry.run = values.text(row, "run") or self.run
        entry.used = values.is_used(row)
        entry.follows_gap, entry.follows_loss = row.line in self.after_gaps, self.has_lost
        if is_blank(entry.name):
            entry.name = ""
        if not entry.has(*READINGS):
            self._read_without_readings(entry)
            return
        if self.heading and not entry.name and not entry.has("fore", "intermediate"):
            heading, self.heading = self.heading, None
            entry = replace(heading, line=entry.line, numbers=heading.numbers | entry.numbers)
        self._leave_heading()
        self.run, self.has_lost = "", False
        self.entries += self._of_setup(entry, row) if "station" in values.columns else [entry]

    def _numbers(self, row: Row) -> dict[str, str]:
        """A measurement that is no number stays in the book, where it stops the reduction until it is corrected."""
        numbers = {}
        for key in _NUMBERS:
            try:
                numbers[key] = self.values.number(row, key)
            except InputError as error:
                if key in _MEASURED:
                    self.faults.setdefault(row.line, []).append(error)
                    numbers[key] = shown(row.at(self.values.columns[key])) + "?"
                else:
                    self.data.ledger.leave(_("computed cells that hold no number"), row.line)
        return {key: text for key, text in numbers.items() if text}

    def _read_without_readings(self, entry: Entry) -> None:
        self._leave_heading()
        self.run = entry.run
        if entry.name:
            self.heading = entry
        elif entry.numbers or entry.code:
            self.data.ledger.leave(_("rows with no reading"), entry.line)

    def _leave_heading(self) -> None:
        """Its height may be that of a benchmark on which a line closes."""
        if heading := self.heading:
            what = _("the row {text}, which has no reading").format(text=quoted(heading.name))
            self.data.ledger.leave(what, heading.line, "warning" if heading.has("z") else "note")
        self.heading = None

    def _of_setup(self, entry: Entry, row: Row) -> list[Entry]:
        """A row that names both ends holds a whole setup."""
        start, end = self.values.text(row, "station"), self.values.text(row, "target")
        if (entry.has("fore") and not end) or not entry.has("fore", "intermediate"):
            return [replace(entry, name=start)]
        back = {key: text for key, text in entry.numbers.items() if key in BACK_KEYS}
        fore = {key: text for key, text in entry.numbers.items() if key not in BACK_KEYS}
        first = replace(entry, name=start, numbers=back, code="", used=True)
        second = replace(entry, name=end, numbers=fore)
        return [first, replace(second, follows_gap=False, follows_loss=False)] if first.has("back") else [second]

    def finish(self) -> None:
        self._leave_heading()
        checks, data = Checks(self.values), self.data
        entries = without_sums(self.entries, checks, data, is_open=ends_within_setup(data.levels))
        entries = without_repeats(entries, data)
        if not ends_within_setup(data.levels):
            self._refuse_whole_setups(entries)
        self._refuse_garbled(entries)
        settle_lengths(entries, self.table, data)
        join_change_point(entries, data)
        reached = {(row.point, mean_length(row.stated_height)) for row in data.levels if row.fore or row.intermediate}
        sequel, *lines = lines_of(entries, data, is_open=ends_within_setup(data.levels))
        checks.check_line(sequel)
        self._add_rows(sequel, "")
        for line in lines:
            checks.check_line(line)
            taken = {row.run for row in data.levels if row.run}
            self._add_rows(line, unused_name(line[0].run or str(len(taken) + 1), taken))
        self._part_shared_remarks()
        if "z" in self.values.columns and is_adjusted(self.table.header(self.values.columns["z"])):
            checks.misfits.pop("z", None)
        checks.report()
        for entry in (entry for entry in entries if entry.line in self.faults):
            for error in self.faults.pop(entry.line):
                data.report(f"{error} " + _("Correct it in the file or in the level book."), entry.line)
        starts = [Point(line[0].name, z=line[0].get("z"), line=line[0].line) for line in lines]
        # A height that an earlier page arrived at is no benchmark.
        offer_start_heights([start for start in starts if (start.name, mean_length(start.z)) not in reached], data)

    def _part_shared_remarks(self) -> None:
        """A remark such as CL tells what kind of point it is. One that a backsight or foresight has too is a name."""
        columns, rows = self.values.columns, self.data.levels
        if "name" not in columns or self.table.header(columns["name"]).meaning != "code":
            return
        marks = {row.point for row in rows if not row.intermediate}
        counts = Counter(row.point for row in rows if row.point and row.point not in marks)
        if shared := {remark: None for remark, count in counts.items() if count > 1}:
            rows[:] = [structs.replace(row, mark="own") if row.point in shared else row for row in rows]
            message = _("Intermediate sights that share a remark are taken for separate points: {names}.")
            self.data.report(message.format(names=listing(shared)), self.table.line, "note")

    def _refuse_whole_setups(self, entries: list[Entry]) -> None:
        if entries and all(entry.has("back") and entry.has("fore") for entry in (entries[0], entries[-1])):
            message = _(
                "A level book begins with a backsight alone. If each row is a whole setup, give it the columns from "
                "and to. If this is no level book, assign its columns with --columns."
            )
            raise InputError(message)

    def _refuse_garbled(self, entries: list[Entry]) -> None:
        if 2 * sum(entry.line in self.faults for entry in entries) > max(len(entries), 2):
            line = min(self.faults)
            message = _("Most rows of the table are not understood. The first is in line {number}. {reason}")
            raise InputError(message.format(number=line, reason=self.faults[line][0]))

    def _add_rows(self, entries: list[Entry], run: str) -> None:
        for entry in entries:
            if entry.has("intermediate") and entry.has("back", "fore"):
                self.data.report(_("This row has an intermediate sight beside another reading."), entry.line)
            distance = entry.get("side_distance" if entry.has("intermediate") else "fore_distance")
            row = LevelRow(
                entry.name,
                entry.get("back"),
                entry.get("intermediate"),
                entry.get("fore"),
                distance=_measured(entry.get("setup_length")),
                back_distance=_measured(entry.get("back_distance")),
                fore_distance=_measured(distance or entry.get("fore_distance")),
                second_back=entry.get("second_back"),
                second_fore=entry.get("second_fore"),
                run=run if entry is entries[0] else "",
                stated_height=entry.get("z"),
                code=entry.code,
                used=entry.used,
                line=entry.line,
            )
            self.data.levels.append(row)


def _measured(distance: str) -> str:
    """Zero stands for one that was not measured."""
    return "" if mean_length(distance) == 0 else distance
