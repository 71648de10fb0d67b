import random
import threading

import numpy as np
import pytest

import solver
from solver.benchmark.generator import Size, generate
from solver.model.checker import check
from solver.planning.replanning import expected_progress, with_progress
from solver.search import encoding as encoding_module
from solver.search import rule_tables
from solver.search.encoding import encode_shop
from solver.search.screening import checked_schedule, is_cleared
from tests.shops import HOUR, random_plain_shop, random_shop_with_rules


def arrays_of(encoding, schedule):
    machines, start, end = zip(*(placed[:3] for _, placed in schedule.items()), strict=True)
    choice, _ = encoding.choices_for(np.array([schedule.shop.machine_index[name] for name in machines]))
    return choice, np.array(start), np.array(end)


def solved(shop):
    return solver.solve(shop, method="paper", generations=1, seed=1).schedule


def plain_plan(seed):
    return solved(random_plain_shop(seed))


def ruled_plan(seed):
    shop = random_shop_with_rules(seed, 12)
    try:
        return solved(shop)
    except solver.ShopError:  # its pins cannot all hold
        return ruled_plan(seed + 1000)


def replanned(seed):
    plan, now = ruled_plan(seed), (3 + seed) * HOUR
    shop = with_progress(plan.shop, now, expected_progress(plan.shop, plan, now))
    return solver.solve(shop, generations=1, seed=1, start_from=plan).schedule


def disturbed(encoding, arrays, chance):
    """One operation at another time or on another machine, mostly with the end that fits."""
    shop, routing = encoding.shop, encoding.routing
    choice, start, end = (array.copy() for array in arrays)
    number = chance.randrange(encoding.size)
    choice[number] = option = chance.randrange(*routing.option_first[number : number + 2].tolist())
    start[number] = chance.choice([start[number], chance.choice(end)]) + chance.choice([0, 0, 1, -1, HOUR, -HOUR])
    working = shop.working_time(shop.machines[routing.option_machine[option]].name)
    end[number] = working.finish(int(start[number]), int(routing.option_length[option]))
    end[number] += chance.choice([0, 0, 0, 0, 1, -1, HOUR])
    return choice, start, end


@pytest.mark.parametrize("dense_up_to", [0, rule_tables.LARGEST_DENSE_TABLE], ids=["sparse", "dense"])
def test_the_screen_clears_exactly_what_the_checker_accepts(monkeypatch, dense_up_to):
    monkeypatch.setattr(rule_tables, "LARGEST_DENSE_TABLE", dense_up_to)
    chance, rules_broken_alone = random.Random(1), set()
    for plan in (make(seed) for make in (plain_plan, ruled_plan, replanned) for seed in range(12)):
        encoding = encode_shop(plan.shop)
        arrays = arrays_of(encoding, plan)
        assert is_cleared(encoding, *arrays)
        for _ in range(120):
            changed = disturbed(encoding, arrays, chance)
            broken = {violation.rule for violation in check(encoding.schedule(*changed))}
            assert is_cleared(encoding, *changed) == (not broken), broken
            rules_broken_alone |= broken if len(broken) == 1 else set()
    assert rules_broken_alone == {
        *("release", "order", "wait", "actual", "calendar", "length", "past", "pin", "overlap", "changeover")
    }


def test_a_large_schedule_that_the_screen_doubts_is_judged_by_the_checker(monkeypatch):
    monkeypatch.setattr(encoding_module, "LARGE_FROM", 1)
    plan = solved(generate(Size(4, 3, 12), 1))
    encoding = encode_shop(plan.shop)
    choice, start, end = arrays_of(encoding, plan)
    assert checked_schedule(encoding, choice, start, end) == plan
    with pytest.raises(AssertionError, match="breaks a rule"):
        checked_schedule(encoding, choice, start, end + 1)
    assert not is_cleared(encoding, np.roll(choice, 1), start, end)


@pytest.mark.parametrize("method", ["plus", "paper"])
@pytest.mark.parametrize("rules", [False, True], ids=["plain", "rules"])
def test_a_large_shop_stops_with_its_last_report_and_its_threads_end(method, rules):
    shop, stop, reports = (
        generate(Size(500, 10, encoding_module.LARGE_FROM, 0.3), 1, rules=rules),
        threading.Event(),
        [],
    )

    def note(progress):
        reports.append(progress)
        if len(reports) == 3:
            stop.set()

    result = solver.solve(shop, method=method, time_limit=600, stop=stop, on_progress=note)
    assert not check(result.schedule)
    assert (reports[-1].makespan, reports[-1].weighted_tardiness) == (result.makespan, result.weighted_tardiness)
    for thread in [thread for thread in threading.enumerate() if thread.name.startswith("garrhc-search")]:
        thread.join(120)
        assert not thread.is_alive()
