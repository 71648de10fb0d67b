"""What one search is asked to do. A solve that may split lots makes several."""

from collections.abc import Callable
from typing import NamedTuple

from solver.model.schedule import Schedule
from solver.model.settings import Keep, SolveSettings
from solver.model.shop import Shop
from solver.search.encoding import Encoding
from solver.search.result import Progress


class Request(NamedTuple):
    shop: Shop
    settings: SolveSettings  # with its seed, and its time limit or generations
    start_from: Schedule | None
    keep: Keep
    on_progress: Callable[[Progress], None] | None
    began: float
    encoding: Encoding | None = None  # of the shop, where it has been made already
    refines: bool = False  # see `Run.refines`
