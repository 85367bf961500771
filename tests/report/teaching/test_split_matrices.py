from xml.etree import ElementTree

import numpy as np
import pytest

from surveycalc.formula import notation as n
from surveycalc.project.computing import Computation
from surveycalc.project.examples.catalogue import examples
from surveycalc.report.build.reports import report_of
from surveycalc.report.model.steps import Matrices, Step
from surveycalc.report.model.tables import Matrix
from surveycalc.report.render.shapes import LIGHT
from surveycalc.report.render.typesetting import blank_boxes, step_pictures
from surveycalc.units.printing import Display
from tests.report.blanks import blanked


@pytest.mark.parametrize("width", [300, 500, 800, 1600])
def test_a_wide_matrix_is_split_rather_than_shrunk(width):
    labels = [n.symbol(f"x{i}") for i in range(14)]
    matrix = Matrix(n.bold("J"), labels[:2], labels, np.arange(1, 29).reshape(2, 14) / 7.1)
    (picture,) = step_pictures([blanked(Step(1, "", [Matrices((matrix,))]))], width, 14, LIGHT)
    boxes = blank_boxes(picture)
    assert sorted(box.number for box in boxes) == list(range(28))
    assert all(box.scale >= 0.8 and 0 < box.x < box.x + box.width < width for box in boxes)
    assert (len({round(box.y) for box in boxes}) == 2) == (width == 1600)


def traverse_covariance(name):
    steps = report_of(Computation(examples()["open-traverse"].project).outcome(0), Display()).steps
    blocks = [block for step in steps for block in step.blocks if isinstance(block, Matrices)]
    matrix = next(matrix for block in blocks for matrix in block.items if matrix.name.plain == name)
    return Step(1, "", [Matrices((matrix,))])


@pytest.mark.parametrize("name", ["Σxx", "Σyy"])
@pytest.mark.parametrize(("width", "size", "whole"), [(1120, 37, True), (580, 26, True), (380, 16, False)])
def test_a_covariance_matrix_stays_whole_while_it_is_legible(name, width, size, whole):
    """The first two are the presentation at 1920 × 1080 and at 1024 × 768."""
    (picture,) = step_pictures([traverse_covariance(name)], width, size, LIGHT)
    height = float(ElementTree.fromstring(picture).get("viewBox").split()[3])
    # Seven rows of 1.35 em, the name and the margins make 12 em at most, and two runs of columns over 15.
    assert (height < 13 * size) == whole


def test_blanks_narrow_to_keep_a_matrix_whole():
    (picture,) = step_pictures([blanked(traverse_covariance("Σxx"))], 540, 14, LIGHT)
    boxes = sorted(blank_boxes(picture))
    assert [box.x for box in boxes] == sorted(box.x for box in boxes)
    assert all(box.x + box.width < 540 and box.width > 4.5 * 14 for box in boxes)
