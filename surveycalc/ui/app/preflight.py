"""Find out whether a window can open, before Qt aborts the process over it."""

import ctypes
import os
import re
import sys
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

from surveycalc.i18n import _

_PACKAGES = {
    "libGL.so.1": "libgl1", "libEGL.so.1": "libegl1", "libglib-2.0.so.0": "libglib2.0-0",
    "libfontconfig.so.1": "libfontconfig1", "libdbus-1.so.3": "libdbus-1-3", "libxkbcommon.so.0": "libxkbcommon0",
}  # fmt: skip
_X11_PACKAGES = {
    "libxcb-cursor.so.0": "libxcb-cursor0", "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
    "libxcb-icccm.so.4": "libxcb-icccm4", "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-image.so.0": "libxcb-image0", "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-shape.so.0": "libxcb-shape0", "libxcb-xkb.so.1": "libxcb-xkb1", "libxcb-randr.so.0": "libxcb-randr0",
    "libX11-xcb.so.1": "libx11-xcb1",
}  # fmt: skip


class Obstacle(NamedTuple):
    message: str
    fault: bool
    """Whether something is broken. Having no display is not."""


def obstacle() -> Obstacle | None:
    if not sys.platform.startswith("linux"):
        return None
    platform = os.environ.get("QT_QPA_PLATFORM", "")
    wayland = platform.startswith("wayland") or (not platform and os.environ.get("WAYLAND_DISPLAY"))
    x11 = not wayland and platform in ("", "xcb")
    if x11 and not os.environ.get("DISPLAY"):
        return Obstacle(
            _("There is no window, because there is no display: DISPLAY and WAYLAND_DISPLAY are not set."), False
        )
    if missing := missing_packages(x11=x11):
        message = _(
            "There is no window, because Qt lacks system libraries: {libraries}.\n"
            "On Debian or Ubuntu, install them with:\n  sudo apt install {packages}"
        )
        return Obstacle(message.format(libraries=", ".join(missing), packages=" ".join(missing.values())), True)
    if x11 and not _display_answers():
        message = _("There is no window, because the display {name} does not answer.")
        return Obstacle(message.format(name=os.environ["DISPLAY"]), False)
    return None


def missing_packages(*, x11: bool) -> dict[str, str]:
    """The libraries that cannot be loaded, each with the Debian package that has it."""
    wanted = _PACKAGES | _X11_PACKAGES if x11 else _PACKAGES
    missing = {library: package for library, package in wanted.items() if _failure(library)}
    spec = find_spec("PySide6")
    if x11 and not missing and spec and spec.origin:
        # A newer Qt may need more than the list knows. The loader then names the library itself.
        plugin = Path(spec.origin).parent / "Qt" / "plugins" / "platforms" / "libqxcb.so"
        if plugin.exists() and (found := re.match(r"(lib[\w+-]+)\.so\.(\d+): cannot open", _failure(str(plugin)))):
            name, version = found.groups()
            # Debian puts a hyphen between a name that ends in a digit and the version.
            hyphen = "-" if name[-1].isdigit() else ""
            missing[f"{name}.so.{version}"] = f"{name.lower()}{hyphen}{version}"
    return missing


def _failure(library: str) -> str:
    try:
        ctypes.CDLL(library)
    except OSError as error:
        return str(error)
    return ""


def _display_answers() -> bool:
    xcb = ctypes.CDLL("libxcb.so.1")
    xcb.xcb_connect.restype = ctypes.c_void_p
    # The connection stays open: an X server that loses its last client resets, and would refuse Qt.
    return not xcb.xcb_connection_has_error(ctypes.c_void_p(xcb.xcb_connect(None, None)))


if __name__ == "__main__":
    found = obstacle()
    sys.exit(found.message if found else 0)
