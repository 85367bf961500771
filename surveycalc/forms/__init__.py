"""The input side of the window as plain data: which tables and choices a task has, and what typing does."""
