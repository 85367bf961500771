import json
import os

import pytest
from hypothesis import settings

from surveycalc import i18n
from tests.support import SHARED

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
    if not (SHARED / "course" / "cases.json").exists():
        pytest.skip("the reference material in ../shared is not here")
    return SHARED


@pytest.fixture(scope="session")
def cases(shared):
    return json.loads((shared / "course" / "cases.json").read_text(encoding="utf-8"))
