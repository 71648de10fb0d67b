"""Room for the kernels to work in, since they cannot allocate."""

import numpy as np

from solver.kernels.arrays import Genes, Graph, Indices, Resources, Routing, Rules, Staffing, Ticks
from solver.kernels.indirect import address_of
from solver.kernels.timing.floor import Behind, span_by_traits

LENGTHS_A_PERIOD = 16


def indices(size: int) -> Indices:
    return np.zeros(size, np.uint32)


def ticks(size: int) -> Ticks:
    return np.zeros(size, np.int64)


def new_genes(operation_count: int) -> Genes:
    return Genes(indices(operation_count), indices(operation_count))


def new_graph(routing: Routing, rules: Rules) -> Graph:
    count = len(routing.job_of)
    graph = Graph(
        choice=indices(count),
        start=ticks(count + 1),
        end=ticks(count + 1),
        sent=ticks(count + 1),
        miss=ticks(count + 1),
        room=np.zeros(count + 1),
        load_length=ticks(count + 1),
        staffing=_new_staffing(routing, rules.resources),
        span_by_traits=0,
        queued=indices(int(routing.queue_first[-1])),
        queue_size=indices(len(routing.queue_first) - 1),
        order=indices(count),
        strand_cursor=indices(len(routing.strand_first) - 1),
        spare=indices(count + 1),
        waiting=ticks(count + 1),
        length=ticks(count + 1),
        changeover=ticks(count + 1),
        tail=ticks(count + 1),
        job_previous=routing.job_previous.copy(),
        lag_before=routing.lag.copy(),
        job_next=routing.job_next.copy(),
        lag_after=routing.lag[routing.job_next],
        queue_previous=indices(count + 1),
        queue_next=indices(count + 1),
        slot=indices(count),
        rank=indices(count + 1),
        marked=np.zeros(count + 1, np.uint8),
        path=indices(count),
    )
    if not rules.courses.traits.any():
        return graph
    address = address_of(span_by_traits, routing, rules, graph, 0, 0, Behind(0, 0, 0), 0, 0, False)
    return graph._replace(span_by_traits=address)


def _new_staffing(routing: Routing, resources: Resources) -> Staffing:
    requirements, units = len(resources.requirement_pool), len(resources.team_of)
    entries, most_requirements = requirements + 2 * units, int(np.diff(resources.requirement_first).max())
    periods = 1 << (min(len(routing.job_of) // 64, 4 * requirements // units) // 2).bit_length()
    return Staffing(
        preferred_team=indices(len(resources.requirement_first) - 1),
        waits_until=ticks(len(routing.job_of)),
        unit=indices(requirements),
        unit_free=ticks(units),
        begin=ticks(entries),
        until=ticks(entries),
        earlier=indices(entries),
        later=indices(entries),
        finger=np.zeros((units, periods), np.uint32),
        period_shift=int(LENGTHS_A_PERIOD * routing.option_length[routing.option_first[:-1]].mean()).bit_length(),
        tried_unit=indices(most_requirements),
        tool_calendars=indices(most_requirements + 1),
        crew=indices(most_requirements),
        next_crew=indices(most_requirements),
        leaves_at=ticks(most_requirements),
    )
