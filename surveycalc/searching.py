"""Find things by the words that a person types, without regard to case or accents."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from typing import Generic, NamedTuple, TypeVar

T = TypeVar("T")
_SAME, _BEGINS, _WORDS_BEGIN, _WITHIN, _ELSEWHERE = range(5)
"""How well a title matches."""


def plain(text: str) -> str:
    """Without case or accents."""
    if text.isascii():
        return text.lower()
    return "".join(c for c in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(c))


class _Item(NamedTuple, Generic[T]):
    title: str
    everything: str
    thing: T


class Index(Generic[T]):
    """Things, each with its title and with more words by which it may be found."""

    def __init__(self, things: Iterable[tuple[str, str, T]] = ()) -> None:
        self._items = [_Item(plain(title), plain(f"{title} {more}"), thing) for title, more, thing in things]

    def matches(self, query: str) -> list[tuple[int, T]]:
        """Those that hold every word, each with its rank. The best has the lowest."""
        words = plain(query).split()
        found = (item for item in self._items if all(word in item.everything for word in words))
        return [(_rank_of(item.title, words), item.thing) for item in found] if words else []


def _rank_of(title: str, words: Sequence[str]) -> int:
    phrase = " ".join(words)
    if title.startswith(phrase):
        return _SAME if title == phrase else _BEGINS
    if all(re.search(rf"(?<!\w){re.escape(word)}", title) for word in words):
        return _WORDS_BEGIN
    return _WITHIN if all(word in title for word in words) else _ELSEWHERE


def best(query: str, indexes: Sequence[Index[T]], most_of_each: int) -> list[T]:
    """No index crowds out the others. Among equals, the earlier index and the earlier thing come first.

    Once a title begins as the query does, things that hold its words only beyond their title are left out.
    """
    found = [match for index in indexes for match in sorted(index.matches(query), key=_first)[:most_of_each]]
    if any(rank <= _BEGINS for rank, _thing in found):
        found = [match for match in found if match[0] < _ELSEWHERE]
    return [thing for _rank, thing in sorted(found, key=_first)]


def _first(match: tuple[int, object]) -> int:
    return match[0]
