import pytest

from solver.benchmark.generator import Size, generate
from solver.model.errors import ShopError
from solver.model.problems import find_problems

SIZE = Size(40, 10, 200)


@pytest.mark.parametrize("size", [Size(1, 1, 1), Size(3, 2, 7), SIZE])
@pytest.mark.parametrize("crew", [1, 6, 40])
def test_mixed_shops_can_be_solved(size, crew):
    shop = generate(size, crew, assemblies=True, operators=crew, tools=crew)
    assert find_problems(shop) == []
    assert (shop.operation_count, len(shop.operators), len(shop.tools)) == (size.operations, crew, crew)


def test_a_mixed_shop_repeats_and_has_all_that_it_was_asked_for():
    shop = generate(SIZE, 1, assemblies=True, operators=6, tools=4)
    operations = [operation for _, _, operation in shop.operations()]
    assert shop == generate(SIZE, 1, assemblies=True, operators=6, tools=4)
    assert shop.links == generate(SIZE, 1, assemblies=True).links != ()
    assert {shop.manner(operation, "").attends for operation in operations if operation.operator} == {"all", "setup"}
    assert all(any(getattr(own, field) for own in operations) for field in ("after", "send_ahead", "tools"))
    assert shop.changeovers == generate(SIZE, 1, rules=True).changeovers


@pytest.mark.parametrize("crew", [{"operators": -1}, {"operators": 1001}, {"tools": 10_001}])
def test_an_impossible_crew_is_refused(crew):
    with pytest.raises(ShopError, match=next(iter(crew))):
        generate(SIZE, 1, **crew)
