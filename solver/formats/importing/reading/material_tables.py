"""The tables Needs and Supply.

Our own mean just what they say: a name that leads nowhere stays, for the shop's problems to report. A sheet with
another name is a system's list, which also has rows for other orders, and for what has been issued or received.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from solver.formats import columns
from solver.formats.importing.choices import Gravity
from solver.formats.importing.findings import some_of
from solver.formats.importing.reading.names import ShopNames, find_step
from solver.formats.importing.reading.reader import Reader, Row
from solver.formats.numbers import parse_number
from solver.formats.vocabulary import stem_meaning, word_meaning
from solver.model.limits import enforce_limits
from solver.model.rows import Job, Need, Supply
from solver.planning.tidying import is_open


def _is_ours(row: Row) -> bool:
    return word_meaning("tables", row.layout.sheet.name) == row.layout.table


class MaterialReader:
    def __init__(self, reader: Reader, jobs: Sequence[Job], names: ShopNames) -> None:
        self._reader, self._jobs, self._names = reader, jobs, names
        self._routes: dict[str, list[str]] = {}
        self._passed_over = Counter[tuple[str, str]]()  # by sheet and cause

    def read(self, of_steps: list[tuple[Need, Row]]) -> tuple[list[tuple[Need, Row]], list[tuple[Supply, Row]]]:
        """`of_steps` are the components that stand in the operations' own rows."""
        if self._reader.table("needs") or self._reader.table("supply"):
            self._routes = {job.name: [step.name for step in job.operations] for job in self._jobs}
        supplies = [(supply, row) for row in self._reader.rows("supply") if (supply := self._supply(row))]
        needs = [*of_steps, *self._needs()]
        supplies += self._made_here(needs) if supplies and not all(_is_ours(row) for _, row in supplies) else []
        enforce_limits(needs=len(needs), supplies=len(supplies))
        for (place, cause), count in self._passed_over.items():
            self._reader.notice(f"{place}: {count:,} row{'s were' if count > 1 else ' was'} left out, {cause}.")
        return needs, supplies

    def _pass_over(self, row: Row, cause: str) -> None:
        self._passed_over[row.layout.sheet.place, cause] += 1

    def _needs(self) -> Iterator[tuple[Need, Row]]:
        names, job, product = self._names, "", ""
        of_product = {names.products.declare(own.product): own.name for own in self._jobs if self._routes}
        for row in self._reader.rows("needs"):
            if (is_ours := _is_ours(row)) or row.text("job") or row.text("product"):  # else it continues the row above
                job, product = names.jobs.spelled(row.name("job")), names.products.spelled(row.name("product"))
            if names.is_filtered_out(job):
                continue
            values = row.values(columns.NEED_COLUMNS) if is_ours else self._amount_needed(row)
            if not is_ours and job:  # an order of several parts has a job for each
                job, product = job if job in self._routes else f"{job} {product}", ""
            route = self._routes.get(job or of_product.get(product, ""))
            if not is_ours and (not (values or row.typos) or not row.text("item") or (job and route is None)):
                self._pass_over(row, "for needing nothing more, or for a job that is not listed")
                continue
            values |= {"job": job, "product": product, "item": names.items.get(row.name("item"))}
            values["operation"] = self._operation(row, route)
            yield Need(**values, typos=tuple(row.typos)), row

    def _operation(self, row: Row, route: list[str] | None) -> str:
        written = row.name("operation")
        if route and (step := find_step(route, written)) is not None:
            return route[step]
        if _is_ours(row) or not written:
            return written
        if route and written.strip("0"):
            text = f"{row.place()}: there is no operation {written}, so the job's first one needs this."
            self._reader.warn(text, cause="operation of a need", gravity=Gravity.RULE)
        return ""

    def _amount_needed(self, row: Row) -> dict[str, Any]:
        """Empty where nothing is needed any more."""
        left = self._open_amount(row)
        amounts = {"per_piece": row.value("per_piece", self._reader.amount)} if left is None else {"quantity": left}
        return {field: amount for field, amount in amounts.items() if amount}

    def _open_amount(self, row: Row) -> float | None:
        """A system's stock may be below 0, and more may have been booked than was wanted."""
        left, whole, booked = (
            row.value(role, self._signed, "quantity") for role in ("open_quantity", "quantity", "booked")
        )
        left = left if left is not None or whole is None else float(f"{whole - (booked or 0.0):.12g}")
        return None if left is None else max(0.0, left)

    def _signed(self, text: str) -> float:
        is_negative = text[0] in "-−" or text[-1] == "-"
        return -parse_number(text.strip("-−"), self._reader.decimal_mark) if is_negative else self._reader.amount(text)

    def _supply(self, row: Row) -> Supply | None:
        is_ours, names = _is_ours(row), self._names
        values = row.values(own for own in columns.SUPPLY_COLUMNS if is_ours or own.field != "quantity")
        jobs = {field: names.jobs.spelled(values[field]) for field in ("from_job", "for_job") if field in values}
        if any(map(names.is_filtered_out, jobs.values())):
            return None
        values |= jobs | {"item": names.items.get(values.get("item", ""))}
        if row.layout.columns("open_quantity", "booked") or (not is_ours and "quantity" in row.role_columns):
            values["quantity"] = self._open_amount(row) or 0.0
        if self._is_closed(row):
            # The item is still one that can run short.
            self._pass_over(row, "for being closed, cancelled or on hold")
            return Supply(values["item"], 0.0) if values["item"] else None
        if not is_ours and (not values["item"] or not self._routes.keys() >= set(jobs.values())):
            self._pass_over(row, "for naming no item, or a job that is not listed")
            return None
        is_ordered = stem_meaning("material_lists", row.layout.sheet.name) == "purchases"
        if is_ordered and values.get("quantity") != 0 and not ("date" in values or row.typos):
            text = f"{row.place()}: this order of {values['item']} has no date, so it counts as in stock."
            self._reader.warn(text, cause="undated delivery", gravity=Gravity.RULE)
        return Supply(**values, typos=tuple(row.typos))

    def _is_closed(self, row: Row) -> bool:
        text = row.text("status")
        status = word_meaning("delivery_statuses", text) or word_meaning("statuses", text)
        if text and status is None:
            remark = f"{row.place()}: the status “{text}” is not known, so the row counts. If it must not, filter it."
            self._reader.warn(remark, cause="status of supply", gravity=Gravity.RULE)
        return status in ("finished", "cancelled", "on hold")

    def _made_here(self, needs: list[tuple[Need, Row]]) -> list[tuple[Supply, Row]]:
        """A system's lists do not say that a component comes from one of the jobs."""
        if any("from_job" in layout.roles for layout in self._reader.layouts):
            return []
        rows = {need.item: row for need, row in needs}
        reworked = {(need.job or need.product, need.item) for need, _ in needs}
        makers = [
            job
            for job in self._jobs
            if job.product in rows
            and is_open(job)
            and reworked.isdisjoint((own, job.product) for own in (job.name, job.product))
        ]
        if makers:
            products = some_of(job.product for job in makers)
            self._reader.notice(
                f"What stock and purchases lack of these is taken from the jobs that make it: {products}."
            )
        return [(Supply(job.product, job.quantity, from_job=job.name), rows[job.product]) for job in makers]
