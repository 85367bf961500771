"""The window. This is the only package that imports Qt, and its widgets only wire signals."""
