import random
import threading
from dataclasses import replace

import pytest

import solver
from garrhc_gui.support.wording import quality_text
from solver.analysis.chain import Chains
from solver.analysis.explanation import explain
from solver.analysis.loads import machine_loads
from solver.benchmark.dispatching import dispatch
from solver.benchmark.generator import Size, generate
from solver.model.checker import check
from solver.model.rows import Actual, Changeover, Downtime, Job, Machine, OperationRef, Pin, Shift
from solver.model.schedule import Placement
from solver.model.shop import Shop
from solver.planning import moving, same_order
from solver.planning.changes import changes_between
from solver.planning.moving import Move
from solver.planning.new_jobs import rush_job
from solver.planning.pinning import with_pins
from solver.planning.progress import expected_progress, with_progress
from solver.planning.what_if import suggestions, with_extra_shift
from solver.search import encoding
from tests.shops import HOUR, MONDAY, WORKWEEK, schedule_of, shop_of, step

FIRST = OperationRef(0, 0)
DAY_SHIFT = (Shift("Day", WORKWEEK, 6 * HOUR, 14 * HOUR),)
# Job 417 fills Friday, so 418 waits out the weekend and a changeover.
FRIDAY = Shop(
    (
        Job("417", (step("Mill", Mill=8, family="steel"),)),
        Job("418", (step("Cut", Saw=1), step("Mill", Mill=2, family="brass")), due=10),
    ),
    (Machine("Saw"), Machine("Mill", calendar="Day")),
    DAY_SHIFT,
    changeovers=(Changeover("", "steel", "brass", 1),),
    unit="hours",
    start=MONDAY.replace(day=5),
)
FRIDAY_PLAN = schedule_of(FRIDAY, [("Mill", 0, 8)], [("Saw", 0, 1), ("Mill", 73, 75)])


@pytest.fixture(scope="module")
def plan():
    return solver.solve(generate(Size(16, 6, 80), 2, rules=True), generations=1, seed=1).schedule


def test_why_a_job_finishes_when_it_does():
    assert explain(FRIDAY_PLAN, Chains(FRIDAY_PLAN).of_job(1)) == [
        "Job 418 finishes Mon 8 Mar 09:00, 2 d 17 h after it is due.",
        "Job 418, operation Mill is ready at Fri 5 Mar 07:00 but waits for Mill behind job 417, then the weekend, "
        "then a changeover of 1 h. It runs from Mon 8 Mar 07:00 to Mon 8 Mar 09:00.",
    ]


def test_loads_and_slack_count_working_time():
    assert machine_loads(FRIDAY_PLAN)[1] == ("Mill", 10 * HOUR, HOUR, 11 * HOUR)
    slacks = Chains(FRIDAY_PLAN).slacks()
    assert (slacks[FIRST], slacks[OperationRef(1, 1)]) == (0, 0)
    assert slacks[OperationRef(1, 0)] > 0


def test_only_what_the_bounds_prove_is_claimed():
    shop = shop_of(Job("A", (step("1", Saw=1012),)))
    plain = schedule_of(shop, [("Saw", 0, 1012)])
    assert quality_text(plain, 1012, 0) == "Best possible"
    assert quality_text(plain, 1000, 0) == "At most 1.2% above the best possible"
    assert quality_text(FRIDAY_PLAN, 75, 0) == ""
    assert quality_text(FRIDAY_PLAN, 75, 65) == "Best possible"


@pytest.mark.parametrize("large_from", [encoding.LARGE_FROM, 1], ids=["filling gaps", "in order"])
def test_every_drop_holds_or_says_why_and_matches_its_preview(plan, monkeypatch, large_from):
    monkeypatch.setattr(encoding, "LARGE_FROM", large_from)
    chance, dropped = random.Random(1), 0
    for _ in range(60):
        ref = chance.choice([ref for ref, _ in plan.items()])
        move = Move(plan, ref)
        machine, tick = (chance.choice(sorted(move.machines)), plan[ref].start + 60 * chance.randint(-1500, 1500))
        effect = move.try_at(machine, tick)
        try:
            plan = move.drop_at(machine, tick)
        except solver.ShopError as error:
            assert any(word in str(error) for word in ("pin", "earliest"))
            continue
        dropped += 1
        assert not check(plan)
        assert plan[ref][:3] == (machine, effect.start, effect.end)
        assert (plan.makespan_ticks, plan.weighted_tardiness_ticks, plan.late_job_count) == effect[3:]
        assert plan.shop.operation(ref).pin == Pin(machine, plan.shop.scale.moment(effect.start))
    assert dropped >= 15


def test_a_drop_that_cannot_hold_says_why():
    move = Move(FRIDAY_PLAN, OperationRef(1, 1))
    assert move.try_at("Saw", 0).refusal == "Saw cannot do job 418, operation Mill."
    assert move.try_at("Mill", 0).refusal == "The operations before it end at Fri 5 Mar 07:00 at the earliest."


@pytest.mark.parametrize("large_from", [encoding.LARGE_FROM, 1], ids=["filling gaps", "in order"])
def test_a_drop_brings_its_job_forward_no_further_than_it_must(monkeypatch, large_from):
    monkeypatch.setattr(encoding, "LARGE_FROM", large_from)
    others = [Job(str(number), (step("cut", Saw=4),)) for number in range(10)]
    shop = shop_of(*others, Job("A", (step("cut", Saw=4), step("mill", Mill=4))))
    queue = [[("Saw", 4 * number, 4 * number + 4)] for number in range(10)]
    before = schedule_of(shop, *queue, [("Saw", 40, 44), ("Mill", 44, 48)])
    after = Move(before, OperationRef(10, 1)).drop_at("Mill", 30_000)
    assert after.placements[10] == (Placement("Saw", 24_000, 28_000), Placement("Mill", 30_000, 34_000))
    assert after.placements[:6] == before.placements[:6]


def test_on_a_large_shop_a_long_job_is_pulled_ahead_in_one_retiming_and_not_to_the_very_front(monkeypatch):
    monkeypatch.setattr(encoding, "LARGE_FROM", 1)
    plan, time_list, timings = dispatch(generate(Size(100, 10, 1500, 0.25), 1, rules=True)), moving.time_list, []
    for caller in (moving, same_order):
        monkeypatch.setattr(caller, "time_list", lambda *args, **more: timings.append(1) or time_list(*args, **more))
    job = plan.job_ends.index(plan.makespan_ticks)
    last = OperationRef(job, len(plan.placements[job]) - 1)
    after = Move(plan, last).drop_at(plan[last].machine, plan[last].start * 3 // 4)
    assert len(timings) == 1
    assert after.placements[job][0].start > after[last].start / 4


def test_moving_to_another_calendar_and_back_keeps_the_length():
    machines = (Machine("Day", calendar="Day"), Machine("Always"))
    shop = Shop((Job("A", (step("1", Day=10, Always=10),)),), machines, DAY_SHIFT, unit="hours", start=MONDAY)
    there = Move(schedule_of(shop, [("Always", 0, 10)]), FIRST).drop_at("Day", 0)
    assert there[FIRST][:3] == ("Day", 0, 26 * HOUR)
    assert Move(there, FIRST).drop_at("Always", 0)[FIRST][:3] == ("Always", 0, 10 * HOUR)


def test_solving_improves_round_a_pinned_queue(plan):
    pinned = with_pins(plan, plan.queues["M1"], pinned=True)
    solved = solver.solve(pinned.shop, generations=1, seed=5, start_from=pinned).schedule
    assert all(solved[ref] == plan[ref] for ref in plan.queues["M1"])
    assert solved.goal_key <= plan.goal_key
    assert with_pins(pinned, plan.queues["M1"], pinned=False) == plan


@pytest.mark.parametrize("minutes", range(0, 4000, 185))
def test_replanning_with_nothing_new_is_no_worse(plan, minutes):
    now = 60 * minutes
    shop = with_progress(plan.shop, now, expected_progress(plan.shop, plan, now))
    assert solver.solve(shop, time_limit=0.01, start_from=plan).schedule.goal_key <= plan.goal_key


@pytest.mark.parametrize("method", ["plus", "paper"])
def test_replanning_keeps_the_past_and_works_round_a_breakdown(plan, method):
    now, moment = 26 * HOUR, plan.shop.scale.moment
    shop = with_progress(plan.shop, now, expected_progress(plan.shop, plan, now))
    rush = rush_job(shop, shop.jobs[0], "Rush", 1, moment(now + 30 * HOUR))
    shop = replace(shop, jobs=(*shop.jobs, rush), downtimes=(Downtime("M1", moment(now), moment(now + 6 * HOUR)),))
    new = solver.solve(shop, method=method, generations=2, seed=1, start_from=plan).schedule
    for ref, was in plan.items():
        assert (
            new[ref] == was if was.end <= now else new[ref][:2] == was[:2] if was.start < now else new[ref].start >= now
        )
    assert not [at for _, at in new.items() if at.machine == "M1" and now < at.start < now + 6 * HOUR]
    assert changes_between(plan, new).new_jobs == [16]


def test_among_equally_good_schedules_operations_keep_their_machines():
    jobs = [Job(str(number), (step("1", A=1, B=1, C=1),)) for number in range(9)]
    shop = shop_of(*jobs, Job("Long", (step("1", D=50),)))
    before = schedule_of(shop, *([("C", number, number + 1)] for number in range(9)), [("D", 0, 50)])
    rushed = replace(with_progress(shop, 0, {}), jobs=(*shop.jobs, Job("Rush", (step("1", C=44),))))
    after = solver.solve(rushed, generations=2, seed=1, start_from=before).schedule
    assert (after.makespan_ticks, len(changes_between(before, after).other_machine)) == (50_000, 3)


def test_what_would_help_most_is_measured_against_an_equal_search():
    found = suggestions(FRIDAY_PLAN, 0.2, threading.Event(), lambda _: None)
    assert found[0].baseline.goal_key < FRIDAY_PLAN.goal_key
    assert [item.title for item in found[:2]] == ["One more machine like Mill", "One more shift on Mill"]
    assert [item.schedule.makespan_ticks // HOUR for item in found] == [8, 11, 75]


def test_an_extra_shift_follows_the_last_one():
    assert list(with_extra_shift(FRIDAY, "Mill").working_time("Mill").spans(0, 48 * HOUR)) == [(0, 16 * HOUR)]
    assert with_extra_shift(FRIDAY, "Saw") is None


@pytest.mark.parametrize(("end", "done"), [(4, True), (5, True), (6, False), (None, False)])
def test_work_is_done_only_once_its_recorded_end_has_come(end, done):
    shop = with_progress(shop_of(Job("A", (step("1", Saw=4),))), 5000, {FIRST: Actual("Saw", 0, end)})
    assert shop.is_done(shop.operation(FIRST)) == done
