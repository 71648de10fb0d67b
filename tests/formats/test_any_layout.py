"""A file is read right, or the import asks."""

import pytest

from solver.formats.reading import load
from solver.formats.tables.choices import ImportChoices
from solver.formats.tables.importing import import_sheets
from tests.formats.made_up_files import made_up_files, read_with_its_planner, work_in
from tests.formats.planners_files import LAYOUTS, planners_file

SEEDS = range(60)
MADE_UP = list(made_up_files())


def those(files):
    return pytest.mark.parametrize("file", [pytest.param(file, id=file.title) for file in files])


def lengths_in(shop):
    def lengths(job, step):
        return {own.machine: shop.scale.amount(shop.length(job, step, own.machine)) for own in step.options}

    return {job.name: [lengths(job, step) for step in job.operations] for job in shop.jobs}


@pytest.mark.parametrize("known", [True, False], ids=["known headers", "unknown headers"])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_random_shop_is_read_right_unaided_or_once_its_questions_are_answered(layout, known):
    for seed in SEEDS:
        written = planners_file(seed, layout, known=known)
        imported, _ = read_with_its_planner(written.sheets, written.answers, mending=False)
        shown = seed, written.sheets[0].rows[:3]
        assert imported.questions + imported.faults == [], shown
        assert lengths_in(imported.shop) == written.work, shown


def test_with_known_headers_95_in_100_files_need_no_question():
    files = [planners_file(seed, layout, known=True) for layout in LAYOUTS for seed in SEEDS]
    unasked = sum(not import_sheets(written.sheets, "plan", ImportChoices()).questions for written in files)
    print(f"{unasked} of {len(files)} need no question")
    assert unasked >= 0.95 * len(files)


@those(file for file in MADE_UP if "work" in file.notes)
def test_true_answers_lead_to_the_right_reading(tmp_path, file):
    source = load(file.save(tmp_path), ImportChoices())
    if isinstance(source, list):
        source, _ = read_with_its_planner(source, file.answers, mending=True)
        assert source.questions + source.faults == []
    shop, notes = source.shop, file.notes
    assert work_in(shop) == notes["work"]
    assert notes["warns"] in " ".join(shop.warnings) if "warns" in notes else not shop.warnings
    for note, rows in (("machines", shop.each_machine), ("links", shop.links)):
        assert note not in notes or len(rows) == int(notes[note])


@those(file for file in MADE_UP if "refused" in file.notes)
def test_a_file_without_a_right_reading_gives_no_shop(garrhc, tmp_path, file):
    assert garrhc("convert", file.save(tmp_path), tmp_path / "out.garrhc")[0] == 2
