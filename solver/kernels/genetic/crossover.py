"""The crossovers of GA-RRHC (Escamilla-Serna et al., 2022, section 3.2.2)."""

from solver.kernels.arrays import Flags, Genes, Indices, Routing
from solver.kernels.compiling import inlined, kernel, subroutine
from solver.kernels.rng import RandomState, below


@inlined
def split_jobs(rng: RandomState, side: Flags) -> None:
    """Put each job on side 0 or 1. With two jobs or more, neither side is empty."""
    ones = 0
    for job in range(len(side)):
        side[job] = drawn = below(rng, 2)
        ones += drawn
    if ones == 0 or ones == len(side):
        side[below(rng, len(side))] = 1 if ones == 0 else 0


@subroutine
def keep_and_fill(keeper: Indices, filler: Indices, side: Flags, kept_side: int, child: Indices) -> None:
    """Jobs of one side keep their positions in `keeper`; the others follow in the order of `filler`."""
    source = 0
    for position in range(len(child)):
        job = keeper[position]
        if side[job] != kept_side:
            while side[filler[source]] == kept_side:
                source += 1
            job = filler[source]
            source += 1
        child[position] = job


@inlined
def pox(first: Indices, second: Indices, side: Flags, first_child: Indices, second_child: Indices) -> None:
    keep_and_fill(first, second, side, 1, first_child)
    keep_and_fill(second, first, side, 1, second_child)


@inlined
def jbx(first: Indices, second: Indices, side: Flags, first_child: Indices, second_child: Indices) -> None:
    keep_and_fill(first, second, side, 1, first_child)
    keep_and_fill(second, first, side, 0, second_child)


@inlined
def two_point(
    first: Indices, second: Indices, low: int, high: int, first_child: Indices, second_child: Indices
) -> None:
    """Exchange positions `low` to `high`, both included."""
    for position in range(len(first)):
        inside = low <= position <= high
        first_child[position] = second[position] if inside else first[position]
        second_child[position] = first[position] if inside else second[position]


@inlined
def draw_cut_points(rng: RandomState, count: int) -> tuple[int, int]:
    """Two different inner positions; any one position where there are not two."""
    if count < 4:
        only = below(rng, count)
        return only, only
    one, other = 1 + below(rng, count - 2), 1 + below(rng, count - 3)
    return (one, other + 1) if other >= one else (other, one)


@kernel
def cross_whole_jobs(routing: Routing, first: Genes, second: Genes, side: Flags, child: Genes) -> None:
    """POX in which each strand brings its machines along."""
    keep_and_fill(first.sequence, second.sequence, side, 1, child.sequence)
    for operation in range(len(child.choice)):
        from_first = side[routing.strand_of[operation]] == 1
        child.choice[operation] = first.choice[operation] if from_first else second.choice[operation]
