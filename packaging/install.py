"""Install SurveyCalc from the wheels beside this script, with no network.

python install.py [FOLDER]     by default, SurveyCalc in your home folder
"""

import os
import subprocess
import sys
from pathlib import Path

KIT = Path(__file__).resolve().parent


def main(arguments: list[str]) -> str | None:
    wanted, running = (
        (KIT / "python-version.txt").read_text(encoding="utf-8").strip(),
        "{}.{}".format(*sys.version_info),
    )
    if running != wanted:
        return f"This kit is for Python {wanted}, and this is Python {running}."
    folder = Path(arguments[0] if arguments else Path.home() / "SurveyCalc").resolve()
    if folder.is_dir() and any(folder.iterdir()) and not (folder / "pyvenv.cfg").exists():
        return f"{folder} holds other files. Name a new folder: python install.py FOLDER"
    scripts = folder / ("Scripts" if os.name == "nt" else "bin")
    python = scripts / ("python.exe" if os.name == "nt" else "python")
    if subprocess.call([sys.executable, "-m", "venv", folder]):
        return "Python could not make its environment. On Debian or Ubuntu it needs the package python3-venv."
    pip = ["-m", "pip", "--isolated", "install", "--quiet", "--no-index", "--force-reinstall"]
    if subprocess.call([python, *pip, *sorted((KIT / "wheels").glob("*.whl"))]):
        return "The installation failed; pip's message is above. Is this kit for this kind of computer?"
    if subprocess.call([python, "-m", "surveycalc", "self-test"], cwd=folder):
        return "SurveyCalc is installed, and its self-test fails; the cause is above."
    if sys.platform == "linux":
        subprocess.call([python, "-m", "surveycalc", "desktop-entry"], cwd=folder)
    print(f"Start SurveyCalc with {scripts / 'surveycalc'}")
    return None


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
