"""What differs on Windows and macOS outside saving, by simulation."""

import ast
import io
import subprocess
import sys
import time
import zipfile

import openpyxl
import pytest

import solver
from garrhc_gui import app
from garrhc_gui.tables.widgets import clipboard
from solver.formats.exports import stamp_of
from solver.formats.importing.choices import Answer
from solver.formats.writers.workbook import workbook_bytes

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


@pytest.mark.parametrize("module", ["launch", "system_libraries", "systems"])
def test_the_launcher_loads_in_the_old_python_of_macos(pytestconfig, module):
    tree = ast.parse((pytestconfig.rootpath / "packaging" / f"{module}.py").read_bytes(), feature_version=(3, 9))
    assert ast.unparse(tree.body[1]) == "from __future__ import annotations"


def test_the_window_gives_libraries_streams_to_write_to_where_there_is_no_console(monkeypatch):
    for name in ("stdout", "stderr"):
        monkeypatch.setattr(sys, name, None)
    with pytest.raises(SystemExit, match="0"):
        app.main(["--version"])
    with sys.stdout, sys.stderr:
        assert [stream.write("Säge 桌") for stream in (sys.stdout, sys.stderr)] == [6, 6]


def test_a_workbook_may_name_its_parts_with_backslashes(garrhc, tmp_path):
    """Programs written in .NET before 4.6.1 do."""
    (tmp_path / "shop.csv").write_text(SHOP)
    garrhc("convert", tmp_path / "shop.csv", tmp_path / "shop.xlsx")
    with zipfile.ZipFile(tmp_path / "shop.xlsx") as book, zipfile.ZipFile(tmp_path / "erp.xlsx", "w") as copy:
        for name in book.namelist():
            copy.writestr(name.replace("/", "\\"), book.read(name))
    assert solver.read(tmp_path / "erp.xlsx") == solver.read(tmp_path / "shop.csv")


@pytest.mark.parametrize("ending", ["\r\n", "\r"], ids=["Windows", "Excel for Mac"])
def test_a_paste_may_end_its_lines_as_any_system_does(ending):
    assert clipboard.from_text(f"Saw\t5{ending}Mill\t6{ending}") == [["Saw", "5"], ["Mill", "6"]]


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


def test_excel_gets_no_sheet_name_that_is_too_long_in_utf_16():
    names = ["𠮷" * 20, "𠮷" * 21, "a" + "🪚" * 31, "b" * 40]
    book = openpyxl.load_workbook(io.BytesIO(workbook_bytes([(name, [["Job"]]) for name in names], footer="🪚" * 150)))
    assert book.sheetnames == ["𠮷" * 15, "𠮷" * 12 + " (2)", "a" + "🪚" * 15, "b" * 31]
    assert book.active.oddFooter.left.text == "🪚" * 100 + "…"
