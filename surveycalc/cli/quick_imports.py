"""SciPy copies all of NumPy's names, and so imports parts that nothing here uses. That is a quarter of its import."""

import sys
from importlib.util import LazyLoader, find_spec, module_from_spec

import numpy as np

_UNUSED = ("f2py", "polynomial", "testing")


def put_off_unused_numpy() -> None:
    """Each part then loads when something in it is first named."""
    for part in _UNUSED:
        name = f"numpy.{part}"
        if name not in sys.modules and (spec := find_spec(name)) and spec.loader:
            spec.loader = LazyLoader(spec.loader)
            module = sys.modules[name] = module_from_spec(spec)
            spec.loader.exec_module(module)
            setattr(np, part, module)
