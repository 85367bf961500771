import json

import pytest

from surveycalc import InputError
from surveycalc.cli import main
from surveycalc.project import storage
from surveycalc.project.examples.catalogue import examples

PROJECT = examples()["open-traverse"].project
TRAVERSE = ("project", "calculations", 0)


def altered(*changes):
    file = json.loads(storage.encode(PROJECT))
    for (*steps, last), value in changes:
        holder = file
        for step in steps:
            holder = holder[step]
        holder[last] = value
    return json.dumps(file)


@pytest.mark.parametrize(
    ("place", "value", "words"),
    [
        (("signature",), "x", "the field “signature”."),
        (("project", "layers"), [], "the field “layers” at project."),
        ((*TRAVERSE, "legs", 1, "angle", "face"), 2, "the field “face” at project.calculations[0].legs[1].angle."),
        ((*TRAVERSE, "task"), "tunnel", "the task “tunnel” at project.calculations[0]."),
        ((*TRAVERSE, "closure"), "nodal", "the choice “nodal” at project.calculations[0].closure."),
        (("project", "settings"), {"angles": "turns"}, "the choice “turns” at project.settings.angles."),
    ],
)
def test_what_is_unknown_is_named_with_its_place(place, value, words):
    with pytest.raises(InputError, match="newer SurveyCalc") as caught:
        storage.decode(altered((place, value)))
    assert words in str(caught.value)


@pytest.mark.parametrize(
    "text",
    [
        altered(((*TRAVERSE, "closure"), 3)),
        altered(((*TRAVERSE, "task"), None)),
        altered(((*TRAVERSE, "legs"), "none")),
        altered((("project", "layers"), []))[:-9],
        altered((("signature",), "x"), ((*TRAVERSE, "legs"), 3)),
        '{"format": 1, "progect": {}}',
        '{"format": 1, "project": {"deep": ' + "[" * 100_000,
        "[]",
    ],
    ids=range(8),
)
def test_damage_is_not_taken_for_a_newer_version(text):
    with pytest.raises(InputError, match="damaged"):
        storage.decode(text)


def test_no_command_writes_over_a_newer_project(tmp_path, capsys):
    newer, text = tmp_path / "open-traverse.survey", altered((("signature",), "x"))
    newer.write_text(text)
    storage.save(PROJECT, tmp_path / "job.survey")
    assert main(["export", str(tmp_path / "job.survey"), "-o", str(newer)]) == 1
    assert main(["examples", "--write", str(tmp_path)]) == 1
    assert capsys.readouterr().err.count("newer SurveyCalc") == 2
    assert newer.read_text() == text
