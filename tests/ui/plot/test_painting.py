"""Dots that are painted in one sweep look as they do one by one."""

import numpy as np
from PySide6.QtGui import QImage, QPainter
from pytest import approx

from surveycalc.report.render.frame import ring
from surveycalc.report.render.shapes import LIGHT, Polygons
from surveycalc.ui.plot.painting import paint_shapes


def darkness(shapes):
    image = QImage(200, 40, QImage.Format.Format_RGB32)
    image.fill(0xFFFFFF)
    with QPainter(image) as painter:
        paint_shapes(painter, shapes, LIGHT)
    return 255 - np.frombuffer(image.constBits(), np.uint8).reshape(40, 200, 4)[..., 1].astype(int)


def test_joined_dots_stay_apart_and_solid_where_they_overlap(qapp):
    centres = np.array([*((10.3 * i, 10 + i % 3 * 7.7) for i in range(1, 16)), (180, 20), (181, 20)])
    dots = Polygons(centres[:, None] + 3 * ring(12), "unknown", 0.5, "unknown")
    joined, apart = darkness([dots]), darkness([dots._replace(corners=dot[None]) for dot in dots.corners])
    assert joined[:, :170] == approx(apart[:, :170], abs=8)
    assert joined[20, 180] == apart[20, 180] == apart.max()
