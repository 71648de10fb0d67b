"""`paper` gives the schedules that release 1 gave from the same seeds. The digests were recorded with that release."""

import pytest

import solver
from solver.benchmark.generator import Size, generate
from tests.benchmarks.checkouts import digest_of


@pytest.mark.parametrize(
    ("size", "rules", "seed", "recorded"),
    [
        (Size(10, 5, 50), False, 1, "6c1a0635d6fcf144"),
        (Size(15, 8, 120, 0.3), False, 2, "891e4f2723f2286b"),
        (Size(8, 8, 64, 0.1), False, 3, "23a9140fe2ef8b34"),
        (Size(16, 5, 80), True, 4, "aa52460c6c61408c"),
        (Size(30, 6, 120), True, 5, "bdef38c32644b421"),
    ],
)
def test_a_seed_gives_the_same_schedule(size, rules, seed, recorded):
    result = solver.solve(generate(size, seed, rules=rules), method="paper", generations=5, seed=seed)
    assert digest_of(result.schedule) == recorded
