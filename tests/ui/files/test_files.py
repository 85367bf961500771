from PySide6.QtWidgets import QMessageBox

Answer = QMessageBox.StandardButton


def test_save_and_reopen_from_the_recent_files(user):
    user.enter("legs", 2, 3, "120")
    user.cell("legs", 2, 1)
    user.type("half typed")
    user.choose_file(user.folder / "my job")
    user.menu("save")
    assert user.window.windowTitle() == "my job – SurveyCalc"
    shown = user.rows("legs"), user.rows()
    user.menu("new")
    assert user.window.workspace is None
    user.window.menus.actions()[0].menu().aboutToShow.emit()
    user.window.menus.recent.actions()[0].trigger()
    user.settle()
    assert (user.rows("legs"), user.rows()) == shown
    assert shown[0][2][1:4:2] == ["half typed", "120.000"]


def test_unsaved_work_is_not_lost_without_a_question(user):
    user.enter("legs", 0, 3, "80")
    assert user.window.windowTitle() == "Open traverse* – SurveyCalc"
    asked = user.will_answer(Answer.Cancel)
    assert not user.window.close()
    assert "not saved" in asked[0]
    user.choose_file(user.folder / "kept.survey")
    user.will_answer(Answer.Save)
    user.menu("new")
    assert '"80"' in (user.folder / "kept.survey").read_text()


def test_a_file_that_cannot_be_read_changes_nothing(user):
    (user.folder / "cut.gkf").write_text("<gama-local>\n<network>")
    user.open(user.folder / "cut.gkf")
    assert "line 2: The XML ends too early" in user.dismiss()
    assert len(user.rows()) == 3


def test_a_failed_save_says_why_and_keeps_the_work_unsaved(user):
    user.enter("legs", 0, 3, "80")
    user.choose_file(user.folder / "no such folder" / "job.survey")
    user.menu("save")
    assert "No such file" in user.dismiss()
    assert user.window.session.modified


def test_an_example_joins_a_project_that_has_work_in_it(user):
    user.enter("legs", 0, 3, "80")
    user.menu("inverse")
    assert user.rows()[0][2] == "223.607 m"
    user.task("Traverse")
    assert user.rows("legs")[0][3] == "80.000"
