"""What `run --json` loads for one network, in a process of its own."""

import json
import subprocess
import sys

import pytest

from tests.support import ROOT

NETWORK = """<gama-local><network><points-observations distance-stdev="2">
<point id="A" y="0" x="0" fix="xy"/><point id="B" y="60" x="0" fix="xy"/><point id="C" y="30" x="-40" fix="xy"/>
<point id="T" y="31" x="39" adj="xy"/>
<obs from="T"><distance to="A" val="50"/><distance to="B" val="50"/><distance to="C" val="80"/></obs>
</points-observations></network></gama-local>"""
RUN = """
import gc, json, sys
from surveycalc.cli import main
main(["run", sys.argv[1], "--json"])
modules = list(sys.modules)
import numpy
found = {"modules": modules, "collects": gc.isenabled(), "roots": numpy.polynomial.Polynomial([-6, 2]).roots().tolist()}
print(json.dumps(found))
"""
LIBRARIES = ["PySide6", "sympy", "pyproj", "typst", "numpy.f2py.crackfortran", "unittest"]
OWN = ["formats.read.combining", "project.renaming", "report", "tasks.base.derivation", "tasks.kinds"]


@pytest.fixture(scope="module")
def printed(tmp_path_factory):
    path = tmp_path_factory.mktemp("job") / "network.gkf"
    path.write_text(NETWORK)
    done = subprocess.run([sys.executable, "-c", RUN, path], cwd=ROOT, capture_output=True, check=True, timeout=120)
    return [json.loads(line) for line in done.stdout.splitlines()]


def test_a_network_is_adjusted_without_what_it_does_not_need(printed):
    results, found = printed
    point = results["calculations"][0]["points"]["T"]
    assert (point["y"], point["x"]) == pytest.approx((30, 40), abs=1e-6)
    assert {*LIBRARIES, *(f"surveycalc.{name}" for name in OWN)}.intersection(found["modules"]) == set()


def test_a_run_leaves_numpy_and_the_collector_working(printed):
    assert printed[1]["roots"] == [3]
    assert printed[1]["collects"]
