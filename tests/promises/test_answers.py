"""The calls of a program written against an earlier release get the answers that they got then."""

import pytest

import solver
from tests.promises import answers
from tests.promises.surface import RELEASES, each, plain, recorded

THEN = recorded("answers")
# Beside an Operation column, this one of Epicor now has a say in what an operation is called.
RENAMING = ("OprSeq",)


def without_operation_names(shop):
    jobs = [job | {"operations": [step | {"name": ""} for step in job["operations"]]} for job in shop["jobs"]]
    return shop | {"jobs": jobs}


@pytest.mark.parametrize(("release", "name"), each(THEN, "readings"))
def test_each_keyword_of_read_means_the_same(release, name):
    then = THEN[release]["readings"][name]
    assert plain(answers.read(*(answers.READINGS | answers.READINGS_SINCE_2)[name]), then) == then


@pytest.mark.parametrize("role", answers.COLUMNS | answers.COLUMNS_SINCE_2)
def test_each_header_and_role_means_the_same(role):
    def is_read_as(shop, header):
        try:
            today = plain(answers.read_column(role, header), shop)
        except solver.ShopError:
            return False
        return without_operation_names(today) == without_operation_names(shop) if header in RENAMING else today == shop

    entries = (entry for record in THEN.values() for entry in record["headers"])
    readings = [(shop, header) for own, headers, shop in entries if own == role for header in headers]
    assert readings
    assert [header for shop, header in readings if not is_read_as(shop, header)] == []


@pytest.mark.parametrize(("release", "case"), each(THEN, "cases"))
def test_a_planners_file_gives_the_same_shop(cases, release, case):
    then = THEN[release]["cases"][case]
    assert plain(solver.read(cases / case), then) == then


@pytest.mark.parametrize(("release", "options"), each(THEN, "generated"))
def test_the_generator_makes_the_same_shops(release, options):
    assert answers.generated(options) == THEN[release]["generated"][options]


@pytest.mark.parametrize("release", RELEASES)
def test_the_members_of_a_shop_and_a_schedule_give_the_same_values(release):
    assert answers.stored_members(release) == THEN[release]["members"]
