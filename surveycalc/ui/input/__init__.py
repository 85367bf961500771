"""The forms, their buttons, and What if."""
