from pytest import approx

CONTROL = "name y x\nA 1000 2000\nB 1000 2100\n"
HEADER = "Station;Target;Hz [gon];V [gon];Slope distance [m]\n"


def test_each_files_directions_keep_their_own_zero(command):
    """The second day starts on another target, so nothing in the readings shows that the circle was set anew."""
    first = HEADER + "A;B;0;100;100\nA;P;100;100;50\n"
    second = HEADER + "A;Q;230;100;40\nA;B;30;100;100\n"
    result = command("run", CONTROL, first, second)["calculations"][0]
    places = [result["points"][name][axis] for name in "PQ" for axis in "yx"]
    assert places == approx([1050, 2000, 1000, 1960], abs=1e-6)
    assert result["summary"]["unknowns"] == 6
