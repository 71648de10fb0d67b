"""What keeps a shop from being solved, each with the cell that it belongs to."""

from collections.abc import Iterator
from dataclasses import dataclass

from solver.model.contradictions import contradictions
from solver.model.errors import ShopError
from solver.model.job_problems import job_problems
from solver.model.limits import enforce_limits
from solver.model.problem import Problem
from solver.model.rows import Job
from solver.model.shop import Shop
from solver.model.shop_problems import shop_problems


@dataclass(frozen=True, slots=True)
class _JobFindings:
    job: Job  # held so that its id stays its own
    problems: tuple[Problem, ...]
    has_fixed_work: bool
    option_count: int


class ProblemFinder:
    """Remembers its findings per job, so that a look after one edit reads only the edited job."""

    def __init__(self) -> None:
        self._context: object = None
        self._findings: dict[int, _JobFindings] = {}

    def find(self, shop: Shop) -> list[Problem]:
        context = (shop.machines, shop.scale)
        known = self._findings if context == self._context else {}
        findings = [known.get(id(job)) or _examine(shop, job) for job in shop.jobs]
        self._context, self._findings = context, {id(found.job): found for found in findings}

        problems = [*_over_limits(shop, findings), *shop_problems(shop)]
        problems += [problem._replace(row=row) for row, found in enumerate(findings) for problem in found.problems]
        # Times can be worked out only in a shop that is otherwise whole.
        return problems or list(
            contradictions(shop, [row for row, found in enumerate(findings) if found.has_fixed_work])
        )


def find_problems(shop: Shop) -> list[Problem]:
    return ProblemFinder().find(shop)


def require_solvable(shop: Shop) -> None:
    if problems := find_problems(shop):
        raise ShopError(*(problem.message for problem in problems))


def _examine(shop: Shop, job: Job) -> _JobFindings:
    return _JobFindings(
        job,
        tuple(job_problems(shop, job)),
        any(operation.pin or operation.actual for operation in job.operations),
        sum(len(shop.machine_options(operation)) for operation in job.operations),
    )


def _over_limits(shop: Shop, findings: list[_JobFindings]) -> Iterator[Problem]:
    options = sum(found.option_count for found in findings)
    try:
        enforce_limits(operations=shop.operation_count, machines=len(shop.machines), options=options)
    except ShopError as error:
        yield Problem(str(error), "operations")
