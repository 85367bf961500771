"""Other states of an exercise: moved points, and variants with fresh numbers."""
