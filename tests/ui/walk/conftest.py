import json
import os

import pytest

from tests.ui.walk import display

_LAST_STEPS = 25


@pytest.fixture(scope="session")
def walk_on_x(tmp_path_factory):
    """Runs a module of this folder on a display of its own, and gives its summary and what it printed."""
    if lacking := display.lacking():
        give_up = pytest.fail if os.environ.get("WALK_REQUIRED") else pytest.skip
        give_up(f"the walk needs a real X display, and this machine lacks: {' '.join(lacking)}")

    def walk(module, *arguments):
        home = tmp_path_factory.mktemp(module)
        status, printed = display.run(module, home, *arguments)
        summary, steps = home / "summary.json", home / "steps.txt"
        if not summary.exists() or status not in (0, 1):
            last = steps.read_text(encoding="utf-8").splitlines()[-_LAST_STEPS:] if steps.exists() else []
            head = f"The walk with the seed and length {arguments} ended with status {status}."
            pytest.fail("\n".join([head, printed, *last]), pytrace=False)
        return json.loads(summary.read_text(encoding="utf-8")), f"{printed}\nAll steps are in {steps}"

    return walk
