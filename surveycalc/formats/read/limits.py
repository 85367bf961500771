"""How much is read. docs/formats.md states each limit, and a file past one is refused before it costs memory."""

import re

from surveycalc.i18n import _
from surveycalc.problems import InputError, Problem
from surveycalc.units.printing import fixed

MEGABYTE = 1_000_000
LARGEST_TEXT = 100 * MEGABYTE
"""An instrument's file or a table. A month of field work is about 2 MB."""
LARGEST_XML = 200 * MEGABYTE
"""It is wordier. A grid of the most points that a network may have is 120 MB."""
LARGEST_PROJECT = 2_000 * MEGABYTE
"""Whatever was saved must open again. That grid is saved in 460 MB."""
LARGEST_WORKBOOK = 200 * MEGABYTE
"""Unpacked."""
MOST_LINES = 1_000_000
LONGEST_LINE = 100_000
MOST_CELLS = 5_000_000
MOST_CORRELATED = 2_000
"""Observations in one covariance matrix, which is then dense."""


def too_large(limit: int) -> InputError:
    message = _("The file is larger than {size} MB, which is the limit for its format.")
    return InputError(message.format(size=limit // MEGABYTE))


def check_lines(content: bytes) -> None:
    """Refuse text with too many lines, or with one that is too long."""
    ending = b"\n" if b"\n" in content else b"\r"
    if content.count(ending) > MOST_LINES:
        message = _("The file has more than {count} lines, which is the limit.")
        raise InputError(message.format(count=fixed(MOST_LINES, 0)))
    start, endings = 0, re.compile(rb"[\r\n]")
    while start + LONGEST_LINE < len(content):
        # Leap to the last line that begins within reach, so that a file of short lines takes few steps.
        last = content.rfind(ending, start, start + LONGEST_LINE + 1)
        if last < 0 and (other := endings.search(content, start, start + LONGEST_LINE + 1)):
            last = other.start()
        if last < 0:
            message = _("The line is longer than {count} characters, which is the limit.")
            line = content.count(ending, 0, start) + 1
            raise InputError(Problem(message.format(count=fixed(LONGEST_LINE, 0)), line=line))
        start = last + 1
