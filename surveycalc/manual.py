"""The manual's pages and their headings."""

import re

from surveycalc import resources
from surveycalc.i18n import language

PAGES = (
    "window",
    "tasks",
    "network",
    "levelling",
    "earth",
    "office",
    "drawing",
    "report",
    "conversion",
    "classroom",
    "formats",
    "tables",
    "instruments",
    "methods",
    "commands",
    "installing",
    "performance",
)


def page_text(page: str) -> str:
    """In the user's language, where the page is translated."""
    translated = resources.MANUAL / language() / f"{page}.md"
    return (translated if translated.is_file() else resources.MANUAL / f"{page}.md").read_text(encoding="utf-8")


def sections(page: str) -> list[tuple[str, str]]:
    """Each heading as it is shown, with the text under it. The first is the page's title."""
    prose = re.sub(r"(?ms)^```.*?^```", "", page_text(page))
    _before, *parts = re.split(r"(?m)^#+ (.+)$", prose)
    return [(heading.replace("`", ""), text) for heading, text in zip(parts[::2], parts[1::2], strict=True)]
