"""The calculations. The names that `kinds` gathers can be had from here too.

Asking for one imports every task. So the modules that the window's start or a network needs ask for `Task` and `Result`
under `TYPE_CHECKING` alone.
"""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from surveycalc.tasks.kinds import Result as Result
    from surveycalc.tasks.kinds import Task as Task
else:

    def __getattr__(name: str) -> object:
        # Python asks for a subpackage in the same way, before it imports it.
        if not name[0].isupper():
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from surveycalc.tasks import kinds

        return getattr(kinds, name)
