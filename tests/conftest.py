import json
import os

import pytest
from hypothesis import settings

from surveycalc import i18n
from tests.support import FIXTURES, SHARED

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=120)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def english():
    yield
    i18n.set_language("en")


@pytest.fixture(scope="session")
def shared():
    if not all((SHARED / folder).is_dir() for folder in ("field", "networks")):
        pytest.skip("other people's field files and networks, in ../shared, are not here")
    return SHARED


@pytest.fixture(scope="session")
def cases():
    """The exercises of Oskar Sterle's course Izravnalni račun (University of Ljubljana), in metres and radians.

    Their results were computed at 50 digits without this program, so they are never regenerated from it.
    """
    return json.loads((FIXTURES / "course.json").read_text(encoding="utf-8"))
