"""The calls of a program written against release 1 get the answers that they got then."""

import json

import pytest

import solver
from tests.promises import answers
from tests.promises.surface import plain

THEN = json.loads((answers.RELEASE_1 / "answers.json").read_bytes())
# Beside an Operation column, this one of Epicor now has a say in what an operation is called.
RENAMING = ("OprSeq",)


def without_operation_names(shop):
    jobs = [job | {"operations": [step | {"name": ""} for step in job["operations"]]} for job in shop["jobs"]]
    return shop | {"jobs": jobs}


@pytest.mark.parametrize("name", THEN["readings"])
def test_each_keyword_of_read_means_the_same(name):
    then = THEN["readings"][name]
    assert plain(answers.read(*answers.READINGS[name]), then) == then


@pytest.mark.parametrize("role", answers.COLUMNS)
def test_each_header_and_role_means_the_same(role):
    def is_read_as(shop, header):
        try:
            today = plain(answers.read_column(role, header), shop)
        except solver.ShopError:
            return False
        return without_operation_names(today) == without_operation_names(shop) if header in RENAMING else today == shop

    recorded = [(shop, header) for own, headers, shop in THEN["headers"] if own == role for header in headers]
    assert recorded
    assert [header for shop, header in recorded if not is_read_as(shop, header)] == []


@pytest.mark.parametrize("case", THEN["cases"])
def test_a_planners_file_gives_the_same_shop(cases, case):
    assert plain(solver.read(cases / case), THEN["cases"][case]) == THEN["cases"][case]


@pytest.mark.parametrize("options", THEN["generated"])
def test_the_generator_makes_the_same_shops(options):
    assert answers.generated(options) == THEN["generated"][options]


def test_the_members_of_a_shop_and_a_schedule_give_the_same_values():
    assert answers.members_of(answers.stored_schedule()) == THEN["members"]
