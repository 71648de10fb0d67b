import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=50,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def cases():
    return Path(__file__).parent / "cases"


@pytest.fixture(scope="session")
def instances():
    folder = Path(os.environ.get("GARRHC_INSTANCES", Path(__file__).parents[2] / "shared" / "instances"))
    if not folder.is_dir():
        pytest.skip("the public benchmark instances are not here; GARRHC_INSTANCES names their folder")
    return folder
