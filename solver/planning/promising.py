"""When can a further job be delivered: without harm to any other, and at a rush."""

import time
from collections.abc import Callable
from dataclasses import replace
from operator import le
from typing import NamedTuple

from solver.model.checker import checked
from solver.model.rows import Job
from solver.model.schedule import Schedule
from solver.model.settings import Keep
from solver.model.shop import Shop
from solver.planning.material import with_material_settled, with_spare_supply_reserved, without_needless_reservations
from solver.planning.new_jobs import rush_weight, with_job_like
from solver.planning.progress import gone_to_plan
from solver.search.solving import solve

DEFAULT_SECONDS = 1.5
# How much heavier a date that must hold is than the wish to be early.
DOMINANCE = 1000.0


class Offer(NamedTuple):
    schedule: Schedule  # of the shop with the new job last, due when it finishes
    finish: int
    harmed: list[int]  # jobs that become late, or later


class Promise(NamedTuple):
    calm: Offer  # harms no one and moves nothing
    safe: Offer  # harms no one; the calm one where no earlier date was found
    rush: Offer  # the safe one where no earlier date was found


def promise(
    plan: Schedule,
    job: Job,
    *,
    like: Job | None = None,
    seconds: float = DEFAULT_SECONDS,
    seed: int | None = None,
    threads: int | None = None,
    on_share: Callable[[float], None] = lambda _: None,
) -> Promise:
    """`plan` must be up to date. The job needs material as the one that it is `like`, and gets what is spare."""
    wanted = with_job_like(plan.shop, like or job, job)
    reserved = with_spare_supply_reserved(wanted)
    # The trials change due dates and weights, by which supply is given out.
    settled = with_material_settled(reserved)
    others = Schedule(replace(settled, jobs=settled.jobs[:-1]), plan.placements)
    chosen = _offers(others, settled.jobs[-1], seconds, seed, threads, on_share)

    def with_material(offer: Offer) -> Offer:
        dated = offer.schedule.shop.jobs[-1]
        shop = reserved.with_job(len(plan.shop.jobs), replace(job, due=dated.due, weight=dated.weight))
        shop = without_needless_reservations(shop, wanted.supplies)
        return offer._replace(schedule=checked(Schedule(shop, offer.schedule.placements)))

    offers = {id(one): with_material(one) for one in chosen} if wanted.needs else {}
    return Promise(*(offers.get(id(one), one) for one in chosen))


def _offers(
    plan: Schedule, job: Job, seconds: float, seed: int | None, threads: int | None, on_share: Callable[[float], None]
) -> Promise:
    """Of two plans with one date, the one that departs less from `plan` is offered."""
    shop, began = plan.shop, time.monotonic()

    def offer(trial: Shop, start_from: Schedule, keep: Keep | None, share: float = 1.0) -> Offer:
        found = solve(
            trial,
            time_limit=share * seconds,
            seed=seed,
            threads=threads,
            start_from=start_from,
            keep=keep,
            on_progress=lambda _: on_share(min(1.0, (time.monotonic() - began) / seconds)),
        )
        return _offer(plan, job, found.schedule)

    guarded, rushed = _guarded(plan, job), _rushed(shop, job)
    offers = [offer(guarded, plan, "order")]
    if offers[0].harmed:
        offers.append(_behind_all(plan, job))
    calm = _best(offers)
    offers.append(offer(guarded, plan, "close", 0.3))
    offers.append(offer(guarded, _best(offers).schedule, None, 0.4))
    offers.append(offer(rushed, plan, "order"))
    offers.append(offer(rushed, offers[-1].schedule, "close", 0.3))
    safe = _best(offers)
    chosen = calm, safe, min([safe, *offers], key=lambda one: (one.finish, len(one.harmed)))
    timed = {id(one): one for one in chosen}
    if shop.just_in_time is not None:
        timed = {key: one._replace(schedule=_started_late(one.schedule)) for key, one in timed.items()}
    return Promise(*(timed[id(one)] for one in chosen))


def _started_late(schedule: Schedule) -> Schedule:
    timed = solve(schedule.shop, start_from=schedule, keep="order").schedule
    return timed if all(map(le, timed.tardiness_ticks, schedule.tardiness_ticks)) else schedule


def _behind_all(plan: Schedule, job: Job) -> Offer:
    """Once all planned work is over, it can be in no one's way, and the plan stays to the tick."""
    over = gone_to_plan(plan, plan.makespan_ticks)
    found = solve(replace(over, jobs=(*over.jobs, job), just_in_time=None), start_from=plan, keep="order").schedule
    shop = replace(plan.shop, jobs=(*plan.shop.jobs, job))
    return _offer(plan, job, checked(Schedule(shop, (*plan.placements, found.placements[-1]))))


def _best(offers: list[Offer]) -> Offer:
    return min(offers, key=lambda one: (len(one.harmed), one.finish))


def _limits(plan: Schedule) -> list[int | None]:
    """When each job must end so as not to be harmed. One without a Due is never late."""
    dues = map(plan.shop.due_ticks, plan.shop.jobs)
    return [None if due is None or end is None else max(due, end) for due, end in zip(dues, plan.job_ends, strict=True)]


def _trial(shop: Shop, others: tuple[Job, ...], job: Job, weight: float) -> Shop:
    """The new job is due at once, so that each moment sooner is a gain."""
    wanted = replace(job, due=shop.scale.moment(shop.now_ticks), weight=weight)
    return replace(shop, jobs=(*others, wanted), goal="lateness", just_in_time=None)


def _guarded(plan: Schedule, job: Job) -> Shop:
    moment = plan.shop.scale.moment
    others = tuple(
        replace(other, due=None if limit is None else moment(limit), weight=DOMINANCE)
        for other, limit in zip(plan.shop.jobs, _limits(plan), strict=True)
    )
    return _trial(plan.shop, others, job, 1.0)


def _rushed(shop: Shop, job: Job) -> Shop:
    heaviest = max((other.weight for other in shop.jobs), default=1.0) or 1.0
    return _trial(shop, tuple(replace(other, weight=other.weight / heaviest) for other in shop.jobs), job, DOMINANCE)


def _offer(plan: Schedule, job: Job, found: Schedule) -> Offer:
    *ends, finish = found.job_ends
    limits = enumerate(zip(_limits(plan), ends, strict=True))
    harmed = [index for index, (limit, end) in limits if limit is not None and end is not None and end > limit]
    shop, finish = plan.shop, finish or 0
    weight = rush_weight(shop) if harmed else job.weight  # or the next re-plan would take its place away again
    promised = replace(shop, jobs=(*shop.jobs, replace(job, due=shop.scale.moment(finish), weight=weight)))
    return Offer(Schedule(promised, found.placements), finish, harmed)
