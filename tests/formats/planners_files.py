"""Random shops, written as planners' files in every layout."""

import random
from typing import NamedTuple

from solver.formats.importing.choices import ImportChoices
from solver.formats.sources.sheet import Sheet

LAYOUTS = ("long", "wide", "stages", "pairs", "matrices")
MACHINES = ("Saw", "Lathe", "Mill", "Drill", "Grinder", "Deburr", "Polish", "Haas")
PROCESSES = ("Cutting", "Bending", "Milling", "Welding", "Grinding", "Painting", "Assembly", "Packing")
KNOWN = {
    "job": ("Job", "Order No.", "Work Order", "Auftrag", "Orden de trabajo", "工单"),
    "operation": ("Operation", "Op", "Step", "Vorgang", "Operación"),
    "machine": ("Machine", "Work Center", "Resource ID", "Maschine", "Máquina"),
    "time": ("Time", "Cycle Time", "Time per piece", "Stückzeit", "Tiempo unitario"),
    "quantity": ("Quantity", "Qty", "Order Qty", "Menge", "Cantidad"),
}
DISTRACTORS = ("Unit price", "Drawing rev", "Cost centre", "Year", "Width mm", "PO number", "Lead days")


class Written(NamedTuple):
    sheets: list[Sheet]
    work: dict  # by job, each step's length by machine
    answers: ImportChoices  # what its planner knows


def _gibberish(rng):
    return "".join(rng.choice("bdgkvz") + rng.choice("aouy") for _ in range(4)).capitalize()


def _routes(rng, layout, machines):
    def route():
        if layout == "stages":
            return [[machine] for machine in machines]
        if layout in ("pairs", "matrices"):
            return [[machine] for machine in rng.sample(machines, len(machines))]
        return [rng.sample(machines, rng.randint(1, 2)) for _ in range(rng.randint(2, 4))]

    return {
        f"A-{number}": [{machine: rng.randint(2, 90) for machine in step} for step in route()]
        for number in rng.sample(range(100, 999), rng.randint(4, 8))
    }


def _rows(layout, routes, machines):
    """Cells by role, or by (role, header) where the table has several of a role."""
    for job, steps in routes.items():
        visits = [next(iter(step.items())) for step in steps]
        if layout == "stages":
            yield {"job": job} | {("machine_times", machine): time for machine, time in visits}
        elif layout == "pairs":
            pairs = ((("machine", place), ("time", place)) for place in range(1, len(steps) + 1))
            yield {"job": job} | {
                key: cell
                for keys, visit in zip(pairs, visits, strict=True)
                for key, cell in zip(keys, visit, strict=True)
            }
        for place, step in enumerate(steps if layout in ("long", "wide") else (), 1):
            own = {"job": job, "operation": 10 * place}
            if layout == "wide":
                yield own | {("machine_times", machine): step.get(machine, "") for machine in machines}
            else:
                yield from (own | {"machine": machine, "time": time} for machine, time in step.items())


def _matrices(routes, names, known):
    def sheet(name, side):
        headers = [names["job"], *(f"{names['operation']} {place + 1}" for place in range(len(rows[0][1])))]
        return Sheet(name, name, [headers, *([job, *(str(visit[side]) for visit in own)] for job, own in rows)])

    rows = [(job, [next(iter(step.items())) for step in steps]) for job, steps in routes.items()]
    return [sheet("Machine order" if known else "Sheet1", 0), sheet("Times" if known else "Sheet2", 1)]


def planners_file(seed, layout, *, known):
    rng = random.Random(f"{seed} {layout} {known}")
    machines = rng.sample(PROCESSES if layout == "stages" else MACHINES, rng.randint(3, 5))
    if not known and rng.random() < 0.5:
        machines = [_gibberish(rng) for _ in machines]
    routes = _routes(rng, layout, machines)
    names = {role: rng.choice(headers) if known else _gibberish(rng) for role, headers in KNOWN.items()}
    if layout == "matrices":
        return Written(_matrices(routes, names, known), routes, ImportChoices(layout=layout))
    quantities = {job: rng.randint(2, 40) for job in routes} if rng.random() < 0.5 else {}
    rows = list(_rows(layout, routes, machines))
    keys = list(rows[0])
    in_order = [key for key in keys if isinstance(key, tuple) and layout != "wide"]
    keys = [key for key in keys if key not in in_order] + ["quantity"] * bool(quantities)
    for header in rng.sample(DISTRACTORS, rng.randint(0, 2)):
        keys.append(key := ("ignore", header if known else _gibberish(rng)))
        by_job = {job: rng.randint(1, 500) for job in routes} if rng.random() < 0.5 else {}
        for row in rows:
            row[key] = by_job.get(row["job"]) or rng.randint(1, 500)
    rng.shuffle(keys)
    place = rng.randint(keys.index("job") + 1, len(keys))
    keys[place:place] = in_order
    if layout == "long" and rng.random() < 0.3:
        rng.shuffle(rows)

    def header(key):
        return names[key] if key in names else f"{names[key[0]]} {key[1]}" if key[0] in names else key[1]

    cells = [[str(quantities[row["job"]] if key == "quantity" else row[key]) for key in keys] for row in rows]
    work = {
        job: [{machine: time * quantities.get(job, 1) for machine, time in step.items()} for step in steps]
        for job, steps in routes.items()
    }
    roles = {header(key): key if key in names else key[0] for key in keys}
    sheet = Sheet("Plan", "Plan", [list(map(header, keys)), *cells])
    # The question about the layout shows the first job's route, in which its planner sees what is no machine.
    strays = not known and any(key == "quantity" or key[0] == "ignore" for key in keys)
    answers = ImportChoices(layout=layout, columns=roles, time_per="piece", machine_columns="ask" if strays else None)
    return Written([sheet], work, answers)
