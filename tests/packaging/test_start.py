import importlib.util
import subprocess

from tests.support import ROOT


def test_the_start_script_installs_again_only_when_the_dependencies_change(tmp_path, monkeypatch):
    (tmp_path / "packaging").mkdir()
    for name in ("packaging/start.py", "packaging/constraints.txt", "pyproject.toml"):
        (tmp_path / name).write_bytes((ROOT / name).read_bytes())
    spec = importlib.util.spec_from_file_location("start", tmp_path / "packaging" / "start.py")
    spec.loader.exec_module(start := importlib.util.module_from_spec(spec))
    start.SCRIPTS.mkdir(parents=True)
    start.PYTHON.touch()
    calls = []
    monkeypatch.setattr(subprocess, "call", lambda command, **_options: calls.append(command[1:]) or 0)

    def installs_after(old, new):
        project = tmp_path / "pyproject.toml"
        project.write_text(project.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")
        start.main(["run", "job.survey"])
        return sum("install" in call for call in calls)

    assert [
        installs_after("", ""),
        installs_after("line-length", "line-width"),
        installs_after("numpy>=", "numpy>"),
    ] == [1, 1, 2]
    assert calls[-1] == ["-m", "surveycalc", "run", "job.survey"]
