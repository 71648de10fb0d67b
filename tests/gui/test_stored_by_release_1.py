"""The settings, remembered imports and recovery files of release 1 still serve."""

import shutil
from pathlib import Path

import pytest

from garrhc_gui.dialogs.import_memory import recall
from solver.formats.importing.choices import ImportChoices
from solver.formats.reading import load
from tests.promises.surface import plain
from tests.promises.test_stored_files import RELEASE_1, STORED


@pytest.fixture
def old_places(places):
    shutil.copytree(RELEASE_1 / "recovery", places.recovery)
    shutil.copy(RELEASE_1 / "settings.ini", places.settings_file)
    return places


def test_the_window_is_as_it_was_left(old_places, window):
    assert window.files.recent() == [Path("week.garrhc"), Path("week.xlsx")]
    assert window.commands.actions["Dark"].isChecked()
    window.set_appearance("System")


def test_unsaved_work_is_recovered_whole(old_places, window, planner):
    planner.will("Recover")
    window.files.offer_recovery()
    assert (window.files.name, plain(window.document.project, STORED["recovered"])) == ("week", STORED["recovered"])
    window.set_appearance("System")


def test_every_remembered_import_is_recalled(old_places, cases):
    def is_recalled(name):
        choices = recall(old_places.settings(), load(cases / name, ImportChoices()))
        return (choices.unit, choices.date_order, choices.columns) == ("days", "mdy", {"Zz": "ignore"})

    assert [name for name in STORED["remembered"] if not is_recalled(name)] == []
