"""A program written against release 1 keeps working."""

import csv
import json
import shutil
from pathlib import Path

import pytest

import solver
from tests.promises.surface import command_surface, python_surface

RELEASE_1 = Path(__file__).with_name("release_1")
OFFERED = json.loads((RELEASE_1 / "offered.json").read_bytes())
OPTIONAL_KINDS = ("VAR_POSITIONAL", "VAR_KEYWORD")


def by_position(parameters):
    return [name for name, kind, _ in parameters if kind.startswith("POSITIONAL")]


def rows_of(path):
    return list(csv.reader(path.read_text("utf-8-sig").splitlines()))


def test_every_public_name_and_member_takes_the_same_calls():
    today = python_surface()
    assert OFFERED["python"].keys() - today.keys() == set()
    for name, then in OFFERED["python"].items():
        assert [parameter for parameter in then if parameter not in today[name]] == [], name
        assert by_position(today[name])[: len(by_position(then))] == by_position(then), name
        added = [parameter for parameter in today[name] if parameter not in then]
        assert [one for one in added if one[2] == "required" and one[1] not in OPTIONAL_KINDS] == [], name


@pytest.mark.parametrize("command", OFFERED["commands"])
def test_every_command_takes_the_same_arguments(command):
    then, today = OFFERED["commands"][command], command_surface()[command]
    for name, argument in then.items():
        if (argument["takes"], today[name]["takes"]) == (None, "?"):  # it may now be left out, and still takes one
            argument = argument | {"takes": "?", "required": False}
        assert today[name] | {"choices": None} == argument | {"choices": None}, name
        if today[name]["choices"] is not None:
            assert set(argument["choices"] or ["anything"]) <= set(today[name]["choices"]), name
    assert [name for name in today.keys() - then.keys() if today[name]["required"]] == []


def test_the_manuals_program_runs():
    reports = []
    shop = solver.read(RELEASE_1 / "plain.csv", unit="minutes")
    result = solver.solve(shop, generations=2, seed=1, on_progress=reports.append)
    ends = [end for _job, _operation, _machine, _start, end in result.schedule.rows()]
    assert (len(ends), max(ends), shop.unit) == (shop.operation_count, result.makespan, "minutes")
    assert solver.solve(shop, generations=1, start_from=result.schedule).makespan <= reports[-1].makespan
    with pytest.raises(solver.ShopError) as refusal:
        solver.read(RELEASE_1 / "none.csv")
    assert "none.csv" in refusal.value.messages[0]


def test_solve_prints_the_same_keys_and_writes_the_same_columns(garrhc, tmp_path):
    def kind(value):
        return float if type(value) is int else type(value)

    plan = tmp_path / "schedule.csv"
    _, printed, _ = garrhc("solve", RELEASE_1 / "week.garrhc", "--generations=2", "--seed=1", "--json", "--out", plan)
    then, today = OFFERED["json"], json.loads(printed)
    assert {key: kind(today[key]) for key in then} == {key: kind(value) for key, value in then.items()}
    assert (today["goal"], today["unit"]) == (then["goal"], then["unit"])
    old, new = rows_of(RELEASE_1 / "schedule.csv"), rows_of(plan)
    assert new[0][: len(old[0])] == old[0]
    assert sorted(row[:2] for row in new) == sorted(row[:2] for row in old)


def test_bench_resumes_the_old_runs_in_the_same_columns(garrhc, tmp_path):
    runs, old = Path(shutil.copy(RELEASE_1 / "bench.csv", tmp_path)), rows_of(RELEASE_1 / "bench.csv")
    assert garrhc("bench", RELEASE_1 / "plain.fjs", "--generations=1", "--seeds=2", "--out", runs)[0] == 0
    new = rows_of(runs)
    assert ([row[: len(old[0])] for row in new[:2]], len(new)) == (old, 3)


def test_convert_writes_the_same_tables_and_columns(garrhc, tmp_path):
    assert garrhc("convert", RELEASE_1 / "week.garrhc", tmp_path / "week")[0] == 0
    for table in (RELEASE_1 / "week").iterdir():
        old = rows_of(table)[0]
        assert rows_of(tmp_path / "week" / table.name)[0][: len(old)] == old, table.name


def test_a_seed_generates_the_same_shop(garrhc, tmp_path):
    assert garrhc("generate", tmp_path / "plain.fjs", "--jobs=3", "--machines=2")[0] == 0
    assert (tmp_path / "plain.fjs").read_bytes() == (RELEASE_1 / "plain.fjs").read_bytes()
