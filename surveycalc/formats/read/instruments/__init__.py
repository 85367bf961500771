"""One module for each instrument's format."""
