"""Time and memory of whole `surveycalc run --json` processes on field books with many detail points.

python -m tests.benchmarks.details
"""

import compileall
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.benchmarks.networks import compare
from tests.support import ROOT, SHARED

MANY, FEWER = 20_000, 5_000
ON_GRID = ("--crs", "EPSG:3794")


def write_survey(folder, stations, details):
    out = Path(folder) / f"{stations}-{details}"
    options = f"--stations {stations} --details {details} --size 2000 --one-face --noise 1".split()
    command = [sys.executable, SHARED / "tools" / "make_survey.py", *options, "--out", out]
    subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
    return out / "job.csv", out / "control.csv"


def process(command, files, *flags):
    return "-m", "surveycalc", command, *files, *flags, "--json"


def main():
    compileall.compile_dir(ROOT / "surveycalc", quiet=1)
    with tempfile.TemporaryDirectory() as folder:
        for stations in (6, 40):
            many, fewer = (write_survey(folder, stations, details) for details in (MANY, FEWER))
            for title, flags in (("plane", ()), ("ellipsoid", ON_GRID)):
                title = f"{stations} stations, {title}, × 4"
                compare(title, process("run", many, *flags), process("run", fewer, *flags), 2)
        compare("run / check", process("run", many, *ON_GRID), process("check", many, *ON_GRID), 2)
        estimated = process("run", many, *ON_GRID, "--variance-components")
        compare("variance components / none", estimated, process("run", many, *ON_GRID), 1)


if __name__ == "__main__":
    main()
