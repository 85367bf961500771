from concurrent.futures import wait
from itertools import count
from threading import Event

import pytest
import shiboken6
from PySide6.QtCore import QObject

from surveycalc.ui.base import jobs
from surveycalc.ui.base.jobs import Runner, while_alive


@pytest.mark.parametrize("is_deleted", [False, True])
def test_a_result_reaches_only_a_widget_that_still_exists(qtbot, is_deleted):
    parent, widget, go, received = QObject(), QObject(), Event(), []
    runner = Runner(parent)
    runner.start(go.wait, while_alive(widget, received.append), patience=0)
    if is_deleted:
        shiboken6.delete(widget)
    go.set()
    qtbot.waitUntil(lambda: not runner.busy)
    runner.close()
    assert received == ([] if is_deleted else [True])


@pytest.mark.parametrize(("computed", "waits"), [(0.06, [0.03, 0.1, 0]), (0.5, [0.03, 0.03, 0])])
def test_the_window_waits_longer_only_after_a_brief_job(qtbot, monkeypatch, computed, waits):
    clock, asked = count(step=computed), []
    monkeypatch.setattr(jobs.time, "thread_time", lambda: next(clock))
    monkeypatch.setattr(jobs, "wait", lambda futures, patience: asked.append(patience) or wait(futures))
    parent = QObject()
    runner = Runner(parent)
    for patience in (0.03, 0.03, 0):
        runner.start(lambda: None, lambda _result: None, patience)
    runner.close()
    assert asked == waits


@pytest.mark.parametrize(("reading", "waits"), [(0.06, 0.1), (0.5, 0)])
def test_the_window_does_not_wait_for_the_result_of_a_file_that_took_long_to_read(qtbot, monkeypatch, reading, waits):
    parent, asked, received = QObject(), [], []
    reader, runner = Runner(parent), Runner(parent)
    monkeypatch.setattr(jobs, "wait", lambda futures, patience: asked.append(patience) or wait(futures))
    for each, computed in ((runner, 0.06), (reader, reading)):
        clock = count(step=computed)
        monkeypatch.setattr(jobs.time, "thread_time", clock.__next__)
        each.start(lambda: None, lambda _result: None)
    runner.follow(reader)
    runner.start(lambda: "result", received.append)
    runner.close()
    reader.close()
    assert (asked[-1], received) == (waits, ["result"])
