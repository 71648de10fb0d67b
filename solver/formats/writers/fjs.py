"""A shop as .fjs text, and what that format cannot hold."""

from solver.formats.numbers import number_text
from solver.model.shop import Shop


def fjs_text(shop: Shop) -> str:
    """Setups and quantities are folded into the times. The shop must be free of problems."""
    lines, option_count = [], 0
    for job in shop.jobs:
        words = [str(len(job.operations))]
        for operation in job.operations:
            options = shop.machine_options(operation)
            option_count += len(options)
            words.append(str(len(options)))
            for machine, time, setup, *_ in options:
                length = shop.scale.amount(shop.scale.ticks(setup + job.quantity * time))
                words += [str(shop.machine_index[machine] + 1), number_text(length)]
        lines.append(" ".join(words))
    header = f"{len(shop.jobs)} {len(shop.machines)} {number_text(round(option_count / shop.operation_count, 2))}"
    return "\n".join([header, *lines, ""])


def left_out_of_fjs(shop: Shop) -> list[str]:
    operations = [operation for job in shop.jobs for operation in job.operations]
    present = {
        "names": any(job.name != f"J{number}" for number, job in enumerate(shop.jobs, 1))
        or any(machine.name != f"M{number}" for number, machine in enumerate(shop.machines, 1))
        or any(operation.name != str(ref.step + 1) for ref, _, operation in shop.operations()),
        "products and descriptions": any(job.product for job in shop.jobs)
        or any(item.description for item in operations),
        "the unit": shop.unit,
        "the start date": shop.start,
        "the goal": shop.goal == "lateness",
        "quantities and setups (they are folded into the times)": any(job.quantity != 1 for job in shop.jobs)
        or any(option.setup for item in operations for option in item.options),
        "release dates": any(job.release is not None for job in shop.jobs),
        "due dates and weights": any(job.due is not None or job.weight != 1 for job in shop.jobs),
        "waits": any(item.wait for item in operations),
        "machine groups": shop.groups,
        "unlimited machines": any(machine.unlimited for machine in shop.machines),
        "shift calendars": shop.shifts,
        "downtime": shop.downtimes,
        "families and changeovers": shop.changeovers or any(item.family for item in operations),
        "pins": any(item.pin for item in operations),
        "recorded progress": shop.now is not None or any(item.actual for item in operations),
    }
    return [what for what, there in present.items() if there]
