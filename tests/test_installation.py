import configparser
import os
import shlex
import subprocess
import sys

from surveycalc import installation
from surveycalc.cli import main


def self_test(prelude=""):
    code = f"import sys, surveycalc.cli; {prelude}sys.exit(surveycalc.cli.main(['self-test']))"
    environment = {name: value for name, value in os.environ.items() if name not in ("DISPLAY", "QT_QPA_PLATFORM")}
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, env=environment)


def test_the_self_test_names_what_is_broken_and_nothing_else():
    done = self_test("sys.modules['ezdxf'] = sys.modules['pyproj'] = None; ")
    assert [line.split()[1] for line in done.stdout.splitlines() if line.startswith("FAILED")] == [".dxf", "EPSG"]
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
