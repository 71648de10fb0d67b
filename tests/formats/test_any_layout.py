"""A file is read right, or the import asks."""

import contextlib
import random
from dataclasses import replace

import pytest

from solver.formats.importing.choices import ImportChoices
from solver.formats.importing.pipeline import import_sheets
from solver.formats.reading import load
from solver.model.errors import ShopError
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
        source, asked = read_with_its_planner(source, file.answers, mending=True)
        assert source.questions + source.faults == []
        assert not asked or file.notes.keys() & {"knows", "asks"}
    shop, notes = source.shop, file.notes
    assert work_in(shop) == notes["work"]
    assert notes["warns"] in " ".join(shop.warnings) if "warns" in notes else not shop.warnings
    for note, rows in (("machines", shop.each_machine), ("links", shop.links)):
        assert note not in notes or len(rows) == int(notes[note])


@those(file for file in MADE_UP if "refused" in file.notes)
def test_a_file_without_a_right_reading_gives_no_shop(garrhc, tmp_path, file):
    assert garrhc("convert", file.save(tmp_path), tmp_path / "out.garrhc")[0] == 2


def damaged(sheet, rng):
    rows = [list(cells) for cells in sheet.rows]
    for _ in range(rng.randint(0, 3)):
        row, other = rng.choice(rows), rng.choice(rows)
        at = rng.randint(0, len(row))
        row[at : rng.choice((at + 1, at + 1, len(row)))] = rng.choice(([], [""], ["0"], ["-"], other[at : at + 1]))
    return replace(sheet, rows=rows[: rng.choice((1, 2, 99, 99, 99))])


def answer_at_random(sheets, rng):
    choices = ImportChoices(layout=rng.choice((*LAYOUTS, *[None] * 10)))
    for _ in range(30):
        imported = import_sheets(sheets, "plan", choices)
        assert imported.shop is None or imported.faults or imported.summary
        if not imported.questions:
            return
        choices = choices.answered(rng.choice(imported.questions[0].answers))
    pytest.fail(f"the questions do not end: {imported.questions[0].text}")


def test_whatever_the_damage_and_the_answers_the_questions_end_and_nothing_crashes(tmp_path_factory):
    for file in MADE_UP:
        rng = random.Random(file.title)
        with contextlib.suppress(ShopError):
            if isinstance(sheets := load(file.save(tmp_path_factory.mktemp("file")), ImportChoices()), list):
                answer_at_random([damaged(sheet, rng) for sheet in sheets], rng)
