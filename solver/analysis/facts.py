"""Which progress is a fact, reported or exported, and which is a guess that was taken from the plan."""

from solver.model.precedence import is_closed, is_under_way
from solver.model.rows import Job, Operation
from solver.model.shop import Shop


def is_guess(operation: Operation) -> bool:
    """No one has said that it is on its machine."""
    is_said_to_run = is_under_way(operation) and operation.status != "open"
    return bool(operation.actual and operation.actual.guessed == "both" and not is_said_to_run)


def has_guessed_end(operation: Operation) -> bool:
    actual = operation.actual
    return bool(actual and actual.end is not None and actual.guessed in ("end", "both"))


def rests_on_guess(shop: Shop, operation: Operation) -> bool:
    """Of planned work: that it is running, or that it is done, comes from the plan alone."""
    return is_guess(operation) or (has_guessed_end(operation) and shop.is_done(operation))


def is_finished(job: Job, operation: Operation) -> bool:
    """Closed because it is done, not because it was cancelled."""
    return is_closed(job, operation) and (
        operation.status == "finished" or "cancelled" not in (job.status, operation.status)
    )


def is_known_done(shop: Shop, job: Job, operation: Operation) -> bool:
    return is_finished(job, operation) or (shop.is_done(operation) and not has_guessed_end(operation))
