import os
from pathlib import Path

import pytest
from PySide6.QtWidgets import QFileDialog

from surveycalc.project import storage
from surveycalc.project.edits import put
from tests.ui.files.test_office import dialog, drop

POINTS = "name,y,x\nK,10,20\nL,30,40\n"
FIRST_DISTANCE = ("calculations", 0, "legs", 0, "distance", "value")


def first_distance(path):
    return storage.read(path).calculations[0].legs[0].distance.value


def export(user, title, path=None):
    if path:
        user.choose_file(path)
    user.menu("export")
    user.choose("format", title)
    dialog(user).accept()
    user.activate()


def worksheets(user, path):
    user.choose_file(path)
    user.menu("worksheets")
    dialog(user).accept()
    user.activate()


@pytest.fixture
def job(user):
    user.choose_file(user.folder / "job.survey")
    user.menu("save")
    return user.folder / "job.survey"


@pytest.fixture
def points(user):
    (user.folder / "points.csv").write_text(POINTS)
    user.open(user.folder / "points.csv")
    return user.folder / "points.csv"


@pytest.mark.parametrize(("answer", "on_disk"), [("Overwrite", "80"), ("Save As…", "72"), ("Cancel", "72")])
def test_save_asks_when_the_file_changed_but_kept_its_size_and_date(user, answers, job, answer, on_disk):
    user.enter("legs", 0, 3, "71")
    user.menu("save")
    before = job.stat()
    storage.save(put(storage.read(job), FIRST_DISTANCE, "72"), job)
    os.utime(job, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert job.stat().st_size == before.st_size
    user.enter("legs", 0, 3, "80")
    user.choose_file(user.folder / "mine.survey")
    asked = answers(answer)
    user.menu("save")
    assert "job.survey has changed on disk" in asked[0]
    assert first_distance(job) == on_disk
    assert user.window.session.modified == (answer == "Cancel")
    assert (user.folder / "mine.survey").exists() == (answer == "Save As…")


def test_save_does_not_ask_about_its_own_saves_a_new_date_or_a_deleted_file(user, answers, job):
    asked = answers("Cancel")
    for number, meddle in enumerate([job.stat, lambda: os.utime(job, (1e9, 1e9)), job.unlink], 80):
        meddle()
        user.enter("legs", 0, 3, str(number))
        user.menu("save")
        assert (asked, first_distance(job)) == ([], str(number))


def test_what_a_newer_version_saved_meanwhile_cannot_be_overwritten(user, answers, job):
    job.write_text(newer := '{"format": 1, "project": {"layers": []}}')
    asked = answers("Overwrite")
    user.menu("save")
    assert "A newer SurveyCalc has saved job.survey" in asked[0]
    assert job.read_text() == newer


def test_the_suggested_name_is_not_that_of_the_file_that_was_read(user, points, monkeypatch):
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda _parent, _title, suggestion, _kinds: (suggestion, ""))
    export(user, "CSV")
    assert points.read_text() == POINTS
    assert "K,10.0" in points.with_name("points-2.csv").read_text(encoding="utf-8")


@pytest.mark.parametrize("link", [None, Path.symlink_to, Path.hardlink_to])
def test_an_export_over_a_file_that_was_read_gets_another_name(user, answers, points, link):
    target = points.with_name("link.csv") if link else points
    if link:
        link(target, points)
    asked = answers("Yes")
    export(user, "CSV", target)
    assert f"Write {target.stem}-2.csv instead?" in asked[0]
    assert target.read_text() == points.read_text() == POINTS
    assert points.with_name(f"{target.stem}-2.csv").exists()


def test_the_files_that_were_read_follow_import_and_open(user, answers, job, points):
    (user.folder / "more.csv").write_text("name,y,x\nM,1,2\n")
    drop(user, user.folder / "more.csv")
    asked = answers("Cancel", "Cancel")
    export(user, "CSV", points)
    export(user, "CSV", user.folder / "more.csv")
    assert ["files that are read" in question for question in asked] == [True, True]
    user.window.session.undo()
    user.open(job)
    export(user, "CSV", points)
    assert "T3" in points.read_text(encoding="utf-8")


def test_save_as_spares_an_imported_project_and_an_export_spares_the_open_one(user, answers, job):
    other = job.with_name("other.survey")
    other.write_bytes(before := job.read_bytes())
    user.window.exchange.bring_in({str(other): None}, ask=False)
    user.settle()
    asked = answers("Cancel", "Cancel")
    user.choose_file(other)
    user.menu("save-as")
    export(user, "SurveyCalc project", job)
    assert (len(asked), job.read_bytes(), other.read_bytes()) == (2, before, before)
    user.menu("save-as")
    assert len(storage.read(job).calculations) == 2


def test_an_answer_key_is_not_replaced_unasked(user, answers):
    for name in ("sheet.pdf", "sheet-answers.pdf"):
        (user.folder / name).write_text("old")
    asked = answers("No")
    worksheets(user, user.folder / "sheet.pdf")
    assert asked == ["sheet-answers.pdf exists already. Replace it?"]
    assert [path.read_text() for path in user.folder.glob("*.pdf")] == ["old", "old"]


def test_an_answer_key_does_not_replace_a_file_that_was_read(user, answers, job):
    source = job.rename(job.with_name("sheet-answers.pdf"))
    before = source.read_bytes()
    user.open(source)
    answers("Yes")
    worksheets(user, user.folder / "sheet.pdf")
    assert source.read_bytes() == before
    assert (user.folder / "sheet-2-answers.pdf").read_bytes().startswith(b"%PDF")


def test_settings_that_cannot_be_saved_are_told_once_and_still_apply(user):
    (user.folder / "settings" / "settings.ini").mkdir(parents=True)
    user.window.zoom(1)
    assert "The settings could not be saved" in user.dismiss()
    assert user.window.preferences.zoom == 1.1
    user.window.zoom(0)
    with pytest.raises(StopIteration):
        user.dismiss()


def test_the_export_dialog_opens_with_the_format_that_was_used_last(user):
    export(user, "DXF", user.folder / "plan.dxf")
    user.menu("export")
    assert user.find("format").currentData() == ".dxf"
    assert not user.find("paper").isEnabled()
