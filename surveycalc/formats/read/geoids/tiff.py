"""The tags and pixels of TIFF and BigTIFF, as far as grids of one band use them (TIFF 6.0 and its Technical Note 3)."""

import struct
import zlib
from enum import IntEnum
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from surveycalc.formats.read.geoids.lattice import bytes_at, cut_short, file_size
from surveycalc.formats.read.limits import MEGABYTE
from surveycalc.i18n import _
from surveycalc.problems import InputError
from surveycalc.progress import checkpoint

SIGNATURES = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_FIELD_TYPES = {1: "u1", 2: "u1", 3: "u2", 4: "u4", 11: "f4", 12: "f8", 16: "u8"}
_SAMPLE_KINDS = {1: "u", 2: "i", 3: "f"}
_PLAIN, _LZW, _DEFLATE = 1, 5, (8, 32946)
_DIFFERENCES, _BYTE_DIFFERENCES = 2, 3
_LARGEST_BLOCK = 256 * MEGABYTE
"""Unpacked. A tile is usually a quarter of a megabyte."""


class Tag(IntEnum):
    SUBFILE_TYPE = 254
    WIDTH = 256
    HEIGHT = 257
    BITS = 258
    COMPRESSION = 259
    STRIP_OFFSETS = 273
    BANDS = 277
    ROWS_PER_STRIP = 278
    STRIP_SIZES = 279
    PLANAR = 284
    PREDICTOR = 317
    TILE_WIDTH = 322
    TILE_HEIGHT = 323
    TILE_OFFSETS = 324
    TILE_SIZES = 325
    SAMPLE_FORMAT = 339
    PIXEL_SCALE = 33550
    TIE_POINT = 33922
    TRANSFORMATION = 34264
    GEO_KEYS = 34735
    METADATA = 42112
    NO_DATA = 42113


def damaged() -> InputError:
    return InputError(_("The geoid file is damaged. Copy or download it again."))


def _unsupported() -> InputError:
    return InputError(_("This TIFF is packed in a way that is not read. Save it in tiles with Deflate, or as GTX."))


class Image:
    """One image of the file. Its pixels lie in blocks, which are tiles or strips."""

    def __init__(self, stream: BinaryIO, order: str, tags: dict[int, NDArray[Any]]) -> None:
        self._stream, self._order, self._tags = stream, order, tags
        self.width, self.height = self.number(Tag.WIDTH), self.number(Tag.HEIGHT)
        self._block_width = self.number(Tag.TILE_WIDTH, self.width)
        strip_height = min(self.number(Tag.ROWS_PER_STRIP, self.height), self.height)
        self._block_height = self.number(Tag.TILE_HEIGHT, strip_height)
        self._offsets = self.numbers(Tag.TILE_OFFSETS) or self.numbers(Tag.STRIP_OFFSETS)
        self._sizes = self.numbers(Tag.TILE_SIZES) or self.numbers(Tag.STRIP_SIZES)
        interleaved = self.number(Tag.PLANAR, 1) == 1
        self._samples = self.number(Tag.BANDS, 1) if interleaved else 1
        if min(self._block_width, self._block_height, self._samples) < 1 or len(self._offsets) != len(self._sizes):
            raise damaged()
        if max(map(sum, zip(self._offsets, self._sizes, strict=True)), default=0) > file_size(stream):
            raise cut_short()

    def numbers(self, tag: Tag) -> list[Any]:
        return list(self._tags[tag].tolist()) if tag in self._tags else []

    def number(self, tag: Tag, default: int = 0) -> int:
        return int(next(iter(self.numbers(tag)), default))

    def text(self, tag: Tag) -> str:
        return self._tags[tag].tobytes().rstrip(b"\0").decode(errors="replace") if tag in self._tags else ""

    @property
    def sample_type(self) -> np.dtype[Any]:
        kind, bits = _SAMPLE_KINDS.get(self.number(Tag.SAMPLE_FORMAT, 1)), self.number(Tag.BITS)
        if kind is None or bits not in (16, 32, 64):
            raise _unsupported()
        return np.dtype(f"{self._order}{kind}{bits // 8}")

    def pixels(self, rows: range, columns: range) -> NDArray[np.float64]:
        """Of the first band, with rows counted from the top. NaN in blocks that the file leaves out."""
        height, width = self._block_height, self._block_width
        across = -(-self.width // width)
        pixels = np.full((len(rows), len(columns)), np.nan)
        for top in range(rows.start - rows.start % height, rows.stop, height):
            for left in range(columns.start - columns.start % width, columns.stop, width):
                checkpoint()
                index = top // height * across + left // width
                if not self._sizes[index]:
                    continue
                first_row, first_column = max(rows.start, top), max(columns.start, left)
                block = self._block(index, range(first_row - top, min(rows.stop - top, height)))
                part = block[:, first_column - left : columns.stop - left]
                pixels[first_row - rows.start :, first_column - columns.start :][: len(part), : part.shape[1]] = part
        return pixels

    def _block(self, index: int, rows: range) -> NDArray[Any]:
        sample, shape = self.sample_type, (len(rows), -1, self._samples)
        row_size = self._block_width * self._samples * sample.itemsize
        content = self._unpacked(index, range(rows.start * row_size, rows.stop * row_size), row_size)
        predictor = self.number(Tag.PREDICTOR, 1)
        if predictor == _BYTE_DIFFERENCES:
            # A row holds the first bytes of all its numbers, then all the second, and so on, in any byte order.
            summed = np.frombuffer(content, np.uint8).reshape(shape).cumsum(axis=1, dtype=np.uint8)
            gathered = summed.reshape(len(rows), sample.itemsize, -1).transpose(0, 2, 1)
            values = np.frombuffer(gathered.tobytes(), sample.newbyteorder(">"))
        elif predictor == _DIFFERENCES:
            whole = np.dtype(f"u{sample.itemsize}")
            differences = np.frombuffer(content, whole.newbyteorder(sample.byteorder)).reshape(shape)
            values = differences.cumsum(axis=1, dtype=whole).view(sample.newbyteorder("="))
        else:
            values = np.frombuffer(content, sample)
        return values.reshape(shape)[:, :, 0]

    def _unpacked(self, index: int, wanted: range, row_size: int) -> bytes:
        offset, size, compression = self._offsets[index], self._sizes[index], self.number(Tag.COMPRESSION, _PLAIN)
        if compression == _PLAIN:
            return bytes_at(self._stream, offset + wanted.start, len(wanted))
        whole = row_size * self._block_height
        if compression not in (_LZW, *_DEFLATE) or max(whole, size) > _LARGEST_BLOCK:
            raise _unsupported()
        packed = bytes_at(self._stream, offset, size)
        content = _from_lzw(packed, wanted.stop) if compression == _LZW else _from_deflate(packed, whole)
        if len(content) < wanted.stop:
            raise damaged()
        return content[wanted.start : wanted.stop]


def read_images(stream: BinaryIO) -> list[Image]:
    signature = bytes_at(stream, 0, 4)
    order, big = "<" if signature.startswith(b"II") else ">", b"+" in signature
    pointer, counter = (struct.Struct(order + code) for code in ("QQ" if big else "IH"))
    entry = struct.Struct(order + ("HHQ8s" if big else "HHI4s"))
    images: dict[int, Image] = {}
    link = pointer.size
    while start := pointer.unpack(bytes_at(stream, link, pointer.size))[0]:
        if start in images:
            raise damaged()
        size = counter.unpack(bytes_at(stream, start, counter.size))[0] * entry.size
        tags = {}
        for tag, field_type, count, inline in entry.iter_unpack(bytes_at(stream, start + counter.size, size)):
            if field_type in _FIELD_TYPES and tag in list(Tag):
                kind = np.dtype(order + _FIELD_TYPES[field_type])
                length = count * kind.itemsize
                content = inline if length <= pointer.size else bytes_at(stream, pointer.unpack(inline)[0], length)
                tags[tag] = np.frombuffer(content, kind, count)
        images[start] = Image(stream, order, tags)
        link = start + counter.size + size
    return list(images.values())


def _from_deflate(packed: bytes, most: int) -> bytes:
    """To its end, where the checksum stands."""
    inflater = zlib.decompressobj()
    try:
        content = inflater.decompress(packed, most + 1)
    except zlib.error:
        raise damaged() from None
    if not inflater.eof:
        raise damaged()
    return content


def _from_lzw(packed: bytes, wanted: int) -> bytes:
    """TIFF 6.0, section 13."""
    clear, end = 256, 257
    table = [bytes([byte]) for byte in range(256)] + [b"", b""]
    content, previous, position = bytearray(), b"", 0
    while len(content) < wanted and position < len(packed) * 8:
        width = min((len(table) + 1).bit_length(), 12)
        window = int.from_bytes(packed[position // 8 : position // 8 + 3].ljust(3, b"\0"))
        code = (window >> (24 - width - position % 8)) & ((1 << width) - 1)
        position += width
        if code == end:
            break
        if code == clear:
            del table[end + 1 :]
            previous = b""
            continue
        if previous:
            following = table[code] if code < len(table) else previous
            table.append(previous + following[:1])
        previous = table[code]
        content += previous
    return bytes(content)
