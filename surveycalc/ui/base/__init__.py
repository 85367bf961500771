"""The session, the theme and the small widgets that every part of the window uses."""
