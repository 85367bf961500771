"""Processor time and memory of whole `surveycalc run --json` processes on field books with many detail points.

python -m tests.benchmarks.details
"""

import compileall
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.support import ROOT, SHARED

MANY, FEWER = 20_000, 5_000
MODELS = {"plane": (), "ellipsoid": ("--crs", "EPSG:3794")}


def write_survey(folder, stations, details):
    out = Path(folder) / f"{stations}-{details}"
    options = f"--stations {stations} --details {details} --size 2000 --one-face --noise 1".split()
    command = [sys.executable, SHARED / "tools" / "make_survey.py", *options, "--out", out]
    subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
    return out / "job.csv", out / "control.csv"


def measure(*arguments):
    """Seconds of the processor, which other work on the machine changes least, and peak memory in MB."""
    command = [sys.executable, "-m", "surveycalc", "run", *arguments, "--json"]
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _pid, status, usage = os.wait4(process.pid, 0)
    assert status == 0, command
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def main():
    compileall.compile_dir(ROOT / "surveycalc", quiet=1)
    with tempfile.TemporaryDirectory() as folder:
        for stations in (6, 40):
            surveys = [write_survey(folder, stations, details) for details in (MANY, FEWER)]
            for model, flags in MODELS.items():
                (seconds, memory), (floor, least) = (measure(*files, *flags) for files in surveys)
                print(
                    f"{stations:2} stations, {model:<10}{seconds:6.2f} s / {floor:.2f} s = {seconds / floor:.2f}",
                    end="",
                )
                print(f"{memory:8.0f} MB / {least:.0f} MB = {memory / least:.2f}", flush=True)


if __name__ == "__main__":
    main()
