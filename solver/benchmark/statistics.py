"""The paper's measures: relative percentage deviation, and Friedman's test between two methods."""

import math
from collections.abc import Sequence


def gap(obtained: float, best_known: float) -> float:
    return 100 * (obtained - best_known) / best_known


def rpd(obtained: float, best_known: float) -> float:
    """As Escamilla-Serna et al. (2022) define it: divided by the obtained value, not the best known."""
    return 100 * (obtained - best_known) / obtained


def friedman_p(first: Sequence[float], second: Sequence[float]) -> float:
    """Corrected for ties. With two methods, the statistic reduces to (wins - losses)² / (wins + losses)."""
    wins = sum(one < other for one, other in zip(first, second, strict=True))
    losses = sum(one > other for one, other in zip(first, second, strict=True))
    if wins + losses == 0:
        return 1.0
    return math.erfc(math.sqrt((wins - losses) ** 2 / (wins + losses) / 2))


def ranks(values: Sequence[float]) -> list[int]:
    """1 is lowest; equals share a rank."""
    return [1 + sum(other < value - 1e-9 for other in values) for value in values]
