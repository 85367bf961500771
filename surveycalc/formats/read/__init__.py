"""Read users' files. `loading` is the way in."""
