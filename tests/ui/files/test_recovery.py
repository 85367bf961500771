import errno
import os
import time
import uuid

import pytest
from PySide6.QtCore import QLockFile

from surveycalc.project import disk, storage
from surveycalc.project.examples.catalogue import examples

ELSEWHERE = "4242\nsurveycalc\nanother-pc\n0123456789abcdef\nfedcba9876543210\n"
"""A lock as Qt writes it: the process, the program, the host, the machine and its boot."""


@pytest.fixture
def folder(user):
    user.window.recovery.folder.mkdir(parents=True)
    return user.window.recovery.folder


def age(path, seconds):
    os.utime(path, (time.time() - seconds,) * 2)


def left_elsewhere(folder, name, seconds_ago):
    identity = uuid.uuid4().hex
    copy, lock = folder / f"{identity} {name}.survey", folder / f"{identity}.lock"
    storage.save(examples()["inverse"].project, copy)
    lock.write_text(ELSEWHERE)
    for path in (copy, lock):
        age(path, seconds_ago)
    return copy, lock


@pytest.mark.parametrize("seconds_ago", [300, -3600], ids=["earlier", "by a clock that is ahead"])
def test_a_copy_from_another_computer_is_offered(user, answers, folder, seconds_ago):
    copy, lock = left_elsewhere(folder, "Field", seconds_ago)
    answers("Open")
    user.window.orphans.offer()
    assert user.window.windowTitle() == "Field* – SurveyCalc"
    assert not copy.exists()
    assert not lock.exists()


def test_a_lock_that_was_just_renewed_is_respected_until_it_falls_silent(user, answers, folder):
    _copy, lock = left_elsewhere(folder, "Field", 1)
    asked = answers("Open")
    user.window.orphans.offer()
    assert (asked, lock.read_text(), user.window.status.recover.isVisible()) == ([], ELSEWHERE, False)
    assert user.window.orphans.second_look.isActive()
    age(lock, 300)
    user.window.orphans.second_look.timeout.emit()
    user.click("recover")
    assert user.window.windowTitle() == "Field* – SurveyCalc"


@pytest.mark.skipif(os.name == "nt", reason="a lock that is held cannot be rewritten there")
def test_a_lock_that_is_held_is_respected_whatever_its_date(user, folder):
    _copy, path = left_elsewhere(folder, "Field", 0)
    path.unlink()
    held = QLockFile(str(path))
    assert held.tryLock(0)
    path.write_text(ELSEWHERE)
    age(path, 3600)
    user.window.recovery.remove_leftovers()
    assert not list(user.window.recovery.orphans())
    held.unlock()


def test_a_living_window_renews_its_lock_and_replaces_a_copy_that_was_taken(user, folder):
    user.enter("legs", 0, 3, "80")
    user.qtbot.waitUntil(lambda: any(folder.glob("*.survey")), timeout=10000)
    user.settle()
    (copy,), (lock,) = folder.glob("*.survey"), folder.glob("*.lock")
    os.utime(lock, (1e9, 1e9))
    user.window.recovery.heart.timeout.emit()
    user.settle()
    assert lock.stat().st_mtime > 1e9
    copy.unlink()
    lock.unlink()
    user.window.recovery.heart.timeout.emit()
    user.settle()
    assert storage.read(copy) == user.window.session.project
    assert lock.exists()


def test_every_copy_is_offered_and_one_does_not_push_out_another(user, answers, folder):
    copies = [left_elsewhere(folder, name, 300 * number)[0] for number, name in enumerate("ABCD", 1)]
    asked = answers("Open", "Later", "Discard", "Open", "Cancel")
    user.window.orphans.offer()
    assert [question[1] for question in asked] == list("ABCDA")
    assert "not saved" in asked[-1]
    assert [copy.exists() for copy in copies] == [False, True, False, True]
    assert user.window.windowTitle() == "A* – SurveyCalc"
    assert user.window.status.recover.isVisible()


def test_only_our_stale_drafts_and_locks_are_removed(user, folder):
    ours = [disk.draft_in(folder), folder / f"{'a' * 32}.lock", folder / f"{'b' * 32}.lock.rmlock"]
    others = [folder / "notes.lock", folder / "notes.tmp"]
    for path in ours + others:
        path.write_text(ELSEWHERE)
        age(path, 7200)
    user.window.orphans.offer()
    assert set(folder.iterdir()) == set(others)


def test_on_a_full_stick_a_copy_is_offered_and_kept(user, answers, folder, monkeypatch):
    def no_room(_descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    copy, _lock = left_elsewhere(folder, "Field", 300)
    left_elsewhere(folder, "Alive", 1)
    monkeypatch.setattr(os, "fsync", no_room)
    monkeypatch.setattr(QLockFile, "tryLock", lambda *_arguments: False)
    asked = answers("Open", "Later")
    user.window.orphans.offer()
    assert (len(asked), user.window.session.name, copy.exists()) == (1, "Field", True)
    assert "No space left" in user.window.status.currentMessage()
