import numpy as np
import pytest

from surveycalc.formula import notation as n
from surveycalc.report.model.steps import Matrices, Step
from surveycalc.report.model.tables import Matrix
from surveycalc.report.render.shapes import LIGHT
from surveycalc.report.render.typesetting import blank_boxes, step_pictures
from surveycalc.report.teaching.practice import blanked


@pytest.mark.parametrize("width", [300, 500, 800, 1600])
def test_a_wide_matrix_is_split_rather_than_shrunk(width):
    labels = [n.symbol(f"x{i}") for i in range(14)]
    matrix = Matrix(n.bold("J"), labels[:2], labels, np.arange(1, 29).reshape(2, 14) / 7.1)
    (picture,) = step_pictures([blanked(Step(1, "", [Matrices((matrix,))]))], width, 14, LIGHT)
    boxes = blank_boxes(picture)
    assert sorted(box.number for box in boxes) == list(range(28))
    assert all(box.scale >= 0.8 and 0 < box.x < box.x + box.width < width for box in boxes)
    assert (len({round(box.y) for box in boxes}) == 2) == (width == 1600)
