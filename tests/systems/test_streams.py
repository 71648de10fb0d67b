"""The command with closed pipes, no console and a legacy code page."""

import errno
import io
import os
import subprocess
import sys
from pathlib import Path

import pytest

import solver
from garrhc_gui.cli.main import main

SHOP_WITH_A_NOTICE = "Job,Operation,Machine,Time,Colour 色\n甲,cut,Saw,5,red\n"


class Failing(io.StringIO):
    def __init__(self, number):
        super().__init__()
        self.number = number

    def write(self, _):
        raise OSError(self.number, os.strerror(self.number))


@pytest.fixture
def shop(tmp_path):
    (tmp_path / "shop.csv").write_text(SHOP_WITH_A_NOTICE, "utf-8")
    return tmp_path / "shop.csv"


def solve_to(shop, plan):
    return main(["solve", str(shop), "--generations=1", f"--out={plan}"])


def test_real_closed_pipes_change_neither_the_files_nor_the_exit_code(shop, tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-m", "garrhc_gui.cli.main", "convert", shop, tmp_path / "out.fjs"]
    ended = subprocess.run(command, cwd=Path(__file__).parents[2], stdout=writer, stderr=writer)
    os.close(writer)
    assert (ended.returncode, solver.read(tmp_path / "out.fjs").operation_count) == (0, 1)


@pytest.mark.parametrize("number", [errno.EPIPE, errno.EINVAL, None], ids=["pipe", "pipe on Windows", "no console"])
def test_without_a_reader_files_are_written_and_faults_still_count(shop, tmp_path, monkeypatch, number):
    for name in ("stdout", "stderr"):
        monkeypatch.setattr(sys, name, number and Failing(number))
    plan = tmp_path / "plan.csv"
    assert solve_to(shop, plan) == 0
    assert main(["check", str(shop), str(plan)]) == 0
    plan.write_text("Job,Operation,Machine,Start,End\n甲,cut,Saw,0,4\n", "utf-8")
    assert main(["check", str(shop), str(plan)]) == 1
    assert main(["check", str(shop), str(tmp_path / "none.csv")]) == 2


def test_output_to_a_full_disk_is_a_failure_but_the_files_are_written(shop, tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "stdout", Failing(errno.ENOSPC))
    monkeypatch.setattr(sys, "stderr", said := io.StringIO())
    assert (solve_to(shop, tmp_path / "plan.csv"), (tmp_path / "plan.csv").exists()) == (2, True)
    assert "Standard output was not written: No space" in said.getvalue()


def test_a_legacy_code_page_shows_what_it_lacks_as_escapes(shop, tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "stderr", console := io.TextIOWrapper(io.BytesIO(), "cp437"))
    assert solve_to(shop, tmp_path / "plan.csv") == 0
    assert b"\\u8272" in console.buffer.getvalue()
    assert "甲" in (tmp_path / "plan.csv").read_text("utf-8-sig")


@pytest.mark.skipif(sys.platform == "win32", reason="Windows calls such a file missing")
def test_a_name_that_is_too_long_is_bad_input(garrhc, shop, tmp_path):
    long = tmp_path / f"{'a' * 300}.csv"
    for arguments in ((shop, long), (long, tmp_path / "out.csv")):
        code, _, said = garrhc("convert", *arguments)
        assert (code, "too long" in said) == (2, True)
