"""A geoid in a GeoTIFF, by PROJ's profile for geodetic grids."""

import re
from typing import BinaryIO

import numpy as np

from surveycalc.arrays import Floats
from surveycalc.formats.read.geoids.lattice import Lattice
from surveycalc.formats.read.geoids.tiff import Image, Tag, read_images
from surveycalc.i18n import _
from surveycalc.problems import InputError, quoted

_MODEL_KEY, _GEOGRAPHIC = 1024, 2
_RASTER_KEY, _PIXEL_IS_POINT = 1025, 2
_ANGLE_KEY, _DEGREES = 2054, (9102, 9122)
_GEOID_TYPE = "VERTICAL_OFFSET_GEOGRAPHIC_TO_VERTICAL"
_METRES = ("m", "metre", "meter", "metres", "meters")


def read_geotiff(stream: BinaryIO) -> list[Lattice]:
    """A file may hold several grids, such as one for each island. Its previews and masks are passed over."""
    previews_and_masks = 0b101
    images = [image for image in read_images(stream) if not image.number(Tag.SUBFILE_TYPE) & previews_and_masks]
    return [_lattice(image) for image in images]


def _lattice(image: Image) -> Lattice:
    metadata = _metadata(image)
    _check_meaning(image, metadata)
    west, top, east_step, down_step = _placement(image)
    scale, offset = float(metadata.get("SCALE", 1)), float(metadata.get("OFFSET", 0))
    no_value = float(image.text(Tag.NO_DATA) or "nan")

    def read(rows: range, columns: range) -> Floats:
        if down_step > 0:
            pixels = image.pixels(range(image.height - rows.stop, image.height - rows.start), columns)[::-1]
        else:
            pixels = image.pixels(rows, columns)
        # The mark is written as text, with fewer or more digits than the pixels have.
        missing = np.isclose(pixels, no_value, rtol=1e-7, atol=0) | ~np.isfinite(pixels)
        return np.where(missing, np.nan, pixels * scale + offset)

    south = min(top, top - down_step * (image.height - 1))
    lattice = Lattice(west, south, east_step, abs(down_step), image.height, image.width, read)
    if not lattice.is_geographic:
        raise _not_geographic()
    return lattice


def _metadata(image: Image) -> dict[str, str]:
    """GDAL's items about the whole image and its first band."""
    items = {}
    for attributes, value in re.findall(r"<Item\b([^<>]*)>([^<]*)</Item>", image.text(Tag.METADATA)):
        named = dict(re.findall(r'(\w{1,20})="([^"]*)"', attributes))
        if named.get("sample", "0") == "0":
            items[named.get("name", "").upper()] = value.strip()
    return items


def _check_meaning(image: Image, metadata: dict[str, str]) -> None:
    kind = metadata.get("TYPE", "")
    if kind == "HORIZONTAL_OFFSET":
        raise InputError(_("This grid shifts positions from one datum to another. It is not a geoid."))
    if kind == "VERTICAL_OFFSET_VERTICAL_TO_VERTICAL":
        raise InputError(_("This grid holds the differences between two height systems. It is not a geoid."))
    if kind not in ("", _GEOID_TYPE):
        raise InputError(_("This grid is of the type {kind}. It is not a geoid.").format(kind=quoted(kind)))
    if image.number(Tag.BITS) <= 8 or (not kind and image.number(Tag.BANDS, 1) > 1):
        raise InputError(_("This TIFF is a picture, or has several bands. It is not a geoid."))
    if (unit := metadata.get("UNITTYPE") or "m").lower() not in _METRES:
        raise InputError(_("The grid's values are in {unit}, and a geoid's must be metres.").format(unit=quoted(unit)))


def _placement(image: Image) -> tuple[float, float, float, float]:
    """The longitude and latitude of the first pixel's node, and the steps to the right and down the image."""
    directory = image.numbers(Tag.GEO_KEYS)
    keys = dict(zip(directory[4::4], directory[7::4], strict=False))
    if keys.get(_MODEL_KEY, _GEOGRAPHIC) != _GEOGRAPHIC or keys.get(_ANGLE_KEY, _DEGREES[0]) not in _DEGREES:
        raise _not_geographic()
    matrix, steps, tie = (image.numbers(tag) for tag in (Tag.TRANSFORMATION, Tag.PIXEL_SCALE, Tag.TIE_POINT))
    if len(matrix) == 16 and matrix[1] == matrix[4] == 0:
        west, top, east_step, down_step = matrix[3], matrix[7], matrix[0], -matrix[5]
    elif len(steps) == 3 and len(tie) == 6:
        east_step, down_step = steps[:2]
        west, top = tie[3] - tie[0] * east_step, tie[4] + tie[1] * down_step
    else:
        raise _not_geographic()
    to_node = 0.0 if keys.get(_RASTER_KEY) == _PIXEL_IS_POINT else 0.5
    return west + to_node * east_step, top - to_node * down_step, east_step, down_step


def _not_geographic() -> InputError:
    return InputError(_("This raster is not laid out in degrees of latitude and longitude, as a geoid must be."))
