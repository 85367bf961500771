"""An X server with a window manager, and a walk in a process of its own on it."""

import os
import shutil
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

from surveycalc.ui.app.preflight import missing_packages

ROOT = Path(__file__).parents[3]
SCREEN = "1920x1080x24"
# With no bindings the window manager takes no key and delays no click.
_OPENBOX = """<openbox_config xmlns="http://openbox.org/3.4/rc">
<theme><animateIconify>no</animateIconify></theme>
<keyboard/>
<mouse><context name="Root"><mousebind button="Middle" action="Press"><action name="Unfocus"/></mousebind></context>
</mouse>
</openbox_config>"""


def lacking():
    """The Debian packages that a walk needs, and that this machine does not have."""
    programs = [package for program, package in (("Xvfb", "xvfb"), ("openbox", "openbox")) if not shutil.which(program)]
    if programs or not sys.platform.startswith("linux"):
        return programs or ["Linux"]
    from ctypes.util import find_library

    return [*missing_packages(x11=True).values(), *([] if find_library("Xtst") else ["libxtst6"])]


@contextmanager
def _running(command, **options):
    with subprocess.Popen(command, stderr=subprocess.DEVNULL, **options) as process:
        try:
            yield process
        finally:
            process.terminate()


@contextmanager
def desktop(home):
    """Gives the environment of a program on it. Nothing in that leads to the user's own display, files or settings."""
    server = ["Xvfb", "-displayfd", "1", "-screen", "0", SCREEN, "-nolisten", "tcp", "-noreset", "-r"]
    with _running(server, stdout=subprocess.PIPE, text=True) as xvfb:
        number = xvfb.stdout.readline().strip()
        assert number, "Xvfb did not start"
        (runtime := home / ".runtime").mkdir(mode=0o700)
        (settings := runtime / "openbox.xml").write_text(_OPENBOX)
        kept = {name: os.environ[name] for name in ("PATH", "LD_LIBRARY_PATH") if name in os.environ}
        environment = kept | {
            "DISPLAY": f":{number}", "HOME": str(home), "XDG_RUNTIME_DIR": str(runtime), "LANG": "C.UTF-8",
            "QT_QPA_PLATFORM": "xcb", "DBUS_SESSION_BUS_ADDRESS": "disabled:", "OPENBLAS_NUM_THREADS": "1",
            "PYTHONHASHSEED": "0",
        }  # fmt: skip
        manager = ["openbox", "--sm-disable", "--config-file", str(settings), "--startup", "echo ready"]
        with _running(manager, env=environment, stdout=subprocess.PIPE, text=True) as openbox:
            assert "ready\n" in openbox.stdout, "openbox did not start"
            yield environment


def run(module, home, *arguments):
    """The module's exit status, and all that it printed. Its steps are in steps.txt, even after a crash."""
    with desktop(home) as environment:
        command = [sys.executable, "-m", f"tests.ui.walk.{module}", *map(str, arguments)]
        done = subprocess.run(
            command, cwd=ROOT, env=environment, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8"
        )
    return done.returncode, done.stdout
