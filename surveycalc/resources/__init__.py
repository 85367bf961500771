"""Files that ship inside the package: examples, icons, templates and translations."""

from pathlib import Path

FOLDER = Path(__file__).parent
