"""The window. This is the only package that imports Qt, and its widgets only wire signals."""

from surveycalc.ui.base.quick_imports import stop_reading_sources

stop_reading_sources()
