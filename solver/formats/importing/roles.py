"""The roles that the columns of each table can have."""

from solver.formats import columns
from solver.formats.columns import Column

MACHINE_TIMES, IGNORE = "machine_times", "ignore"
JOB_ROLES = ("product", "quantity", "release", "due", "weight", "priority", "customer")
TIME_ROLES = ("time", "order_time", "total_time")
DURATION_ROLES = (*TIME_ROLES, MACHINE_TIMES, "setup", "wait", "move", "length")
QUANTITY_ROLES = ("quantity", "step_quantity", "open_quantity")
PIECE_ROLES = (*QUANTITY_ROLES, "done_quantity", "scrap", "per", "batch_size", "send_ahead", "item_quantity", "booked")
UNIT_ROLES = dict.fromkeys((*TIME_ROLES, "rate"), "time_unit") | {
    role: f"{role}_unit" for role in ("setup", "wait", "move")
}
COMPONENT_ROLES = ("item", "item_quantity", "per_piece")
MATERIAL_TABLES = ("needs", "supply")
_KINSHIP = ("line", "assembly", "parent", "parent_operation", "after_job")


def _roles(*declared: Column) -> tuple[str, ...]:
    return tuple(column.role for column in declared)


# Roles pick their columns in this order.
ROLES: dict[str, tuple[str, ...]] = {
    "operations": tuple(
        dict.fromkeys(
            (
                *("job", "operation", "sequence", "machine", "alternative", "work_center", *TIME_ROLES),
                *_roles(*columns.OPTION_COLUMNS, *columns.OPERATION_COLUMNS),
                *("move", "operation_name", "routing", "basis", *UNIT_ROLES.values(), "efficiency"),
                *("open_quantity", "done_share"),
                *("job_and_step", "next", "row_id", "finished", "on_hold", *JOB_ROLES, "job_status", *_KINSHIP),
                *COMPONENT_ROLES,
            )
        )
    ),
    "jobs": (
        "job",
        *JOB_ROLES,
        "status",
        "job_status",
        "finished",
        "on_hold",
        "parent",
        "parent_operation",
        "after_job",
        "open_quantity",
        "family",
        "name",
    ),
    "links": _roles(*columns.LINK_COLUMNS),
    "machines": (*_roles(*columns.MACHINE_COLUMNS), "name"),
    "operators": _roles(*columns.OPERATOR_COLUMNS),
    "tools": _roles(*columns.TOOL_COLUMNS),
    "shifts": ("calendar", "days", "from", "to"),
    "downtime": _roles(*columns.DOWNTIME_COLUMNS),
    "changeovers": _roles(*columns.CHANGEOVER_COLUMNS),
    "needs": tuple(dict.fromkeys(("item", *_roles(*columns.NEED_COLUMNS), "open_quantity", "booked"))),
    "supply": (*_roles(*columns.SUPPLY_COLUMNS), "open_quantity", "booked", "status"),
    "pins": ("job", "operation", *_roles(*columns.PIN_COLUMNS)),
    "progress": ("job", "operation", *_roles(*columns.PROGRESS_COLUMNS)),
    "settings": ("setting", "value"),
}
REQUIRED: dict[str, tuple[str, ...]] = {
    "jobs": ("job",),
    "links": ("job", "after_job"),
    "machines": ("machine",),
    "operators": ("operator",),
    "tools": ("tool",),
    "shifts": ("calendar", "days", "from", "to"),
    "downtime": ("from",),
    "changeovers": ("from", "to", "time"),
    "needs": ("job", "item", "quantity"),
    "supply": ("item",),
    "pins": ("job", "operation", "machine"),
    "progress": ("job", "operation", "machine", "from"),
    "settings": ("setting", "value"),
}
# In Needs, these will do as well.
IN_PLACE_OF = {"job": ("product",), "quantity": ("per_piece", "open_quantity")}
_TITLES = {
    IGNORE: "Not used",
    MACHINE_TIMES: "A machine's times",
    "time": "Time per piece",
    "order_time": "Time for the order",
    "total_time": "Total with setup",
    "time_unit": "Unit of the time",
    "alternative": "Another machine",
    "work_center": "Machine, if none is named",
    "per": "Pieces that the time is for",
    "basis": "Per piece or per lot",
    "row_id": "ID that After refers to",
    "job_and_step": "Job and step in one",
    "open_quantity": "Quantity left to make",
    "done_share": "Per cent complete",
    "item": "Material (item)",
    "item_quantity": "Material needed",
    "per_piece": "Material per piece",
    "booked": "Booked: to be taken off",
    "people": "People (crew size)",
    "name": "Name to show",
    "line": "Line of the order",
    "parent": "Job that it goes into",
}


def roles_for(table: str) -> tuple[str, ...]:
    return (IGNORE, *ROLES[table], *[MACHINE_TIMES] * (table in ("operations", "changeovers")))


def role_title(role: str, table: str) -> str:
    if table == "changeovers" and role in ("time", MACHINE_TIMES):
        return "Time" if role == "time" else "To this family"
    if table in MATERIAL_TABLES and role == "open_quantity":
        return "Quantity still open"
    return _TITLES.get(role) or role.replace("_", " ").capitalize()
