"""Pointings of an instrument with a collimation and an index error, on a flat Earth."""

import math

from surveycalc.tasks import FieldBook
from surveycalc.tasks.fieldbook.records import Pointing

SECOND = math.radians(1 / 3600)
COLLIMATION, INDEX_ERROR = 12 * SECOND, -18 * SECOND
PLACES = {
    "A": (0, 0, 100), "B": (0, 300, 104), "C": (250, -40, 95), "P": (60, 80, 170), "Q": (-90, 30, 98),
}  # fmt: skip


def pointing(station, target, face=1, *, instrument=1.5, pole=1.5, zero=0.0, noise=(0, 0, 0), faulty=True, **fields):
    """`face` is 1 or −1. `fields` are written into the book in place of the truth."""
    dy, dx, dz = (end - start for start, end in zip(PLACES[station], PLACES[target], strict=True))
    dz += pole - instrument
    zenith = math.atan2(math.hypot(dy, dx), dz)
    direction = math.atan2(dy, dx) - zero + (face < 0) * math.pi + faulty * face * COLLIMATION / math.sin(zenith)
    true = {
        "direction": f"{(direction + noise[0]) % math.tau:.14f} rad",
        "zenith": f"{(face * zenith + faulty * INDEX_ERROR + noise[1]) % math.tau:.14f} rad",
        "slope": f"{math.hypot(dy, dx, dz) + noise[2]:.8f}",
        "instrument_height": str(instrument),
        "target_height": str(pole),
    }
    return Pointing(station, target, **true | fields)


def both_faces(station, targets, **options):
    return [pointing(station, target, face, **options) for face in (1, -1) for target in targets[::face]]


def book_of(*pointings, **settings):
    return FieldBook("Book", pointings=pointings, curvature=False, **settings)
