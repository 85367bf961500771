import os
import re
import subprocess
import sys

import pytest

from surveycalc import __version__
from surveycalc.cli import main
from surveycalc.project import storage
from surveycalc.project.edits import put
from surveycalc.project.examples.catalogue import examples
from surveycalc.ui.app import preflight
from tests.support import ROOT

LINUX = pytest.mark.skipif(not sys.platform.startswith("linux"), reason="only Linux can lack a display")
TRAVERSE = examples()["open-traverse"].project


def python(*arguments):
    bare = {
        key: value for key, value in os.environ.items() if key not in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    }
    return subprocess.run([sys.executable, *arguments], capture_output=True, encoding="utf-8", env=bare, cwd=ROOT)


@pytest.mark.parametrize("language", ["en", "sl"])
def test_the_examples_are_listed_in_three_columns(capsys, language):
    assert main(["--lang", language, "examples"]) == 0
    assert {len(re.split(" {2,}", line)) for line in capsys.readouterr().out.splitlines()} == {3}


def test_version():
    assert python("-m", "surveycalc", "--version").stdout == f"SurveyCalc {__version__}\n"


@LINUX
def test_with_no_display_the_course_traverse_is_printed():
    done = python("-m", "surveycalc")
    assert done.returncode == 0
    assert "T3     461 462.968  100 708.103   0.136   0.075" in done.stdout
    assert "no display" in done.stdout


@LINUX
def test_a_missing_system_library_is_named_with_its_package(monkeypatch, capsys):
    monkeypatch.setenv("DISPLAY", ":0")
    monkeypatch.setenv("QT_QPA_PLATFORM", "xcb")
    monkeypatch.setattr(preflight, "_failure", lambda library: "not found" * ("cursor" in library))
    assert main([]) == 1
    assert "sudo apt install libxcb-cursor0" in capsys.readouterr().out


def test_run_imports_no_qt(tmp_path):
    storage.save(examples()["point-adjustment"].project, tmp_path / "job.survey")
    done = python("-X", "importtime", "-m", "surveycalc", "run", str(tmp_path / "job.survey"))
    assert "39.9975" in done.stdout
    assert "PySide6" not in done.stderr


def test_exit_statuses(tmp_path, capsys):
    storage.save(put(TRAVERSE, ("calculations", 0, "start"), "Nowhere"), tmp_path / "job.survey")
    assert main(["run", str(tmp_path / "job.survey")]) == 1
    assert main(["run", str(tmp_path / "absent.gkf")]) == 1
    errors = capsys.readouterr().err
    assert "job.survey, Open traverse: Nowhere has no coordinates" in errors
    assert "absent.gkf: The file cannot be read" in errors
    for wrong in (["run"], ["runn"], ["--lang", "de"]):
        with pytest.raises(SystemExit) as caught:
            main(wrong)
        assert caught.value.code == 2


def test_the_language_flag_works_anywhere(tmp_path, capsys):
    storage.save(TRAVERSE, tmp_path / "job.survey")
    assert main(["run", str(tmp_path / "job.survey"), "--lang", "sl"]) == 0
    assert "T3     461 462,968" in capsys.readouterr().out
    with pytest.raises(SystemExit):
        main(["--lang=sl", "run"])
    assert "uporaba:" in capsys.readouterr().err
