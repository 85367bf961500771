"""From an edit of one pointing in a job of 20,000 details until the new result is painted. Xvfb will do as display.

python -m tests.benchmarks.large_job
"""

import statistics
import tempfile
import time
from pathlib import Path

from PySide6.QtWidgets import QApplication

from surveycalc.cli import tune_process
from surveycalc.formats.read.loading import load
from surveycalc.formats.read.options import ReadOptions
from surveycalc.project.edits import put
from surveycalc.ui.app.application import start
from tests.benchmarks.jobs import write_survey
from tests.benchmarks.window import settle, wait

DETAILS = 20000
NETWORK, BOOK, POINTS = 0, 1, -1
TABS = {"Field book": BOOK, "Network": NETWORK, "Points": POINTS}
BETWEEN_STATIONS, DETAIL = 0, 500
ROUNDS = 3


def last_digit(text, turn):
    """The value in its own unit, changed by far less than its σ."""
    number, _space, unit = text.partition(" ")
    return f"{float(number) + 1e-6 * (turn + 1):.7f} {unit}".strip()


def retyped(row, field, change):
    return lambda rows, turn: put(rows, (row, field), change(getattr(rows[row], field), turn))


EDITS = {
    "distance": retyped(DETAIL, "slope", last_digit),
    "direction": retyped(DETAIL, "direction", last_digit),
    "target height": retyped(DETAIL, "target_height", last_digit),
    "name": retyped(DETAIL, "target", lambda text, turn: f"{text}_{turn}"),
    "code": retyped(DETAIL, "code", lambda text, turn: f"{text}K{turn}"),
    "station to station": retyped(BETWEEN_STATIONS, "slope", last_digit),
    "Use": retyped(DETAIL, "used", lambda used, _turn: not used),
    "deleted": lambda rows, _turn: rows[:DETAIL] + rows[DETAIL + 1 :],
}


def edit_time(window, edit, turn):
    session = window.session
    rows = edit(session.project.calculations[BOOK].pointings, turn)
    settle(window)
    begin = time.perf_counter()
    session.edit(put(session.project, ("calculations", BOOK, "pointings"), rows))
    wait(lambda: window.workspace.current)
    return time.perf_counter() - begin


def main():
    tune_process()
    application = QApplication([])
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        job, control = write_survey(folder, DETAILS)
        window = start(None, "en", folder)
        window.session.open(load(job, control, options=ReadOptions(crs="EPSG:3794")).project, "large")
        print(f"{'':<20}" + "".join(f"{tab:>12}" for tab in TABS))
        for title, edit in EDITS.items():
            print(f"{title:<20}", end="")
            for index in TABS.values():
                window.show_calculation(index)
                seconds = statistics.median(edit_time(window, edit, turn) for turn in range(ROUNDS))
                print(f"{seconds:10.2f} s", end="", flush=True)
            print()
        window.session.close()
    application.quit()


if __name__ == "__main__":
    main()
