"""Load, what ships, and whether the plan was kept: all counted from Now."""

import json
from dataclasses import replace
from datetime import date, datetime

import openpyxl
import pytest

from garrhc_gui.hand_outs.text_tables import kept_summary
from solver.analysis.capacity import load_rows, work_in
from solver.analysis.kept import kept_rows, slow_machines
from solver.analysis.loads import all_loads, machine_loads
from solver.analysis.stretches import worked_stretches
from solver.formats.writers.shop_files import write_project
from solver.model.project import Issued, Project
from solver.model.rows import Actual, Job, Link, Machine, Operator, Shift
from solver.planning.progress import gone_to_plan
from tests.planning.test_replanning import first_plan, in_order
from tests.shops import HOUR, MONDAY, WORKWEEK, random_mixed_shop, schedule_of, shop_of, task

DAY = 24 * HOUR
DAYS = {"shifts": (Shift("Day", WORKWEEK, 6 * HOUR, 14 * HOUR),), "unit": "hours", "start": MONDAY}
MILLS = shop_of(
    Job("Overdue", (task("Mills", 3),), due=date(2027, 2, 1), customer="Zeta"),
    Job("Tight", (task("Mills", 12, setup=2, operator=("Setter",), attends="setup"),), due=date(2027, 3, 5)),
    Job("Far", (task("Mills", 10, wait=24), task("Saw", 4, name="2")), due=date(2027, 3, 10), customer="Acme"),
    machines=(Machine("Mill", "Mills", "Day", count=2), Machine("Saw", calendar="Day")),
    operators=(Operator("Ann", ("Setter",), "Day"),),
    now=96,  # Friday 06:00
    **DAYS,
)
MILLS_PLAN = schedule_of(
    MILLS, [("Mill 1", 96, 99)], [("Mill 2", 96, 174, "Ann")], [("Mill 1", 99, 173), ("Saw", 197, 217)]
)


def in_hours(loads):
    return [(load.resource.name, *(ticks / HOUR for ticks in load[2:5])) for load in loads]


def test_days_that_have_passed_are_not_idle_time():
    # From Friday to Wednesday 07:00 there are 25 working hours.
    assert [(load.working / HOUR, load.available / HOUR) for load in all_loads(MILLS_PLAN)] == [
        *((13, 25), (14, 25), (4, 25), (2, 25))
    ]
    later = in_order(gone_to_plan(MILLS_PLAN, 168 * HOUR), MILLS_PLAN)
    assert machine_loads(later)[0] == ("Mill 1", 5 * HOUR, 0, 17 * HOUR)


def test_load_by_week_sets_the_hours_that_are_needed_against_those_there_are():
    loads = load_rows(MILLS_PLAN)
    assert in_hours(loads) == [
        *(("Mills", 16, 16, 17), ("Mills", 80, 11, 10)),
        *(("Saw", 8, 0, 0), ("Saw", 40, 4, 4)),
        *(("Setter", 8, 2, 2), ("Setter", 40, 0, 0)),
    ]
    assert [load.short for load in loads] == [HOUR, *[0] * 5]
    assert [MILLS.jobs[ref.job].name for ref in work_in(MILLS_PLAN, loads[1])] == ["Tight", "Far"]


def test_load_by_day_counts_back_from_the_due_date_through_waits_and_nights():
    # Far is sawn on Wednesday from 10:00, so it leaves the mill on Tuesday at 10:00.
    days = load_rows(MILLS_PLAN, "day", (162 * HOUR, 234 * HOUR))
    assert in_hours(days[:6]) == [
        *(("Mills", 16, 11, 6), ("Mills", 16, 0, 4), ("Mills", 16, 0, 0)),
        *(("Saw", 8, 0, 0), ("Saw", 8, 3, 0), ("Saw", 8, 1, 4)),
    ]


def test_hours_are_short_only_where_no_earlier_day_has_room():
    jobs = (Job(name, (task("Saw", 7),), due=date(2027, 3, 2)) for name in "ABC")
    shop = shop_of(*jobs, machines=(Machine("Saw", calendar="Day"),), **DAYS)
    days = load_rows(first_plan(shop), "day")
    assert [(load.needed / HOUR, load.short / HOUR) for load in days] == [(0, 0), (21, 5), (0, 0)]


def test_a_part_is_needed_when_its_assembly_needs_it():
    jobs = Job("Whole", (task("Saw", 8),), due=date(2027, 3, 8)), Job("Part", (task("Saw", 8),))
    shop = shop_of(*jobs, machines=(Machine("Saw", calendar="Day"),), links=(Link("Whole", after_job="Part"),), **DAYS)
    days = load_rows(schedule_of(shop, [("Saw", 24, 32)], [("Saw", 0, 8)]), "day")
    assert [load.needed / HOUR for load in days] == [0, 0, 0, 0, 8, 0, 0, 8]


@pytest.mark.parametrize("seed", range(30))
def test_in_any_shop_all_work_is_counted_once_and_fits(seed):
    shop = random_mixed_shop(seed, 10)
    plan = first_plan(replace(shop, unit="hours", start=shop.start or MONDAY))
    plan = in_order(gone_to_plan(plan, plan.makespan_ticks // 3), plan)
    shop, now = plan.shop, plan.shop.now_ticks
    work = sum(
        max(0, end - max(begin, now))
        for ref, placed in plan.items()
        if not shop.machine(placed.machine).unlimited
        for begin, end in worked_stretches(plan, ref)
    )
    changeovers = sum(load.changeover for load in machine_loads(plan))
    for grain in ("day", "week"):
        loads = load_rows(plan, grain)
        machines = [load for load in loads if not load.resource.is_skill]
        assert (sum(own.planned for own in machines), sum(own.needed for own in machines)) == (work + changeovers, work)
        assert all(0 <= load.planned <= load.available for load in loads)


def test_the_plan_is_kept_by_facts_alone_and_a_slow_machine_is_found():
    shop = shop_of(*(Job(str(number), (task("Saw", 1),)) for number in range(8)), unit="hours", start=MONDAY)
    issued = Issued(schedule_of(shop, *([("Saw", at, at + 1)] for at in range(8))))
    records = [Actual("Saw", 1.25 * at, 1.25 * (at + 1)) for at in range(5)] + [Actual("Saw", 6.25, 7, guessed="both")]
    jobs = [
        replace(job, operations=(task("Saw", 1, actual=own),)) for job, own in zip(shop.jobs, records, strict=False)
    ]
    shop = replace(shop, jobs=(*jobs, shop.jobs[6], replace(shop.jobs[7], status="cancelled")), now=8)
    (row,) = kept_rows(shop, issued)
    assert (row.planned, row.done, row.work_planned, row.work_taken) == (7, 5, 5 * HOUR, 6.25 * HOUR)
    assert kept_summary([row]) == "5 of 6 operations were finished as issued (83%). Not yet reported: 1."
    assert [(own.planned, own.done) for own in kept_rows(shop, issued, (0, 2 * HOUR))] == [(2, 1)]
    assert slow_machines(shop) == [("Saw", 5, 1.25, 0.8)]
    assert slow_machines(replace(shop, machines=(Machine("Saw", efficiency=0.8),))) == []


@pytest.fixture
def rows(garrhc, tmp_path):
    write_project(Project(MILLS, schedule=MILLS_PLAN), path := tmp_path / "plan.garrhc")
    return lambda *more: json.loads(garrhc("report", path, *more, "--json")[1])["rows"]


def test_the_command_prints_rows_for_a_period(rows, tmp_path):
    assert rows("load", "--period", "next week")[0] == {
        **{"resource": "Mills", "from": "2027-03-08", "available": 80, "planned": 11, "needed": 10}
    }
    assert [row["from"] for row in rows("load", "--by", "day", "--period", "2027-03-05..2027-03-06")[:3]] == [
        *("2027-03-05", "2027-03-06", "2027-03-05")
    ]
    assert rows("load", "--period", "last week") == []
    assert [row["job"] for row in rows("shipping")] == ["Overdue", "Tight", "Far"]
    assert rows("shipping", "--period", "2027-03-08", "--out", tmp_path / "ships.xlsx") == [
        {"job": "Tight", "customer": "", "product": "", "quantity": 1, "due": "2027-03-05"}
        | {"finish": "2027-03-08 12:00", "late": 60}
    ]
    assert openpyxl.load_workbook(tmp_path / "ships.xlsx").active["F2"].value == datetime(2027, 3, 8, 12)


def test_issued_plans_are_judged_over_any_number_of_days(garrhc, tmp_path, set_clock):
    export, plan = tmp_path / "orders.csv", tmp_path / "plan.garrhc"

    def morning(day, finished):
        lines = (f"{job},10,Saw,20,2027-03-0{job},{'finished' if job in finished else 'open'}\n" for job in range(1, 6))
        export.write_text("Job,Operation,Machine,Time (h),Due,Status\n" + "".join(lines))
        if day > 1:
            assert garrhc("update", plan, export, "--now", f"2027-03-0{day} 00:00")[0] == 0

    def solve(source, *more):
        return garrhc("solve", source, "--generations", 1, "--seed", 1, *more)

    def kept(*more):
        return [tuple(row.values()) for row in json.loads(garrhc("report", plan, "kept", "--json", *more)[1])["rows"]]

    morning(1, ())
    code, _, errors = solve(export, "--start", "2027-03-01 00:00", "--issue")
    assert (code, "--out PLAN.garrhc" in errors) == (2, True)
    solve(export, "--start", "2027-03-01 00:00", "--out", plan, "--issue")
    morning(2, (1,))
    assert (kept(), "out of date" in garrhc("report", plan, "load")[2]) == ([("Saw", 1, 1, 0, 0)], True)
    solve(plan, "--keep", "order", "--out", plan, "--issue")
    morning(3, (1,))
    assert (kept(), kept("--period", "yesterday")) == ([("Saw", 2, 1, 0, 0)], [("Saw", 1, 0, 0, 0)])
    morning(4, (1, 2))  # a day late, and with no new plan in between
    assert kept("--period", "2027-03-02") == [("Saw", 1, 0, 0, 0)]
    set_clock(datetime(2027, 3, 5, 9))
    assert "This counts from Thu 4 Mar 00:00, and it is Fri 5 Mar 09:00 now" in solve(plan)[2]


def test_a_report_is_written_as_a_pdf_of_its_own(qapp, rows, garrhc, tmp_path):
    rows("load", "--by", "day", "--out", pdf := tmp_path / "load.pdf")
    assert pdf.read_bytes().count(b"/Type /Page\n") == 1
    code, _, errors = garrhc("report", tmp_path / "plan.garrhc", "shipping", "--period", "last week", "--out", pdf)
    assert (code, errors) == (2, "There is nothing to report for that period.\n")
