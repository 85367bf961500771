"""What the office has changed in rows that came from a file, found by comparing a project before and after an edit.

Any row with a `file` and a `line` counts, in whatever table it stands.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, compress, repeat
from operator import is_not
from typing import Any, NamedTuple

from msgspec import Struct
from msgspec.structs import replace

from surveycalc.problems import InputError
from surveycalc.project.document import Project, RowChange, SourceFile, ValueChange
from surveycalc.project.renaming import NAME_FIELDS, with_names
from surveycalc.units.reading import read

_COPIES = ("files", "own_points")
"""These fields hold copies of rows, which come and go while the rows themselves stay as they are."""
_SETUPS = ("setup", "set")
_LABELS = (*_SETUPS, "code", "tag", "calibration")
"""Like a name, these are no numbers, whatever they look like."""
_SAME_VALUE = 1e-13
"""The share by which one value may differ when it is written in two ways."""


class _Place(NamedTuple):
    """One line of a file may give several rows."""

    table: str
    line: int | None


class _Identity(NamedTuple):
    table: str
    line: int | None
    names: tuple[str, ...]


_Rows = dict[str, dict[_Place, list[Any]]]
"""By file."""


def with_changes_noted(before: Project, after: Project) -> Project:
    """`after` is an edit of `before`, and no import. It may have been made from an earlier state, as a drag is."""
    if not before.files:
        return after
    gone, come = _differing_rows(before, after)
    earlier = {file.name: file for file in before.files}
    files = tuple(
        _noted(earlier[file.name], file, gone.get(file.name, {}), come.get(file.name, {}))
        if file.name in earlier
        else file
        for file in after.files
    )
    return after if files == after.files else replace(after, files=files)


class EditedRows:
    """Tells which rows of one table are no longer as their files have them."""

    def __init__(self, project: Project, table: str) -> None:
        self._table, self._ledgers = table, {file.name: _Ledger(file.changes) for file in project.files if file.changes}

    def __contains__(self, row: Any) -> bool:
        change = self._ledgers[row.file].of(self._table, row) if row.file in self._ledgers else None
        return change is not None and bool(change.altered)


def _tables(data: Any) -> Iterator[tuple[str, tuple[Any, ...]]]:
    """Each tuple of rows that know their file, with the name of its field."""
    for field in data.__struct_fields__:
        value = getattr(data, field)
        if isinstance(value, Struct):
            yield from _tables(value)
        elif field not in _COPIES and isinstance(value, tuple) and value and isinstance(first := value[0], Struct):
            if {"file", "line"} <= set(first.__struct_fields__):
                yield field, value
            elif any(isinstance(getattr(first, inner), tuple | Struct) for inner in first.__struct_fields__):
                yield from chain.from_iterable(map(_tables, value))


def _differing_rows(before: Project, after: Project) -> tuple[_Rows, _Rows]:
    """Those that only `before` has, and those that only `after` has. An edit leaves the others the same objects."""
    old, new = ({id(rows): (table, rows) for table, rows in _tables(project)} for project in (before, after))

    def only_in(own: Mapping[int, tuple[str, Any]], other: Mapping[int, tuple[str, Any]]) -> _Rows:
        others = [*chain.from_iterable(rows for key, (_table, rows) in other.items() if key not in own)]
        found: _Rows = {}
        for table, rows in (entry for key, entry in own.items() if key not in other):
            for row in _absent_from(others, rows):
                if row.file:
                    found.setdefault(row.file, {}).setdefault(_Place(table, row.line), []).append(row)
        return found

    return only_in(old, new), only_in(new, old)


def _absent_from(others: list[Any], rows: tuple[Any, ...]) -> list[Any]:
    """By identity. Most rows of a long table still stand at the same place, and need no looking up."""
    moved = list(compress(rows, map(is_not, rows, chain(others, repeat(None)))))
    absent = set(map(id, moved)).difference(map(id, others))
    return [row for row in moved if id(row) in absent]


def _noted(
    earlier: SourceFile, file: SourceFile, gone: Mapping[_Place, list[Any]], come: Mapping[_Place, list[Any]]
) -> SourceFile:
    if not gone:
        return replace(file, changes=earlier.changes)
    ledger, names = _Ledger(earlier.changes), _renamings(earlier, file)
    changes = []
    for place, rows in gone.items():
        for old, new in _paired(rows, come.get(place, [])):
            known = ledger.take(place.table, old)
            as_read = {value.field: value.was for value in known.values} if known else {}
            if new is None:
                changes.append(_deletion(place, replace(old, **as_read)))
            elif values := _changed_values(replace(_renamed(old, new, names), **as_read), new):
                changes.append(RowChange(place.table, place.line, _names(new), values))
    in_order = sorted([*ledger.rest(), *changes], key=lambda change: (change.line or 0, change.table, change.names))
    return replace(file, changes=tuple(in_order))


class _Ledger:
    """The changes that a file has so far."""

    def __init__(self, changes: Sequence[RowChange]) -> None:
        self._changes: dict[_Identity, list[RowChange]] = {}
        for change in changes:
            self._changes.setdefault(_Identity(change.table, change.line, change.names), []).append(change)

    def of(self, table: str, row: Any) -> RowChange | None:
        for change in self._changes.get(_Identity(table, row.line, _names(row)), ()):
            if not change.is_deleted and all(_is_same(row, value.field, value.now) for value in change.values):
                return change
        return None

    def take(self, table: str, row: Any) -> RowChange | None:
        if change := self.of(table, row):
            self._changes[_Identity(table, change.line, change.names)].remove(change)
        return change

    def rest(self) -> Iterator[RowChange]:
        return chain.from_iterable(self._changes.values())


def _renamings(earlier: SourceFile, file: SourceFile) -> dict[str, str]:
    """Those of this edit. The file's entry tells them, so they are no change of each row."""
    before, after = dict(earlier.renamed), dict(file.renamed)
    pairs = ((before.get(name, name), after.get(name, name)) for name in before | after)
    return {old: new for old, new in pairs if old != new}


def _renamed(old: Any, new: Any, names: Mapping[str, str]) -> Any:
    """A merge of two stations gives their setups other labels, to keep them apart."""
    if not names:
        return old
    setups = {field: getattr(new, field) for field in _SETUPS if field in new.__struct_fields__}
    return replace(with_names(old, names), **setups)


def _paired(old_rows: list[Any], new_rows: list[Any]) -> Iterator[tuple[Any, Any]]:
    """Each old row of one line with what it became, or with None. An edit keeps their order."""
    if len(old_rows) == len(new_rows):
        yield from zip(old_rows, new_rows, strict=True)
        return
    unclaimed = list(old_rows)
    for new in new_rows[: len(old_rows)]:
        likeness = [sum(getattr(old, f) == getattr(new, f) for f in new.__struct_fields__) for old in unclaimed]
        yield unclaimed.pop(likeness.index(max(likeness))), new
    yield from ((old, None) for old in unclaimed)


def _naming_fields(row: Any) -> tuple[str, ...]:
    kind = ("kind",) if "kind" in row.__struct_fields__ else ()
    return (*kind, *NAME_FIELDS.get(type(row), ()))


def _names(row: Any) -> tuple[str, ...]:
    return tuple(name for field in _naming_fields(row) if (name := getattr(row, field)))


def _deletion(place: _Place, row: Any) -> RowChange:
    told_elsewhere = (*_naming_fields(row), *_SETUPS, "calibration", "tag", "file")
    texts = ((field, getattr(row, field)) for field in row.__struct_fields__ if field not in told_elsewhere)
    values = tuple(ValueChange(field, text) for field, text in texts if text and isinstance(text, str))
    return RowChange(place.table, place.line, _names(row), values, is_deleted=True)


def _changed_values(as_read: Any, row: Any) -> tuple[ValueChange, ...]:
    values = ((field, getattr(as_read, field), getattr(row, field)) for field in row.__struct_fields__)
    return tuple(
        ValueChange(field, was, now)
        for field, was, now in values
        if was != now and isinstance(now, str | bool) and not _is_same(row, field, was)
    )


def _is_same(row: Any, field: str, value: str | bool) -> bool:
    """A value that is typed back need not be spelt as the file has it."""
    own = getattr(row, field)
    if own == value:
        return True
    if not (own and value) or isinstance(value, bool) or field in _LABELS or field in _naming_fields(row):
        return False
    try:
        return math.isclose(read(own).value, read(value).value, rel_tol=_SAME_VALUE)
    except InputError:
        return False
