import pytest

from solver.model.checker import check
from solver.model.problems import find_problems
from solver.model.rows import Actual, Downtime, Job, Operator, Tool
from solver.planning.more_crew import with_one_more_operator, with_one_more_tool
from solver.planning.pinning import with_pins
from tests.exhaustive import best_by_exhaustion
from tests.shops import random_mixed_shop, shop_of, task


@pytest.mark.parametrize("seed", range(40))
def test_a_plan_still_holds_with_one_more_operator_or_tool(seed):
    if not (plan := best_by_exhaustion(random_mixed_shop(seed, 5))):
        return
    plan = with_pins(plan, [next(plan.items())[0]], pinned=True)
    tools = [*plan.shop.tools, Tool("Die")]
    for more in (
        *(with_one_more_operator(plan, row) for row in plan.shop.operators),
        *(with_one_more_tool(plan, row) for row in tools),
    ):
        assert find_problems(more.shop) == check(more) == []


def test_the_newcomer_takes_work_that_names_the_original_and_running_work_keeps_its_own():
    needs = {"operator": ("Ann",), "tools": ("Jig",)}
    shop = shop_of(
        Job("A", (task("Saw", 4, actual=Actual("Saw", 0), **needs),)),
        *(Job(machine, (task(machine, 3, **needs),)) for machine in ("Mill", "Drill")),
        operators=(Operator("Ann"),),
        downtimes=(Downtime("Jig", 20, 30),),
    )
    plan = best_by_exhaustion(shop)
    more = with_one_more_tool(with_one_more_operator(plan, shop.operators[0]), Tool("Jig"))
    assert (plan.makespan_ticks, best_by_exhaustion(more.shop).makespan_ticks) == (10_000, 6000)
    assert more.shop.tool_time("Jig 2").always and not more.shop.tool_time("Jig 1").always
