"""Spare the start two costs of importing beside PySide, which together are a fifth of it.

Neither changes what any name means, so a release that works differently only loses the gain.
"""

import builtins
import sys
from functools import partial
from importlib import import_module
from types import ModuleType

from PySide6 import QtCore, QtGui, QtWidgets


def stop_reading_sources() -> None:
    """PySide reads the source of every module that is imported, for `from __feature__`, which nothing here uses."""
    builtins.__import__ = getattr(builtins, "__orig_import__", builtins.__import__)


def import_pyqtgraph() -> None:
    """PySide builds a class when it is first named, and pyqtgraph names them all, to copy them into its own modules.

    So it is shown none to copy, and its modules fetch each name when it is used.
    """
    if "pyqtgraph" in sys.modules:
        return
    modules = (QtCore, QtGui, QtWidgets)
    for module in modules:
        mirror = ModuleType(module.__name__.replace("PySide6", "pyqtgraph.Qt"))
        vars(mirror)["__getattr__"] = partial(getattr, module)
        sys.modules[mirror.__name__] = mirror
        vars(module)["__dir__"] = list
    try:
        import_module("pyqtgraph")
    finally:
        for module in modules:
            del vars(module)["__dir__"]
