import configparser
import os
import shlex
import subprocess
import sys
import zipfile
from importlib import metadata

import pytest

from surveycalc import installation
from surveycalc.cli import main
from tests.support import ROOT


def self_test(prelude="", folder=None):
    code = f"import sys, surveycalc.cli; {prelude}sys.exit(surveycalc.cli.main(['self-test']))"
    environment = {name: value for name, value in os.environ.items() if name not in ("DISPLAY", "QT_QPA_PLATFORM")}
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, env=environment, cwd=folder)


def test_the_self_test_names_what_is_broken_and_nothing_else():
    done = self_test("sys.modules['ezdxf'] = sys.modules['pyproj'] = None; ")
    failed = [line.split()[1] for line in done.stdout.splitlines() if line.startswith("FAILED")]
    assert failed == ["conversion", ".dxf", ".geojson", "EPSG", "Coordinate", "Geoid"]
    assert done.stdout.count("\nok") > 40
    assert done.returncode == 1


def test_the_portable_folder_is_beside_the_program(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    monkeypatch.setattr(sys, "executable", str(tmp_path / "surveycalc"))
    assert installation.portable_folder() is None
    assert (
        installation.portable_folder(create=True) == installation.portable_folder() == tmp_path / "surveycalc-settings"
    )
    monkeypatch.setattr(sys, "executable", str(tmp_path / "gone" / "surveycalc"))
    assert installation.portable_folder(create=True) is None


def test_the_desktop_entry_starts_this_copy(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path))
    monkeypatch.setattr(sys, "executable", "/media/moj ključ/python")
    assert main(["desktop-entry"]) == 0
    entry = configparser.ConfigParser(interpolation=None)
    entry.read(tmp_path / "applications" / "surveycalc.desktop", encoding="utf-8")
    assert shlex.split(entry["Desktop Entry"]["Exec"]) == ["/media/moj ključ/python", "-m", "surveycalc", "%f"]
    assert os.path.isfile(entry["Desktop Entry"]["Icon"])


def unpacked_wheel(folder, version):
    """`version` is Hatchling's word for the sort of wheel: standard or editable."""
    builder = pytest.importorskip("hatchling.builders.wheel").WheelBuilder(str(ROOT))
    (wheel,) = builder.build(directory=str(folder), versions=[version])
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(folder / "site")
    return folder / "site"


def needs_babel(site):
    (package,) = metadata.distributions(path=[str(site)])
    return any(need.startswith("babel") and "extra ==" not in need for need in package.requires)


def files_in(folder, pattern="*"):
    return {path.relative_to(folder).as_posix() for path in folder.rglob(pattern) if path.is_file()}


def test_the_wheel_holds_every_module_and_resource(tmp_path):
    package = unpacked_wheel(tmp_path, "standard") / "surveycalc"
    assert files_in(package, "*.py") == files_in(ROOT / "surveycalc", "*.py")
    copied = {name for name in files_in(ROOT / "resources") if not name.startswith("translations/")}
    manual = {f"manual/{name}" for name in files_in(ROOT / "docs")}
    assert files_in(package / "_resources") == copied | manual | {"translations/sl.mo", "packing-list.txt"}


def test_the_self_test_names_a_missing_icon_a_broken_one_and_a_missing_style_sheet(tmp_path):
    site = unpacked_wheel(tmp_path, "standard")
    copies = site / "surveycalc" / "_resources"
    (copies / "icons" / "delete.svg").unlink()
    (copies / "icons" / "copy.svg").write_text("<svg")
    (copies / "templates" / "window.qss").unlink()
    done = self_test(folder=site)
    files, style, icons, _total = done.stdout.splitlines()
    assert files == "FAILED  Files FileNotFoundError: icons/delete.svg, templates/window.qss"
    assert style.startswith("FAILED  Style sheet")
    assert icons == "FAILED  Icons ValueError: copy.svg"
    assert done.returncode == 1


def test_the_wheel_speaks_slovene_without_babel(tmp_path):
    site = unpacked_wheel(tmp_path, "standard")
    code = "import sys; sys.modules['babel'] = None; from surveycalc import i18n; i18n.set_language('sl'); "
    code += "print(i18n._('Traverse'))"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=site, text=True).strip() == "Poligon"
    assert not needs_babel(site)


def test_an_editable_install_brings_babel_and_copies_nothing(tmp_path):
    site = unpacked_wheel(tmp_path, "editable")
    assert needs_babel(site)
    assert not (site / "surveycalc").exists()
