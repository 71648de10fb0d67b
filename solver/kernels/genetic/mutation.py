"""The mutations of GA-RRHC (Escamilla-Serna et al., 2022, section 3.2.3)."""

from solver.kernels.arrays import Indices, Routing
from solver.kernels.chance import RandomState, below
from solver.kernels.compiling import inlined


@inlined
def swap_two(state: RandomState, sequence: Indices) -> None:
    count = len(sequence)
    if count > 1:
        one = below(state, count)
        other = (one + 1 + below(state, count - 1)) % count
        sequence[one], sequence[other] = sequence[other], sequence[one]


@inlined
def shuffle_three_jobs(state: RandomState, sequence: Indices, job_count: int) -> None:
    """Rearrange three positions of different jobs. With fewer jobs, swap."""
    if job_count < 3:
        swap_two(state, sequence)
        return
    first = second = third = below(state, len(sequence))
    while sequence[second] == sequence[first]:
        second = below(state, len(sequence))
    while sequence[third] == sequence[first] or sequence[third] == sequence[second]:
        third = below(state, len(sequence))
    sequence[first], sequence[second] = sequence[second], sequence[first]
    # Of the five rearrangements, three exchange a pair and two rotate all three.
    if below(state, 5) < 2:
        sequence[second], sequence[third] = sequence[third], sequence[second]


@inlined
def option_count(routing: Routing, operation: int) -> int:
    count: int = (routing.option_first[operation + 1] + 0) - (routing.option_first[operation] + 0)
    return count


@inlined
def another_option(state: RandomState, routing: Routing, operation: int, current: int) -> int:
    """A different option, where there is one."""
    count = option_count(routing, operation)
    if count == 1:
        return current + 0
    option: int = routing.option_first[operation] + below(state, count - 1)
    return option + 1 if option >= current else option


@inlined
def reassign_half(state: RandomState, routing: Routing, choice: Indices) -> None:
    count = len(choice)
    wanted = max(1, count // 2)
    for operation in range(count):
        if below(state, count - operation) < wanted:
            choice[operation] = another_option(state, routing, operation, choice[operation])
            wanted -= 1
