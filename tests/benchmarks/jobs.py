"""Whole processes on jobs of real shapes. A unit is the baseline's time or memory on a grid of 2,500 points.

python -m tests.benchmarks.jobs
"""

import compileall
import random
import subprocess
import sys
import tempfile
from pathlib import Path

from surveycalc.project import storage
from surveycalc.tasks.base.form import Measured
from surveycalc.tasks.traverse.task import Leg, Traverse
from tests.benchmarks.networks import measure, write_grid
from tests.support import ROOT, SHARED, project_of, simulate


def write_survey(folder, details):
    out = folder / f"details{details}"
    options = f"--details {details} --size 2000 --one-face --noise 1".split()
    command = [sys.executable, SHARED / "tools" / "make_survey.py", *options, "--out", out]
    subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
    return out / "job.csv", out / "control.csv"


def write_fan(folder, count):
    """One station has a direction to every point, and a second the distances, so that none is a detail."""
    rng = random.Random(1)
    targets = {f"T{number}": (rng.uniform(-300, 300), rng.uniform(500, 900)) for number in range(count)}
    sights = [("direction", "A", name) for name in ("B", *targets)]
    sights += [("distance", station, name) for station in "AB" for name in targets]
    form = simulate({"A": (0, 0), "B": (400, 0)} | targets, sights, fixed="AB", approximate=True, seed=1)
    storage.save(project_of(form), path := folder / f"fan{count}.survey")
    return path


def write_traverse(folder, count):
    legs = tuple(Leg(f"T{number}", Measured(f"{179 + 2 * (number % 2)}°"), Measured("100")) for number in range(count))
    form = Traverse("Open", backsight="A", start="B", legs=legs, angle_sigma='5"', distance_sigma="5 mm")
    storage.save(project_of(form, A=(0, 0), B=(0, 100)), path := folder / f"traverse{count}.survey")
    return path


def jobs(folder):
    """Each title, its arguments, and how often to run it."""
    for details in (2000, 20000):
        yield f"{details} detail points", ("run", *write_survey(folder, details), "--crs", "EPSG:3794", "--json"), 3
    report = "export", write_grid(1000, folder), "-o", folder / "report.pdf"
    yield "PDF of 1000 points", report, 2
    yield "the same with --full", (*report, "--full"), 1
    yield "DXF of 5000 points", ("export", write_grid(5000, folder), "-o", folder / "drawing.dxf"), 2
    for count in (5000, 20000):
        yield f"{count} directions at a station", ("run", write_fan(folder, count), "--json"), 1
    for count in (500, 1000, 2000, 4000, 8000):
        yield f"open traverse of {count} legs", ("run", write_traverse(folder, count)), 1
    yield "grid of 100000 points", ("run", write_grid(100000, folder), "--json"), 1


def main():
    compileall.compile_dir(ROOT / "surveycalc", quiet=1)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        grid = write_grid(2500, folder)
        second, megabytes = min(measure(SHARED / "tools" / "baseline.py", grid) for _ in range(5))
        print(f"{'one unit':<32}{second:6.2f} s{megabytes:15.0f} MB")
        for title, arguments, rounds in jobs(folder):
            seconds, memory = min(measure("-m", "surveycalc", *arguments) for _ in range(rounds))
            print(f"{title:<32}{seconds:6.2f} s = {seconds / second:4.1f}", end="")
            print(f"{memory:8.0f} MB = {memory / megabytes:4.1f}", flush=True)


if __name__ == "__main__":
    main()
