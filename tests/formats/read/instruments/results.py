"""Parts of a command's JSON."""


def place(result, name="P", axes="yxz"):
    return [result["calculations"][0]["points"][name][axis] for axis in axes]


def complaints(result):
    """Those of `check`, or of the first calculation of `run`."""
    holder = result["calculations"][0] if "calculations" in result else result
    return [problem for problem in holder["problems"] if problem["severity"] != "note"]


def said(result):
    """The text of the warnings and errors."""
    return "\n".join(problem["message"] for problem in complaints(result))
