"""Flexible job shop scheduling: `read` a shop, then `solve` it.

The names in `__all__` are the public interface. Subpackages are internal.
"""

from solver.formats.reading import read
from solver.model.errors import ShopError
from solver.model.schedule import Schedule
from solver.model.settings import PaperParameters
from solver.model.shop import Shop
from solver.search.result import Progress, Result
from solver.search.solving import solve

__version__ = "3.0.0"
__all__ = ["PaperParameters", "Progress", "Result", "Schedule", "Shop", "ShopError", "read", "solve"]
