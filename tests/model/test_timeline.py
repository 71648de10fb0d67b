import pytest

from solver.model.timeline import Timeline
from tests.exhaustive import best_by_exhaustion
from tests.shops import random_mixed_shop


@pytest.mark.parametrize("seed", range(3))
def test_the_graph_gives_each_operation_the_course_that_the_tables_do(seed):
    shops = (random_mixed_shop(20 * seed + more, 5) for more in range(20))
    for plan in filter(None, map(best_by_exhaustion, shops)):
        shop, timeline = plan.shop, Timeline(plan)
        for ref, (machine, _, _, operator, tools, *_) in plan.items():
            rows = shop.jobs[ref.job], shop.operation(ref)
            assert timeline.course(ref) == shop.course(*rows, machine, operator, tools)
            if operator and not timeline.is_recorded(ref):
                assert timeline.attended_work(ref) == shop.operator_work(*rows, machine)
