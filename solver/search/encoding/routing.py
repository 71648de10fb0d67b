"""Precedence and options (rules 1 to 4 and 11 to 13)."""

import numpy as np

from solver.kernels.arrays import FREE, NO_OVERLAP, RECORDED, Arcs, FixedWork, Indices, Routing, Ticks
from solver.model.graph import ShopGraph
from solver.search.encoding.flat import as_indices, as_ticks, offsets, owners


def routing_tables(graph: ShopGraph, job_of: Indices, fixed: FixedWork, overlap_first: Ticks) -> Routing:
    count, ways, machine_count = graph.size, graph.ways, len(graph.shop.each_machine)
    arcs = _arcs(graph, fixed, overlap_first)
    source, target = arcs.source.astype(np.int64), owners(arcs.into_first)
    in_job = np.append(job_of, len(job_of))[source] == job_of[target]
    chained = in_job & (source == target - 1)
    job_previous, job_next = np.full((2, count + 1), count, np.uint32)
    job_previous[target[chained]], job_next[source[chained]] = source[chained], target[chained]
    begins_strand = job_previous[:-1] == count
    simple = chained | (begins_strand[target] & (source == count))
    lag = np.zeros(count + 1, np.int64)
    lag[target[simple]] = arcs.wait[simple]

    ends_job = np.ones(count, bool)
    ends_job[source[in_job]] = False
    # Records need not follow the rules, so an earlier one may end later.
    recorded = np.flatnonzero(fixed.kind == RECORDED)
    ends_job[source[np.isin(target, recorded) & (np.append(fixed.end, 0)[source] > fixed.end[target])]] = True

    owner = owners(ways.first)
    unlimited = np.array([machine.unlimited for machine in graph.shop.each_machine])
    private = (ways.length == 0) | unlimited[ways.machine] | (fixed.kind[owner] != FREE)
    queue = ways.machine.copy()
    queue[private] = machine_count + np.unique(owner[private], return_inverse=True)[1]
    return Routing(
        strand_first=as_indices(np.append(np.flatnonzero(begins_strand), count)),
        strand_of=as_indices(np.cumsum(begins_strand) - 1),
        job_of=job_of,
        last_first=offsets(np.bincount(job_of[ends_job])),
        last=as_indices(np.flatnonzero(ends_job)),
        branching=bool(not simple.all() or begins_strand.sum() > job_of[-1] + 1 or graph.arcs.overlaps),
        job_previous=job_previous,
        job_next=job_next,
        lag=lag,
        arcs=arcs,
        option_first=as_indices(ways.first),
        option_machine=ways.machine,
        option_queue=queue,
        option_length=ways.length,
        queue_first=offsets(np.bincount(queue, minlength=machine_count)),
    )


def _arcs(graph: ShopGraph, fixed: FixedWork, overlap_first: Ticks) -> Arcs:
    """A release gets an arc only where no other arc implies it, so that plain jobs stay chains."""
    count, is_recorded = graph.size, fixed.kind == RECORDED
    source, target, wait, overlaps = graph.arcs
    release = np.where(is_recorded, 0, graph.release)
    for arc in overlaps:
        if (sent := graph.sent_on_record(source[arc])) is not None:
            release[target[arc]] = max(release[target[arc]], sent + wait[arc])
    binding = is_recorded[source] | ~is_recorded[target]
    source, target, wait, overlap_first = source[binding], target[binding], wait[binding], overlap_first[binding]
    after_record = is_recorded[source] & (overlap_first == NO_OVERLAP)
    wait = np.where(after_record, np.maximum(wait, release[target] - fixed.end[source]), wait)
    needed = release > 0
    needed[target[after_record | (release[source] >= release[target])]] = False
    released = np.flatnonzero(needed)

    into = np.argsort(np.append(target, released), kind="stable")
    out = np.argsort(source, kind="stable")
    return Arcs(
        into_first=offsets(np.bincount(target, minlength=count) + needed),
        source=as_indices(np.append(source, np.full(len(released), count))[into]),
        wait=as_ticks(np.append(wait, release[released])[into]),
        overlap_first=as_ticks(np.append(overlap_first, np.full(len(released), NO_OVERLAP))[into]),
        out_first=offsets(np.bincount(source, minlength=count)),
        target=as_indices(target[out]),
        out_wait=as_ticks(wait[out]),
    )
