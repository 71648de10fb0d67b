"""A program written against an earlier release keeps working."""

import csv
import json
import shutil
from pathlib import Path

import pytest

import solver
from tests.promises.surface import RELEASES, command_surface, each, folder_of, other_commands, python_surface, recorded

OFFERED = recorded("offered")
OPTIONAL_KINDS = ("VAR_POSITIONAL", "VAR_KEYWORD")


@pytest.fixture(params=RELEASES)
def folder(request):
    return folder_of(request.param)


def kind(value):
    return float if type(value) is int else type(value)


def by_position(parameters):
    return [name for name, kind, _ in parameters if kind.startswith("POSITIONAL")]


def rows_of(path):
    return list(csv.reader(path.read_text("utf-8-sig").splitlines()))


def test_every_public_name_and_member_takes_the_same_calls(folder):
    today = python_surface()
    assert OFFERED[folder.name]["python"].keys() - today.keys() == set()
    for name, then in OFFERED[folder.name]["python"].items():
        assert [parameter for parameter in then if parameter not in today[name]] == [], name
        assert by_position(today[name])[: len(by_position(then))] == by_position(then), name
        added = [parameter for parameter in today[name] if parameter not in then]
        assert [one for one in added if one[2] == "required" and one[1] not in OPTIONAL_KINDS] == [], name


@pytest.mark.parametrize(("release", "command"), each(OFFERED, "commands"))
def test_every_command_takes_the_same_arguments(release, command):
    then, today = OFFERED[release]["commands"][command], command_surface()[command]
    for name, argument in then.items():
        argument = argument | {"required": argument["required"] and today[name]["required"]}  # it may now be left out
        assert today[name] | {"choices": None} == argument | {"choices": None}, name
        if today[name]["choices"] is not None:
            assert set(argument["choices"] or ["anything"]) <= set(today[name]["choices"]), name
    assert [name for name in today.keys() - then.keys() if today[name]["required"]] == []


def test_the_manuals_program_runs(folder):
    reports = []
    shop = solver.read(folder / "plain.csv", unit="minutes")
    result = solver.solve(shop, generations=2, seed=1, on_progress=reports.append)
    ends = [end for _job, _operation, _machine, _start, end in result.schedule.rows()]
    assert (len(ends), max(ends), shop.unit) == (shop.operation_count, result.makespan, "minutes")
    assert solver.solve(shop, generations=1, start_from=result.schedule).makespan <= reports[-1].makespan
    with pytest.raises(solver.ShopError) as refusal:
        solver.read(folder / "none.csv")
    assert "none.csv" in refusal.value.messages[0]


def test_solve_prints_the_same_keys_and_writes_the_same_columns(garrhc, folder, tmp_path):
    plan = tmp_path / "schedule.csv"
    _, printed, _ = garrhc("solve", folder / "week.garrhc", "--generations=2", "--seed=1", "--json", "--out", plan)
    then, today = OFFERED[folder.name]["json"], json.loads(printed)
    assert {key: kind(today[key]) for key in then} == {key: kind(value) for key, value in then.items()}
    assert (today["goal"], today["unit"]) == (then["goal"], then["unit"])
    old, new = rows_of(folder / "schedule.csv"), rows_of(plan)
    assert new[0][: len(old[0])] == old[0]
    assert sorted(row[:2] for row in new) == sorted(row[:2] for row in old)


@pytest.mark.parametrize("words", other_commands(folder_of("release_2")), ids=lambda words: words[0])
def test_the_commands_of_the_next_day_print_the_same_keys(garrhc, words):
    then, today = OFFERED["release_2"]["other_json"][words[0]], json.loads(garrhc(*words, "--json")[1])
    assert {key: kind(today[key]) for key in then} == {key: kind(value) for key, value in then.items()}
    if words[0] == "update":
        assert [today[key] for key in ("added", "changed", "finished")] == [[], [], []]


def test_bench_resumes_the_old_runs_in_the_same_columns(garrhc, folder, tmp_path):
    runs, old = Path(shutil.copy(folder / "bench.csv", tmp_path)), rows_of(folder / "bench.csv")
    assert garrhc("bench", folder / "plain.fjs", "--generations=1", "--seeds=2", "--out", runs)[0] == 0
    new = rows_of(runs)
    assert ([row[: len(old[0])] for row in new[:2]], len(new)) == (old, 3)


def test_convert_writes_the_same_tables_and_columns(garrhc, folder, tmp_path):
    assert garrhc("convert", folder / "week.garrhc", tmp_path / "week")[0] == 0
    for table in (folder / "week").iterdir():
        old = rows_of(table)[0]
        assert rows_of(tmp_path / "week" / table.name)[0][: len(old)] == old, table.name


def test_a_seed_generates_the_same_shop(garrhc, folder, tmp_path):
    assert garrhc("generate", tmp_path / "plain.fjs", "--jobs=3", "--machines=2")[0] == 0
    assert (tmp_path / "plain.fjs").read_bytes() == (folder / "plain.fjs").read_bytes()
