"""The mutations of GA-RRHC (Escamilla-Serna et al., 2022, section 3.2.3)."""

from solver.kernels.arrays import Indices, Routing
from solver.kernels.compiling import inlined
from solver.kernels.integers import entry_count, signed
from solver.kernels.rng import RandomState, below


@inlined
def swap_two(rng: RandomState, sequence: Indices) -> None:
    count = len(sequence)
    if count > 1:
        one = below(rng, count)
        other = (one + 1 + below(rng, count - 1)) % count
        sequence[one], sequence[other] = sequence[other], sequence[one]


@inlined
def shuffle_three_jobs(rng: RandomState, sequence: Indices, job_count: int) -> None:
    """Rearrange three positions of different jobs. With fewer jobs, swap."""
    if job_count < 3:
        swap_two(rng, sequence)
        return
    first = second = third = below(rng, len(sequence))
    while sequence[second] == sequence[first]:
        second = below(rng, len(sequence))
    while sequence[third] == sequence[first] or sequence[third] == sequence[second]:
        third = below(rng, len(sequence))
    sequence[first], sequence[second] = sequence[second], sequence[first]
    # Of the five rearrangements, three exchange a pair and two rotate all three.
    if below(rng, 5) < 2:
        sequence[second], sequence[third] = sequence[third], sequence[second]


@inlined
def option_count(routing: Routing, operation: int) -> int:
    count: int = entry_count(routing.option_first, operation)
    return count


@inlined
def another_option(rng: RandomState, routing: Routing, operation: int, current: int) -> int:
    """A different option, where there is one."""
    count = option_count(routing, operation)
    if count == 1:
        return signed(current)
    option: int = routing.option_first[operation] + below(rng, count - 1)
    return option + 1 if option >= current else option


@inlined
def reassign_half(rng: RandomState, routing: Routing, choice: Indices) -> None:
    count = len(choice)
    wanted = max(1, count // 2)
    for operation in range(count):
        if below(rng, count - operation) < wanted:
            choice[operation] = another_option(rng, routing, operation, choice[operation])
            wanted -= 1
