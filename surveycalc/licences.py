"""The libraries that the program is built on, and their licences. The About box and the builds both list these."""

import json
import re
import sys
import tomllib
from collections.abc import Iterable
from contextlib import suppress
from fnmatch import fnmatchcase
from functools import cache
from importlib import metadata
from pathlib import Path, PurePosixPath
from typing import NamedTuple

import msgspec

from surveycalc import resources

FOLDER, LISTING = "licences", "index.json"
"""A build writes this folder beside the program, and lists its files there."""
_LONGEST_NAME = 100
"""A longer `License` field of the metadata is the licence's text, and a shorter one is its name."""
_LICENCE_FILE = re.compile(r"licen[cs]e|copying|notice|legal code", re.IGNORECASE)
_NATIVE = re.compile(r"\.(so(\.\d+)*|dll|dylib|pyd)$")
_EXTENSION_MODULE = re.compile(r"\.(cpython-[\w-]+|abi3)\.|\.pyd$")


class Library(NamedTuple):
    name: str
    version: str
    licence: str
    text: str
    """Empty if any of it is missing, which fails a build."""
    note: str = ""

    def page(self) -> str:
        return "\n\n".join(filter(None, (self.note, self.text or self.licence)))


class _Part(msgspec.Struct, forbid_unknown_fields=True):
    name: str
    licence: str
    files: list[str]
    texts: list[str] = []
    stated_by: str = ""
    note: str = ""

    def covers(self, file: str) -> bool:
        return any(fnmatchcase(file.lower(), pattern) for pattern in self.files)


class _Contents(msgspec.Struct, forbid_unknown_fields=True):
    distributions: dict[str, list[str]]
    parts: list[_Part]


def libraries() -> list[Library]:
    """What the bundle holds, or else all that the program depends on, directly or not, as installed."""
    if getattr(sys, "frozen", False):
        return _listed_in(Path(sys.executable).parent / FOLDER)
    return in_order(library for package in _dependencies() for library in libraries_in(package))


def in_order(found: Iterable[Library]) -> list[Library]:
    """Qt comes first, since its licence asks for a prominent notice."""
    return sorted(found, key=lambda library: (not library.name.startswith("Qt"), library.name.lower()))


def libraries_in(package: metadata.Distribution, files: Iterable[str] | None = None) -> list[Library]:
    """The distribution, and other people's work among its `files`, which by default are all of them."""
    recorded = package.files or []
    own_texts = _own_texts(recorded)
    native = [file for file in (map(str, recorded) if files is None else files) if _NATIVE.search(file.lower())]
    unknown = [
        Library(f"{PurePosixPath(file).name} ({package.name})", "", "", "")
        for file in native
        if not _EXTENSION_MODULE.search(file) and not is_known(file)
    ]
    parts = parts_among(native, package.name, package.version, own_texts)
    return [_library(package, own_texts), *parts, *unknown, *_crates(package.name, recorded)]


def is_known(file: str) -> bool:
    return any(part.covers(file) for part in _contents().parts)


def parts_among(files: list[str], holder: str, version: str = "", own_texts: Iterable[str] = ()) -> list[Library]:
    found = []
    for part in _contents().parts:
        if any(map(part.covers, files)):
            texts = [_kept_text(name) for name in part.texts]
            if part.stated_by:
                texts.insert(0, next((text for text in own_texts if part.stated_by in text), ""))
            note = part.note.format(version=version)
            found.append(Library(f"{part.name} ({holder})", "", part.licence, joined(texts), note))
    return found


def joined(texts: list[str]) -> str:
    """Nothing, unless all are there."""
    return f"\n\n{'=' * 79}\n\n".join(texts) if all(text.strip() for text in texts) else ""


@cache
def _contents() -> _Contents:
    return msgspec.convert(tomllib.loads((resources.LICENCES / "contents.toml").read_text("utf-8")), _Contents)


@cache
def _kept_text(name: str) -> str:
    path = resources.LICENCES / f"{name}.txt"
    return path.read_text(encoding="utf-8") if path.is_file() else ""


def _listed_in(folder: Path) -> list[Library]:
    found = []
    with suppress(OSError):
        for entry in json.loads((folder / LISTING).read_bytes()):
            text = (folder / entry["file"]).read_text(encoding="utf-8")
            found.append(Library(entry["name"], entry["version"], entry["licence"], text))
    return found


def _dependencies() -> list[metadata.Distribution]:
    found: dict[str, metadata.Distribution] = {}
    waiting = ["surveycalc"]
    while waiting:
        with suppress(metadata.PackageNotFoundError):
            package = metadata.distribution(waiting.pop())
            if package.name not in found:
                found[package.name] = package
                needs = (need for need in package.requires or () if "extra" not in need.partition(";")[2])
                waiting += (re.split(r"[^\w.-]", need)[0] for need in needs)
    found.pop("surveycalc", None)
    return list(found.values())


def _own_texts(recorded: list[metadata.PackagePath]) -> list[str]:
    """The main licence first, then those of borrowed code and data, which lie deeper."""
    files = [file for file in recorded if _LICENCE_FILE.search(file.name) and not file.suffix.startswith(".py")]
    texts = []
    for file in sorted(files, key=lambda file: ("-info" not in file.parts[0], len(file.parts), file.name)):
        with suppress(OSError):
            texts.append(file.read_binary().decode(errors="replace").replace("\r\n", "\n"))
    return [text for text in dict.fromkeys(texts) if text.strip()]


def _library(package: metadata.Distribution, own_texts: list[str]) -> Library:
    fields = package.metadata
    stated = fields.get_all("License") or []
    classifiers = fields.get_all("Classifier") or []
    classified = [entry.rpartition(":: ")[2] for entry in classifiers if entry.startswith("License ::")]
    kept = _contents().distributions.get(re.sub(r"[_.]", "-", package.name.lower()), [])
    texts = own_texts or [text for text in stated if len(text) >= _LONGEST_NAME]
    text = joined([*texts, *map(_kept_text, kept)])
    names = fields.get_all("License-Expression") or [name for name in stated if len(name) < _LONGEST_NAME]
    return Library(package.name, package.version, ", ".join(names or classified or text.strip().splitlines()[:1]), text)


def _crates(holder: str, recorded: list[metadata.PackagePath]) -> list[Library]:
    """A wheel made of Rust lists its crates in a bill of materials, with the names of their licences alone."""
    crates = [
        crate
        for file in recorded
        if file.name.endswith(".cyclonedx.json")
        for crate in json.loads(file.read_binary()).get("components", [])
        if crate.get("scope") != "excluded"
    ]
    lines, needed, lacking = [], set(), []
    for crate in crates:
        licence = " AND ".join(entry.get("expression", "?") for entry in crate.get("licenses", []))
        # An exception only gives further permissions, so the licence serves without it.
        names = set(re.findall(r"[^\s()]+", re.sub(r"WITH \S+", "", licence))) - {"AND", "OR"}
        if not names or not all(map(_kept_text, names)):
            lacking.append(Library(f"{crate['name']} ({holder})", crate["version"], licence, ""))
            continue
        needed |= names
        lines.append("; ".join(filter(None, (f"{crate['name']} {crate['version']}", licence, crate.get("author")))))
    if not lines:
        return lacking
    text = joined(["\n".join(lines), *map(_kept_text, sorted(needed))])
    return [Library(f"Rust crates ({holder})", "", ", ".join(sorted(needed)), text), *lacking]
