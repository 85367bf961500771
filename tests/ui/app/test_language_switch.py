from PySide6.QtWidgets import QComboBox

from surveycalc.ui.results.working_pane import WorkingPane


def test_the_menu_bar_keeps_only_the_new_languages_controls(user):
    user.window.set_language("sl")
    user.settle()
    menus = user.window.menus
    assert [box.isVisible() for box in user.window.findChildren(QComboBox, "lengths")].count(True) == 1
    assert menus.corner.boxes["decimals"].itemText(0) == "Decimalke"


def slovene(user):
    user.window.set_language("sl")
    user.settle()
    return user.window.session


def test_an_untouched_example_follows_the_language_and_stays_unmodified(user):
    session = slovene(user)
    assert user.window.windowTitle() == "Slepi poligon – SurveyCalc"
    assert user.window.workspace.choice.currentText() == "Slepi poligon"
    assert "Three legs" not in user.window.workspace.description.text()
    assert not session.history.can_undo


def test_the_untouched_job_follows_the_language(user):
    user.menu("three-day-job")
    session = slovene(user)
    network, book = session.project.calculations
    assert (network.name, network.field_book) == ("Kmetija", book.name)
    assert user.window.windowTitle().startswith("Kmetija")
    assert not session.modified


def test_another_unit_is_kept_and_its_undo_brings_no_english_back(user):
    user.choose("angles", "gon")
    session = slovene(user)
    assert (session.project.settings.angles, session.project.calculations[0].name) == ("gon", "Slepi poligon")
    session.undo()
    assert user.window.windowTitle() == "Slepi poligon – SurveyCalc"


def test_an_edited_example_keeps_its_texts(user):
    user.enter("legs", 0, 1, "101")
    before = user.window.session.project
    assert slovene(user).project is before
    assert user.window.windowTitle() == "Open traverse* – SurveyCalc"


def test_a_saved_example_keeps_its_texts(user, tmp_path):
    user.choose_file(tmp_path / "mine.survey")
    user.menu("save")
    assert slovene(user).project.calculations[0].name == "Open traverse"
    assert user.window.windowTitle() == "mine – SurveyCalc"


def test_the_pane_that_was_open_stays_open(user):
    space = user.window.workspace
    space.tabs.setCurrentWidget(space.panes["Working"])
    slovene(user)
    assert isinstance(user.window.workspace.tabs.currentWidget(), WorkingPane)
