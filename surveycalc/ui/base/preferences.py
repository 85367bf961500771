"""What the program remembers between starts."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QSettings

_MOST_RECENT = 8


class Preferences:
    ARRANGEMENT = "arrangement"
    """The group of keys that say where the panes lie."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._store = self._open()
        self._failing = False
        self.on_failure: Callable[[str], None] = lambda _file: None
        """Hears of a file that could not be written: once, until it could be written again."""

    def _open(self) -> QSettings:
        return QSettings(str(self.folder / "settings.ini"), QSettings.Format.IniFormat)

    def get(self, key: str, default: str = "") -> str:
        return str(self._store.value(key, default))

    def set(self, key: str, value: str) -> None:
        # A QSettings keeps its first error for good, so each write has its own. All of them share the values.
        store = self._open()
        store.setValue(key, value)
        store.sync()
        failed = store.status() == QSettings.Status.AccessError
        if failed and not self._failing:
            self.on_failure(store.fileName())
        self._failing = failed

    def forget_arrangement(self) -> None:
        self._store.remove(self.ARRANGEMENT)
        self._store.sync()

    @property
    def colours(self) -> str:
        return self.get("colours", "system")

    @property
    def zoom(self) -> float:
        """The scale of the window."""
        percent = self.get("zoom")
        return min(250, max(70, int(percent))) / 100 if percent.isdecimal() else 1.0

    def recent(self) -> list[Path]:
        return [Path(line) for line in self.get("recent").split("\n") if line]

    def remember(self, path: Path) -> None:
        paths = dict.fromkeys([path.resolve(), *self.recent()])
        self.set("recent", "\n".join(map(str, list(paths)[:_MOST_RECENT])))
