"""What the headers of a level book say. Its words are short, and mean other things in other tables."""

import re
from collections.abc import Sequence
from functools import lru_cache

from surveycalc.formats.read.tables.headers import Header
from surveycalc.formats.read.tables.vocabulary import UNIT_PATTERNS, ideas_of, plain

LONGEST_STAFF = 5.0
"""Metres."""
_WORDS = {
    "back": r"bs|bsight|bk|backs?|backward|plus|l?zad|lz|zadaj|nazaj",
    "intermediate": r"is|ifs|ss|int|inter(m|med|mediates?|sights?)?|side(shots?)?|vm|l?vmes\w*|lv|detajl\w*"
    r"|zwischen(blick)?|medu\w*",
    "fore": r"fs|fsight|fores?|fwd|forward|front|minus|l?spr?|ls|spredaj|naprej",
    "rise": r"rises?|dvig|vzpon",
    "fall": r"falls?|spust|padec",
    "collimation": r"hpc|hoc|hc|hcl|coll?(imation)?|hi|horizont[au]?|vizurn\w+|ziellinie|instrumentenhorizont",
    "run": r"lines?|runs?|loops?|sections?|linij[ae]|vlak|zank[ae]|odsek|zug",
    "chainage": r"chainage|ch|chg|stacionaz[ae]|cum(ulative|ul)?|total",
    "second": r"2|2nd|ii|second|drug[aio]",
    "hair": r"upper|lower|top|bottom|stadia|zgornj[aei]|spodnj[aei]|zgoraj|spodaj|oben|unten",
    "adjusted": r"adj(usted)?|corrected|final|izravnan\w+|popravljen\w+|definitivn\w+",
    "distance": r"d|hd|l",
}
_PATTERNS = {idea: re.compile(words) for idea, words in _WORDS.items()}
_SAME_IDEAS = {"backsight": "back", "foresight": "fore"}
_SIDES = ("back", "intermediate", "fore")
_LETTERS = (("r", "z", "v"), ("z", "v", "s"), ("b", "i", "f"), ("+", "", "-"), ("+s", "", "-s"))
"""Rückblick, Zwischenblick and Vorblick; zadaj, vmes and spredaj; and the signs of an American book."""
_DISTANCE_LETTERS = {"dz": "back_distance", "ds": "fore_distance", "db": "back_distance", "df": "fore_distance"}
_OTHER_MEANINGS = {"name": "name", "station": "station", "target": "target", "code": "code", "used": "used"}
_AS_HEADED = {
    "point": "name", "bs": "back", "backsight": "back", "is": "intermediate", "fs": "fore", "foresight": "fore",
    "distance": "setup_length", "length": "setup_length", "rl": "z", "from": "station", "to": "target",
}  # fmt: skip
"""What else `--columns` takes for a level book."""


def level_book_keys(words: Sequence[str]) -> list[str]:
    """The words of `--columns` with BS, FS and the like as keys, if they make a level book. Otherwise empty."""
    keys = [_AS_HEADED.get(word.lower(), word) for word in words]
    return keys if "back" in keys and {"fore", "intermediate"} & set(keys) else []


def level_columns(headers: Sequence[Header]) -> list[str]:
    """What each column would hold if the table were a level book. Empty where that is not known."""
    meanings = [_by_words(header) for header in headers]
    letters = [_letters(header.text) for header in headers]
    if not {"back", "fore"} <= set(meanings) and not any(header.meaning in ("target", "y") for header in headers):
        sides = next((sides for sides in _LETTERS if _are_in_order(sides[0], sides[2], letters)), ())
        by_letter = {letter: side for letter, side in zip(sides, _SIDES, strict=False) if letter}
        meanings = [by_letter.get(letter, meaning) for letter, meaning in zip(letters, meanings, strict=True)]
    for column, letter in enumerate(letters):
        if letter in _DISTANCE_LETTERS and ({"dz", "ds"} <= set(letters) or {"db", "df"} <= set(letters)):
            meanings[column] = _DISTANCE_LETTERS[letter]
    return meanings


def is_adjusted(header: Header) -> bool:
    return "adjusted" in _ideas(header.text)


def names_a_line(word: str) -> bool:
    return "run" in _ideas(word)


def _are_in_order(first: str, second: str, letters: list[str]) -> bool:
    return first in letters and second in letters[letters.index(first) :]


@lru_cache(maxsize=1024)
def _letters(text: str) -> str:
    """The header without its unit, dots and spaces."""
    return re.sub(r"[(\[].*|[. _]", "", plain(text)).replace("−", "-").replace("–", "-")


@lru_cache(maxsize=1024)
def _ideas(text: str) -> frozenset[str]:
    spaced = plain(re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text)).replace("_", " ")
    # B.S., B/S and B S are BS, and l z is lz.
    joined = re.sub(r"\b([a-z])[./ ]+(?=[a-z]\b(?![)\]]))", r"\1", UNIT_PATTERNS["m"].sub(" ", spaced))
    ideas: set[str] = set()
    for word in re.findall(r"2nd|[^\W\d]+|[0-9]+", joined):
        own = [idea for idea, pattern in _PATTERNS.items() if pattern.fullmatch(word)]
        ideas.update(own or (_SAME_IDEAS.get(idea, idea) for idea in ideas_of(word)))
    return frozenset(ideas)


def _by_words(header: Header) -> str:
    ideas = _ideas(header.text)
    sides = [side for side in _SIDES if side in ideas]
    if ideas & {"sigma", "hair", "chainage", "offset", "aside", "angle", "direction", "bearing", "zenith"}:
        return ""
    if len(sides) == 1 or "intermediate" in sides:
        return _of_side("intermediate" if "intermediate" in sides else sides[0], ideas)
    if "collimation" in ideas or header.meaning == "instrument_height" or {"height", "target"} <= ideas:
        return "collimation"
    if "rise" in ideas or header.meaning == "rise":
        return "fall" if _letters(header.text).endswith("-") else "rise"
    if "fall" in ideas:
        return "fall"
    if "distance" in ideas or header.meaning in ("distance", "horizontal") or header.unit == "km":
        return "setup_length"
    if header.meaning == "z" or header.symbol == "ht" or _letters(header.text) == "rl":
        return "z"
    if "run" in ideas:
        return "run"
    return _OTHER_MEANINGS.get(header.meaning, "")


def _of_side(side: str, ideas: frozenset[str]) -> str:
    if "distance" in ideas:
        return "side_distance" if side == "intermediate" else f"{side}_distance"
    if ideas & {"point", "name", "number", "station"}:
        return {"back": "station", "fore": "target"}.get(side, "")
    if ideas & {"elevation", "difference"}:
        return ""
    return f"second_{side}" if "second" in ideas and side != "intermediate" else side
