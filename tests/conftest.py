import os
import threading
from datetime import datetime
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import solver
from garrhc_gui.cli.main import main
from solver.search.preparing import compile_kernels, needs_compiling

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
if "SYSTEMROOT" in os.environ:  # on Windows, offscreen finds no fonts by itself
    os.environ.setdefault("QT_QPA_FONTDIR", str(Path(os.environ["SYSTEMROOT"]) / "Fonts"))

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=50, suppress_health_check=list(HealthCheck)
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


@pytest.hookimpl(tryfirst=True)
def pytest_sessionstart(session):
    """Compiles once, before any worker starts, rather than bit by bit inside the first tests of each."""
    if needs_compiling() and not session.config.option.collectonly:
        compile_kernels(threading.Event())


@pytest.fixture(autouse=True)
def set_clock(monkeypatch):
    """The computer's clock stands before every plan of the tests, until a test sets it."""

    def set_to(moment):
        monkeypatch.setattr("solver.analysis.times.system_time", lambda: moment)

    set_to(datetime(2020, 1, 6, 9))
    return set_to


@pytest.fixture
def garrhc(capsys):
    """Runs the command; returns its exit code, standard output and standard error."""

    def run(*arguments):
        code = main([str(argument) for argument in arguments])
        return code, *capsys.readouterr()

    return run


@pytest.fixture
def read_text(tmp_path):
    """Reads a shop from text, or from a dict of tables."""

    def read(content, name="shop.csv", encoding="utf-8", **choices):
        if isinstance(content, dict):
            for table, text in content.items():
                (tmp_path / f"{table}.csv").write_text(text, encoding)
            return solver.read(tmp_path, **choices)
        (tmp_path / name).write_bytes(content.encode(encoding))
        return solver.read(tmp_path / name, **choices)

    return read
