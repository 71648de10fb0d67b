"""The largest shop that the app takes."""

from solver.model.errors import ShopError

MAX_OPERATIONS = 100_000
MAX_MACHINES = 1_000
MAX_OPTIONS = 5_000_000
MAX_LINKS = 200_000
MAX_OPERATORS = 1_000
MAX_TOOLS = 10_000
MAX_NEEDS = 200_000  # rows, and again once each Product stands for its jobs
MAX_SUPPLIES = 200_000
MAX_PARTS = 20  # of one lot
MAX_PEOPLE = 20  # at one operation
MAX_COUNT = 1_000  # of one row of machines, operators or tools
MAX_FILE_BYTES = 100_000_000
# In ticks. The sum over MAX_OPERATIONS must fit 64 bits with room to spare.
MAX_TICKS = 10**12


def enforce_limits(
    *,
    operations: int = 0,
    machines: int = 0,
    options: int = 0,
    links: int = 0,
    operators: int = 0,
    tools: int = 0,
    needs: int = 0,
    supplies: int = 0,
    place: str = "The shop",
) -> None:
    for count, limit, things in (
        (operations, MAX_OPERATIONS, "operations"),
        (machines, MAX_MACHINES, "machines"),
        (options, MAX_OPTIONS, "operation-machine options"),
        (links, MAX_LINKS, "links"),
        (operators, MAX_OPERATORS, "operators"),
        (tools, MAX_TOOLS, "tools"),
        (needs, MAX_NEEDS, "needs"),
        (supplies, MAX_SUPPLIES, "supplies"),
    ):
        if count > limit:
            raise ShopError(f"{place} has more than the limit of {limit:,} {things}. Split it into smaller shops.")
