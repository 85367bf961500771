import re
import threading

import pytest
from msgspec.structs import replace

from surveycalc.progress import checkpoint
from surveycalc.project import storage
from surveycalc.tasks.network import adjusting
from surveycalc.tasks.network.form import TOTAL_STATION
from surveycalc.tasks.network.task import Network
from tests import trials
from tests.round_earth import World
from tests.support import SIGMA_LENGTH, braced, project_of, spoiled


def summary(user):
    return user.window.workspace.panes["Results"].summary.text().replace("\u00a0", " ")


def test_the_course_adjustment(user):
    user.task("Network")
    user.click("point-adjustment")
    assert summary(user).startswith("n = 4    n₀ = 2    r = 2    σ₀ = 0.0047625")
    assert user.rows()[0][:3] == ["T", "39.9975", "59.9959"]
    user.tab("Residuals")
    assert [row[4] for row in user.rows()] == ["4.8 mm", "49.5″", "2.5 mm", "4.1 mm"]


def test_typing_a_network_and_mending_its_loose_point(user):
    user.task("Network")
    user.click("start-blank")
    user.cell("observations", 0, 0)
    user.type("bear\tA\tP\t90\t10\ndist\tA\tP\t25\t3\ndist\tB\tQ\t10\t3\n")
    assert "Q is not determined: it has only 1 × distance" in user.banner
    assert user.rows() == [["P", "461 325.0000", "100 600.0000", "3.0", "1.2", "0.000", "3.0", "1.2", "90°00′00″"]]
    assert "Q ?" in user.plot_texts()
    user.type("bear\tB\tQ\t0\t10\n")
    assert user.banner.startswith("Warning: These coordinates look like those of a national grid")
    assert len(user.window.workspace.problems.problems) == 1
    assert user.rows()[1][:3] == ["Q", "461 400.0000", "100 560.0000"]


def test_find_blunders_lists_what_it_did_and_can_be_undone(user):
    storage.save(project_of(spoiled(braced()[1], 45, 10.0)), user.folder / "job.survey")
    user.open(user.folder / "job.survey")
    assert "global test fails" in user.banner
    user.click("find-blunders")
    size = re.search(r"distance P0_1 → P1_2: off by about ([0-9.]+) m", user.dismiss())[1]
    assert float(size) == pytest.approx(10, abs=4 * SIGMA_LENGTH)
    assert (user.banner, user.rows("observations")[45][5]) == ("", "☐")
    user.keys("Ctrl+Z")
    assert "global test fails" in user.banner
    user.cell("observations", 45, 5)
    assert user.banner == ""


def test_slow_work_greys_the_results_and_can_be_cancelled(user, monkeypatch):
    user.menu("point-adjustment")
    adjust, go_on = adjusting.adjust, threading.Event()

    def slow(*arguments):
        while not go_on.wait(0.005):
            checkpoint()
        return adjust(*arguments)

    monkeypatch.setattr(adjusting, "adjust", slow)
    user.find("observations").model().write([(0, 3, "58.4")])
    user.qtbot.waitUntil(user.window.statusBar().work.isVisible)
    user.click("cancel")
    assert not user.find("results").isEnabled()
    assert not user.canvas.isEnabled()
    go_on.set()
    user.click("resume")
    assert user.find("results").isEnabled()
    assert user.rows()[0][1] != "39.9975"


def test_the_railway_is_free_until_two_points_are_fixed(user, shared):
    user.open(shared / "networks" / "railway-survey-with-aproximate-xy.gkf")
    assert len(user.canvas.figure.names) == 833
    assert "r = 1868    free network: defect = 3" in summary(user)
    user.tab("Points")
    for row in (0, 400):
        user.enter("points", row, 3, "fixed")
    assert "r = 1869" in summary(user)
    assert "free" not in summary(user)


def test_a_wrong_known_point_is_freed_with_one_click(user):
    storage.save(project_of(trials.moved(trials.braced(1)[1], "P2_0", dx=0.1)), user.folder / "job.survey")
    user.open(user.folder / "job.survey")
    assert "The known point P2_0 does not fit" in user.banner
    assert user.window.workspace.remedy.text() == "Free P2_0"
    user.click("remedy")
    assert user.banner == ""
    assert "P2_0" in [row[0] for row in user.rows()]
    user.keys("Ctrl+Z")
    assert "P2_0 does not fit" in user.banner


def test_a_failed_test_with_no_culprit_offers_variance_components(user):
    form = trials.braced(1)[1]
    tight = tuple(replace(o, sigma="0.5 mm") if o.kind == "distance" else o for o in form.observations)
    storage.save(project_of(replace(form, observations=tight)), user.folder / "job.survey")
    user.open(user.folder / "job.survey")
    assert "global test fails" in user.banner
    user.click("remedy")
    assert "The σ of each kind was estimated from its residuals: direction ×" in user.banner


def test_every_page_of_a_job_on_the_earth_opens_and_any_line_can_be_reduced(user):
    world = World(size=2000, geoid=True)
    form = Network("Net", instrument=TOTAL_STATION, field_book="Book", baselines=world.baselines(["AB"]))
    storage.save(world.project(form, world.book(), points=world.control("AD")), user.folder / "job.survey")
    user.open(user.folder / "job.survey")
    view = user.window.workspace.form
    for page in range(view.count()):
        view.setCurrentIndex(page)
        user.settle()
    view.setCurrentIndex([page.title for page in view.pages].index("Earth"))
    user.cell("reduced_line", 0, 0)
    user.type("E\tF\n")
    assert user.window.workspace.report.steps[-4].chapter.endswith("E → F")


def test_a_click_on_a_field_books_problem_in_its_network_goes_to_the_pointing(user):
    world = World(size=300, relief=10, geoid=True)
    first, *others = world.book().pointings
    book = replace(world.book(), pointings=(replace(first, slope="12..5"), *others))
    network = Network("Net", instrument=TOTAL_STATION, field_book="Book")
    storage.save(world.project(network, book, points=world.control("AD")), user.folder / "job.survey")
    user.open(user.folder / "job.survey")
    user.window.workspace.banner.chosen.emit(user.window.workspace.banner.problem)
    user.settle()
    assert user.window.workspace.report.title == "Book"
