import json
from dataclasses import fields, is_dataclass, replace
from pathlib import Path

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import solver
from solver.formats.importing.choices import ImportChoices
from solver.formats.reading import open_project
from solver.formats.schedule_reading import read_schedule
from solver.formats.schedule_tables import schedule_csv, schedule_workbook
from solver.formats.sources.sheet import clean
from solver.formats.writers.shop_files import write_project
from solver.model.project import Plan, Project
from solver.model.rows import Job, Machine, Operation, OperationRef, Option, Typo
from solver.model.settings import PaperParameters, SolveSettings
from solver.model.shop import Shop
from solver.planning.progress import expected_progress, with_progress
from tests.exhaustive import best_by_exhaustion
from tests.shops import HOUR, MONDAY, random_plain_shop, random_shop_with_rules, schedule_of, shop_of, step

SAVED = Path(__file__).parent / "saved"
FORMS = [("shop.csv", False), ("shop.csv", True), ("shop.xlsx", False), ("folder", True), ("shop.garrhc", False)]
AWKWARD = [
    "=1+1",
    "'007",
    "---",
    "'=x",
    "-",
    "+49",
    "007",
    "7",
    "a",
    "A",
    "Total",
    "x",
    "n/a",
    "Mill 1, Mill 2",
    "<b>",
    '3" pipe',
    "车床",
    "1,200",
    "Job",
    "Time",
    "[Jobs]",
    "#REF!",
    "10",
    "2",
]
names = st.one_of(
    st.sampled_from(AWKWARD), st.text(max_size=6).map(lambda text: " ".join(clean(text).split())).filter(bool)
)
times = st.one_of(st.sampled_from([0, 1.125, 9999, 1 / 3]), st.floats(0, 1e4))


@st.composite
def awkward_shops(draw):
    machines = draw(st.lists(names, min_size=1, max_size=3, unique=True))

    def operation(name):
        eligible = draw(st.lists(st.sampled_from(machines), min_size=1, unique=True))
        return Operation(
            name,
            tuple(Option(machine, draw(times), draw(times)) for machine in eligible),
            description=draw(names | st.just("")),
        )

    jobs = [
        Job(name, tuple(map(operation, draw(st.lists(names, min_size=1, max_size=3, unique=True)))))
        for name in draw(st.lists(names, min_size=1, max_size=3, unique=True))
    ]
    return Shop(tuple(jobs), tuple(map(Machine, machines)), unit=draw(st.sampled_from([None, "hours"])))


def reread(shop, folder, name, decimal_comma):
    write_project(Project(shop), folder / name, decimal_comma=decimal_comma)
    return solver.read(folder / name)


def with_excels_digits(value):
    """A workbook's numbers have 15 digits."""
    if isinstance(value, float):
        return float(f"{value:.15g}")
    if is_dataclass(value):
        return replace(
            value, **{own.name: with_excels_digits(getattr(value, own.name)) for own in fields(value) if own.init}
        )
    if isinstance(value, tuple):
        return getattr(value, "_make", tuple)(map(with_excels_digits, value))
    return value


@pytest.mark.parametrize(("name", "decimal_comma"), FORMS)
@settings(max_examples=80)
@given(shop=awkward_shops())
def test_any_names_and_times_come_back_equal(tmp_path_factory, name, decimal_comma, shop):
    shop = with_excels_digits(shop) if name.endswith(".xlsx") else shop
    back = reread(shop, tmp_path_factory.mktemp("trip"), name, decimal_comma)
    assert (back.jobs, back.machines, back.unit) == (shop.jobs, shop.machines, shop.unit)


@pytest.mark.parametrize(("name", "decimal_comma"), FORMS)
@settings(max_examples=20)
@given(seed=st.integers(0, 1000))
def test_every_rule_comes_back_equal(tmp_path_factory, name, decimal_comma, seed):
    shop = random_shop_with_rules(seed, 4)
    if seed % 2 and (plan := best_by_exhaustion(shop)):
        shop = with_progress(shop, 3 * HOUR, expected_progress(shop, plan, 3 * HOUR))
    assert reread(shop, tmp_path_factory.mktemp("trip"), name, decimal_comma) == shop


@given(seed=st.integers(0, 1000))
def test_fjs_comes_back_equal(tmp_path_factory, seed):
    assert reread(random_plain_shop(seed), tmp_path_factory.mktemp("trip"), "shop.fjs", False) == random_plain_shop(
        seed
    )


@given(shop=awkward_shops(), decimal_comma=st.booleans(), dated=st.booleans())
def test_check_reads_every_schedule_that_we_write(tmp_path_factory, shop, decimal_comma, dated):
    shop = replace(shop, unit="minutes", start=MONDAY) if dated else shop
    schedule, path = (solver.solve(shop, time_limit=0.001).schedule, tmp_path_factory.mktemp("trip") / "plan.csv")
    path.write_bytes(schedule_csv(schedule, decimal_comma=decimal_comma))
    assert read_schedule(shop, path, ImportChoices()) == schedule


def test_names_stay_text_and_dates_are_dates(tmp_path):
    shop = shop_of(Job("=1+1", (step("@x", **{"a/b:[c]": 2}),), due=1), unit="hours", start=MONDAY)
    schedule = schedule_of(shop, [("a/b:[c]", 0, 2)])
    assert b"'=1+1,'@x," in schedule_csv(schedule)
    (tmp_path / "plan.xlsx").write_bytes(schedule_workbook(schedule))
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert book.sheetnames == ["Schedule", "Jobs", "Summary", "a_b__c_", "Load by week", "What ships"]
    job, _, _, start, *_ = book["Schedule"][2]
    assert (job.value, job.data_type, start.value) == ("=1+1", "s", MONDAY)
    assert book["Jobs"]["G2"].value == 1


def full_project():
    shop = random_shop_with_rules(5)
    plan = best_by_exhaustion(shop)
    later = with_progress(shop, 9 * HOUR, expected_progress(shop, plan, 9 * HOUR))
    last = OperationRef(0, len(later.jobs[0].operations) - 1)
    half_done = later.with_operations(
        {last: replace(later.operation(last), typos=(Typo("time", "4o", "is not a number", "Saw"),))}
    )
    search = SolveSettings(
        method="paper", time_limit=30.0, seed=7, threads=2, parameters=PaperParameters(population=40, swap_rate=0.2)
    )
    return Project(
        replace(half_done, jobs=(*half_done.jobs, Job("No steps yet"))), search, plan, (Plan("Monday", plan),)
    )


def test_a_half_finished_project_with_plans_comes_back_equal(tmp_path):
    write_project(full_project(), tmp_path / "week.garrhc")
    assert open_project(tmp_path / "week.garrhc", ImportChoices()) == full_project()


def test_a_file_of_format_version_1_opens_whole():
    assert open_project(SAVED / "version_1.garrhc", ImportChoices()) == full_project()


def test_a_newer_format_is_refused_untouched(tmp_path):
    text = json.dumps({"format": "garrhc", "version": 99, "unheard_of": []})
    (tmp_path / "next.garrhc").write_text(text)
    with pytest.raises(solver.ShopError, match="newer version"):
        solver.read(tmp_path / "next.garrhc")
    assert (tmp_path / "next.garrhc").read_text() == text


def test_a_stored_schedule_that_breaks_a_rule_is_not_shown(tmp_path):
    stored = json.loads((SAVED / "version_1.garrhc").read_bytes())
    stored["schedule"]["placements"][0][0][2] += 1
    (tmp_path / "edited.garrhc").write_text(json.dumps(stored))
    project = open_project(tmp_path / "edited.garrhc", ImportChoices())
    assert (project.schedule, len(project.plans)) == (None, 1)
    assert "breaks its shop's rules" in project.shop.notices[0]
