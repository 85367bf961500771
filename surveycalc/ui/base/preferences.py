"""What the program remembers between starts."""

from pathlib import Path

from PySide6.QtCore import QSettings

_MOST_RECENT = 8


class Preferences:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._store = QSettings(str(folder / "settings.ini"), QSettings.Format.IniFormat)

    def get(self, key: str, default: str = "") -> str:
        return str(self._store.value(key, default))

    def set(self, key: str, value: str) -> None:
        self._store.setValue(key, value)
        self._store.sync()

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
