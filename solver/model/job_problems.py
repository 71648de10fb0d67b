"""Problems that lie within one job. The caller fills in the job's row."""

from collections.abc import Iterator

from solver.model.limits import MAX_TICKS
from solver.model.problem import Problem, amount_fault, longest_ticks, moment_fault
from solver.model.rows import Job, Operation
from solver.model.shop import Shop

# Field, text, machine.
_Fault = tuple[str, str, str]


def job_problems(shop: Shop, job: Job) -> Iterator[Problem]:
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

    names: set[str] = set()
    longest = longest_ticks(shop.scale) / shop.scale.ticks_per_unit
    suspect = _has_bad_option(shop, job, longest)
    for step, operation in enumerate(job.operations):
        faults = list(_fixing_faults(shop, operation)) if operation.pin or operation.actual else []
        faults += _option_faults(shop, job, operation, longest) if suspect else ()
        for field, text, cause, machine in operation.typos:
            message = f"Job {job.name}, operation {operation.name}: “{text}” {cause}."
            yield Problem(message, "operations", None, field, step, machine, is_typo=True)
        if not operation.name:
            faults.append(("name", f"number {step + 1} has no name", ""))
        elif operation.name in names:
            faults.append(("name", " is there twice. Rename one", ""))
        names.add(operation.name)
        if fault := amount_fault(operation.wait, longest):
            faults.append(("wait", f": the wait {fault}", ""))
        if operation.actual and step and not job.operations[step - 1].actual:
            faults.append(("actual", " has started, but the operation before it has not. Record that one too", ""))
        for field, text, machine in faults:
            yield Problem(
                f"Job {job.name}, operation {operation.name}{text}.", "operations", None, field, step, machine
            )


def _has_bad_option(shop: Shop, job: Job, longest: float) -> bool:
    """A quick look at the whole job, for shops with millions of options."""
    lists = [operation.options for operation in job.operations]
    if any(not options or len({option.machine for option in options}) < len(options) for options in lists):
        return True
    return not all(
        (machine in shop.machine_index or machine in shop.groups)
        and time >= 0
        and setup >= 0
        and setup + job.quantity * time <= longest
        for machine, time, setup, *_ in set().union(*lists)
    )


def _option_faults(shop: Shop, job: Job, operation: Operation, longest: float) -> Iterator[_Fault]:
    if not operation.options and not any(typo.field == "time" for typo in operation.typos):
        yield "options", " has no machine. Give it a time on at least one", ""
    seen: set[str] = set()
    machines, quantity = shop.machine_index, job.quantity if 0 <= job.quantity <= MAX_TICKS else 1
    for machine, time, setup, *_ in operation.options:
        if machine not in machines and machine not in shop.groups:
            yield "time", f": there is no machine or group {machine}", machine
        elif machine in seen:
            yield "time", f" has two times on {machine}", machine
        elif not (time >= 0 and setup >= 0 and setup + quantity * time <= longest):
            if fault := amount_fault(setup, longest):
                yield "setup", f": on {machine}, the setup {fault}", machine
            else:
                yield "time", f": on {machine}, the time {amount_fault(time, 0)}", machine
        seen.add(machine)


def _fixing_faults(shop: Shop, operation: Operation) -> Iterator[_Fault]:
    if pin := operation.pin:
        if pin.machine not in shop.machine_index:
            yield "pin", f" is pinned to {pin.machine}, but there is no such machine", ""
        elif all(option.machine != pin.machine for option in shop.machine_options(operation)):
            yield "pin", f" is pinned to {pin.machine}, which cannot do it", ""
        if fault := moment_fault(shop.scale, pin.start):
            yield "pin", f": the pinned start {fault}", ""
    if actual := operation.actual:
        if actual.machine not in shop.machine_index:
            yield "actual", f" is recorded on {actual.machine}, but there is no such machine", ""
        if fault := moment_fault(shop.scale, actual.start) or moment_fault(shop.scale, actual.end):
            yield "actual", f": the recorded time {fault}", ""
        elif actual.end is not None and shop.scale.moment_ticks(actual.end) < shop.scale.moment_ticks(actual.start):
            yield "actual", " is recorded as ending before it starts", ""
