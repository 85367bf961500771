"""Convert and the seven-parameter fit, as they are typed."""

from PySide6.QtWidgets import QComboBox


def test_a_pasted_list_follows_the_unit_of_a_system_that_is_chosen_later(user):
    user.task("Transformation")
    user.click("start-blank")
    user.choose(user.find("model", QComboBox), "Convert between coordinate systems")
    user.paste("converted", 0, 0, "A\t984250\t200000\t100\tPILLAR")
    user.enter("systems", 0, 0, "2263")
    user.enter("systems", 1, 0, "32118")
    assert user.headers("converted")[1] == "y (E) [usft]"
    assert user.rows() == [["A", "300 000.0000", "60 960.1219", "30.4801", "PILLAR"]]


def test_the_job_s_points_are_taken_with_one_click(user):
    user.task("Transformation")
    user.click("start-blank")
    user.choose(user.find("model", QComboBox), "Convert between coordinate systems")
    user.click("take-points")
    assert {"A", "B", "T1"} <= {row[0] for row in user.rows("converted")}


def test_the_convention_turns_the_signs_of_the_rotations_and_leaves_the_shifts(user):
    user.menu("seven-parameters")
    before = user.rows()
    user.choose(user.find("convention", QComboBox), "Coordinate frame")
    after = user.rows()
    assert after[:3] == before[:3]
    assert (before[5][2][:5], after[5][2][:4]) == ("-11.9", "11.9")
    assert "coordinate frame" in after[5][1]
