"""What a planner would lose if another shop took the place of theirs."""

from collections.abc import Hashable, Iterable

from solver.model.shop import Shop


def tables_dropped(shop: Shop, other: Shop, *, jobs: bool = False) -> list[str]:
    """Each table of which the other shop lacks something, with how much: `Shifts (2)`."""
    mine, theirs = _entries(shop), _entries(other)
    lost = {title: len(set(entries).difference(theirs[title])) for title, entries in mine.items()}
    return [f"{title} ({count:,})" for title, count in lost.items() if count and (jobs or title != "Jobs")]


def _entries(shop: Shop) -> dict[str, Iterable[Hashable]]:
    operations = [(job.name, operation) for _, job, operation in shop.operations()]
    # Without operators, Hand over is only what a new project begins with.
    names = ("goal", "just_in_time", "freeze", *["hand_over"] * bool(shop.operators))
    settings = ((name, getattr(shop, name)) for name in names)
    return {
        "Jobs": (job.name for job in shop.jobs),
        "Shifts": shop.shifts,
        "Downtime": shop.downtimes,
        "Changeovers": shop.changeovers,
        "Machine settings": (row for row in shop.machines if row != type(row)(row.name)),
        "Operators": shop.operators,
        "Tools": shop.tools,
        "Links": shop.links,
        "Needs": shop.needs,
        "Supply": shop.supplies,
        "Pins": ((job, item.name, item.pin) for job, item in operations if item.pin),
        "Progress": ((job, item.name) for job, item in operations if item.actual or item.status or item.done_quantity),
        "Weights": ((job.name, job.weight) for job in shop.jobs if job.weight != 1),
        "Settings": (setting for setting in settings if setting[1] is not None and setting[1] is not False),
    }
