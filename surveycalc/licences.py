"""The libraries that the program is built on, and their licences."""

import re
from contextlib import suppress
from importlib import metadata
from typing import NamedTuple


class Library(NamedTuple):
    name: str
    version: str
    licence: str
    text: str


def libraries() -> list[Library]:
    """All that the program depends on, directly or not, as installed."""
    found: dict[str, Library] = {}
    waiting = ["surveycalc"]
    while waiting:
        with suppress(metadata.PackageNotFoundError):
            package = metadata.distribution(waiting.pop())
            if package.name not in found:
                found[package.name] = _library(package)
                needs = (need for need in package.requires or () if "extra" not in need.partition(";")[2])
                waiting += (re.split(r"[^\w.-]", need)[0] for need in needs)
    found.pop("surveycalc", None)
    return sorted(found.values(), key=lambda library: library.name.lower())


def _library(package: metadata.Distribution) -> Library:
    def field(name: str) -> list[str]:
        return package.metadata.get_all(name) or []

    classified = [entry.rpartition(":: ")[2] for entry in field("Classifier") if entry.startswith("License ::")]
    stated = [text for text in field("License") if len(text) < 100]
    files = (
        file for file in package.files or () if re.match("LICEN[CS]E|COPYING", file.name) and "-info" in file.parts[0]
    )
    texts = []
    for file in files:
        with suppress(OSError):
            texts.append(file.read_binary().decode(errors="replace"))
    text = "\n\n".join(texts or field("License"))
    names = field("License-Expression") or stated or classified or text.strip().splitlines()[:1]
    return Library(package.name, package.version, ", ".join(names), text)
