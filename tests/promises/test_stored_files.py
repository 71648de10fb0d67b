"""What release 1 wrote opens whole."""

import json
from pathlib import Path

import pytest

import solver
from solver.formats.project_file import project_bytes, read_project
from tests.promises.surface import plain

RELEASE_1 = Path(__file__).with_name("release_1")
STORED = json.loads((RELEASE_1 / "stored.json").read_bytes())


def test_a_project_opens_whole_and_stays_whole_when_saved_again():
    opened = read_project((RELEASE_1 / "week.garrhc").read_text("utf-8"), "week.garrhc")
    again = read_project(project_bytes(opened).decode(), "week.garrhc")
    for project in (opened, again):
        assert (plain(project, STORED["project"]), project.shop.notices) == (STORED["project"], ())


@pytest.mark.parametrize("name", STORED["shops"])
def test_exported_tables_give_the_same_shop(name):
    assert plain(solver.read(RELEASE_1 / name), STORED["shops"][name]) == STORED["shops"][name]


def test_an_exported_schedule_passes_the_check(garrhc):
    assert garrhc("check", RELEASE_1 / "week.garrhc", RELEASE_1 / "schedule.csv")[0] == 0
