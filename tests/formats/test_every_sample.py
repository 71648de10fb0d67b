"""What must hold of every sample file, whatever the guesses make of it."""

import argparse
import csv
import shlex
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import pytest

import solver
from garrhc_gui.cli.shop_input import add_reading_arguments, choices_from
from solver.formats.importing.choices import ImportChoices
from solver.formats.importing.explaining import full_reading
from solver.formats.importing.pipeline import import_sheets
from solver.formats.reading import explain, load
from solver.formats.writers.shop_files import write_project
from solver.model.errors import ShopError
from solver.model.project import Project
from tests.formats.made_up_files import made_up_files, read_with_its_planner
from tests.formats.planners_files import LAYOUTS, planners_file
from tests.shops import random_shop_with_rules

CASES = Path(__file__).parents[1] / "cases"
EXAMPLES = sorted((Path(__file__).parents[2] / "resources" / "examples").iterdir())
SAMPLES = [
    pytest.param(table.parent / row["case"], shlex.split(row.get("options") or ""), id=row["case"])
    for table in sorted(CASES.rglob("expected.csv"))
    for row in csv.DictReader(table.read_text("utf-8").splitlines())
    if row["makespan"]
]
PARSER = argparse.ArgumentParser()
add_reading_arguments(PARSER)


def choices_of(words):
    return choices_from(PARSER.parse_args(words))


@pytest.mark.parametrize(("path", "options"), [*SAMPLES, *(pytest.param(path, [], id=path.name) for path in EXAMPLES)])
def test_the_options_that_explain_prints_read_the_same_shop(monkeypatch, path, options):
    monkeypatch.setattr("sys.platform", "linux")  # for quotes that shlex takes apart
    shop, reading = explain(path, choices_of(options))
    again = choices_of(shlex.split(reading.options))
    if isinstance(sheets := load(path, again), list):
        imported = import_sheets(sheets, path.name, again)
        assert (imported.shop, imported.questions, imported.faults) == (shop, [], [])
        assert (bool(again.layout), imported.guesses.keys() - {"layout", "join"}) == (True, set())
        if again.layout in ("long", "wide", "matrices"):  # no column's role is left to a guess
            assert [own for layout in imported.layouts for own in layout.free if layout.sample[own].filled] == []


def test_the_command_prints_the_reading(garrhc, tmp_path):
    (path := tmp_path / "orders.csv").write_text("Order,Cell,Time (h),Price\nA,Saw,2,9\n")
    code, printed, _ = garrhc("convert", path, "--explain", "--column", "Cell=machine")
    assert (code, "--column Order=job" in printed, "--column Price=ignore" in printed) == (0, True, True)
    assert garrhc("convert", path)[0] == 2
    assert garrhc("convert", path, "--column", "Cell=machine", tmp_path / "out.csv")[0] == 0


def made_up_samples(folder):
    for number, file in enumerate(own for own in made_up_files() if "work" in own.notes):
        (own := folder / str(number)).mkdir()
        if isinstance(sheets := load(file.save(own), ImportChoices()), list):
            yield file.title, sheets, file.answers
    for layout in LAYOUTS:
        for seed in range(6):
            written = planners_file(seed, layout, known=seed % 2 == 0)
            yield (layout, seed), written.sheets, written.answers


def test_every_made_up_file_can_be_explained(tmp_path):
    for title, sheets, answers in made_up_samples(tmp_path):
        imported, _ = read_with_its_planner(sheets, answers, mending=True)
        reading = full_reading(sheets, "plan", imported)
        again = import_sheets(sheets, "plan", reading)
        assert (reading.layout is not None, again.shop) == (True, imported.shop), title
        guessed = [role for own in again.layouts for at, role in enumerate(own.roles) if at not in own.chosen]
        assert set(guessed) <= {"ignore"}, title


def without_labels(shop):
    """Without what only names things."""

    def work(ref, step):
        follows = shop.precedence.stated(ref)
        return replace(step, name="", description="", after=None), follows

    jobs = [replace(job, name="", product="", customer="", operations=()) for job in shop.jobs]
    return jobs, [work(ref, step) for ref, _, step in shop.operations()], replace(shop, jobs=(), links=())


def with_unknown_header(sheet, header):
    row = next(row for row, cells in enumerate(sheet.rows) if header in cells)
    cells = list(sheet.rows[row])
    cells[cells.index(header)] = "Zubavoky"
    return replace(sheet, rows=[*sheet.rows[:row], cells, *sheet.rows[row + 1 :]])


@pytest.mark.parametrize(("path", "options"), SAMPLES)
def test_a_column_that_loses_its_role_changes_no_plan_in_silence(path, options):
    choices = choices_of(options)
    if not isinstance(sheets := load(path, choices), list):
        return
    right = import_sheets(sheets, "plan", choices)
    for layout in (own for own in right.layouts if own.table != "changeovers" or "time" in own.roles):
        for column, (header, role) in enumerate(zip(layout.headers, layout.roles, strict=True)):
            at = next((at for at, own in enumerate(sheets) if own.name == layout.sheet.name), None)
            if role in ("ignore", "machine_times") or column in layout.chosen or at is None:
                continue
            if "name" in layout.roles and role in ("machine", "name"):  # the plan would show the machines' ids
                continue
            with suppress(ShopError, StopIteration):
                changed = [*sheets[:at], with_unknown_header(sheets[at], header), *sheets[at + 1 :]]
                read = import_sheets(changed, "plan", choices)
                is_told = read.questions or read.faults or set(read.shop.warnings) - set(right.shop.warnings)
                assert is_told or without_labels(read.shop) == without_labels(right.shop), (layout.table, header)


@pytest.mark.parametrize("name", ["shop.csv", "shop.xlsx", "folder"])
def test_our_own_exports_get_neither_question_nor_warning(tmp_path_factory, name):
    for shop in (*map(solver.read, EXAMPLES), *(random_shop_with_rules(seed, 6) for seed in range(8))):
        followed = {machine.calendar for machine in shop.machines}  # shifts that no one works are worth a warning
        shop = replace(shop, shifts=tuple(own for own in shop.shifts if own.calendar in followed or shop.operators))
        write_project(Project(shop), path := tmp_path_factory.mktemp("own") / name)
        assert solver.read(path).warnings == ()


@pytest.mark.parametrize("name", ["shop.csv", "shop.xlsx", "folder"])
def test_a_name_that_is_only_a_quotation_mark_comes_back(read_text, tmp_path, name):
    shop = read_text("Job,Machine,Time\nA,Saw,1\nB,Mill,2\n")
    shop = shop.with_job(1, replace(shop.jobs[1], name='"'))
    write_project(Project(shop), path := tmp_path / f"again {name}")
    assert solver.read(path) == shop
