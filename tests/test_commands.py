import json
import subprocess
import sys
from pathlib import Path

import pytest

import solver
from garrhc_gui.support.places import examples
from solver.benchmark.runner import read_outcomes

ROOT = Path(__file__).parents[1]


@pytest.fixture
def table(cases):
    return cases / "import" / "paper_table_1.csv"


def test_json_has_the_promised_figures(garrhc, table):
    figures = json.loads(garrhc("solve", table, "--seed", 4, "--generations", 2, "--json")[1])
    promised = {"makespan": 5, "weighted_tardiness": 0, "late_jobs": 0, "method": "plus", "seed": 4, "notices": []}
    assert promised.items() <= figures.items()
    assert figures["status"] == ("optimal" if figures["lower_bound"] == 5 else "feasible")
    assert figures["seconds"] >= 0


def test_the_schedule_csv_has_its_mark_columns_and_dates(garrhc, cases, tmp_path):
    garrhc("solve", cases / "rules" / "lunch_break", "--out", tmp_path / "plan.csv")
    header, row = (tmp_path / "plan.csv").read_bytes().splitlines()
    assert header.startswith(b"\xef\xbb\xbfJob,Operation,Machine,Start,End")
    assert row.startswith(b"A,1,Mill,2027-03-01 09:00,2027-03-01 16:00")


@pytest.mark.parametrize(
    ("rows", "code", "named"),
    [
        ("A,1,Mill,0,30\nB,1,Mill,30,90", 0, "makespan 90"),
        ("A,1,Mill,0,30\nB,1,Mill,29,89", 1, "same time"),
        ("A,1,Mill,0,30", 1, "no row for job B"),
        ("A,1,Mill,0,30\nA,1,Mill,90,120\nB,1,Mill,30,90", 1, "twice"),
        ("A,1,Mill,0,30\nB,1,Saw,30,90", 1, "Saw"),
        ("A,1,Mill,0,3o\nB,1,Mill,30,90", 2, "3o"),
    ],
)
def test_check_tells_a_broken_rule_from_bad_input(garrhc, cases, tmp_path, rows, code, named):
    (tmp_path / "plan.csv").write_text("Job,Operation,Machine,Start,End\n" + rows)
    answer = garrhc("check", cases / "rules" / "weighted_due_dates", tmp_path / "plan.csv")
    assert answer[0] == code
    assert named in answer[1] + answer[2]


@pytest.mark.parametrize(
    ("options", "named"),
    [
        (["--time", "0"], "time"),
        (["--time", "nan"], "time"),
        (["--threads", "0"], "threads"),
        (["--seed", "-1"], "seed"),
        (["--out", "plan.doc"], ".xlsx"),
        (["--out", "nowhere/plan.csv"], "no folder"),
    ],
)
def test_bad_options_are_named_before_any_search(garrhc, table, options, named):
    code, out, error = garrhc("solve", table, *options)
    assert (code, out) == (2, "")
    assert named in error


def test_the_input_is_never_overwritten(garrhc, table, tmp_path):
    copy = tmp_path / "shop.csv"
    copy.write_bytes(table.read_bytes())
    assert garrhc("solve", copy, "--out", copy)[0] == 2
    assert copy.read_bytes() == table.read_bytes()


def test_fjs_says_what_it_leaves_out(garrhc, cases, tmp_path):
    code, _, error = garrhc("convert", cases / "rules" / "night_shift_and_holiday", tmp_path / "shop.fjs")
    assert (code, (tmp_path / "shop.fjs").read_text()) == (0, "1 1 1\n1 1 1 600\n")
    assert "shift calendars" in error
    assert "downtime" in error


@pytest.mark.parametrize(
    ("preset", "size"), [("vl01", (50, 20, 704)), ("vl02", (60, 30, 1246)), ("vl03", (80, 50, 2773))]
)
def test_presets_have_the_papers_sizes(garrhc, tmp_path, preset, size):
    garrhc("generate", tmp_path / "shop.fjs", "--preset", preset)
    shop = solver.read(tmp_path / "shop.fjs")
    assert (len(shop.jobs), len(shop.machines), shop.operation_count) == size
    options = sum(len(item.options) for _, _, item in shop.operations())
    assert options / size[1] / size[2] == pytest.approx(0.75, abs=0.02)


def test_a_seed_repeats_a_generated_shop(garrhc, tmp_path):
    for name, seed in (("a", 1), ("b", 1), ("c", 2)):
        garrhc("generate", tmp_path / f"{name}.garrhc", "--rules", "--seed", seed)
    first, again, other = (solver.read(tmp_path / f"{name}.garrhc") for name in "abc")
    assert first == again != other


def test_bench_resumes_and_summarises(garrhc, tmp_path):
    (tmp_path / "one.fjs").write_text("2 1\n1 1 1 4\n1 1 1 6\n")
    (tmp_path / "known.csv").write_text("instance,best_known\none,8\n")
    (tmp_path / "published.csv").write_text("instance,set,paper_bkv,Theirs\none,toys,8,16\n")
    results = tmp_path / "runs.csv"
    command = [
        "bench",
        tmp_path,
        "--generations",
        1,
        "--out",
        results,
        "--best-known",
        tmp_path / "known.csv",
        "--published",
        tmp_path / "published.csv",
    ]
    garrhc(*command)
    results.write_bytes(results.read_bytes().replace(b",10,0,10,", b",14,0,10,"))
    code, summary, _ = garrhc(*command, "--seeds", 2)
    assert (code, [run.makespan for run in read_outcomes(results)]) == (0, [14, 10])
    assert "| one | plus 1 generations | 10 | 12.0 | 8 | 50.00% |" in summary
    assert "| Theirs | 1 | 50.0000 | 2 | 1 / 0 / 0 | 0.3173 |" in summary
    assert (tmp_path / "runs.md").read_text("utf-8").strip() == summary.strip()


@pytest.mark.parametrize("path", examples().values(), ids=examples())
def test_every_example_reads_without_a_question_and_solves(path):
    shop = solver.read(path)
    rows = solver.solve(shop, generations=1, seed=1).schedule.rows()  # a split lot has one for each part
    assert len({row[:2] for row in rows}) == shop.operation_count


def modules_after(code):
    script = f"import sys; {code}; print(*sys.modules)"
    return subprocess.run(
        [sys.executable, "-c", script], cwd=ROOT, check=True, capture_output=True, text=True
    ).stdout.split()


def test_solving_to_a_table_loads_no_qt(table, tmp_path):
    arguments = ["solve", str(table), "--generations=1", f"--out={tmp_path / 'plan.xlsx'}"]
    loaded = modules_after(f"from garrhc_gui.cli.main import main; main({arguments})")
    assert "numba" in loaded
    assert "PySide6" not in loaded


def test_the_window_appears_before_numba_is_loaded(tmp_path):
    loaded = modules_after(
        "import pathlib, garrhc_gui.app as app, garrhc_gui.window.main_window as m; a = app.QApplication([]);"
        f"w = m.MainWindow(app.Places.inside(pathlib.Path({str(tmp_path)!r}))); w.show(); a.processEvents(); w.close()"
    )
    assert "PySide6" in loaded
    assert "numba" not in loaded


def test_the_public_interface_is_what_was_promised():
    assert {"read", "solve", "Shop", "Schedule", "Result", "Progress", "PaperParameters", "ShopError"} == set(
        solver.__all__
    )
