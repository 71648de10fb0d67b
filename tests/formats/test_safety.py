"""Damaged and oversized files, and disks that fail."""

import errno
import os
import random
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

import solver
from solver.formats.files import write_atomically
from solver.formats.importing.choices import ImportChoices
from solver.formats.reading import open_project
from solver.formats.writers.shop_files import write_project
from solver.model.errors import CancelledError
from solver.model.project import Project
from tests.shops import random_shop_with_rules

TESTS = Path(__file__).parents[1]
SPLINTERS = [
    b"",
    b",",
    b";",
    b"\n",
    b'"',
    b"-1",
    b"0",
    b"1e400",
    b"99999999999999999999",
    b"\x00",
    b"\xff",
    b"nan",
    b"9999-12-31",
    b"0001-01-01",
    b"1:99",
    b"null",
    b"[",
    b"\xc2\xb2",
    b"Total",
    b"2 h",
]


def mutated(data, chance):
    for _ in range(chance.randint(1, 3)):
        at = chance.randrange(len(data) + 1)
        data = (
            data[:at]
            + chance.choice([*SPLINTERS, data[chance.randrange(len(data) + 1) :][:20]])
            + data[at + chance.choice([0, 1, 4, 11]) :]
        )
    return data


def outcome_of(path):
    try:
        solver.solve(solver.read(path), time_limit=0.001, threads=1)
    except solver.ShopError as error:
        assert str(error).strip()
        return "refused"
    return "solved"


@pytest.mark.parametrize(
    "name",
    ["every_rule.csv", "every_rule.garrhc", "erp_report.csv", "wide_german_excel.csv", "merged_cells.xlsx", "shop.fjs"],
)
def test_mutated_input_is_solved_or_refused_but_never_crashes(tmp_path, name):
    path, chance = tmp_path / name, random.Random(name)
    if (TESTS / "cases" / "import" / name).exists():
        shutil.copy(TESTS / "cases" / "import" / name, path)
    else:
        write_project(Project(random_shop_with_rules(5)), path)
    original, outcomes = path.read_bytes(), []
    for _ in range(int(os.environ.get("GARRHC_MUTATIONS", 120))):
        path.write_bytes(mutated(original, chance))
        outcomes.append(outcome_of(path))
    assert "refused" in outcomes


def billion_jobs(path):
    path.write_text("1000000000 5\n1 1 1 1\n")


def unpacks_to_gigabytes(path):
    with (
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/sharedStrings.xml", "w") as member,
    ):
        for _ in range(120):
            member.write(bytes(2**24))


def deeply_nested(path):
    path.write_text('{"format":"garrhc","version":1,"jobs":' + "[" * 10**6)


def too_many_machines(path):
    path.write_text("Job," + ",".join(f"M{number}" for number in range(1001)) + "\nA" + ",1" * 1001)


def too_large(path):
    with path.open("wb") as file:
        file.truncate(10**8 + 1)


@pytest.mark.skipif(sys.platform != "linux", reason="the memory cap is set with Linux's RLIMIT_DATA")
@pytest.mark.parametrize(
    ("make", "name", "said"),
    [
        (billion_jobs, "a.fjs", "100,000 operations"),
        (unpacks_to_gigabytes, "a.xlsx", "100 MB"),
        (deeply_nested, "a.garrhc", "nested too deeply"),
        (too_many_machines, "a.csv", "1,000 machines"),
        (too_large, "a.csv", "100 MB"),
    ],
)
def test_limits_are_enforced_before_memory_is_spent(tmp_path, make, name, said):
    make(tmp_path / name)
    capped = (
        "import resource, sys; resource.setrlimit(resource.RLIMIT_DATA, (2**28, "
        "2**28)); from garrhc_gui.cli.main import main; sys.exit(main())"
    )
    command = [sys.executable, "-c", capped, "convert", tmp_path / name, tmp_path / "out.csv"]
    ended = subprocess.run(
        command, cwd=TESTS.parent, env=os.environ | {"OPENBLAS_NUM_THREADS": "1"}, capture_output=True, text=True
    )
    assert ended.returncode == 2
    assert said in ended.stderr


@pytest.mark.parametrize(
    ("failing", "error", "said"),
    [
        ("fsync", OSError(errno.ENOSPC, "full"), "disk is full"),
        ("replace", PermissionError(), "open in another program"),
    ],
)
def test_a_failed_save_leaves_the_old_file_whole(tmp_path, monkeypatch, failing, error, said):
    def fail(*_):
        raise error

    (tmp_path / "week.garrhc").write_bytes(b"old")
    monkeypatch.setattr(os, failing, fail)
    monkeypatch.setattr("solver.formats.access_lists.replace_on_windows", lambda *_: False)
    with pytest.raises(solver.ShopError, match=f"{said}.*unchanged"):
        write_atomically(tmp_path / "week.garrhc", b"new")
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {"week.garrhc": b"old"}


def test_long_work_can_be_cancelled(tmp_path):
    def cancel(_):
        raise CancelledError

    (tmp_path / "big.csv").write_text("Job,Machine,Time\n" + "A,Saw,1\n" * 5000)
    with pytest.raises(CancelledError):
        open_project(tmp_path / "big.csv", ImportChoices(), cancel)
    with pytest.raises(CancelledError):
        write_project(Project(solver.read(tmp_path / "big.csv")), tmp_path / "out.xlsx", pulse=cancel)
    assert not (tmp_path / "out.xlsx").exists()
