import pytest
from pytest import approx

import surveycalc
from surveycalc.cli import main
from surveycalc.formats.read.loading import load
from surveycalc.project import storage
from surveycalc.project.examples.catalogue import examples
from tests.formats.write.gama_rules import valid_points
from tests.support import SHARED


def assert_survives_writing(project, folder):
    before = surveycalc.run(project)["calculations"][0]
    storage.save(project, folder / "job.survey")
    assert main(["export", str(folder / "job.survey"), "-o", str(folder / "net.gkf")]) == 0
    valid_points((folder / "net.gkf").read_bytes())
    after = surveycalc.run(surveycalc.load(folder / "net.gkf"))["calculations"][0]
    assert after["summary"]["redundancy"] == before["summary"]["redundancy"]
    assert list(after["points"]) == list(before["points"])
    for name, point in before["points"].items():
        point.pop("ellipse", None)
        assert {key: after["points"][name][key] for key in point} == approx(point, rel=0, abs=1e-7)


def test_the_course_network_survives_writing(tmp_path):
    assert_survives_writing(examples()["point-adjustment"].project, tmp_path)


@pytest.mark.parametrize("name", [path.name for path in sorted(SHARED.glob("networks/*.gkf"))])
def test_published_networks_survive_writing(name, shared, tmp_path):
    assert_survives_writing(load(shared / "networks" / name).project, tmp_path)
