"""The language of every message. It lives below Qt, because the core has messages too."""

from functools import cache

from surveycalc import resources

LANGUAGES = {"en": "English", "sl": "Slovenščina"}
_language = "en"


def set_language(code: str) -> None:
    global _language
    _language = code


def language() -> str:
    return _language


def decimal_mark() -> str:
    return "," if _language == "sl" else "."


@cache
def _catalogue(code: str) -> dict[str, str]:
    """Read the .po file itself, so that no compiled copy can go stale."""
    from babel.messages.pofile import read_po

    with (resources.FOLDER / "translations" / f"{code}.po").open("rb") as file:
        return {str(entry.id): str(entry.string) for entry in read_po(file) if entry.id and entry.string}


def _(text: str) -> str:
    """Translate `text` into the present language."""
    return text if _language == "en" else _catalogue(_language).get(text, text)


def N_(text: str) -> str:
    """Mark `text` for the catalogue. It is translated later, where it is shown."""
    return text
