"""Problems in the cells of one job. The caller fills in the job's row."""

from collections import Counter
from collections.abc import Iterator
from datetime import datetime, timedelta

from solver.model.lengths import room_needed
from solver.model.limits import MAX_TICKS
from solver.model.precedence import is_closed, is_under_way
from solver.model.problem import Problem, amount_fault, longest_ticks, moment_fault, positive_fault
from solver.model.problems.manners import manner_faults, operator_fault
from solver.model.problems.options import Fault, may_have_bad_option, option_faults
from solver.model.problems.resources import tool_rows
from solver.model.rows import Actual, Job, Operation, Pin
from solver.model.shop import Shop


def job_problems(shop: Shop, job: Job) -> Iterator[Problem]:
    yield from _job_row_problems(shop, job)
    seen: set[str] = set()
    by_name = {operation.name: operation for operation in job.operations}
    longest = longest_ticks(shop.scale) / shop.scale.ticks_per_unit
    suspect, is_tight = may_have_bad_option(shop, job, longest), shop.derived(_has_tight_machines)
    for step, operation in enumerate(job.operations):
        faults = list(_pin_faults(shop, operation, operation.pin)) if operation.pin else []
        faults += _record_faults(shop, operation, operation.actual) if operation.actual else ()
        faults += option_faults(shop, job, operation, longest) if suspect else ()
        for field, text, cause, machine in operation.typos:
            message = f"Job {job.name}, operation {operation.name}: “{text}” {cause}."
            yield Problem(message, "operations", None, field, step, machine, is_typo=True)
        if not operation.name:
            faults.append(("name", f"number {step + 1} has no name", ""))
        elif operation.name in seen:
            faults.append(("name", " is there twice. Rename one", ""))
        seen.add(operation.name)
        faults += _value_faults(shop, operation, longest)
        if operation.after or (operation.actual and operation.status != "finished"):
            faults += _order_faults(job, step, by_name)
        if (operation.operator or operation.tools) and not is_closed(job, operation):
            faults += _crew_faults(shop, operation)
        may_misfit = operation.load or operation.people or is_tight
        if may_misfit and not (faults or operation.actual or is_closed(job, operation)):
            faults += _misfits(shop, operation)
        for field, text, machine in faults:
            yield Problem(
                f"Job {job.name}, operation {operation.name}{text}.", "operations", None, field, step, machine
            )


def _job_row_problems(shop: Shop, job: Job) -> Iterator[Problem]:
    if not job.operations:
        yield Problem(f"Job {job.name} has no operations. Add one, or delete the job.", "jobs", field="name")
    for typo in job.typos:
        yield Problem(
            f"Job {job.name}: {typo.field} “{typo.text}” {typo.cause}.", "jobs", field=typo.field, is_typo=True
        )
    for field, fault in (
        ("quantity", amount_fault(job.quantity, MAX_TICKS)),
        ("weight", amount_fault(job.weight, MAX_TICKS)),
        ("release", moment_fault(shop.scale, job.release)),
        ("due", moment_fault(shop.scale, job.due, may_be_distant=True)),
    ):
        if fault:
            yield Problem(f"Job {job.name}: {field} {fault}.", "jobs", field=field)


def _value_faults(shop: Shop, operation: Operation, longest: float) -> Iterator[Fault]:
    if operation.wait and (fault := amount_fault(operation.wait, longest)):
        yield "wait", f": the wait {fault}", ""
    if operation.quantity and (fault := amount_fault(operation.quantity, MAX_TICKS)):
        yield "quantity", f": the quantity {fault}", ""
    if operation.done_quantity and (fault := amount_fault(operation.done_quantity, MAX_TICKS)):
        yield "done_quantity", f": the done quantity {fault}", ""
    if operation.scrap and (fault := amount_fault(operation.scrap, MAX_TICKS)):
        yield "scrap", f": the scrap {fault}", ""
    if operation.send_ahead and (fault := positive_fault(operation.send_ahead)):
        yield "send_ahead", f": Send ahead {fault}", ""
    if operation.load and (fault := amount_fault(operation.load, MAX_TICKS)):
        yield "load", f": the load {fault}", ""
    if operation.people is not None or operation.split_into is not None:
        yield from ((field, fault, "") for field, fault in manner_faults(operation))
    if operation.earliest and (fault := moment_fault(shop.scale, operation.earliest)):
        yield "earliest", f": the earliest start {fault}", ""


def _order_faults(job: Job, step: int, by_name: dict[str, Operation]) -> Iterator[Fault]:
    operation = job.operations[step]
    before = list(job.operations[step - 1 : step]) if operation.after is None else []
    for name in operation.after or ():
        if name in by_name:
            before.append(by_name[name])
        else:
            yield "after", f" comes after {name}, but its job has no such operation", ""
    for other in before if operation.actual and not (is_closed(job, operation) or is_under_way(operation)) else ():
        if not (other.actual or is_under_way(other) or is_closed(job, other)):
            yield "actual", f" has started, but the operation before it, {other.name}, has not. Record that one too", ""


def _crew_faults(shop: Shop, operation: Operation) -> Iterator[Fault]:
    if operation.operator and (fault := operator_fault(shop, operation.operator)):
        yield "operator", f" {fault}", ""
    if len(operation.tools) < 2:
        return
    rows = shop.derived(tool_rows)
    wanted = Counter(operation.tools)
    wanted.update(rows[name].name for name in tuple(wanted.elements()) if name in rows and rows[name].name != name)
    for name, count in wanted.items():
        there_are = rows[name].count if name in rows and rows[name].name == name else 1
        if count > max(there_are, 1):
            yield "tools", f" needs {count} of tool {name} at once, but the shop has {there_are}", ""


def _has_tight_machines(shop: Shop) -> bool:
    """Whether an operation can be too much for a machine with no Load and no People of its own."""
    return any((row.people or 1) > 1 or (row.load_capacity or 1) < 1 for row in shop.machines)


def _misfits(shop: Shop, operation: Operation) -> Iterator[Fault]:
    machines = [operation.pin.machine] if operation.pin else [own.machine for own in shop.machine_options(operation)]
    if not machines or not all(shop.workforce.misfit(operation, machine) for machine in machines):
        return
    if full := [machine for machine in machines if shop.workforce.misfit(operation, machine) == "load"]:
        largest = max(full, key=shop.ovens.__getitem__)
        takes = f"{largest} takes at most {shop.ovens[largest]:g}"
        yield (
            "load",
            f" has a Load of {room_needed(operation):g}, but {takes}. Make it two jobs, or give it another machine",
            "",
        )
    else:
        manner = shop.manner(operation, machines[0])
        have = f"only {len(shop.workforce.named(manner.operator))} can work as {' or '.join(manner.operator)}"
        yield "people", f" needs {manner.headcount} people on {machines[0]}, but {have}. Add one to Operators", ""


def _foreign_tools(shop: Shop, operation: Operation, held: tuple[str, ...]) -> Iterator[str]:
    """Those that answer to nothing in the operation's Tool cell."""
    rows, places = shop.derived(tool_rows), Counter(operation.tools)
    for tool in dict.fromkeys(held):
        row = rows.get(tool)
        name = tool if places[tool] or not row else row.name
        places[name] -= 1
        if places[name] < 0 or (row and row.name == tool and row.count > 1):
            yield tool


def _pin_faults(shop: Shop, operation: Operation, pin: Pin) -> Iterator[Fault]:
    if pin.machine not in shop.machine_index:
        yield "pin", f" is pinned to {pin.machine}, but there is no such machine", ""
    elif all(option.machine != pin.machine for option in shop.machine_options(operation)):
        yield "pin", f" is pinned to {pin.machine}, which cannot do it", ""
    if fault := moment_fault(shop.scale, pin.start):
        yield "pin", f": the pinned start {fault}", ""
    fitting = shop.operators_for(operation, pin.machine)
    if pin.operator and fitting and pin.operator not in fitting:
        yield "pin", f" is pinned to {pin.operator}, who is not one of its operators", ""
    for tool in _foreign_tools(shop, operation, pin.tools):
        yield "pin", f" is pinned to {tool}, which is not one of its tools", ""


def _dates_in_reach(shop: Shop) -> tuple[datetime, datetime]:
    """An empty span for a shop without a start."""
    if shop.start is None:
        return datetime.max, datetime.min
    reach = timedelta(seconds=longest_ticks(shop.scale))
    return shop.start - min(reach, shop.start - datetime.min), shop.start + min(reach, datetime.max - shop.start)


def _record_faults(shop: Shop, operation: Operation, actual: Actual) -> Iterator[Fault]:
    if actual.machine not in shop.machine_index:
        yield "actual", f" is recorded on {actual.machine}, but there is no such machine", ""
    first, last = shop.derived(_dates_in_reach)
    if type(actual.start) is type(actual.end) is datetime and first <= actual.start <= actual.end <= last:
        return  # a quick look, for years of finished work
    if fault := moment_fault(shop.scale, actual.start) or moment_fault(shop.scale, actual.end):
        yield "actual", f": the recorded time {fault}", ""
    elif actual.end is not None and shop.scale.moment_ticks(actual.end) < shop.scale.moment_ticks(actual.start):
        yield "actual", " is recorded as ending before it starts", ""
    # Who did finished work may since have left.
    if actual.end is None:
        if actual.operator and actual.operator not in shop.crews.get(actual.operator, ()):
            yield "actual", f" is recorded with {actual.operator}, but there is no such operator", ""
        for tool in _foreign_tools(shop, operation, actual.tools):
            yield "actual", f" is recorded with {tool}, which is not one of its tools", ""
