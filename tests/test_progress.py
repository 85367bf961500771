"""Long work names its stages, stops when it is cancelled, and shows a line on a terminal."""

import os
import sys
import threading

import pytest

from surveycalc.cli import main, progress_line
from surveycalc.formats.write.printed_report import Request
from surveycalc.formats.write.worksheets import write_worksheets
from surveycalc.formats.write.writers import export
from surveycalc.progress import Cancelled, Progress, abandonable, checkpoint, counted
from surveycalc.project import storage
from surveycalc.project.computing import Computation
from surveycalc.project.examples.catalogue import examples


class Recorder(Progress):
    """Keeps every stage, and cancels at the first that begins with `cancel_at`."""

    def __init__(self, cancel_at=None):
        self.stages, self.cancel_at = [], cancel_at
        super().__init__()

    def __setattr__(self, name, value):
        super().__setattr__(name, value)
        if name == "stage" and value:
            self.stages.append(value)
            self.cancelled = bool(self.cancel_at) and value.startswith(self.cancel_at)


def write(path):
    computation = Computation(examples()["point-adjustment"].project)
    if path.stem == "sheet":
        write_worksheets(computation, [0], path, 2, 1, None, False)
    else:
        export(computation, path, Request("Job", working=True, full=True))


OWN_STAGES = {
    "job.pdf": "Setting the pages",
    "job.html": "Writing the steps: 2 of",
    "job.xlsx": "Columns of",
    "job.dxf": "Drawing the points: 2 of",
    "job.csv": "Writing the rows",
    "job.tex": "Writing the parts",
    "sheet.pdf": "Making the variants: 2 of 2",
}


@pytest.mark.parametrize(("name", "stage"), OWN_STAGES.items())
def test_an_export_that_is_cancelled_at_its_own_stage_leaves_the_old_file(name, stage, tmp_path):
    path = tmp_path / name
    path.write_text("old")
    recorder = Recorder(stage)
    with recorder.watching(), pytest.raises(Cancelled):
        write(path)
    assert "Finding approximate coordinates" in recorder.stages
    assert recorder.stages[-1].startswith(stage)
    assert list(tmp_path.iterdir()) == [path]
    assert path.read_text() == "old"


def test_a_long_loop_gives_every_item_and_reports_on_few():
    recorder = Recorder()
    with recorder.watching():
        assert list(counted(range(999), "Rows")) == list(range(999))
    assert recorder.stages[:2] == ["Rows: 1 of 999", "Rows: 6 of 999"]


def test_cancel_does_not_wait_for_a_call_that_cannot_be_stopped():
    progress, release, ended = Progress(), threading.Event(), threading.Event()

    def work():
        progress.cancelled = True
        release.wait(60)
        ended.set()

    with progress.watching(), pytest.raises(Cancelled):
        abandonable(work)
    assert not ended.is_set()
    release.set()


@pytest.fixture
def terminal():
    """The reading end of a terminal 30 letters wide, and a stream that writes to it."""
    termios = pytest.importorskip("termios")
    reader, writer = os.openpty()
    termios.tcsetwinsize(writer, (24, 30))
    with os.fdopen(writer, "w", encoding="utf-8") as stream:
        yield reader, stream
    os.close(reader)


def read_until(reader, wanted):
    text = b""
    while wanted not in text:
        text += os.read(reader, 1000)
    return text.decode()


def test_the_line_fits_the_terminal_and_is_gone_afterwards(terminal, monkeypatch):
    reader, stream = terminal
    monkeypatch.setattr(sys, "stderr", stream)
    monkeypatch.setattr(progress_line, "QUIET", 0)
    with progress_line.progress_line():
        checkpoint("A long\nstage \x1b[2J with a name that no narrow terminal has room for")
        text = read_until(reader, b"A long")
        checkpoint("Short")
        text += read_until(reader, b"Short")
    print("$", end="", file=stream, flush=True)
    text += read_until(reader, b"$")
    assert not {"\n", "\x1b"} & set(text)
    line = ""
    for rewritten in text.split("\r"):
        line = rewritten + line[len(rewritten) :]
        assert len(line) < 30
    assert line.rstrip() == "$"


@pytest.mark.parametrize(("on_terminal", "quiet"), [(False, 0), (True, 1e9)])
def test_a_pipe_gets_no_line_and_neither_does_quick_work(on_terminal, quiet, terminal, monkeypatch, tmp_path, capfd):
    reader, stream = terminal
    if on_terminal:
        monkeypatch.setattr(sys, "stderr", stream)
    monkeypatch.setattr(progress_line, "QUIET", quiet)
    monkeypatch.setattr(progress_line, "_BEAT", 0.001)
    source = tmp_path / "job.survey"
    source.write_bytes(storage.encode(examples()["point-adjustment"].project))
    assert main(["export", str(source), "-o", str(tmp_path / "job.pdf")]) == 0
    print("$", end="", file=stream, flush=True)
    assert " s  " not in read_until(reader, b"$") + "".join(capfd.readouterr())
