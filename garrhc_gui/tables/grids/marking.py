"""Which problems the tables point out, and which they ask about or wait with."""

from garrhc_gui.tables.grids.time_cells import MISSING
from solver.model.problem import Problem
from solver.model.shop import Shop


def needs_unit(problem: Problem) -> bool:
    return problem.is_typo and "needs the shop to have a unit" in problem.message


def needs_start(problem: Problem) -> bool:
    return problem.is_mended_in_settings and (problem.table != "settings" or problem.field in ("start", "unit"))


def is_asked_in_place(problem: Problem) -> bool:
    return needs_unit(problem) or needs_start(problem)


def is_yet_to_be_typed(problem: Problem, shop: Shop) -> bool:
    """The last operation's machine and time are no fault while the planner is on the way to them. Solve names them."""
    if problem.row is None:
        return (problem.table == "machines" and not shop.machines) or (problem.table == "operations" and not shop.jobs)
    if problem.table != "operations" or problem.row != len(shop.jobs) - 1:
        return False
    operations = shop.jobs[-1].operations
    is_untimed = problem.field == "time" and {typo.text for typo in operations[-1].typos} == {MISSING}
    return problem.step == len(operations) - 1 and (problem.field == "options" or is_untimed)
