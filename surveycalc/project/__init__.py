"""The document, its edits, its storage, and computing it."""
