"""How long work takes, in the shop's unit (rules 10 and 19)."""

import math

from solver.model.rows import Job, Operation, Option

# 0.3 / 0.1 is three batches, though floats make it a hair more.
BATCH_TOLERANCE = 1e-9


def quantity_of(job: Job, operation: Operation) -> float:
    return job.quantity if operation.quantity is None else operation.quantity


def pieces_left(job: Job, operation: Operation) -> float:
    return max(0.0, quantity_of(job, operation) - operation.done_quantity)


def is_set_up(operation: Operation) -> bool:
    """Work with a recorded start and no done quantity is timed from that start, its setup included."""
    return operation.done_quantity > 0 or (operation.status == "started" and not operation.actual)


def run_time(option: Option, pieces: float) -> float:
    """Without the setup, at an efficiency of 100%."""
    if option.batch_size:
        batches = math.ceil(pieces / option.batch_size - BATCH_TOLERANCE)
        return batches * (option.batch_size / option.rate if option.rate else option.time)
    return pieces / option.rate if option.rate else pieces * option.time / option.per
