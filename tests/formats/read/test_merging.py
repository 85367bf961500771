"""An instrument's file together with a list of control."""

from pytest import approx

from tests.support import messages

CONTROL = "name,east [m],north [m]\nA,1000,2000\nB,1100,2000\n"
JOB = """\
JB,NMjob
MO,AD0,UN1,SF1.0,EC0,EO0.0,AU0
OC,OPA,N 0.0,E 0.0,EL0.0
LS,HI1.5,HR1.5
BK,OPA,BPB,BS0.0000,BC0.0000
SS,OPA,FPP,AR90.0000,ZE90.0000,SD50.000
"""
GNSS = "GPS,PNG,LA46.03,LN14.30,EL348.59\n--GS,PNG,N 2050.0000,E 1050.0000,EL300.0000\n"


def test_a_backsight_that_only_the_list_knows_orients_the_setup(command):
    result = command("run", CONTROL, JOB)["calculations"][0]
    assert [result["points"]["P"][axis] for axis in "yx"] == approx([1000, 1950])
    assert "are not used, because the control comes from a list: A" in messages(result)


def test_gnss_points_stay_when_the_control_comes_from_a_list(command):
    sight = "SS,OPA,FPG,AR315.0000,ZE90.0000,SD70.711\n"
    result = command("run", CONTROL, JOB + GNSS + sight)["calculations"][0]
    assert "G" not in result["points"]
    assert result["summary"]["redundancy"] == 2
