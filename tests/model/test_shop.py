from solver.model.rows import Job, Machine
from tests.shops import shop_of, step


def test_the_option_on_one_machine_is_the_one_that_counting_out_gives():
    machines = (Machine("Mill", "Cutters", count=2), Machine("Saw", "Cutters"), Machine("Drill", "Saw"))
    operation = step("1", Cutters=5, Mill=3, Saw=4, **{"Mill 2": 1})
    shop = shop_of(Job("A", (operation,)), machines=machines)
    found = {name: option.time for name in (*shop.machine_index, "Oven") if (option := shop.option_on(operation, name))}
    assert found == {"Mill 1": 3, "Mill 2": 1, "Saw": 4}
    assert found == {option.machine: option.time for option in shop.machine_options(operation)}
