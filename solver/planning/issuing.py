"""The issued plan: the one that the floor has, over any number of re-plans."""

from itertools import compress

from solver.analysis.kept import targets_of
from solver.model.project import Issued, Project
from solver.model.schedule import Schedule, by_name, planned_by_name
from solver.planning import tidying
from solver.planning.material import with_material_settled


def issued_anew(project: Project, plan: Schedule) -> Issued:
    """What the floor was to finish under the plans before is kept, to tell later whether it did."""
    return Issued(plan, tuple(targets_of(project.issued, plan.shop)) if project.issued else ())


def is_issued(project: Project) -> bool:
    plan, issued = project.schedule, project.issued
    return bool(plan and issued and by_name(plan) == planned_by_name(issued.schedule, plan.shop))


def plan_to_compare(project: Project) -> Schedule | None:
    """The issued plan. Until there is one, the plan before the last re-plan."""
    earlier = project.issued or project.before
    return earlier.schedule if earlier else None


def without_jobs(issued: Issued, names: set[str]) -> Issued:
    """Jobs that are cleared away were not cancelled. The record of kept plans starts afresh, as it would lack them."""
    shop, placements = issued.schedule.shop, issued.schedule.placements
    stays = [job.name not in names for job in shop.jobs]
    # Without those jobs the supply would be given out otherwise, and the plan might no longer hold.
    shop = tidying.without_jobs(with_material_settled(shop), names)
    return Issued(Schedule(shop, tuple(compress(placements, stays))))
