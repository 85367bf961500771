import os

import pytest

import surveycalc
from surveycalc import InputError
from surveycalc.project import storage
from surveycalc.project.edits import put
from surveycalc.project.examples.catalogue import examples

PROJECT = examples()["open-traverse"].project


@pytest.mark.parametrize("key", examples())
def test_a_project_reopens_as_it_was(key, tmp_path):
    storage.save(examples()[key].project, tmp_path / "job.survey")
    assert surveycalc.load(tmp_path / "job.survey") == examples()[key].project


def test_a_bad_value_is_saved_as_it_was_typed():
    project = put(PROJECT, ("calculations", 0, "legs", 1, "angle", "value"), "230°61'")
    assert storage.decode(storage.encode(project).decode()) == project


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        (b'{"format": 99, "project": {"novelty": 1}}', "newer SurveyCalc"),
        (storage.encode(PROJECT)[:200], "damaged"),
        (b'{"format": 1, "project": {"points": 3}}', r"damaged.*points"),
        (b'{"format": 1, "project": {"unheard": 3}}', r"newer SurveyCalc.*unheard"),
        (b"", "damaged"),
    ],
)
def test_a_damaged_or_newer_file_is_refused_by_name(content, reason, tmp_path):
    (tmp_path / "job.survey").write_bytes(content)
    with pytest.raises(InputError, match=rf"job\.survey: .*{reason}"):
        surveycalc.load(tmp_path / "job.survey")


def test_a_failed_save_leaves_the_old_file_whole(tmp_path, monkeypatch):
    def full(_descriptor):
        raise OSError(28, "No space left on device")

    (tmp_path / "job.survey").write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="No space left"):
        storage.save(PROJECT, tmp_path / "job.survey")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("job.survey", "old")]
