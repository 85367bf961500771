"""The ledger: a reader takes what it uses from each record, and whatever is left is reported."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

from surveycalc.i18n import _
from surveycalc.problems import Problem, Severity, listing

_MOST_LISTED = 200


class Record:
    """One line, row or element of a file. `kind` and the keys of `fields` are as the file names them."""

    __slots__ = ("fields", "kind", "left", "line", "used")

    def __init__(self, kind: str, fields: dict[str, str], line: int) -> None:
        self.kind, self.line = kind, line
        self.fields = fields
        """To look at. Only `take` strikes a field off."""
        self.left = set(fields)
        self.used = False

    def __contains__(self, key: str) -> bool:
        return key in self.fields

    def take(self, key: str) -> str:
        """The field's text, which is empty if the record does not have it."""
        if key not in self.fields:
            return ""
        self.used = True
        self.left.discard(key)
        return self.fields[key]

    def take_all(self) -> dict[str, str]:
        self.used = True
        self.left.clear()
        return self.fields


@dataclass
class _Entry:
    line: int | None
    severity: Severity
    count: int = 0
    keys: dict[str, None] = field(default_factory=dict)


class Ledger:
    """What is left over is a warning, as it may bear on the result, unless the reader knows that it does not."""

    def __init__(self) -> None:
        self.harmless: Collection[str] = ()
        """Kinds of record, keys of fields, or the two with a space between, that bear on no measurement."""
        self._entries: dict[str, _Entry] = {}
        self._routine: dict[str, _Entry] = {}
        """The harmless fields, which are listed together for each kind of record."""

    def leave(self, what: str, line: int | None, severity: Severity = "note") -> None:
        """List something as unused, in the user's language. Repeats are counted."""
        if (entry := self._entries.get(what)) is None:
            entry = self._entries[what] = _Entry(line, severity)
        entry.count += 1

    def settle(self, record: Record) -> None:
        """List what the reader did not take from this record."""
        kind, harmless = record.kind, self.harmless
        if not record.used:
            what = _("record {kind}").format(kind=kind)
            self.leave(what, record.line, "note" if kind in harmless else "warning")
            return
        routine: dict[str, None] = {}
        for key in sorted(record.left):
            if not record.fields[key]:
                continue
            if key in harmless or f"{kind} {key}" in harmless:
                routine[key] = None
            else:
                self.leave(_fields_named(kind, [key]), record.line, "warning")
        if routine:
            if (entry := self._routine.get(kind)) is None:
                entry = self._routine[kind] = _Entry(record.line, "note")
            entry.count += 1
            entry.keys |= routine

    def problems(self) -> list[Problem]:
        messages: dict[Severity, str] = {
            "warning": _("The following is not used, and may bear on the result: {what}."),
            "note": _("The file also holds the following, which is not used: {what}."),
        }
        found = []
        routine = {_fields_named(kind, entry.keys): entry for kind, entry in self._routine.items()}
        left = [*self._entries.items(), *routine.items()]
        for severity, message in messages.items():
            if entries := [(what, entry) for what, entry in left if entry.severity == severity]:
                listed = listing((_described(what, entry) for what, entry in entries), _MOST_LISTED)
                first = min((entry.line for _what, entry in entries if entry.line), default=None)
                found.append(Problem(message.format(what=listed), severity, line=first))
        return found


def _fields_named(kind: str, keys: Collection[str]) -> str:
    named = f"{kind} {' / '.join(keys)}".strip()
    return _("fields {keys}").format(keys=named) if len(keys) > 1 else _("field {key}").format(key=named)


def _described(what: str, entry: _Entry) -> str:
    if entry.line is None:
        return what
    place = _("{count} ×, from line {number}") if entry.count > 1 else _("line {number}")
    return f"{what} ({place.format(count=entry.count, number=entry.line)})"


def looks_cut(last: Record, earlier: Sequence[Record]) -> bool:
    """Whether a file's last record stops short of the earlier ones of its kind: in its fields, or in its digits."""
    peers = [record for record in earlier if record.kind == last.kind]
    filled = [key for key, text in last.fields.items() if text]
    if not peers or not filled:
        return False
    key = filled[-1]

    def goes_on(peer: Record) -> bool:
        keys = list(peer.fields)
        return key in keys and any(_decimals(peer.fields[later]) for later in keys[keys.index(key) + 1 :])

    def has_more_digits(peer: Record) -> bool:
        return _decimals(peer.fields.get(key, "")) > _decimals(last.fields[key])

    return all(map(goes_on, peers)) or all(map(has_more_digits, peers))


def _decimals(text: str) -> int:
    found = re.fullmatch(r"[-+]?[0-9]*[.,]([0-9]+)", text.strip())
    return len(found[1]) if found else 0
