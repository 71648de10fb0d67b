"""What an earlier release wrote opens whole."""

import copy
import json

import pytest

import solver
from solver.formats.project_file import project_bytes, read_project
from tests.promises.surface import RELEASES, each, folder_of, plain, recorded

STORED = recorded("stored")


def migrated(record):
    """A project of release 2 as it must open: with two additions, which keep what it meant."""
    if not record.get("source"):
        return record
    record = copy.deepcopy(record)
    answers = json.loads(record["source"]["answers"]) | {"legacy": True}
    record["source"]["answers"] = json.dumps(answers, separators=(",", ":"))
    # Part-done work that does not run no longer goes first, so each plan puts it on record where it was planned.
    planned = {"machine": "Laser", "start": "2027-03-01T08:30:00", "end": "2027-03-01T10:30:00"}
    unused = {"next_family": "", "operator": "", "tools": []}
    for schedule in (record["schedule"], record["plans"][0]["schedule"], record["before"]["schedule"]):
        schedule["shop"]["jobs"][4]["operations"][2]["actual"] = planned | unused
    return record


@pytest.mark.parametrize("release", RELEASES)
def test_a_project_opens_whole_and_stays_whole_when_saved_again(release):
    then = migrated(STORED[release]["project"])
    opened = read_project((folder_of(release) / "week.garrhc").read_text("utf-8"), "week.garrhc")
    again = read_project(project_bytes(opened).decode(), "week.garrhc")
    for project in (opened, again):
        assert (plain(project, then), project.shop.notices) == (then, ())


@pytest.mark.parametrize(("release", "name"), each(STORED, "shops"))
def test_exported_tables_give_the_same_shop(release, name):
    then = STORED[release]["shops"][name]
    assert plain(solver.read(folder_of(release) / name), then) == then


@pytest.mark.parametrize("release", RELEASES)
def test_an_exported_schedule_passes_the_check(garrhc, release):
    assert garrhc("check", folder_of(release) / "week.garrhc", folder_of(release) / "schedule.csv")[0] == 0
