"""The examples that ship with the program."""
