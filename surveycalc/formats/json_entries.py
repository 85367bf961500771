"""What the JSON of `run` and that of `check` share."""

from typing import Any

from surveycalc.problems import Problem

FORMAT = 1


Json = dict[str, Any]


def present(entries: Json) -> Json:
    return {key: value for key, value in entries.items() if value is not None and value == value}


def problem_entry(problem: Problem) -> Json:
    place = {"points": list(problem.points) or None, "file": problem.file or None, "line": problem.line}
    return present({"message": problem.message, "severity": problem.severity, **place, "column": problem.column})
