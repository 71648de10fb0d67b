"""Problems in the rows of Needs and Supply."""

from collections import Counter
from collections.abc import Iterator

from solver.model.limits import MAX_TICKS
from solver.model.problem import Problem, amount_fault, moment_fault
from solver.model.problems.tables import row_problems
from solver.model.rows import Job, Need, Supply
from solver.model.shop import Shop


def need_count(shop: Shop) -> int:
    """Once each Product stands for its jobs."""
    makers = Counter(job.product for job in shop.jobs) if shop.needs else {}
    return sum(1 if need.job else max(1, makers.get(need.product, 0)) for need in shop.needs)


def material_problems(shop: Shop) -> Iterator[Problem]:
    jobs = {job.name: job for job in shop.jobs} if shop.needs or shop.supplies else {}
    steps: dict[str, set[str]] = {}
    for job in shop.jobs if any(need.product and need.operation for need in shop.needs) else ():
        steps.setdefault(job.product, set()).update(operation.name for operation in job.operations)
    for row, need in enumerate(shop.needs):
        if (faults := dict(_need_faults(need, jobs, steps))) or need.typos:
            yield from row_problems("needs", row, "Needs", need.typos, faults)
    for row, supply in enumerate(shop.supplies):
        if (faults := dict(_supply_faults(shop, supply, jobs))) or supply.typos:
            yield from row_problems("supplies", row, "Supply", supply.typos, faults)


def _need_faults(need: Need, jobs: dict[str, Job], steps: dict[str, set[str]]) -> Iterator[tuple[str, str]]:
    """A Product may have no job today."""
    if not (need.job or need.product):
        yield "job", "it needs a Job or a Product"
    elif need.job and need.job not in jobs:
        yield "job", f"there is no job {need.job}"
    elif need.job and need.operation and all(own.name != need.operation for own in jobs[need.job].operations):
        yield "operation", f"job {need.job} has no operation {need.operation}"
    elif not need.job and need.operation and need.operation not in steps.get(need.product, (need.operation,)):
        yield "operation", f"no job that makes {need.product} has an operation {need.operation}"
    if not need.item:
        yield "item", "Item is missing"
    if need.quantity is None and need.per_piece is None:
        yield "quantity", "it needs a Quantity, or a number Per piece"
    for field, title, amount in (
        ("quantity", "the quantity", need.quantity),
        ("per_piece", "Per piece", need.per_piece),
    ):
        if amount and (fault := amount_fault(amount, MAX_TICKS)):
            yield field, f"{title} {fault}"


def _supply_faults(shop: Shop, supply: Supply, jobs: dict[str, Job]) -> Iterator[tuple[str, str]]:
    if not supply.item:
        yield "item", "Item is missing"
    if supply.quantity and (fault := amount_fault(supply.quantity, MAX_TICKS)):
        yield "quantity", f"the quantity {fault}"
    if fault := moment_fault(shop.scale, supply.date):
        yield "date", fault
    if supply.date is not None and supply.from_job:
        yield "date", "it has both a Date and a From job. Keep one of them"
    for field, name in (("from_job", supply.from_job), ("for_job", supply.for_job)):
        if name and name not in jobs:
            yield field, f"there is no job {name}"
