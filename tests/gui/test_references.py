"""Renaming and deleting keep the rest of the shop right, and no edit drops what it does not show."""

import random
from dataclasses import replace
from datetime import date

import pytest

from garrhc_gui.tables.grids.calendar_grids import DowntimeGrid, ShiftsGrid
from garrhc_gui.tables.grids.job_grids import JobsGrid, LinksGrid
from garrhc_gui.tables.grids.operations_grid import OperationsGrid
from garrhc_gui.tables.grids.operations_list import OperationsList
from garrhc_gui.tables.grids.resource_grids import MachinesGrid, OperatorsGrid, ToolsGrid
from garrhc_gui.tables.grids.usage import Usage
from solver.editing.units import converted
from solver.model.errors import ShopError
from solver.model.problems import find_problems
from solver.model.rows import Changeover, Downtime, Job, Link, Machine, Operation, Operator, Option, Pin, Shift, Tool
from solver.model.shop import Shop
from tests.shops import HOUR, MONDAY, WORKWEEK, step

DAY_OFF = date(2027, 3, 9)
PRESS = Operation(
    "press",
    (Option("Press", 1 / 7, 0.5, 100), Option("Press 2", 0, 1, rate=40), Option("Saw, big", 3, batch_size=5)),
    family="oak",
    pin=Pin("Press 2", 30.0, "Setter 2", ("Die 2",)),
    operator=("Setter",),
    attends="setup",
    tools=("Die",),
    earliest=2.0,
)
FRAME = (
    step("cut", **{"Saw, big": 1}),
    replace(step("bend", Press=1), after=(), operator=("Welding", "Ann"), tools=("Jig",)),
    step("drill", Press=1),
    replace(step("weld", Press=1), after=("cut", "drill")),
)
SHOP = Shop(
    (Job("Part", (PRESS, step("paint", Press=1)), quantity=10, customer="Acme"), Job("Frame", FRAME, due=DAY_OFF)),
    (Machine("Press", calendar="Day", efficiency=0.8, count=2, set_up_for="oak"), Machine("Saw, big")),
    (Shift("Day", WORKWEEK, 6 * HOUR, 22 * HOUR), Shift("Day", frozenset(), 0, HOUR, dates=(DAY_OFF, DAY_OFF))),
    tuple(Downtime(name, DAY_OFF) for name in ("Press 2", "Ann", "Die")),
    (Changeover("Press", "oak", "ash", 1),),
    "hours",
    MONDAY,
    links=(Link("Frame", "drill", "Part", "paint"),),
    operators=(Operator("Ann", ("Welding",), "Day"), Operator("Setter", count=2)),
    tools=(Tool("Die", 2),),
    freeze=4,
)
GRIDS = (OperationsGrid, OperationsList, JobsGrid, LinksGrid, MachinesGrid, OperatorsGrid, ToolsGrid)
GRIDS += (ShiftsGrid, DowntimeGrid)


def grid(kind, shop=SHOP):
    return kind(shop, Usage(shop))


def typed(kind, row, field, text, shop=SHOP):
    usage = Usage(shop)
    usage.shown.add((kind.table, field))
    table = kind(shop, usage)
    return table.edited({row: {table.column_of(field): text}})


def waits(shop):
    """Every pair of operations of which the first must come before the second, by name."""

    def earlier(ref):
        return {found for other in shop.precedence.stated(ref) for found in (other, *earlier(other))}

    return {(shop.operation(other).name, item.name) for ref, _, item in shop.operations() for other in earlier(ref)}


def test_the_shop_of_these_tests_is_whole():
    assert find_problems(SHOP) == []


@pytest.mark.parametrize("kind", GRIDS)
def test_writing_a_table_over_itself_changes_nothing_that_counts(kind):
    table = grid(kind)
    cells = {row: {at: table.text(row, at) for at in range(len(table.columns))} for row in range(table.row_count)}
    assert replace(table.edited(cells), tools=SHOP.tools) == SHOP


@pytest.mark.parametrize("kind", [OperationsGrid, OperationsList])
def test_a_copied_row_is_pasted_whole(kind):
    table = grid(kind)
    cells = {at: table.text(0, at) for at in range(len(table.columns))} | {0: "Copy"}
    (copy,) = table.edited({table.row_count: cells}).jobs[-1].operations
    assert replace(copy, options=()) == replace(PRESS, options=(), pin=Pin("Press 2", 30))
    options = {option.machine: option._replace(time=pytest.approx(option.time)) for option in PRESS.options}
    assert {option.machine: option for option in copy.options} == options


@pytest.mark.parametrize(
    ("kind", "row", "field", "old"),
    [
        (OperationsList, 0, "job", "Part"),
        (OperationsList, 1, "name", "paint"),
        (OperationsGrid, 4, "name", "drill"),
        (JobsGrid, 1, "name", "Frame"),
        (MachinesGrid, 0, "name", "Press"),
        (OperatorsGrid, 0, "name", "Ann"),
        (OperatorsGrid, 0, "skills", "Welding"),
        (OperatorsGrid, 1, "name", "Setter"),
        (ToolsGrid, 0, "name", "Die"),
        (ToolsGrid, 1, "name", "Jig"),
    ],
)
def test_a_new_name_reaches_everywhere_and_changes_nothing_else(kind, row, field, old):
    def spelled(shop):
        listed = [tool for tool in shop.tools if tool.count > 1]
        return repr((shop.jobs, shop.links, shop.machines, shop.operators, listed, shop.downtimes, shop.changeovers))

    assert spelled(typed(kind, row, field, "New")) == spelled(SHOP).replace(f"'{old}", "'New")


def test_a_calendars_new_name_reaches_operators():
    shop = grid(ShiftsGrid).edited({0: {0: "Late"}, 1: {0: "Late"}})
    assert (shop.machines[0].calendar, shop.operators[0].calendar) == ("Late", "Late")


def test_a_job_renamed_in_all_its_rows_keeps_its_fields():
    assert grid(OperationsList).edited({0: {0: "New"}, 1: {0: "New"}}) == typed(JobsGrid, 0, "name", "New")


def test_names_pasted_in_another_order_stay_the_same_machines():
    shop = grid(MachinesGrid).edited({0: {0: "Saw, big", 5: ""}, 1: {0: "Press", 5: "2"}})
    assert (shop.jobs, shop.downtimes) == (SHOP.jobs, SHOP.downtimes)


@pytest.mark.parametrize("seed", range(40))
def test_deleted_operations_hand_on_what_they_waited_for(seed):
    chance = random.Random(seed)
    jobs, links = [], []
    for job in "ABC":
        names = [f"{job}{number}" for number in range(5)]
        afters = [
            chance.choice([None, tuple(chance.sample(names[:at], min(at, chance.randrange(3))))]) for at in range(5)
        ]
        jobs.append(Job(job, tuple(Operation(name, after=after) for name, after in zip(names, afters, strict=True))))
    links = (Link("C", f"C{chance.randrange(5)}", job, f"{job}{chance.randrange(5)}") for job in "AB")
    shop = Shop(tuple(jobs), links=tuple(links))
    rows = sorted(chance.sample(range(15), 4))
    gone = {f"{'ABC'[row // 5]}{row % 5}" for row in rows}
    assert waits(grid(OperationsList, shop).deleted(rows)) == {pair for pair in waits(shop) if gone.isdisjoint(pair)}


def test_an_operation_that_moves_to_another_job_takes_its_links_along():
    shop = typed(OperationsList, 4, "job", "Plate")
    assert shop.links == (Link("Plate", "drill", "Part", "paint"),)
    assert [item.after for item in shop.jobs[1].operations] == [None, (), ("cut", "bend")]
    assert typed(OperationsList, 5, "job", "Plate").jobs[2].operations[0].after is None


def test_a_name_that_others_wait_for_is_not_merged_with_another():
    with pytest.raises(ShopError, match="named cut already"):
        typed(OperationsList, 4, "name", "cut")


@pytest.mark.parametrize(("kind", "rows"), [(JobsGrid, [0]), (OperationsGrid, [0, 1])])
def test_a_deleted_job_takes_its_links_along(kind, rows):
    assert grid(kind).deleted(rows) == replace(SHOP, jobs=SHOP.jobs[1:], links=())


def test_copied_jobs_wait_for_the_copies_of_their_parts():
    shop = grid(JobsGrid).duplicated([0, 1])
    assert (shop.links[1:], find_problems(shop)) == ((Link("Frame 2", "drill", "Part 2", "paint"),), [])


@pytest.mark.parametrize(("kind", "row"), [(MachinesGrid, 0), (OperatorsGrid, 1), (ToolsGrid, 0)])
def test_another_count_leaves_the_shop_whole(kind, row):
    one = typed(kind, row, "count", "1")
    assert find_problems(one) == find_problems(typed(kind, row, "count", "3", one)) == []
    assert typed(kind, row, "count", "2", typed(kind, row, "count", "2x")).jobs == SHOP.jobs


def test_a_pin_goes_to_the_first_of_a_machine_that_is_counted():
    shop = SHOP.with_job(0, Job("Part", (step("paint", pin=Pin("Saw, big"), **{"Saw, big": 1}),)))
    (operation,) = typed(MachinesGrid, 1, "count", "2", shop).jobs[0].operations
    assert (operation.pin, operation.options) == (Pin("Saw, big 1"), (Option("Saw, big", 1),))


def test_work_of_a_deleted_operator_asks_for_someone_else_while_there_is_anyone():
    shop = grid(OperatorsGrid).deleted([1])
    assert [(problem.row, problem.step, problem.field) for problem in find_problems(shop)] == [(0, 0, "operator")]
    shop = grid(OperatorsGrid).deleted([0, 1])
    assert (find_problems(shop), [row.machine for row in shop.downtimes]) == ([], ["Press 2", "Die"])


def test_a_deleted_tool_is_no_longer_held():
    shop = grid(ToolsGrid).deleted([0, 1])
    assert (shop.each_tool, shop.jobs[0].operations[0].pin.tools, find_problems(shop)) == ((), (), [])


def test_a_pin_keeps_its_operator_until_the_operation_asks_for_another():
    def pin(field, text):
        return typed(OperationsList, 0, field, text).jobs[0].operations[0].pin

    assert pin("pin", "Press 1 @ 31") == Pin("Press 1", 31, "Setter 2", ("Die 2",))
    assert (pin("operator", "Ann, Setter"), pin("operator", "Ann")) == (PRESS.pin, PRESS.pin._replace(operator=""))


def test_another_unit_converts_every_length():
    def ticks(shop):
        job, press = shop.jobs[0], shop.jobs[0].operations[0]
        moments = map(shop.scale.moment_ticks, (press.earliest, press.pin.start, shop.freeze, shop.changeovers[0].time))
        return [*(shop.length(job, press, machine) for machine in shop.machine_index), *moments]

    assert ticks(converted(SHOP, "minutes")) == ticks(SHOP)


def test_an_edit_leaves_other_jobs_the_same_objects():
    table = grid(OperationsList)
    for shop in (table.deleted([3]), table.inserted(3), table.edited({6: {1: "pack"}}), table.edited({3: {1: "fold"}})):
        assert shop.jobs[0] is SHOP.jobs[0]
