"""NOAA's GTX: a header of six numbers, and big-endian floats row by row from the south-west."""

import struct
from typing import BinaryIO

import numpy as np

from surveycalc.arrays import Floats
from surveycalc.formats.read.geoids.lattice import Lattice, bytes_at, cut_short, file_size

_HEADER = struct.Struct(">4d2i")
_NODE = np.dtype(">f4")
_NO_VALUE = np.float32(-88.8888)
_LARGEST_VALUE = 1000.0
"""Some makers mark a missing node with a huge number, and PROJ takes any beyond this for one."""
_FINEST_STEP = 1e-7
"""Degrees. The format has no signature, and other files' bytes mostly read as steps far below this."""


def read_gtx(stream: BinaryIO) -> Lattice | None:
    """None if the file is something else."""
    if file_size(stream) < _HEADER.size:
        return None
    south, west, north_step, east_step, height, width = _HEADER.unpack(bytes_at(stream, 0, _HEADER.size))

    def read(rows: range, columns: range) -> Floats:
        starts = (_HEADER.size + (row * width + columns.start) * _NODE.itemsize for row in rows)
        content = b"".join(bytes_at(stream, start, len(columns) * _NODE.itemsize) for start in starts)
        nodes = np.frombuffer(content, _NODE).reshape(len(rows), len(columns))
        return np.where((nodes == _NO_VALUE) | (abs(nodes) > _LARGEST_VALUE), np.nan, nodes).astype(float)

    lattice = Lattice(west, south, east_step, north_step, height, width, read)
    if not lattice.is_geographic or min(east_step, north_step) < _FINEST_STEP:
        return None
    size = _HEADER.size + height * width * _NODE.itemsize
    if file_size(stream) < size:
        raise cut_short()
    # An early variant holds doubles, which would read as wrong floats.
    return lattice if file_size(stream) < size + height * width * _NODE.itemsize else None
