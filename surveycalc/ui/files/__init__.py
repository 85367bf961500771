"""Open, save, import, export and recover."""
