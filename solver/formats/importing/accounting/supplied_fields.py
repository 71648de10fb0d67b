"""Which fields of the model a file speaks of. An update takes those from the file, and keeps the rest."""

from solver.formats import columns
from solver.formats.importing.layout import Layout
from solver.model.shop import Shop

_DECLARED = {
    "operations": (*columns.OPTION_COLUMNS, *columns.OPERATION_COLUMNS),
    "jobs": columns.JOB_COLUMNS,
    **{name: table.columns for name, table in columns.ROW_TABLES.items()},
    "pins": columns.PIN_COLUMNS,
    "progress": columns.PROGRESS_COLUMNS,
}
# Roles that fill the same field as a declared column.
_STANDS_FOR = {
    "move": "wait",
    "next": "after",
    "operation_name": "description",
    "finished": "status",
    "on_hold": "status",
    "priority": "weight",
    "job_status": "status",
    "open_quantity": "quantity",
    "done_share": "done_quantity",
}


def supplied_fields(layouts: list[Layout], shop: Shop, settings: frozenset[str]) -> dict[str, frozenset[str]]:
    held: dict[str, set[str]] = {"operations": {"machine", "time"}, "jobs": {"name"}}
    for layout in (layout for layout in layouts if layout.table in _DECLARED):
        roles = {_STANDS_FOR.get(role, role) for role in layout.roles}
        held.setdefault(layout.table, set()).update(own.field for own in _DECLARED[layout.table] if own.role in roles)
        if layout.table == "operations":
            held["operations"] |= {"name"} if {"operation", "sequence"} & roles else set()
            held["operations"] -= {"status"} if not {"status", "finished", "on_hold"} & set(layout.roles) else set()
            roles -= set() if "job_status" in layout.roles else {"status"}
            held["jobs"].update(own.field for own in columns.JOB_COLUMNS if own.role in roles)
        if layout.table == "operations" and "item" in roles:
            held.setdefault("needs", set()).update(own.field for own in columns.NEED_COLUMNS)
        if "open_quantity" in layout.roles and layout.table in ("operations", "jobs"):
            held["operations"] |= {"quantity", "status"}
        if layout.table == "jobs" and "family" in roles:
            held["operations"].add("family")
        if {"parent", "after_job", "assembly"} & roles or shop.links:
            held.setdefault("links", set()).update(own.field for own in columns.LINK_COLUMNS)
    # Cells can say more than headers: a quantity that differs from step to step, or a time for 100 pieces.
    for _, job, operation in shop.operations():
        first = operation.options[0] if operation.options else None
        stated = {
            "quantity": operation.quantity is not None,
            "earliest": operation.earliest is not None,
            "after": operation.after is not None,
            "per": first and first.per != 1,
            "rate": first and first.rate,
        }
        held["operations"].update(field for field, is_stated in stated.items() if is_stated)
        if job.status:
            held["jobs"].add("status")
    return {table: frozenset(fields) for table, fields in held.items()} | ({"settings": settings} if settings else {})
