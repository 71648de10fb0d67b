"""What differs on Windows and macOS outside saving, by simulation."""

import subprocess
import sys
import time

import pytest

import solver
from solver.formats.exports import stamp_of
from solver.formats.tables.choices import Answer

SHOP = "Job,Machine,Time\nA,Saw,5\nA,Mill,2\nB,Mill,4\nB,Saw,1\n"
START_AS_ON_MACOS = """
import sys
from PySide6.QtGui import QFileOpenEvent
from garrhc_gui import app

sys.platform = "darwin"
application = app._Application()
for file in (*sys.orig_argv[1:], "clicked.garrhc"):
    if file not in application.arguments():  # as Qt's delegate for Cocoa does
        application.sendEvent(application, QFileOpenEvent(file))
print(*application.waiting)
"""


def test_macos_opens_a_double_clicked_file_but_not_the_words_of_the_command_line(pytestconfig):
    command = [sys.executable, "-c", START_AS_ON_MACOS, "orders.xlsx"]
    ended = subprocess.run(command, cwd=pytestconfig.rootpath, capture_output=True, text=True, check=True)
    assert ended.stdout.strip() == "clicked.garrhc"


@pytest.mark.parametrize(
    ("platform", "advice"),
    [
        ("win32", '--column "Work centre=machine" --decimal "," --unit hours'),
        ("darwin", "--column 'Work centre=machine' --decimal , --unit hours"),
    ],
)
def test_an_advised_option_is_quoted_for_the_systems_shell(monkeypatch, platform, advice):
    monkeypatch.setattr(sys, "platform", platform)
    assert Answer("", {"columns": {"Work centre": "machine"}, "decimal": ",", "unit": "hours"}).option == advice


def test_what_a_system_leaves_in_a_folder_is_no_table_and_no_change(tmp_path):
    (tmp_path / "Operations.csv").write_text(SHOP)
    before = stamp_of(tmp_path)
    for name in ("Thumbs.db", "desktop.ini", ".DS_Store", "._Operations.csv", "~$Operations.csv"):
        (tmp_path / name).write_bytes(b"\0\5\26\7")
    assert (solver.read(tmp_path).notices, stamp_of(tmp_path)) == ((), before)


@pytest.mark.parametrize("method", ["plus", "paper"])
@pytest.mark.parametrize("case", ["import/paper_table_1.csv", "rules/weighted_due_dates", "rules/changeovers"])
def test_a_search_copes_with_the_coarse_clock_of_windows(cases, monkeypatch, method, case):
    """Before Python 3.13 it moves 64 times a second, so short steps take no time at all."""
    shop, clock = solver.read(cases / case), time.monotonic
    expected = solver.solve(shop, method=method, generations=3, seed=1).schedule.goal_key
    monkeypatch.setattr(time, "monotonic", lambda: int(clock() * 64) / 64)
    result = solver.solve(shop, method=method, time_limit=60, generations=3, seed=1, on_progress=lambda _: None)
    assert result.schedule.goal_key == expected
