"""What one edit of a table costs in the real window, repaint included, at 3,000 and 30,000 operations."""

from dataclasses import replace

from solver.model.project import Project
from solver.model.rows import Job, Link, Machine, Operation, Operator, Option
from solver.model.shop import Shop
from tests.benchmarks.scratch_window import scratch_window
from tests.benchmarks.window import milliseconds

SIZES = (3000, 30_000)
STEPS, MACHINES, REPEATS = 10, 20, 11


def plain_shop(count):
    def operation(job, step):
        return Operation(str(step + 1), (Option(f"M{(job + 3 * step) % MACHINES}", 1 + (job + step) % 9),))

    jobs = tuple(Job(f"J{job}", tuple(operation(job, step) for step in range(STEPS))) for job in range(count // STEPS))
    return Shop(jobs, tuple(Machine(f"M{number}") for number in range(MACHINES)), unit="minutes")


def linked_shop(count):
    """Every third job is an assembly of the two before it, and first operations need a setter."""
    shop = plain_shop(count)
    crewed = {ref: replace(item, operator=("Setter",)) for ref, _, item in shop.operations() if not ref.step}
    assemblies = range(2, len(shop.jobs), 3)
    links = tuple(Link(f"J{job}", after_job=f"J{job - back}") for job in assemblies for back in (1, 2))
    return replace(shop.with_operations(crewed), links=links, operators=(Operator("Setter", count=5),))


def measure(window, shop):
    window.document.open(Project(shop))
    editors, view = window.editors, window.editors.operations
    model = view.grid_model

    def typing(table, row, column, text):
        return milliseconds(lambda number: table.setData(table.index(row(), column), text.format(number)), REPEATS)

    figures = {
        "Type a time": typing(model, lambda: 3, 3, "1{}"),
        "Undo it": milliseconds(lambda _: window.document.undo_stack.undo(), REPEATS),
        "Rename an operation": typing(model, lambda: 3, 1, "step {}"),
        "Rename a job": typing(model, lambda: 0, 0, "Job {}"),
        "Add an operation": typing(model, lambda: view.grid.row_count, 1, "new {}"),
    }
    view.go_to(5, 1)
    figures["Delete an operation"] = milliseconds(lambda _: view.delete_rows(), REPEATS)
    editors.filter.setText("J")
    figures["Type a time, filtered"] = typing(model, lambda: 3, 3, "2{}")
    editors.filter.clear()
    window.show_table(1)
    figures["Type a quantity"] = typing(editors.views["jobs"].grid_model, lambda: 3, 1, "1{}")
    window.document.undo_stack.setClean()
    return figures


def main():
    with scratch_window() as (window, _):
        columns = [measure(window, make(count)) for make in (plain_shop, linked_shop) for count in SIZES]
    titles = [f"{kind}, {count:,}" for kind in ("Plain", "With links") for count in SIZES]
    print("| Milliseconds | " + " | ".join(titles) + " |\n" + "| --- " * 5 + "|")
    for name in columns[0]:
        print(f"| {name} | " + " | ".join(f"{column[name]:.1f}" for column in columns) + " |")


if __name__ == "__main__":
    main()
