"""Spare the start three costs of importing PySide and pyqtgraph.

None changes what any name means. They lean on how those libraries import, so try a new release of either with
`tests/ui/app/test_start.py`.
"""

import builtins
import sys
from collections.abc import Sequence
from functools import partial
from importlib import reload
from importlib.util import find_spec, module_from_spec
from types import ModuleType, SimpleNamespace
from typing import Any

from PySide6 import QtCore, QtGui, QtWidgets

_PUT_OFF = ("colormap", "colors", "graphicsItems", "imageview", "widgets")
_FOR_THE_MAP = ("graphicsItems.GraphicsObject", "graphicsItems.ViewBox", "widgets.GraphicsView")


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
        _import_map_parts()
    finally:
        for module in modules:
            del vars(module)["__dir__"]


def _import_map_parts() -> None:
    """pyqtgraph imports a hundred items and widgets, and the map needs three. The rest come when one is named."""
    spec = find_spec("pyqtgraph")
    assert spec and spec.loader
    package = sys.modules[spec.name] = module_from_spec(spec)
    names, placeholders = vars(package), set[str]()

    def import_sparingly(module: str, scope: Any, local: Any, wanted: Sequence[str], level: int) -> object:
        if level and module.partition(".")[0] in _PUT_OFF and module not in _FOR_THE_MAP:
            placeholders.update(wanted)
            return SimpleNamespace(__all__=(), **dict.fromkeys(wanted))
        return __import__(module, scope, local, wanted, level)

    def import_the_rest(name: str) -> object:
        if name.startswith("__"):
            raise AttributeError(name)
        del names["__getattr__"]
        return getattr(reload(package), name)

    own_builtins = names["__builtins__"] = vars(builtins) | {"__import__": import_sparingly}
    spec.loader.exec_module(package)
    own_builtins["__import__"] = __import__
    for name in placeholders - {"*"}:
        del names[name]
    names["__getattr__"] = import_the_rest
