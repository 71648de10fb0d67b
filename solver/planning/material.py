"""Keeping the supply given out as it is, while due dates and weights change or a job is added."""

from collections import defaultdict
from dataclasses import replace

from solver.model.errors import ShopError
from solver.model.rows import Supply
from solver.model.shop import Shop


def with_material_settled(shop: Shop) -> Shop:
    """A shop that allows the same plans, with earliest starts, links and holds in place of needs and supply."""
    if not shop.needs:
        return shop
    material, changed = shop.material, {}
    for ref, tick in material.ready.items():
        earliest = shop.operation(ref).earliest
        if earliest is None or shop.scale.moment_ticks(earliest) < tick:
            changed[ref] = replace(shop.operation(ref), earliest=shop.scale.moment(tick))
    changed |= {own.operation: replace(shop.operation(own.operation), status="on hold") for own in material.shortages}
    return replace(shop.with_operations(changed), links=shop.links + material.links, needs=(), supplies=())


def with_spare_supply_reserved(shop: Shop) -> Shop:
    """The last job gets what all others leave over, and keeps it whatever its due date."""
    if not shop.needs:
        return shop
    number, job = len(shop.jobs) - 1, shop.jobs[-1]
    material = shop.with_job(number, replace(job, due=None, weight=0.0)).material
    if short := [own for own in material.shortages if own.operation.job == number]:
        missing = ", ".join(f"{own.missing:g} of {own.item}" for own in short)
        raise ShopError(f"Other jobs leave too little material: {missing} would be missing. Add a delivery to Supply.")
    taken = defaultdict[Supply, float](float)
    for ref, takings in material.takings.items():
        for supply, quantity in takings if ref.job == number else ():
            taken[supply] += quantity
    supplies = []
    for row in shop.supplies:
        part = taken[row] if row.quantity is None else min(taken[row], row.quantity)
        taken[row] -= part
        if not part or part != row.quantity:
            supplies.append(row if row.quantity is None or not part else replace(row, quantity=row.quantity - part))
        if part:
            supplies.append(replace(row, quantity=part, for_job=job.name))
    return replace(shop, supplies=tuple(supplies))


def without_needless_reservations(shop: Shop, supplies: tuple[Supply, ...]) -> Shop:
    """With that supply, if all work then waits for the same."""
    plain = replace(shop, supplies=supplies)
    own, other = shop.material, plain.material
    is_alike = (own.ready, set(own.links), own.shortages) == (other.ready, set(other.links), other.shortages)
    return plain if is_alike else shop
