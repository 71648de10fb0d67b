"""A further job, made like one that the shop has."""

from dataclasses import replace

from solver.model.errors import ShopError
from solver.model.naming import unused_name
from solver.model.rows import Job, Operation
from solver.model.shop import Shop
from solver.model.timescale import Moment
from solver.planning.tidying import is_open

MOST_NAMED = 20


def not_begun(operation: Operation) -> Operation:
    return replace(
        operation, pin=None, actual=None, status="", done_quantity=0.0, guessed_pieces=0.0, scrap=0.0, drawn=()
    )


def job_like(like: Job, name: str, quantity: float) -> Job:
    """Its routing, without what has happened to it. A step's own quantity grows with the job's."""
    growth = quantity / like.quantity if like.quantity else 1.0

    def fresh(operation: Operation) -> Operation:
        own = None if operation.quantity is None else operation.quantity * growth
        status = operation.status if operation.status == "cancelled" else ""
        return replace(not_begun(operation), earliest=None, status=status, quantity=own)

    cancelled = all(operation.status == "cancelled" for operation in like.operations)
    operations = (replace(item, status="") if cancelled else item for item in like.operations)
    return Job(name, tuple(map(fresh, operations)), like.product, quantity)


def with_job_like(shop: Shop, like: Job, job: Job) -> Shop:
    """It needs the same material, in step with its quantity. What its product needs holds for it anyway."""
    growth = job.quantity / like.quantity if like.quantity else 1.0
    copies = (
        replace(row, job=job.name, quantity=row.quantity and row.quantity * growth)
        for row in shop.needs
        if row.job == like.name
    )
    return replace(shop, jobs=(*shop.jobs, job), needs=(*shop.needs, *copies))


def rush_job(shop: Shop, like: Job, name: str, quantity: float, due: Moment) -> Job:
    return replace(job_like(like, name, quantity), due=due, weight=rush_weight(shop))


def rush_weight(shop: Shop) -> float:
    """It has to win against all the jobs that it delays, not only against one."""
    weights = [job.weight for job in shop.jobs if is_open(job)]
    return max(sum(weights), 2 * max(weights, default=0.0)) or 1.0


def new_job_name(shop: Shop, wanted: str = "New order 1") -> str:
    return unused_name(wanted, {job.name for job in shop.jobs})


def products(shop: Shop) -> dict[str, Job]:
    """Each product's job with the fullest routing: an export may leave out the steps that are done."""
    found: dict[str, Job] = {}
    for job in shop.jobs:
        if job.product and len(job.operations) >= len(found.get(job.product, job).operations):
            found[job.product] = job
    return found


def job_to_copy(shop: Shop, name: str) -> Job:
    """By its product's name, else by its own."""
    made, jobs = products(shop), {job.name: job for job in shop.jobs}
    loosely = {key.casefold(): job for key, job in (jobs | made).items()}
    if found := made.get(name) or jobs.get(name) or loosely.get(name.strip().casefold()):
        return found
    known = list(made or jobs)
    listed = ", ".join(known[:MOST_NAMED]) + ", …" * (len(known) > MOST_NAMED)
    raise ShopError(f"The shop has no product or job named “{name}”. Its {'products' if made else 'jobs'}: {listed}.")


def parts_left_out(shop: Shop, like: Job) -> list[str]:
    """A warning, where the job that is copied waits for other jobs."""
    parts = ", ".join(dict.fromkeys(link.after_job for link in shop.links if link.job == like.name))
    return [f"Job {like.name} waits for parts from {parts}. The date takes such parts to be at hand."] * bool(parts)
