"""What a timed schedule scores (rules 9 and 20)."""

from solver.kernels.arrays import RECORDED, Graph, Indices, Routing, Rules, Score
from solver.kernels.compiling import kernel, subroutine
from solver.kernels.timing.changeovers import changeover_length, family_after
from solver.kernels.timing.floor import cost_of_parting
from solver.kernels.timing.precedence import job_end


@subroutine
def score_of(routing: Routing, rules: Rules, graph: Graph) -> Score:
    missed, late_weight, tardiness, makespan = 0, 0.0, 0.0, 0
    for job in range(len(rules.due)):
        end = job_end(routing, graph, job)
        makespan = max(makespan, end)
        tardiness += rules.weight[job] * max(0, end - rules.due[job])
        late_weight += rules.weight[job] if end > rules.due[job] else 0.0
    if rules.timed:
        missed = max(0, makespan - rules.horizon)
        for operation in rules.fixed.all_pinned:
            missed += graph.miss[operation]
        for operation in rules.fixed.leading:
            missed += graph.miss[operation]
    return float(missed), late_weight if rules.counts_late_jobs else 0.0, tardiness, float(makespan)


@kernel
def changeover_total(routing: Routing, rules: Rules, graph: Graph, shared: Indices, last: Indices) -> int:
    """With what splitting lots costs, for an order by start. `shared` says which machines have a queue.

    `last` is scratch, by machine.
    """
    for machine in range(len(last)):
        last[machine] = len(graph.order)
    total = 0
    for operation in graph.order:
        machine = routing.option_machine[graph.choice[operation]]
        if (
            shared[machine]
            and graph.end[operation] > graph.start[operation]
            and rules.fixed.kind[operation] != RECORDED
        ):
            family = family_after(rules, machine, last[machine])
            total += changeover_length(rules.changeovers, machine, family, rules.changeovers.entering[operation])
            total += cost_of_parting(routing, rules, operation, graph.choice[operation], last[machine])
            last[machine] = operation
    return total
