"""The tables whose rows name an operation: Links, Pins and Progress."""

from dataclasses import replace

from solver.formats import columns
from solver.formats.importing.choices import Gravity
from solver.formats.importing.reading.names import ShopNames, find_step
from solver.formats.importing.reading.reader import Reader, Row
from solver.model.rows import Actual, Link, Operation, OperationRef, Pin
from solver.model.shop import Shop


def read_links(reader: Reader, shop: Shop, names: ShopNames) -> list[tuple[Link, Row]]:
    """A name that leads nowhere is kept as it is, for the shop's problems to report."""
    jobs = {job.name: job for job in shop.jobs}

    def spelled(job: str, operation: str) -> tuple[str, str]:
        job = names.jobs.spelled(job)
        steps = [step.name for step in jobs[job].operations] if operation and job in jobs else []
        step = find_step(steps, operation)
        return job, operation if step is None else steps[step]

    links, job = [], ""
    for row in reader.rows("links"):
        link = Link(**{"job": job} | row.values(columns.LINK_COLUMNS))
        job = link.job
        if names.is_filtered_out(link.after_job) and not names.is_filtered_out(job):
            text = f"{row.place()}: job {job} no longer waits for {link.after_job}, which a filter left out."
            reader.warn(text, cause="filtered link", gravity=Gravity.RULE)
        if names.is_filtered_out(job) or names.is_filtered_out(link.after_job):
            continue
        links.append((Link(*spelled(job, link.operation), *spelled(link.after_job, link.after_operation)), row))
    return links


def with_fixed_work(reader: Reader, shop: Shop, names: ShopNames) -> tuple[Shop, dict[tuple[str, OperationRef], Row]]:
    """The shop with its pins and recorded work, and the row that each came from."""
    job_index = {job.name: index for index, job in enumerate(shop.jobs)}
    changed: dict[OperationRef, Operation] = {}
    rows = {}
    for table, field, declared in (
        ("pins", "pin", columns.PIN_COLUMNS),
        ("progress", "actual", columns.PROGRESS_COLUMNS),
    ):
        job = ""
        for row in reader.rows(table):
            job = row.name("job") or job
            if names.is_filtered_out(job):
                continue
            index = job_index.get(names.jobs.spelled(job))
            if index is None:
                row.fault("job", f"there is no job “{job}”")
                continue
            step = find_step([item.name for item in shop.jobs[index].operations], row.name("operation"))
            if step is None:
                row.fault("operation", f"job {job} has no operation “{row.text('operation')}”")
                continue
            ref, values = OperationRef(index, step), row.values(declared, kept=False)
            values["machine"] = names.machines.spelled(values.get("machine", ""))
            values["operator"] = names.operators.spelled(values.get("operator", ""))
            values["tools"] = tuple(map(names.tools.spelled, values.get("tools", ())))
            operation = changed.get(ref, shop.operation(ref))
            if (field, ref) in rows:
                row.fault("operation", f"{shop.label(ref)} is in this table twice")
            elif field == "pin":
                changed[ref] = replace(operation, pin=Pin(**values))
            elif "start" in values:
                changed[ref] = replace(operation, actual=Actual(**values))
            elif not row.typos:
                row.fault("from", "the start is missing")
            rows[field, ref] = row
    return shop.with_operations(changed), rows
