import threading

from surveycalc.progress import checkpoint
from surveycalc.project import storage
from surveycalc.tasks.network import adjusting
from tests.support import braced, project_of, spoiled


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
    assert user.banner == ""
    assert user.rows()[1][:3] == ["Q", "461 400.0000", "100 560.0000"]


def test_find_blunders_lists_what_it_did_and_can_be_undone(user):
    storage.save(project_of(spoiled(braced()[1], 45, 10.0)), user.folder / "job.survey")
    user.open(user.folder / "job.survey")
    assert "global test fails" in user.banner
    user.click("find-blunders")
    assert "distance P0_1 → P1_2: off by about 10.0" in user.dismiss()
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
