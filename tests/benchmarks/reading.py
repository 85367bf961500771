"""Time whole `surveycalc check --json` processes on long files, to show that it grows linearly.

python -m tests.benchmarks.reading
"""

import tempfile
from pathlib import Path

from tests.benchmarks.networks import measure
from tests.formats import samples

KINDS = {
    "GSI-16": (samples.GSI16, 1),
    "RW5": (samples.RW5, 7),
    "SDR33": (samples.SDR, 7),
    "CSV field book": (samples.BOOK, 2),
    "CSV points": (samples.POINTS.replace("007", "P"), 2),
}


def main():
    with tempfile.TemporaryDirectory() as folder:
        for kind, (text, at) in KINDS.items():
            lines, path, seconds = text.split("\n"), Path(folder) / "long", []
            before, _mark, after = lines[at].rpartition("P")
            for count in (1, 25_000, 100_000):
                # In a fixed-width format, the name takes the place of its padding.
                room = 7 * (kind in ("GSI-16", "SDR33"))
                rows = (f"{before[: len(before) - room]}P{i:07}{after}" for i in range(count))
                path.write_text("\n".join([*lines[:at], *rows]), encoding="utf-8")
                seconds.append(min(measure("-m", "surveycalc", "check", path, "--json")[0] for _ in range(3)))
            growth = (seconds[2] - seconds[0]) / (seconds[1] - seconds[0])
            print(f"{kind:<16}100,000 lines in {seconds[2]:.2f} s, which is {growth:.1f} times 25,000 lines")


if __name__ == "__main__":
    main()
