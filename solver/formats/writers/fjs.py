"""A shop as .fjs text, and what that format cannot hold."""

from dataclasses import replace

from solver.formats.numbers import number_text
from solver.model.errors import ShopError
from solver.model.rows import Job, Machine, Operation, Option
from solver.model.shop import Shop


def fjs_text(shop: Shop) -> str:
    """The work that is planned, with all that decides a length folded into the times. The shop must be solvable."""
    routes: dict[int, list[str]] = {}
    option_count = 0
    for ref in shop.precedence.planned():
        options = _options(shop, shop.jobs[ref.job], shop.operation(ref))
        option_count += len(options)
        routes.setdefault(ref.job, []).append(" ".join([str(len(options)), *options]))
    if not routes:
        raise ShopError("All the work is finished, cancelled or on hold, so an .fjs file would be empty.")
    flexibility = round(option_count / sum(map(len, routes.values())), 2)
    header = f"{len(routes)} {len(shop.each_machine)} {number_text(flexibility)}"
    return "\n".join([header, *(" ".join([str(len(route)), *route]) for route in routes.values()), ""])


def _options(shop: Shop, job: Job, operation: Operation) -> list[str]:
    def length(option: Option) -> float:
        alone = replace(operation, options=(option,))  # or each length would search all the options
        return shop.scale.amount(shop.length(job, alone, option.machine) or 0)

    options = shop.machine_options(operation)
    return [f"{shop.machine_index[option.machine] + 1} {number_text(length(option))}" for option in options]


def left_out_of_fjs(shop: Shop) -> list[str]:
    operations = [operation for job in shop.jobs for operation in job.operations]
    options = [option for operation in operations for option in operation.options]
    rules: list[Operation | Machine] = [*operations, *shop.machines]
    present = {
        "names": any(job.name != f"J{number}" for number, job in enumerate(shop.jobs, 1))
        or any(machine.name != f"M{number}" for number, machine in enumerate(shop.each_machine, 1))
        or any(operation.name != str(ref.step + 1) for ref, _, operation in shop.operations()),
        "products and descriptions": any(job.product for job in shop.jobs)
        or any(item.description for item in operations),
        "the unit": shop.unit,
        "the start date": shop.start,
        "the goal": shop.goal not in (None, "makespan"),
        "quantities and setups (they are folded into the times)": any(job.quantity != 1 for job in shop.jobs)
        or any(option.setup for option in options)
        or any(item.quantity is not None or item.done_quantity or item.scrap for item in operations),
        "batch sizes, rates and efficiencies (they are folded into the times)": any(
            option.per != 1 or option.batch_size or option.rate for option in options
        )
        or any(machine.efficiency != 1 for machine in shop.machines),
        "customers": any(job.customer for job in shop.jobs),
        "statuses, and the work that is finished, cancelled or on hold": any(job.status for job in shop.jobs)
        or any(item.status for item in operations),
        "parallel steps (each job becomes a chain, in the order of its rows)": any(
            item.after is not None for item in operations
        ),
        "links between jobs": shop.links,
        "earliest starts": any(item.earliest is not None for item in operations),
        "sending ahead": shop.has_overlaps,
        "unbroken and unattended runs": any(row.runs not in ("", "in shifts") for row in rules),
        "operators": shop.operators or any(row.operator or row.attends == "setup" or row.people for row in rules),
        "hand-overs": shop.hand_over,
        "split lots": any(row.split_into for row in rules),
        "loads": shop.ovens or any(item.load for item in operations),
        "material": shop.needs or shop.supplies,
        "tools": shop.each_tool,
        "just in time": shop.just_in_time is not None,
        "the freeze": shop.freeze is not None,
        "release dates": any(job.release is not None for job in shop.jobs),
        "due dates and weights": any(job.due is not None or job.weight != 1 for job in shop.jobs),
        "waits": any(item.wait for item in operations),
        "machine groups": shop.groups,
        "unlimited machines": any(machine.unlimited for machine in shop.machines),
        "shift calendars": shop.shifts,
        "downtime": shop.downtimes,
        "families and changeovers": shop.changeovers
        or any(item.family for item in operations)
        or any(machine.set_up_for for machine in shop.machines),
        "pins": any(item.pin for item in operations),
        "recorded progress": shop.now is not None or any(item.actual for item in operations),
    }
    return [what for what, there in present.items() if there]
