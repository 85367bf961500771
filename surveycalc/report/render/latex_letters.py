"""Letters that LaTeX's usual fonts lack, defined alike for pdfLaTeX, XeLaTeX and LuaLaTeX.

Cyrillic comes from the AMS fonts and Greek from the mathematics fonts, since the smallest installation has both.
"""

import unicodedata

from surveycalc.formula.notation import GREEK, latex_text

_MACROS = r"""\DeclareFontFamily{U}{wncy}{}
\DeclareFontShape{U}{wncy}{m}{n}{<-> wncyr10}{}
\DeclareFontShape{U}{wncy}{m}{it}{<-> wncyi10}{}
\DeclareFontShape{U}{wncy}{b}{n}{<-> wncyb10}{}
\DeclareFontShape{U}{wncy}{bx}{n}{<-> wncyb10}{}
\newcommand{\cyrillic}[1]{{\fontencoding{U}\fontfamily{wncy}\selectfont#1\kern0pt}}
\newcommand{\defineletter}[2]{\ifPDFTeX\DeclareUnicodeCharacter{#1}{\text{#2}}\else
  \catcode"#1=\active\begingroup\lccode`\~="#1\lowercase{\endgroup\protected\def~}{\text{#2}}\fi}"""

# The positions of the letters in the wncy fonts, whose encoding is OT2.
_CYRILLIC = {
    letter: position
    for first, letters in (
        (0, "ЊЉЏЭІЄЂЋњљџэієђћЮЖЙЁѴѲЅЯюжйёѵѳѕя"),
        (65, "АБЦДЕФГХИЈКЛМНОПЧРСТУВЩШЫЗ"),
        (94, "ЬЪ"),
        (97, "абцдефгхијклмнопчрстувщшыз"),
        (125, "№ьъ"),
    )
    for position, letter in enumerate(letters, first)
}
_CYRILLIC_ACCENTS = {"\u0308": 32, "\u0306": 64, "\u0301": 38}
_GREEK_ACCENTS = {"\u0301": r"\acute", "\u0308": r"\ddot"}
_ACCENTS = {
    "\u0300": r"\`", "\u0301": r"\'", "\u0302": r"\^", "\u0303": r"\~", "\u0304": r"\=", "\u0306": r"\u",
    "\u0307": r"\.", "\u0308": r"\"", "\u030a": r"\r", "\u030c": r"\v", "\u0323": r"\d", "\u0326": r"\c",
    "\u0327": r"\c",
}  # fmt: skip
_SIGNS = {
    "ς": r"\varsigma", "Υ": r"\Upsilon", "≈": r"\approx", "≠": r"\ne", "←": r"\leftarrow", "↔": r"\leftrightarrow",
    "⇒": r"\Rightarrow", "∑": r"\sum", "∈": r"\in", "⋯": r"\cdots", "∠": r"\angle",
}  # fmt: skip
_LOOKALIKES = dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧοҐґĦħĸŦŧſ‑", "ABEZHIKMNOPTXoГгHhkTts-", strict=True))
_PUNCTUATION = "–—‘’‚“”„…‰€•‹›"
_LATIN_GAPS = "ĦħĸĿŀŉŦŧſ"


def letter_definitions(document: str) -> str:
    """Lines of a preamble, for those characters of `document` that need them. They need amsmath and iftex."""
    lacking = sorted(character for character in set(document) if not _is_usual(character))
    lines = [rf"\defineletter{{{ord(character):04X}}}{{{_drawn(character)}}}" for character in lacking]
    return "\n".join([_MACROS, *lines, ""]) if lines else ""


def _is_usual(character: str) -> bool:
    """Whether Latin Modern has it in every engine."""
    is_latin = "\u00a0" <= character <= "\u017f" and character not in _LATIN_GAPS
    return character.isascii() or is_latin or character in _PUNCTUATION


def _drawn(character: str) -> str:
    if character in _LOOKALIKES:
        return _drawn(_LOOKALIKES[character])
    if character in _CYRILLIC:
        return rf"\cyrillic{{\char{_CYRILLIC[character]} }}"
    if character in _SIGNS:
        return f"${_SIGNS[character]}$"
    if _is_usual(character) or latex_text(character) != character:
        return latex_text(character)
    if character.isspace():
        return r"\,"
    if unicodedata.category(character) in ("Mn", "Cf", "Cc"):
        return ""
    parts = unicodedata.normalize("NFKD", character)
    if parts == character:
        return rf"\texttt{{[U+{ord(character):04X}]}}"
    if unicodedata.combining(parts[-1]):
        return _accented(parts[0], parts[-1])
    script = {"<sub>": r"\textsubscript", "<super>": r"\textsuperscript"}
    command = script.get(unicodedata.decomposition(character).split()[0] if len(parts) == 1 else "", "")
    return f"{command}{{{''.join(map(_drawn, parts))}}}"


def _accented(base: str, accent: str) -> str:
    if base in _CYRILLIC and accent in _CYRILLIC_ACCENTS:
        return rf"\cyrillic{{\accent{_CYRILLIC_ACCENTS[accent]} \char{_CYRILLIC[base]} }}"
    if base in GREEK.values() and accent in _GREEK_ACCENTS:
        return f"${_GREEK_ACCENTS[accent]}{{{_drawn(base)}}}$"
    if base.isascii() and accent in _ACCENTS:
        return f"{_ACCENTS[accent]}{{{base}}}"
    return _drawn(base)
