"""A picture that is stamped glyph by glyph looks as Qt's own drawing of its SVG does."""

import numpy as np
import pytest
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

from surveycalc.formula import notation as n
from surveycalc.report.model.steps import Line, Matrices, Step
from surveycalc.report.model.tables import Matrix
from surveycalc.report.render.shapes import LIGHT
from surveycalc.report.render.typesetting import step_pictures
from surveycalc.ui.results.stamping import drawn

LAYOUT = QImage.Format.Format_ARGB32_Premultiplied
MOST_CHANGE = 255 * (1 / 8 + 1 / 8) + 4
"""A glyph is up to an eighth of a pixel off along each axis, and Qt rounds its coverage."""
SQUARE = (
    b'<svg viewBox="0 0 20 20" xmlns:xlink="http://www.w3.org/1999/xlink">%s'
    b'<defs><symbol id="a" overflow="visible"><path d="M 0 0h 9v 4h -9Z "/></symbol></defs></svg>'
)
USE = b'<use xlink:href="#a" x="5.1" y="3.1" fill="#102030" fill-rule="nonzero"/>'


def channels(image):
    image = image.convertToFormat(LAYOUT)
    return np.frombuffer(image.constBits(), np.uint8).astype(int)


def stamped_and_plain(svg, ratio):
    renderer = QSvgRenderer(svg)
    width, height = renderer.viewBoxF().size().toTuple()
    plain = QImage(round(width * ratio), round(height * ratio), LAYOUT)
    plain.fill(Qt.GlobalColor.transparent)
    with QPainter(plain) as painter:
        renderer.render(painter, QRectF(0, 0, width * ratio, height * ratio))
    return channels(drawn(svg, width, height, ratio).toImage()), channels(plain)


@pytest.mark.parametrize("ratio", [1, 1.25, 2])
@pytest.mark.parametrize("width", [330, 640])
def test_text_formulas_and_a_shrunk_matrix_look_the_same(qapp, ratio, width):
    names = [n.letter(letter) for letter in "abcd"]
    matrix = Matrix(n.letter("A"), names, names, np.random.default_rng(1).normal(size=(4, 4)))
    root = n.Math("sqrt(a/b + c^2)", "", "root")
    step = Step(1, "Čez reko", ["Some words.", Line(n.letter("x"), (root,), 1.5), Matrices((matrix,))])
    (svg,) = step_pictures([step], width, 14, LIGHT)
    stamped, plain = stamped_and_plain(svg, ratio)
    assert 0 < abs(stamped - plain).max() <= MOST_CHANGE
    assert stamped.sum() == pytest.approx(plain.sum(), rel=0.005)


@pytest.mark.parametrize(
    "body",
    [
        b'<g transform="matrix(0.8 0.6 -0.6 0.8 4 0)">%s</g>' % USE,
        b'<g opacity="0.5">%s</g>' % USE,
        b"<g>%s</g>" % USE.replace(b"nonzero", b"evenodd"),
        USE,
    ],
)
def test_what_cannot_be_stamped_is_left_to_qt(qapp, body):
    stamped, plain = stamped_and_plain(SQUARE % body, 1)
    assert plain.any()
    assert (stamped == plain).all()
