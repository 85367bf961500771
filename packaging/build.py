"""Build what a lab installs. `start.py bundle` and `start.py kit` run this in the right environment."""

import argparse
import email
import shutil
import subprocess
import sys
import sysconfig
import zipfile
from pathlib import Path

import licence_folder

ROOT = Path(__file__).resolve().parent.parent
HERE, DIST, BUILD = ROOT / "packaging", ROOT / "dist", ROOT / "build"
PIP = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]
WINDOWS = {"sys_platform": "win32", "os_name": "nt", "platform_system": "Windows", "platform_machine": "AMD64"}


def bundle() -> Path:
    from PySide6.QtGui import QGuiApplication, QIcon

    from surveycalc import resources

    BUILD.mkdir(exist_ok=True)
    application = QGuiApplication(["build", "-platform", "offscreen"])
    QIcon(str(resources.ICON)).pixmap(256).save(str(BUILD / "surveycalc.ico"))
    application.quit()
    places = ["--distpath", str(DIST), "--workpath", str(BUILD), str(HERE / "surveycalc.spec")]
    subprocess.run([sys.executable, "-m", "PyInstaller", "--noconfirm", "--log-level", "WARN", *places], check=True)
    return DIST / "surveycalc"


def kit(platform: str | None, python: str) -> Path:
    folder = DIST / f"surveycalc-kit-{platform or sysconfig.get_platform()}-python{python}"
    shutil.rmtree(folder, ignore_errors=True)
    wheels = folder / "wheels"
    subprocess.run([*PIP, "wheel", "--no-deps", "--wheel-dir", wheels, ROOT], check=True)
    download: list[str | Path] = [*PIP, "download", "--only-binary=:all:", "--dest", wheels, "--python-version", python]
    download += ["--constraint", "constraints.txt", *(["--platform", platform] if platform else [])]
    subprocess.run([*download, *wheels.glob("surveycalc-*.whl")], cwd=HERE, check=True)
    while platform and (missing := needed_on_windows(wheels, python)):
        subprocess.run([*download, *missing], cwd=HERE, check=True)
    licence_folder.write(licence_folder.of_wheels(sorted(wheels.iterdir())), folder)
    shutil.copy(HERE / "install.py", folder)
    (folder / "python-version.txt").write_text(python, encoding="utf-8")
    return folder


def needed_on_windows(wheels: Path, python: str) -> list[str]:
    """pip judges a requirement's conditions by the machine that it runs on, and so may miss some."""
    from pip._vendor.packaging.requirements import Requirement
    from pip._vendor.packaging.utils import canonicalize_name

    present = {canonicalize_name(wheel.name.split("-")[0]) for wheel in wheels.iterdir()}
    missing = []
    for wheel in wheels.iterdir():
        with zipfile.ZipFile(wheel) as archive:
            name = next(name for name in archive.namelist() if name.endswith(".dist-info/METADATA"))
            needs = email.message_from_bytes(archive.read(name)).get_all("Requires-Dist", [])
        for need in map(Requirement, needs):
            applies = not need.marker or need.marker.evaluate(WINDOWS | {"python_version": python, "extra": ""})
            if applies and canonicalize_name(need.name) not in present:
                missing.append(f"{need.name}{need.specifier}")
    return missing


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=["bundle", "kit"])
    parser.add_argument("--platform", choices=["win_amd64"], help="for a kit; by default, this platform")
    parser.add_argument("--python", default="{}.{}".format(*sys.version_info), help="the Python version of the lab")
    options = parser.parse_args()
    try:
        folder = bundle() if options.what == "bundle" else kit(options.platform, options.python)
    except subprocess.CalledProcessError:
        sys.exit("The build failed; the cause is above.")
    size = sum(path.stat().st_size for path in folder.rglob("*") if path.is_file())
    print(f"{folder}: {size / 1e6:.0f} MB")


if __name__ == "__main__":
    main()
