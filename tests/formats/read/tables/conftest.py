import pytest

from surveycalc.formats.read.loading import read_source
from surveycalc.formats.read.options import ReadOptions
from surveycalc.problems import InputError
from surveycalc.units.dimensions import ANGLE, LENGTH
from surveycalc.units.reading import read_value


class Table:
    """What a file reads as, in metres and radians."""

    def __init__(self, content, answers=None):
        content = content if isinstance(content, bytes) else content.encode()
        self.data = read_source("file.dat", content, ReadOptions(answers or {})).content
        self.warnings = "\n".join(str(problem) for problem in self.data.problems if problem.severity != "note")
        self.notes = "\n".join(str(problem) for problem in self.data.problems if problem.severity == "note")
        self.points = {
            item.point.name: tuple(read_value(text, LENGTH) for axis in "yxz" if (text := getattr(item.point, axis)))
            for item in self.data.points
        }

    def column(self, key):
        dimension = ANGLE if key in ("direction", "zenith") else LENGTH
        texts = [getattr(pointing, key) for pointing in self.data.pointings]
        if key in ("station", "target", "setup", "code", "used"):
            return texts
        return [read_value(text, dimension) if text else None for text in texts]


@pytest.fixture
def table():
    return Table


@pytest.fixture
def refusal():
    """The one line with which a file is refused."""

    def refuse(content, answers=None):
        with pytest.raises(InputError) as raised:
            Table(content, answers)
        (problem,) = raised.value.problems
        assert "\n" not in problem.message
        return problem.message

    return refuse
