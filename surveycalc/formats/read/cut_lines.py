"""Lines that were cut but have their line ending. An instrument writes each field with a fixed number of decimals."""

import re
from collections import defaultdict, deque
from collections.abc import Iterable
from dataclasses import dataclass

from surveycalc.formats.read.ledger import Record, looks_cut

_NEIGHBOURS = 40
"""On either side. Among so many, a program that drops trailing zeros gives itself away."""
_FIXED_DECIMALS = 3
"""At least. A height with fewer may stand as it was typed."""
_FULL_COLUMN = 10
"""SDR2x fills so many characters, so that a greater number has fewer decimals."""
_NUMBER = re.compile(r"[-+]?[0-9]+\.?([0-9]*)")


@dataclass
class _Suspect:
    line: int
    key: str
    decimals: int
    width: int
    longer: int = 0
    """How many neighbours have more decimals in this field."""
    followers: int = 0

    def stands_out_from(self, neighbours: Iterable[Record]) -> bool:
        for neighbour in neighbours:
            if number := _NUMBER.fullmatch(neighbour.fields.get(self.key, "")):
                if len(number[1]) <= self.decimals:
                    return False
                fills_column = self.width >= max(_FULL_COLUMN, len(number[0]))
                if len(number[1]) >= _FIXED_DECIMALS and not fills_column:
                    self.longer += 1
        return True


class CutLines:
    """Holds the number that ends a line against the same field in the records of its kind, before and after."""

    def __init__(self) -> None:
        self._recent: defaultdict[str, deque[Record]] = defaultdict(lambda: deque(maxlen=_NEIGHBOURS))
        self._waiting: defaultdict[str, list[_Suspect]] = defaultdict(list)
        self._found: list[_Suspect] = []
        self._last: Record | None = None

    def add(self, record: Record, line: str) -> None:
        """Call this once the reader has taken its fields."""
        if self._waiting[record.kind]:
            self._follow(record)
        recent = self._recent[record.kind]
        if line[-1] in "0123456789." and (suspect := _ending(record)) and suspect.stands_out_from(reversed(recent)):
            self._waiting[record.kind].append(suspect)
        recent.append(record)
        self._last = record

    def lines(self) -> list[int]:
        suspects = self._found + [suspect for waiting in self._waiting.values() for suspect in waiting]
        lines = {suspect.line for suspect in suspects if suspect.longer}
        last = self._last
        if last and last.used and _lacks_a_field(last, list(self._recent[last.kind])[:-1]):
            lines.add(last.line)
        return sorted(lines)

    def _follow(self, record: Record) -> None:
        waiting: list[_Suspect] = []
        for suspect in self._waiting[record.kind]:
            if suspect.stands_out_from([record]):
                suspect.followers += 1
                (waiting if suspect.followers < _NEIGHBOURS else self._found).append(suspect)
        self._waiting[record.kind] = waiting


def _ending(record: Record) -> _Suspect | None:
    """The last field that is filled, if it is a number that the reader used."""
    for key, text in reversed(record.fields.items()):
        if text:
            number = None if key in record.left else _NUMBER.fullmatch(text)
            return _Suspect(record.line, key, len(number[1]), len(text)) if number else None
    return None


def _lacks_a_field(last: Record, earlier: list[Record]) -> bool:
    peers = [peer for peer in earlier if sum(map(bool, peer.fields.values())) > sum(map(bool, last.fields.values()))]
    return len(peers) == len(earlier) and looks_cut(last, peers)
