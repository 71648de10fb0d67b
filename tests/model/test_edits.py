import random
from dataclasses import replace

import pytest

from solver.model.edits import changed_stretch
from solver.model.problems import ProblemFinder, find_problems
from solver.model.rows import Job, Link, Machine
from solver.model.shop import Shop
from tests.shops import step


@pytest.mark.parametrize(
    ("before", "after", "gone", "new"),
    [("abc", "abc", "", ""), ("abc", "axc", "b", "x"), ("aab", "aaab", "", "a"), ("abcd", "cbad", "abc", "cba")],
)
def test_the_stretch_that_changed(before, after, gone, new):
    old_rows, new_rows = changed_stretch(before, after)
    assert (before[old_rows], after[new_rows]) == (gone, new)


@pytest.mark.parametrize("seed", range(10))
def test_a_finder_that_remembers_finds_what_a_fresh_one_does(seed):
    chance, finder, shop = random.Random(seed), ProblemFinder(), Shop(machines=(Machine("Saw"),))
    for _ in range(100):
        steps = tuple(step(name, Saw=chance.choice([1, 1, 1, -1])) for name in chance.sample("xyz", 2))
        table, row = chance.choice(
            [("jobs", Job(chance.choice("ABCDE"), steps))] * 3
            + [("links", Link(chance.choice("ABC"), chance.choice(["", "x"]), chance.choice("ABCD")))]
        )
        rows, at = list(getattr(shop, table)), chance.randrange(4)
        rows[at : at + chance.randrange(3)] = [row] * chance.randrange(2)
        shop = replace(shop, **{table: tuple(rows)})
        assert finder.find(shop) == find_problems(shop)
