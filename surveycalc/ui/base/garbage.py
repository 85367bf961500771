"""Collect garbage on the window's thread alone.

Python collects on whichever thread happens to allocate. A Qt object that is destroyed on a worker can hang or crash
the program.
"""

import gc

from PySide6.QtCore import QTimer

_INTERVAL = 100
"""Milliseconds. Frequent looks keep each collection, and so each pause, short."""


class GarbageCollector(QTimer):
    def __init__(self) -> None:
        super().__init__(interval=_INTERVAL)
        self.timeout.connect(self._collect_if_due)
        gc.disable()
        self.start()

    def _collect_if_due(self) -> None:
        """By the thresholds that Python itself would go by."""
        counts, thresholds = gc.get_count(), gc.get_threshold()
        if counts[0] > thresholds[0]:
            gc.collect(max(generation for generation in range(3) if counts[generation] > thresholds[generation]))
