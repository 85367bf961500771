from typing import get_args

import pytest

from surveycalc import tasks
from surveycalc.tasks.kinds import TABS, Task


def test_every_task_has_one_tab_and_every_tab_a_task():
    placed = [task for shared in TABS.values() for task in shared]
    assert sorted(map(str, placed)) == sorted(map(str, get_args(Task)))
    assert all(TABS.values())


def test_a_task_names_its_tab_exactly_if_it_shares_it():
    for shared in TABS.values():
        assert {bool(task.tab) for task in shared} == {len(shared) > 1}


def test_the_package_gives_the_kinds_and_refuses_other_names():
    assert tasks.Task is Task
    for name in ("Nothing", "nothing"):
        with pytest.raises(AttributeError):
            getattr(tasks, name)
