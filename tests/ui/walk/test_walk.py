"""No sequence of clicks and keys breaks the window. WALK_SEED and WALK_STEPS choose other walks."""

import os

import pytest

from surveycalc.project.examples.catalogue import examples

SEEDS = os.environ.get("WALK_SEED", "1").split(",")
STEPS = os.environ.get("WALK_STEPS", "650")
MODES = {"en", "sl", "light", "dark", "70%", "100%", "200%", "presenting", "what if", "ghost", "filled", "slow"}
FILE_DIALOGS = {"Open", "Save As", "Import", "Export"}


@pytest.mark.parametrize("seed", SEEDS)
def test_a_walk_over_every_command_meets_no_fault(walk_on_x, seed):
    summary, printed = walk_on_x("walker", seed, STEPS)
    if summary["faults"]:
        pytest.fail(printed, pytrace=False)
    # A walk that saw nothing would have reached all that it saw.
    reached = set(summary["reached"])
    assert set(summary["modes"]) >= MODES
    assert reached >= {f"{title}: name a file" for title in FILE_DIALOGS}
    assert {name.rpartition(" > ")[2] for name in reached} >= set(examples())
