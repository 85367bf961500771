"""The map and the charts."""

from surveycalc.ui.base.quick_imports import import_pyqtgraph

import_pyqtgraph()
