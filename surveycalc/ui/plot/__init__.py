"""The map and the charts."""
