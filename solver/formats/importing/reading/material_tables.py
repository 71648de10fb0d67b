"""The tables Needs and Supply."""

from collections.abc import Iterator, Sequence

from solver.formats import columns
from solver.formats.importing.reading.names import ShopNames, find_step
from solver.formats.importing.reading.reader import Reader, Row
from solver.model.limits import enforce_limits
from solver.model.rows import Job, Need, Supply


def read_material(
    reader: Reader, jobs: Sequence[Job], names: ShopNames
) -> tuple[list[tuple[Need, Row]], list[tuple[Supply, Row]]]:
    """A name that leads nowhere is kept as it is, for the shop's problems to report."""
    supplies = list(_supplies(reader, names))
    needs = list(_needs(reader, jobs, names)) if reader.table("needs") else []
    enforce_limits(needs=len(needs), supplies=len(supplies))
    return needs, supplies


def _needs(reader: Reader, jobs: Sequence[Job], names: ShopNames) -> Iterator[tuple[Need, Row]]:
    steps = {job.name: [step.name for step in job.operations] for job in jobs}
    of_product = {names.products.declare(job.product): steps[job.name] for job in jobs}
    for row in reader.rows("needs"):
        values = row.values(columns.NEED_COLUMNS)
        job, product = names.jobs.spelled(values.get("job", "")), names.products.spelled(values.get("product", ""))
        if names.is_filtered_out(job):
            continue
        route = steps.get(job, []) if job else of_product.get(product, [])
        if (step := find_step(route, values.get("operation", ""))) is not None:
            values["operation"] = route[step]
        values |= {"job": job, "product": product, "item": names.items.get(values.get("item", ""))}
        yield Need(**values, typos=tuple(row.typos)), row


def _supplies(reader: Reader, names: ShopNames) -> Iterator[tuple[Supply, Row]]:
    for row in reader.rows("supply"):
        values = row.values(columns.SUPPLY_COLUMNS)
        jobs = {field: names.jobs.spelled(values[field]) for field in ("from_job", "for_job") if field in values}
        if not any(map(names.is_filtered_out, jobs.values())):
            values |= jobs | {"item": names.items.get(values.get("item", ""))}
            yield Supply(**values, typos=tuple(row.typos)), row
