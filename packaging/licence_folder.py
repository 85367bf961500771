"""The `licences` folder of a bundle or a kit: a file for each library that it holds, and an index."""

import json
import os
import platform
import re
import shutil
import subprocess
import sys
import sysconfig
import zipfile
from collections import defaultdict
from collections.abc import Iterable
from importlib import metadata
from pathlib import Path

from surveycalc import licences
from surveycalc.licences import Library

DEBIAN = Path("/usr/share")
STANDARD_LIBRARY = Path(sysconfig.get_path("stdlib")).resolve()
INTERPRETER = re.compile(r"libpython3.*|python3\d*\.dll|Python")
HEADING = """\
The licences of what SurveyCalc is built on

Each entry gives a library, its licence, and the file of this folder that holds the text. A name in brackets is what
the library comes with. Help > About SurveyCalc shows the same texts."""


def of_wheels(wheels: Iterable[Path]) -> list[Library]:
    found = []
    for wheel in wheels:
        with zipfile.ZipFile(wheel) as archive:
            info = next(entry for entry in zipfile.Path(archive).iterdir() if entry.name.endswith(".dist-info"))
            package = metadata.PathDistribution(info)
            if package.name != "surveycalc":
                found += licences.libraries_in(package)
    return found


def of_files(files: Iterable[Path], installed: Iterable[metadata.Distribution]) -> list[Library]:
    """Trace each file that a bundle takes to a distribution, to Python, or to a package of the system."""
    left, found = {file.resolve() for file in files}, []
    for package in installed:
        site = Path(str(package.locate_file(""))).resolve()
        held = [file for file in package.files or () if site / file in left]
        left -= {site / file for file in held}
        if held and package.name != "surveycalc":
            found += licences.libraries_in(package, map(str, held))
    of_python = set(filter(_is_of_python, left))
    if of_python:
        found += _python(of_python)
    return found + _of_system(sorted(left - of_python))


def require_texts(found: list[Library]) -> None:
    lacking = [" ".join(filter(None, library[:3])) for library in found if not library.text]
    if lacking:
        advice = "Add each to resources/licences/contents.toml, with its text, or keep it out of the build."
        sys.exit("\n  ".join(["These have no licence text:", *lacking]) + f"\n{advice}")


def write(found: list[Library], build: Path) -> None:
    require_texts(found)
    folder = build / licences.FOLDER
    folder.mkdir()
    index, listing = [HEADING], []
    for library in licences.in_order(found):
        file = re.sub(r"[^\w.+-]+", "-", library.name).strip("-") + ".txt"
        # Two libraries must not share a file, so an existing one is an error.
        with (folder / file).open("x", encoding="utf-8") as page:
            page.write(library.page())
        lines = [f"{library.name} {library.version}".strip(), library.licence, file, *library.note.splitlines()]
        index.append("\n    ".join(filter(None, lines)))
        listing.append({"name": library.name, "version": library.version, "licence": library.licence, "file": file})
    (folder / "INDEX.txt").write_text("\n\n".join(index) + "\n", encoding="utf-8")
    (folder / licences.LISTING).write_text(json.dumps(listing, indent=1), encoding="utf-8")


def _is_of_python(file: Path) -> bool:
    homes = STANDARD_LIBRARY, Path(sys.base_prefix, "DLLs").resolve()
    at_home = any(map(file.is_relative_to, homes)) and "site-packages" not in file.parts
    return at_home or bool(INTERPRETER.fullmatch(file.name))


def _python(files: set[Path]) -> list[Library]:
    text = _read(STANDARD_LIBRARY / "LICENSE.txt") or _read(Path(sys.base_prefix, "LICENSE.txt"))
    python = Library("Python", platform.python_version(), "PSF-2.0", text)
    return [python, *licences.parts_among([file.as_posix() for file in files], "Python")]


def _of_system(files: list[Path]) -> list[Library]:
    packages: dict[str, list[Path]] = defaultdict(list)
    owners = _debian_owners(files)
    for file in files:
        packages[owners.get(file, "")].append(file)
    strays = [file.as_posix() for file in packages.pop("", [])]
    unknown = [Library(file, "", "", "") for file in strays if not licences.is_known(file)]
    described = [_debian_package(package, held) for package, held in packages.items()]
    return [*described, *licences.parts_among(strays, "system"), *unknown]


def _debian_owners(files: list[Path]) -> dict[Path, str]:
    """dpkg may know a file of /usr/lib by its other path, in /lib."""
    paths = {path: file for file in files for path in (str(file), str(file).removeprefix("/usr"))}
    answers = (line.partition(": ") for line in _dpkg("--search", *paths).splitlines()) if files else ()
    return {paths[path]: owner for owner, _, path in answers if path in paths and " " not in owner}


def _debian_package(package: str, files: list[Path]) -> Library:
    """Its copyright file, and the common licences which that refers to and leaves out."""
    name = package.partition(":")[0]
    source, version = _dpkg("--show", "--showformat=${source:Package} ${source:Version}", package).split()
    terms = _read(DEBIAN / "doc" / name / "copyright")
    referred = sorted(set(re.findall(r"/usr/share/common-licenses/([\w.-]*\w)", terms)))
    text = licences.joined([terms, *map(_common_licence, referred)])
    note = f"{', '.join(file.name for file in files)}\nIts source, on {_system()}: apt-get source {source}={version}"
    # The file covers a whole source package, whose programs often have another licence than its library.
    return Library(f"{name} (system)", version, "", text, note)


def _common_licence(name: str) -> str:
    """Some packages write GPL-2.0 for the file GPL-2."""
    folder = DEBIAN / "common-licenses"
    return _read(folder / name) or _read(folder / name.removesuffix(".0"))


def _system() -> str:
    return platform.freedesktop_os_release()["PRETTY_NAME"]


def _dpkg(*arguments: str) -> str:
    if not shutil.which("dpkg-query"):
        return ""
    plain = os.environ | {"LC_ALL": "C"}
    return subprocess.run(["dpkg-query", *arguments], capture_output=True, text=True, env=plain).stdout


def _read(path: Path) -> str:
    return path.read_text(encoding="utf-8", errors="replace") if path.is_file() else ""
