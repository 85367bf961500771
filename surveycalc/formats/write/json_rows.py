"""JSON whose long lists stay in columns until they are written, a piece at a time."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, BinaryIO

import msgspec
import numpy as np
from numpy.typing import NDArray

_ROWS_AT_ONCE = 5000
_ENCODER = msgspec.json.Encoder(enc_hook=float)

Column = Sequence[Any] | NDArray[Any]


class Rows:
    """A list of objects. A key is left out of a row in which its column has None or NaN."""

    def __init__(self, columns: Mapping[str, Column]) -> None:
        self._columns = list(columns.values())
        names = {f"field{number}": key for number, key in enumerate(columns)}
        fields = [(name, Any, None) for name in names]
        self._row = msgspec.defstruct("Row", fields, rename=names, omit_defaults=True, gc=False)

    def pieces(self) -> Iterator[list[msgspec.Struct]]:
        for first in range(0, len(self._columns[0]), _ROWS_AT_ONCE):
            yield list(map(self._row, *(_listed(column[first : first + _ROWS_AT_ONCE]) for column in self._columns)))


def _listed(column: Column) -> Sequence[Any]:
    if not isinstance(column, np.ndarray):
        return column
    values: list[Any] = column.tolist()
    for row in np.flatnonzero(column != column).tolist():
        values[row] = None
    return values


class Holder(dict[str, Any]):
    """An object whose values may be `Rows`, or lists of other holders. No other value is searched for them."""


def _are_holders(data: Any) -> bool:
    return isinstance(data, list) and bool(data) and isinstance(data[0], Holder)


def as_builtins(data: Any) -> Any:
    """With a list of dictionaries for each `Rows`."""
    if isinstance(data, Rows):
        return [row for piece in data.pieces() for row in msgspec.to_builtins(piece)]
    if isinstance(data, Holder):
        return {key: as_builtins(value) for key, value in data.items()}
    return list(map(as_builtins, data)) if _are_holders(data) else data


def write_json(data: Any, stream: BinaryIO) -> None:
    if isinstance(data, Rows):
        stream.write(b"[")
        for number, piece in enumerate(data.pieces()):
            stream.write(b"," if number else b"")
            stream.write(memoryview(_ENCODER.encode(piece))[1:-1])
        stream.write(b"]")
    elif isinstance(data, Holder):
        for number, (key, value) in enumerate(data.items()):
            stream.write((b"," if number else b"{") + _ENCODER.encode(key) + b":")
            write_json(value, stream)
        stream.write(b"}")
    elif _are_holders(data):
        for number, item in enumerate(data):
            stream.write(b"," if number else b"[")
            write_json(item, stream)
        stream.write(b"]")
    else:
        stream.write(_ENCODER.encode(data))
