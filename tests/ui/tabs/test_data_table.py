def start_mean(user):
    user.task("Formula")
    user.click("start-blank")
    user.choose("model", "Parametric")
    user.find("conditions").setFocus()
    user.type("d = D")
    user.click("add-table")


def test_a_pasted_table_gives_a_weighted_mean_and_marks_a_bad_cell(user):
    start_mean(user)
    user.paste("table", 0, 0, "name\tno\tnote\tday\td [m]\tσd [mm]\r\na\t\t\t\t10,00\t10\r\nb\t\t\t\t10,03\t20\r\n")
    user.enter("variables", 1, 0, "10 m")
    user.cell("variables", 1, 2)
    assert user.rows()[0][:2] == ["D", "10.006"]
    assert user.rows("table")[2][4:6] == ["10.030 m", "20.0 mm"]
    assert {"a", "b"} <= set(user.plot_texts())
    user.enter("table", 2, 4, "10..03")
    assert "Row 2, column “d [m]”" in user.banner
    user.click("remove-table")
    user.keys("Ctrl+Z", "Ctrl+Z")
    assert user.rows()[0][:2] == ["D", "10.006"]


def test_a_table_widens_under_the_cursor(user):
    start_mean(user)
    user.cell("table", 0, 0)
    user.type("p\tq\tr\ts\td\n1\t2\t3\t4\t5 m\n")
    assert user.rows("table")[:2] == [["p", "q", "r", "s", "d", ""], ["1", "2", "3", "4", "5.000 m", ""]]


def test_a_bare_number_under_a_sine_is_in_degrees(user):
    user.task("Formula")
    user.click("start-blank")
    user.find("formulas").setFocus()
    user.type("b = a*sin(alpha)")
    user.cell("variables", 0, 0)
    user.type("25\n30\n")
    assert user.rows("variables")[1][0] == "30°00′00.0″"
    assert user.rows()[0] == ["b", "12.5"]
