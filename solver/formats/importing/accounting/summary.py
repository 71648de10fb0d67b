"""What a file came to, in the figures that a planner can check against it."""

from dataclasses import replace
from typing import NamedTuple

from solver.model.lengths import pieces_left, run_time
from solver.model.shop import Shop
from solver.model.timescale import SECONDS_PER_UNIT


class Summary(NamedTuple):
    rows: int
    jobs: int
    operations: int
    machines: int
    work: float  # still to do, each operation on its quickest machine; in hours, where the shop has a unit
    in_hours: bool

    def __str__(self) -> str:
        counts = ((self.jobs, "job"), (self.operations, "operation"), (self.machines, "machine"))
        work = f"{self.work:,.0f}" if self.work >= 100 else f"{round(self.work, 2):g}"
        work = f"{work} hour{'s' * (work != '1')}" if self.in_hours else f"{work} units of time"
        return ", ".join([*(f"{count:,} {thing}{'s' * (count != 1)}" for count, thing in counts), work])


def summarise(shop: Shop, rows: int) -> Summary:
    """Work that lacks material counts too, as it does in the planner's own sum."""
    shop = replace(shop, needs=()) if shop.material.shortages else shop
    efficiency = {machine.name: machine.efficiency or 1.0 for machine in shop.each_machine}
    efficiency |= {group: max(efficiency[name] for name in members) for group, members in shop.groups.items()}
    ovens = {name for oven in shop.ovens for name in shop.machine_scopes[oven]}
    left_out, work = shop.precedence.left_out, 0.0
    for ref, job, operation in shop.operations():
        if operation.options and ref not in left_out:
            pieces, set_up = pieces_left(job, operation), not shop.needs_setup(job, operation)
            work += min(
                ((0.0 if set_up else option.setup) + run_time(option, pieces, option.machine in ovens))
                / efficiency.get(option.machine, 1.0)
                for option in operation.options
            )
    work *= SECONDS_PER_UNIT[shop.unit] / 3600 if shop.unit else 1
    return Summary(rows, len(shop.jobs), shop.operation_count, len(shop.each_machine), work, shop.unit is not None)
