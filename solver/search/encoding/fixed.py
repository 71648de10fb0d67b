"""Work whose time or turn is settled: recorded, pinned, started or frozen (rules 7, 8 and 19)."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from solver.kernels.arrays import ANY_TURN, FROZEN_TURN, PINNED, RECORDED, STARTED_TURN, FixedWork
from solver.model.attendance import course_as_placed
from solver.model.graph import Arcs, ShopGraph
from solver.model.schedule import Placement
from solver.model.ways import Ways
from solver.search.encoding.flat import as_indices, as_ticks, offsets, owners


def fixed_tables(graph: ShopGraph, families: dict[str, int], frozen: Sequence[int]) -> FixedWork:
    shop, count = graph.shop, graph.size
    kind, turn = np.zeros(count, np.uint8), np.full(count + 1, ANY_TURN, np.uint8)
    start, end, sent = (np.zeros(count, np.int64) for _ in range(3))
    turn[list(frozen)] = FROZEN_TURN
    turn[graph.started] = turn[count] = STARTED_TURN
    pins: list[list[int]] = [[] for _ in shop.each_machine]
    last_recorded: dict[int, int] = {}
    for number, (placed, _, recorded) in sorted(graph.fixed.items(), key=lambda item: (item[1].placed.end, item[0])):
        kind[number], start[number], end[number] = RECORDED if recorded else PINNED, placed.start, placed.end
        machine, sent[number] = (
            shop.machine_index[placed.machine],
            0 if recorded else sent_from_pin(graph, number, placed),
        )
        if placed.end > placed.start and recorded:
            last_recorded[machine] = number
        elif placed.end > placed.start and not shop.each_machine[machine].unlimited:
            pins[machine].append(number)

    ready = np.full(len(pins), shop.now_ticks, np.int64)
    family = as_indices([families.get(own.set_up_for, 0) if own.set_up_for else 0 for own in shop.each_machine])
    since, next_family = ready.copy(), np.zeros(len(pins), np.uint32)
    for machine, number in last_recorded.items():
        operation = graph.work[number][1]
        since[machine] = ready[machine] = max(ready[machine], end[number])
        family[machine] = families.get(operation.family, 0)
        if operation.actual and operation.actual.next_family in families:
            next_family[machine], since[machine] = families[operation.actual.next_family], end[number]
    return FixedWork(
        kind=kind,
        turn=turn,
        start=start,
        end=end,
        sent=sent,
        pin_first=offsets([len(own) for own in pins]),
        pinned=as_indices([number for own in pins for number in own]),
        all_pinned=as_indices(np.flatnonzero(kind == PINNED)),
        leading=as_indices(np.flatnonzero((turn[:-1] != ANY_TURN) & (kind != PINNED))),
        machine_ready=ready,
        machine_family=family,
        next_family=next_family,
        next_family_since=since,
    )


def sent_from_pin(graph: ShopGraph, number: int, placed: Placement) -> int:
    shop, (job, operation) = graph.shop, graph.work[number]
    if not operation.send_ahead:
        return placed.start
    work = shop.length(job, operation, placed.machine, operation.send_ahead) or 0
    return min(placed.end, course_as_placed(shop, job, operation, placed).done_at(placed.start, work))


def frozen_part(graph: ShopGraph, earlier: Sequence[Placement | None]) -> tuple[ShopGraph, list[int]]:
    """The graph in which work that was to start within Freeze has only its machine, and arcs for its turn.

    Work thaws where its machine can no longer do it, or where it now waits for work that is not frozen.
    """
    shop, ways = graph.shop, graph.ways
    if not (shop.freeze and earlier):
        return graph, []
    until, started = shop.now_ticks + shop.scale.ticks(shop.freeze), set(graph.started.tolist())
    settled = started | {number for number, place in graph.fixed.items() if place.recorded}
    frozen, usable, last_on, turns = [], np.ones(len(ways.machine), bool), dict[int, int](), set[tuple[int, int]]()
    soon = [(placed.start, placed.end, number, placed.machine) for number, placed in enumerate(earlier) if placed]
    for _, _, number, name in sorted(entry for entry in soon if entry[0] < until):
        own, machine = slice(*ways.first[number : number + 2]), shop.machine_index.get(name, -1)
        stays = ways.machine[own] == machine
        if not stays.any() or not settled.issuperset(graph.arcs.source[graph.arcs_into(number)].tolist()):
            continue
        usable[own] = stays
        if number in settled:
            continue
        settled.add(number)
        frozen.append(number)
        # The operations of a load do not wait for each other.
        takes_turns = not (shop.each_machine[machine].unlimited or name in shop.ovens)
        if number not in graph.fixed and ways.length[own][stays].any() and takes_turns:
            turns.update([(last_on[machine], number)] if machine in last_on else [])
            last_on[machine] = number
    first = as_ticks(offsets(np.bincount(owners(ways.first)[usable])))
    kept = Ways(first, ways.machine[usable], ways.length[usable], ways.setup[usable])
    return replace(graph, ways=kept, arcs=_with_arcs(graph.arcs, turns)), frozen


def _with_arcs(arcs: Arcs, pairs: set[tuple[int, int]]) -> Arcs:
    pairs -= set(zip(arcs.source.tolist(), arcs.target.tolist(), strict=True))
    source, target = as_ticks(sorted(pairs)).reshape(-1, 2).T
    order = np.argsort(np.append(arcs.target, target), kind="stable")
    place = np.argsort(order)
    return Arcs(
        np.append(arcs.source, source)[order],
        np.append(arcs.target, target)[order],
        np.append(arcs.wait, np.zeros(len(pairs), np.int64))[order],
        {int(place[arc]): pieces for arc, pieces in arcs.overlaps.items()},
    )
