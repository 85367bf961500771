"""SurveyCalc. The names in `__all__` are the whole public API; see docs/commands.md."""

from typing import TYPE_CHECKING

from surveycalc.problems import InputError
from surveycalc.version import __version__

if TYPE_CHECKING:
    from surveycalc.api import load, propagate, run

__all__ = ["InputError", "__version__", "load", "propagate", "run"]


def __getattr__(name: str) -> object:
    # Deferred, so that `surveycalc --version` does not wait for numpy.
    if name in __all__:
        from surveycalc import api

        return getattr(api, name)
    raise AttributeError(f"module 'surveycalc' has no attribute {name!r}")
