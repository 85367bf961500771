"""Mathematics that LaTeX can break into lines.

LaTeX breaks a formula after its outermost operators, and never inside a fraction, a root or stretched brackets. So
any of these that is wider than a line is rewritten: a fraction with a slash, a root as a power, and brackets at a
fixed size.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

LINE_WIDTH = 490
"""In points: A4 less its margins."""
_WIDEST = 0.85 * LINE_WIDTH
_DEEPEST = 60
_TOKEN = re.compile(r"\\[a-zA-Z]+|\\.|.", re.DOTALL)
_SIGNS = {"+", "-", "=", r"\cdot", r"\times", r"\pm", r"\quad"}
_SEPARATORS = {",", ";", r"\,", r"\quad"}
_UNSEEN = {
    r"\text", r"\textit", r"\mathbf", r"\mathsf", r"\mathrm", r"\operatorname", r"\ensuremath", r"\overline", r"\hat",
    "^", "_",
}  # fmt: skip
_ARGUMENTS = {r"\frac": 2, r"\sqrt": 1} | dict.fromkeys(_UNSEEN, 1)


class _Piece(NamedTuple):
    """A token, with what it encloses. A group's token is {, and that of stretched brackets is \\left."""

    token: str
    source: str
    width: float
    inner: tuple[list["_Piece"], ...] = ()
    brackets: tuple[str, str] = ("", "")


def text_width(text: str) -> float:
    """In points at a size of ten. It errs on the wide side for Computer Modern."""
    return sum(map(_character_width, text))


def _character_width(character: str) -> float:
    if character in " .,:;'′()[]|iljtfr":
        return 4
    if character.isascii() and (character.isdigit() or character.islower()):
        return 8.5 if character in "mw" else 5.4
    if character in "MWЖШЩЮЉЊМФЫ→…—":
        return 12
    return 8.5 if character.isupper() or character.isascii() or character in "жшщюљњ−±×" else 6.5


def math_width(latex: str) -> float:
    return _width(_pieces(iter(_TOKEN.findall(latex))))


def breakable(latex: str) -> str:
    """The same mathematics, with no unbreakable part that is wider than a line."""
    tokens = _TOKEN.findall(latex)
    if _depth(tokens) > _DEEPEST:
        return r"\dots"
    pieces = _pieces(iter(tokens))
    return latex if _width(pieces) <= _WIDEST else _opened(pieces)


def _depth(tokens: list[str]) -> int:
    """TeX refuses very deep nesting, which nobody could read either."""
    depth = deepest = 0
    for token in tokens:
        if token in ("{", r"\left"):
            depth += 1
            deepest = max(deepest, depth)
        elif token in ("}", r"\right"):
            depth -= 1
    return deepest


def _pieces(tokens: Iterator[str]) -> list[_Piece]:
    """Up to the end of the present group or brackets."""
    found = []
    for token in tokens:
        if token in ("}", r"\right"):
            break
        found.append(_piece(token, tokens))
    return found


def _piece(token: str, tokens: Iterator[str]) -> _Piece:
    if token == "{":
        inner = _pieces(tokens)
        return _Piece(token, f"{{{_source(inner)}}}", _width(inner), (inner,))
    if token == r"\left":
        opening, inner, closing = next(tokens), _pieces(tokens), next(tokens)
        source = rf"\left{opening}{_source(inner)}\right{closing}"
        return _Piece(token, source, _width(inner) + 14, (inner,), (opening, closing))
    if token not in _ARGUMENTS:
        return _Piece(token, token, _token_width(token))
    arguments = [_piece(next(tokens), tokens) for _argument in range(_ARGUMENTS[token])]
    width = max(argument.width for argument in arguments)
    if token in ("^", "_"):
        width *= 0.8
    elif token not in _UNSEEN:
        width += 10
    contents = tuple(argument.inner[0] if argument.token == "{" else [argument] for argument in arguments)
    return _Piece(token, token + _source(arguments), width, contents)


def _token_width(token: str) -> float:
    if token in _SIGNS:
        return 12
    if token == " ":
        return 1.5
    return 6.5 if token.startswith("\\") else _character_width(token)


def _source(pieces: list[_Piece]) -> str:
    return "".join(piece.source for piece in pieces)


def _width(pieces: list[_Piece]) -> float:
    return sum(piece.width for piece in pieces)


def _opened(pieces: list[_Piece]) -> str:
    return "".join(map(_opened_piece, pieces))


def _opened_piece(piece: _Piece) -> str:
    if piece.token in _SEPARATORS:
        return piece.source + "\\allowbreak\n"
    if piece.width <= _WIDEST:
        return piece.source
    match piece.token:
        case "{":
            # A base is bracketed already if it needs to be, so its power stands as well after the last bracket.
            return _opened(piece.inner[0])
        case r"\left":
            return _bracketed(piece.inner[0], *piece.brackets)
        case r"\frac":
            return _bracketed(piece.inner[0]) + r"\Big/\allowbreak" + _bracketed(piece.inner[1])
        case r"\sqrt":
            return _bracketed(piece.inner[0]) + "^{1/2}"
        case "^":
            return r"\mathbin{\text{\textasciicircum}}" + _bracketed(piece.inner[0])
    return piece.source


def _bracketed(pieces: list[_Piece], opening: str = "(", closing: str = ")") -> str:
    return rf"\Bigl{opening} {_opened(pieces)} \Bigr{closing}"
