import errno
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

from surveycalc import InputError, installation
from surveycalc.cli import main
from surveycalc.formats.write import writers
from surveycalc.project import disk, storage
from surveycalc.project.document import Project
from surveycalc.project.examples.catalogue import examples
from surveycalc.project.georeference import Georeference
from surveycalc.tasks.base.form import Point
from tests.support import ROOT

LINUX = pytest.mark.skipif(not sys.platform.startswith("linux"), reason="needs links, pipes and /dev/full")


@pytest.fixture
def job(tmp_path):
    storage.save(examples()["point-adjustment"].project, tmp_path / "job.survey")
    return tmp_path / "job.survey"


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


def no_room(*_arguments, **_options):
    raise OSError(errno.ENOSPC, "No space left on device")


@LINUX
@pytest.mark.parametrize("output", ["job.survey", "gone/../job.survey", "here/job.survey", "soft.csv", "hard.csv"])
def test_an_export_never_replaces_a_file_that_was_read(job, output, capsys):
    (job.parent / "here").symlink_to(job.parent)
    (job.parent / "soft.csv").symlink_to(job)
    (job.parent / "hard.csv").hardlink_to(job)
    before = contents(job.parent)
    assert main(["export", str(job), "-o", str(job.parent / output)]) == 1
    assert "one of the files that are read" in capsys.readouterr().err
    assert contents(job.parent) == before


@pytest.mark.parametrize("name", ["sheet.pdf", "sheet-answers.pdf"])
def test_neither_a_worksheet_nor_its_key_replaces_a_file_that_was_read(job, name, capsys):
    source = job.rename(job.with_name(name))
    before = contents(job.parent)
    assert main(["worksheet", str(source), "-o", str(job.with_name("sheet.pdf"))]) == 1
    assert f"{name}: This is one of the files that are read" in capsys.readouterr().err
    assert contents(job.parent) == before


@pytest.mark.parametrize("suffix", writers.WRITERS)
def test_an_export_to_a_full_disk_says_so_and_keeps_the_old_file(job, suffix, monkeypatch, capsys):
    if suffix == ".geojson":
        storage.save(Project(points=(Point("A", "461000", "101000"),), georeference=Georeference("EPSG:3794")), job)
    output = job.with_name("out" + suffix)
    output.write_text("old")
    before = contents(job.parent)
    monkeypatch.setattr(os, "fsync", no_room)
    assert main(["export", str(job), "-o", str(output)]) == 1
    assert f"out{suffix}: The file could not be written: No space left" in capsys.readouterr().err
    assert contents(job.parent) == before


def test_a_library_that_finds_the_disk_full_gives_the_same_message(job, monkeypatch, capsys):
    monkeypatch.setattr(writers, "dxf", no_room)
    assert main(["export", str(job), "-o", str(job.with_name("out.dxf"))]) == 1
    assert "out.dxf: The file could not be written: No space left" in capsys.readouterr().err


@pytest.mark.parametrize("command", ["worksheet job.survey -o sheet.pdf", "examples --write ."])
def test_a_disk_that_fills_after_the_first_file_changes_none(job, command, monkeypatch, capsys):
    for name in ("sheet.pdf", "sheet-answers.pdf"):
        job.with_name(name).write_text("old")
    before, syncs = contents(job.parent), iter([os.fsync, no_room])
    monkeypatch.chdir(job.parent)
    monkeypatch.setattr(os, "fsync", lambda descriptor: next(syncs)(descriptor))
    assert main(command.split()) == 1
    assert "No space left" in capsys.readouterr().err
    assert contents(job.parent) == before


@pytest.mark.parametrize("before", [{}, {"sheet": b"old", "key": b"old"}])
def test_a_pair_is_put_back_when_the_second_cannot_be_renamed(tmp_path, monkeypatch, before):
    def replace(source, target, real=Path.replace):
        return no_room() if target.name == "key" else real(source, target)

    for name, content in before.items():
        (tmp_path / name).write_bytes(content)
    pair = {tmp_path / "sheet": b"new", tmp_path / "key": b"new"}
    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", replace)
        with pytest.raises(InputError, match="key: The file could not be written"):
            disk.write_atomically(pair)
    assert contents(tmp_path) == before
    disk.write_atomically(pair)
    assert contents(tmp_path) == {"sheet": b"new", "key": b"new"}


@LINUX
def test_what_is_not_a_file_is_not_replaced_by_one(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with pytest.raises(InputError, match="a folder or a device"):
        disk.write_atomically({tmp_path / "pipe": b"new"})
    assert (tmp_path / "pipe").is_fifo()


def test_a_write_removes_our_stale_drafts_and_nothing_else(tmp_path):
    stale, fresh = disk.draft_in(tmp_path), disk.draft_in(tmp_path)
    others = [tmp_path / name for name in (".surveycalc-notes.tmp", f".{'a' * 32}.tmp", "job.tmp")]
    for path in (stale, *others):
        path.touch()
        os.utime(path, (1e9, 1e9))
    fresh.touch()
    disk.write_atomically({tmp_path / "new": b""})
    assert set(tmp_path.iterdir()) == {fresh, *others, tmp_path / "new"}


@LINUX
@pytest.mark.parametrize("unbuffered", ["", "1"])
@pytest.mark.parametrize("command", ["--help", "run job.survey", "check --json job.survey"])
def test_full_standard_output_gives_one_line(job, command, unbuffered):
    environment = os.environ | {"PYTHONPATH": str(ROOT), "PYTHONUNBUFFERED": unbuffered}
    words = [sys.executable, "-m", "surveycalc", *command.split()]
    with Path("/dev/full").open("w") as full:
        done = subprocess.run(words, stdout=full, stderr=subprocess.PIPE, text=True, cwd=job.parent, env=environment)
    assert done.stderr == "Error: The output could not be written in full: No space left on device.\n"
    assert done.returncode == 1


@pytest.mark.parametrize(("error", "portable"), [(errno.EACCES, False), (errno.ENOSPC, True)])
def test_the_portable_folder_is_tried_once(tmp_path, monkeypatch, error, portable):
    """As on Windows under a read-only ACL, where the tempfile module takes a refusal for a name that is taken."""
    attempts = []

    def refuse(path, *_arguments):
        attempts.append(path)
        raise OSError(error, os.strerror(error))

    (tmp_path / installation.PORTABLE).mkdir()
    with monkeypatch.context() as patch:
        patch.setattr(sys, "prefix", str(tmp_path))
        patch.delattr(tempfile, "TemporaryFile")
        patch.setattr(os, "open", refuse)
        folder = installation.portable_folder()
    assert (folder is not None, len(attempts)) == (portable, 1)
