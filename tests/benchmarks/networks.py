"""Time and memory of whole `surveycalc run --json` processes, as ratios to the baseline in the same run.

python -m tests.benchmarks.networks [POINTS ...]
"""

import compileall
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from tests.support import ROOT, SHARED


def write_grid(points, folder, *options):
    path = Path(folder) / f"grid{points}{''.join(options)}.gkf"
    with path.open("w") as file:
        subprocess.run(
            [sys.executable, SHARED / "tools" / "make_network.py", str(points), *options], stdout=file, check=True
        )
    return path


def measure(*command):
    """Seconds, and peak memory in MB."""
    start = time.perf_counter()
    process = subprocess.Popen([sys.executable, *command], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _pid, status, usage = os.wait4(process.pid, 0)
    assert status == 0, command
    return time.perf_counter() - start, usage.ru_maxrss / 1024


def compare(title, ours, reference, rounds=3):
    runs = [(measure(*ours), measure(*reference)) for _ in range(rounds)]
    (seconds, memory), (floor, least) = (min(side) for side in zip(*runs, strict=True))
    print(f"{title:<34}{seconds:6.2f} s / {floor:5.2f} s = {seconds / floor:.2f}", end="")
    print(f"{memory:8.0f} MB / {least:4.0f} MB = {memory / least:.2f}", flush=True)


def run(path):
    return "-m", "surveycalc", "run", path, "--json"


def main():
    compileall.compile_dir(ROOT / "surveycalc", quiet=1)
    with tempfile.TemporaryDirectory() as folder:
        for points in map(int, sys.argv[1:] or (2500, 10000, 25000)):
            path = write_grid(points, folder)
            compare(
                f"{points} points / baseline",
                run(path),
                (SHARED / "tools" / "baseline.py", path),
                5 if points <= 10000 else 1,
            )
        compare("2500 points, bare / given", run(write_grid(2500, folder, "--bare")), run(write_grid(2500, folder)), 1)
    railway = SHARED / "networks" / "railway-survey"
    compare("railway, bare / given", run(f"{railway}.gkf"), run(f"{railway}-with-aproximate-xy.gkf"))


if __name__ == "__main__":
    main()
