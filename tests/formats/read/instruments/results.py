"""Parts of a command's JSON."""


def place(result, name="P"):
    return [result["calculations"][0]["points"][name][axis] for axis in "yxz"]


def complaints(result):
    return [problem for problem in result["problems"] if problem["severity"] != "note"]


def said(result):
    """The text of the warnings and errors."""
    return "\n".join(problem["message"] for problem in complaints(result))
