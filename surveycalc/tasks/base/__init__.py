"""What every calculation is made of: its form, its context and its result."""
