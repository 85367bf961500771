"""Look into the JSON that `check` and `run` print."""


def said(printed):
    """The warnings and errors, as one text."""
    holder = printed["calculations"][0] if "calculations" in printed else printed
    return " ".join(problem["message"] for problem in holder["problems"] if problem["severity"] != "note")


def place(printed, name, axes="yxz"):
    point = printed["calculations"][0]["points"][name]
    return tuple(point[axis] for axis in axes)
