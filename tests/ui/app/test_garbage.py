import gc
import threading
import weakref

from surveycalc.ui.base.jobs import Runner
from tests.ui.driver import Driver


class Cycle:
    def __init__(self):
        self.itself = self


def test_garbage_that_a_worker_makes_is_collected_by_the_window(user):
    collected_on = []

    def work():
        weakref.finalize(Cycle(), lambda: collected_on.append(threading.current_thread()))
        return [Cycle() for _ in range(3 * gc.get_threshold()[0])]

    kept = []
    user.window.session.errands.start(work, kept.append)
    user.qtbot.waitUntil(lambda: bool(collected_on))
    assert collected_on == [threading.main_thread()]


def test_no_worker_starts_while_python_may_still_collect(qtbot, tmp_path, monkeypatch):
    collecting, start = [], Runner.start

    def watched(runner, *arguments, **options):
        collecting.append(gc.isenabled())
        start(runner, *arguments, **options)

    monkeypatch.setattr(Runner, "start", watched)
    gc.enable()
    Driver(qtbot, tmp_path, monkeypatch).close()
    assert set(collecting) == {False}
