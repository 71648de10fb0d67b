"""The settings, remembered imports and recovery files of earlier releases still serve."""

import shutil
from pathlib import Path

import pytest

from garrhc_gui.dialogs.import_memory import recall
from solver.formats.importing.choices import ImportChoices
from solver.formats.reading import load
from tests.promises.surface import RELEASES, folder_of, plain
from tests.promises.test_stored_files import STORED, migrated


@pytest.fixture(params=RELEASES)
def release(request):
    return request.param


@pytest.fixture
def old_places(places, release):
    shutil.copytree(folder_of(release) / "recovery", places.recovery)
    shutil.copy(folder_of(release) / "settings.ini", places.settings_file)
    return places


def test_the_window_is_as_it_was_left(old_places, window):
    assert window.files.recent() == [Path("week.garrhc"), Path("week.xlsx")]
    assert window.commands.actions["Dark"].isChecked()
    window.set_appearance("System")


def test_unsaved_work_is_recovered_whole(old_places, window, planner, release):
    planner.will("Recover")
    window.files.offer_recovery()
    then = migrated(STORED[release]["recovered"])
    assert (window.files.name, plain(window.document.project, then)) == ("week", then)
    window.set_appearance("System")


def test_every_remembered_import_is_recalled(old_places, cases, release):
    def is_recalled(name):
        choices = recall(old_places.settings(), load(cases / name, ImportChoices()))
        return (choices.unit, choices.date_order, choices.columns) == ("days", "mdy", {"Zz": "ignore"})

    assert [name for name in STORED[release]["remembered"] if not is_recalled(name)] == []
