"""Pieces of mathematical notation. Each is built once, as Typst, as LaTeX and as plain text."""

import re
import unicodedata
from functools import lru_cache

from msgspec import Struct

_GREEK_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon phi "
    "chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega"
)
GREEK = {
    name: unicodedata.lookup(f"GREEK {'SMALL' if name.islower() else 'CAPITAL'} LETTER {name.replace('mbda', 'mda')}")
    for name in _GREEK_NAMES.split()
}
_GREEK_COMMANDS = {letter: "\\" + name for name, letter in GREEK.items()}
_SPELLED = re.compile(rf"({'|'.join(GREEK)})(?![a-z])")
_LINE_NAME = re.compile(r"[ABC][A-Z]")
"""AB is the line from A to B, whereas HB is the height of B."""
_INDEXED_LETTER = re.compile(r"(\D)((?![a-z]).+)")
_NUMBERED_WORD = re.compile(r"(\D+)([0-9]+)")
SCIENTIFIC = re.compile(r"(-?[0-9.,]+)e\+?(-?[0-9]+)(.*)")
"""A printed value's mantissa, its exponent, and what follows."""
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_LATEX_TEXT = {
    **{mark: "\\" + mark for mark in "#$%&_{}"},
    **{letter: rf"\ensuremath{{{command}}}" for letter, command in _GREEK_COMMANDS.items()},
    **{low: rf"\textsubscript{{{digit}}}" for digit, low in enumerate("₀₁₂₃₄₅₆₇₈₉")},
    **{high: rf"\textsuperscript{{{plain}}}" for plain, high in zip("0123456789-T", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻ᵀ", strict=True)},
    **{
        mark: rf"\ensuremath{{{command}}}"
        for mark, command in {
            "°": r"^\circ", "′": "'", "″": "''", "→": r"\to", "−": "-", "·": r"\cdot", "×": r"\times", "√": r"\surd",
            "±": r"\pm", "<": "<", ">": ">", "|": "|", "∂": r"\partial", "∇": r"\nabla", "≤": r"\le",
            "≥": r"\ge", "∞": r"\infty",
        }.items()
    },
    "\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}", "[": "{[}", "]": "{]}",
    "\u2007": r"\hphantom{0}", "\u2008": r"\hphantom{.}", "\n": " ", "\u0302": "", "\u0304": "", "\u033f": "",
}  # fmt: skip


class Math(Struct, frozen=True, gc=False):
    """A working makes and hashes thousands, which a dataclass does several times slower."""

    typst: str
    latex: str
    plain: str

    def __add__(self, other: "Math") -> "Math":
        return Math(f"{self.typst} {other.typst}", f"{self.latex} {other.latex}", self.plain + other.plain)

    def fill(self, *parts: "Math") -> "Math":
        """Put the parts in place of @0 and @1."""
        return _filled(self, parts)


@lru_cache(maxsize=4096)
def _filled(template: Math, parts: tuple[Math, ...]) -> Math:
    """An edit changes few of the formulas in the working, and each is written again."""

    def filled(text: str, texts: list[str]) -> str:
        return re.sub(r"@(\d)", lambda match: texts[int(match[1])], text)

    return Math(
        filled(template.typst, [part.typst for part in parts]),
        filled(template.latex, [part.latex for part in parts]),
        filled(template.plain, [part.plain for part in parts]),
    )


EMPTY = Math("", "", "")
PLUS, MINUS = Math("+", "+", " + "), Math("-", "-", " − ")
NEGATIVE, TIMES, THIN = Math("-", "-", "−"), Math("dot.op", r"\cdot", "·"), Math("thin", r"\,", " ")
COMMA, SEMICOLON = Math(r"\,", ",", ", "), Math(r"\;", ";", "; ")
PI, ZERO = Math("π", r"\pi", "π"), Math("0", "0", "0")
BRACKETS = Math("(@0)", r"\left(@0\right)", "(@0)")
FRACTION = Math("frac(@0, @1)", r"\frac{@0}{@1}", "(@0)/(@1)")
POWER = Math("attach(@0, t: @1)", "{@0}^{@1}", "@0^(@1)")
SUBSCRIPT = Math("attach(@0, b: @1)", "{@0}_{@1}", "@0@1")
ROOT = Math("sqrt(@0)", r"\sqrt{@0}", "√(@0)")
ABSOLUTE = Math("abs(@0)", r"\left|@0\right|", "|@0|")
BAR = Math("overline(@0)", r"\overline{@0}", "@0\u0304")
DOUBLE_BAR = Math("overline(overline(@0))", r"\overline{\overline{@0}}", "@0\u033f")
HAT = Math("hat(@0)", r"\hat{@0}", "@0\u0302")
BOLD = Math("bold(upright(@0))", r"\mathbf{@0}", "@0")
TRANSPOSED = Math('attach(@0, t: "T")', r"{@0}^{\mathsf{T}}", "@0ᵀ")
INVERSE = Math("attach(@0, t: -1)", "{@0}^{-1}", "@0⁻¹")
SQUARED = Math("attach(@0, t: 2)", "{@0}^{2}", "@0²")
PRIMED = Math("@0'", "@0'", "@0′")
DERIVATIVE = Math("frac(∂ @0, ∂ @1)", r"\frac{\partial @0}{\partial @1}", "∂@0/∂@1")


def latex_text(text: str) -> str:
    """Any text, such that LaTeX prints it and does not obey it."""
    return "".join(_LATEX_TEXT.get(character, character) for character in text)


def _typst_string(text: str) -> str:
    return '"' + "".join(c if c.isalnum() or c in " .,°" else f"\\u{{{ord(c):x}}}" for c in text) + '"'


@lru_cache(maxsize=4096)
def words(text: str) -> Math:
    """Upright text, which may be the user's."""
    return Math(f"upright({_typst_string(text)})", rf"\text{{{latex_text(text)}}}", text)


def function(name: str) -> Math:
    return Math(f'op("{name}")', rf"\operatorname{{{name}}}", name)


@lru_cache(maxsize=4096)
def number(text: str) -> Math:
    """A printed value, with its unit if it has one."""
    if match := SCIENTIFIC.fullmatch(text):
        value = number(match[1]) + TIMES + POWER.fill(number("10"), number(match[2]))
        unit = match[3].removeprefix(" ")
        return value + THIN + words(unit) if unit else value
    return words(text.replace("-", "−", 1) if text.startswith("-") else text)


def letter(character: str) -> Math:
    if character in _GREEK_COMMANDS or (character.isascii() and character.isalpha()):
        return Math(character, _GREEK_COMMANDS.get(character, character), character)
    return _italic(character)


def _italic(text: str) -> Math:
    return Math(f"italic({_typst_string(text)})", rf"\textit{{{latex_text(text)}}}", text)


def bold(character: str) -> Math:
    return BOLD.fill(letter(character))


@lru_cache(maxsize=4096)
def bearing(start: str, end: str) -> Math:
    """ν with the point that it starts from below, and the one that it aims at above."""
    template = Math("attach(ν, br: @0, tr: @1)", r"\nu_{@0}^{@1}", "ν@0→@1")
    return template.fill(words(start), words(end))


def join(parts: list[Math], between: Math) -> Math:
    return Math(
        f" {between.typst} ".join(part.typst for part in parts),
        f" {between.latex} ".join(part.latex for part in parts),
        between.plain.join(part.plain for part in parts),
    )


@lru_cache(maxsize=4096)
def symbol(name: str) -> Math:
    """A name as a textbook sets it: beta1 is β₁, yT has T as its index, and dy or AB stay one word."""
    if spelled := _SPELLED.match(name):
        name = GREEK[spelled[1]] + name[spelled.end() :]
    stem = name.rstrip("'")
    primes = "′" * (len(name) - len(stem))
    head, index = _head_and_index(stem)
    if primes and not index[-1:].isupper():
        # After a capital, the prime is part of a point's name in the index, as in xB′.
        marks, spelled_out = "'" * len(primes), " ".join(["prime"] * len(primes))
        # Without the empty space after it, Typst sets a power above the letter, because the prime has its corner.
        return Math(f"attach(@0, tr: {spelled_out}) zws", "{@0}" + marks, "@0" + primes).fill(symbol(stem))
    index += primes
    if head.endswith("'"):
        base = symbol(head)
    elif len(head) == 1:
        base = letter(head)
    elif head[0] == "Δ":
        base = letter("Δ") + symbol(head[1:])
    else:
        base = _italic(head)
    if not index:
        return base
    lowered = SUBSCRIPT.fill(base, words(GREEK.get(index, index)))
    return Math(lowered.typst, lowered.latex, base.plain + (index.translate(_SUBSCRIPTS) if index.isdigit() else index))


def _head_and_index(name: str) -> tuple[str, str]:
    head, _underscore, index = name.partition("_")
    if head and index.strip("_"):
        return head, index
    one_word = name.startswith("Δ") or _LINE_NAME.fullmatch(name)
    if not one_word and (match := _INDEXED_LETTER.fullmatch(name)):
        return match[1], match[2]
    if match := _NUMBERED_WORD.fullmatch(name):
        return match[1], match[2]
    return name, ""
