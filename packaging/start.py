"""Set SurveyCalc up in .venv and start it. This needs the standard library alone.

python packaging/start.py              open the window
python packaging/start.py test [...]   run the tests, offscreen
python packaging/start.py lint         run ruff, mypy and import-linter
python packaging/start.py bundle       build a folder that needs no Python
python packaging/start.py kit [...]    build an offline kit of wheels
python packaging/start.py screenshots  make the pictures in docs/images
python packaging/start.py ARGUMENTS    run surveycalc with these arguments
"""

import hashlib
import json
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
SCRIPTS = VENV / ("Scripts" if os.name == "nt" else "bin")
PYTHON = SCRIPTS / ("python.exe" if os.name == "nt" else "python")
CONSTRAINTS = ROOT / "packaging" / "constraints.txt"
STAMP = VENV / "installed.json"
TESTED_ON = (3, 11)


def fingerprint(extra: str) -> str:
    """Changes when, and only when, something must be installed again."""
    import tomllib

    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    needs = [project["dependencies"], project["optional-dependencies"].get(extra), project["scripts"]]
    return hashlib.sha256(json.dumps([needs, CONSTRAINTS.read_text(encoding="utf-8"), str(ROOT)]).encode()).hexdigest()


def install(extra: str) -> None:
    """Messages go to standard error, so that `run --json` stays clean."""
    try:
        installed = json.loads(STAMP.read_text(encoding="utf-8")) if PYTHON.exists() else {}
    except (OSError, ValueError):
        installed = {}
    if installed.get(extra) == fingerprint(extra):
        return
    print("Installing SurveyCalc into .venv. This takes a minute or two, once.", file=sys.stderr, flush=True)
    has_pip = PYTHON.exists() and not subprocess.call([PYTHON, "-c", "import pip"], stderr=subprocess.DEVNULL)
    if not has_pip and subprocess.call([sys.executable, "-m", "venv", "--clear", VENV], stdout=sys.stderr):
        sys.exit("Python could not make .venv. On Debian or Ubuntu, install it with: sudo apt install python3-venv")
    pip: list[str | Path] = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    pip += ["--editable", f".[{extra}]" if extra else "."]
    if subprocess.call([*pip, "--constraint", CONSTRAINTS.relative_to(ROOT)], cwd=ROOT, stdout=sys.stderr):
        print("The tested versions could not be installed here. Trying the newest ones.", file=sys.stderr)
        if subprocess.call(pip, cwd=ROOT, stdout=sys.stderr):
            sys.exit("The installation failed; pip's message is above. The first start needs the internet.")
    subprocess.call([PYTHON, "-m", "compileall", "-q", ROOT / "surveycalc"], stdout=sys.stderr)
    STAMP.write_text(json.dumps(installed | {"": fingerprint(""), extra: fingerprint(extra)}), encoding="utf-8")


def main(arguments: list[str]) -> int:
    if sys.version_info[:2] < TESTED_ON:
        sys.exit("SurveyCalc needs Python {}.{} or newer.".format(*TESTED_ON))
    command = arguments[0] if arguments else ""
    install({"test": "test", "lint": "lint", "bundle": "build"}.get(command, ""))
    if command in ("bundle", "kit"):
        return subprocess.call([PYTHON, ROOT / "packaging" / "build.py", *arguments])
    if command == "screenshots":
        return subprocess.call([PYTHON, ROOT / "packaging" / "screenshots.py"])
    if command == "test":
        offscreen = os.environ | {"QT_QPA_PLATFORM": "offscreen"}
        if subprocess.call([PYTHON, "-m", "surveycalc.ui.app.preflight"], env=offscreen):
            return 1
        return subprocess.call([PYTHON, "-m", "pytest", *arguments[1:]], cwd=ROOT, env=offscreen)
    if command == "lint":
        checks = (["ruff", "check"], ["ruff", "format", "--check"], ["mypy"], ["lint-imports"])
        return max(subprocess.call([SCRIPTS / tool, *options], cwd=ROOT) != 0 for tool, *options in checks)
    return subprocess.call([PYTHON, "-m", "surveycalc", *arguments])


if __name__ == "__main__":
    try:
        sys.exit(int(main(sys.argv[1:])))
    except KeyboardInterrupt:
        sys.exit(130)
