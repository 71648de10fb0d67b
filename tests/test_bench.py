import pytest

from solver.benchmark.runner import read_outcomes

LATE = "Job,Machine,Time,Due\nA,Saw,4,1\nB,Saw,6,4\n"  # at best 3 + 6 late, and done at 10


@pytest.fixture
def sets(tmp_path):
    for folder, name in (("due", "beaten"), ("due", "missed"), ("plain", "met")):
        (tmp_path / "sets" / folder).mkdir(parents=True, exist_ok=True)
        (tmp_path / "sets" / folder / f"{name}.csv").write_text(LATE)
    (tmp_path / "sets" / "best_known.csv").write_text(
        "set,instance,goal,best_known\n"
        "due,beaten,weighted_tardiness,10\ndue,missed,weighted_tardiness,6\nplain,met,makespan,10\n"
    )
    return tmp_path / "sets"


def test_gaps_come_by_set_and_goal_and_records_are_kept(garrhc, sets, tmp_path):
    code, summary, _ = garrhc("bench", sets, "--generations", 1, "--out", tmp_path / "runs.csv")
    assert code == 0
    assert "| due | plus 1 generations | 2 of 2 | 20.000% | 1 | 1 |" in summary
    assert "| plain | plus 1 generations | 1 of 1 | 0.000% | 1 | 0 | 100.0% |" in summary
    (record,) = (tmp_path / "records").iterdir()
    assert record.name == "beaten-9.csv"
    assert garrhc("check", sets / "due" / "beaten.csv", record)[0] == 0


def test_one_set_finds_the_values_in_the_folder_above(garrhc, sets, tmp_path):
    summary = garrhc("bench", sets / "plain", "--methods", "dispatch", "--out", tmp_path / "runs.csv")[1]
    assert "| met | dispatch | 10 | 10.0 | 10 | 0.00% |" in summary


def test_an_unknown_goal_is_refused(garrhc, sets, tmp_path):
    (sets / "best_known.csv").write_text("instance,goal,best_known\nmet,speed,3\n")
    code, _, said = garrhc("bench", sets, "--out", tmp_path / "runs.csv")
    assert (code, "row 2, column goal" in said) == (2, True)


def test_results_without_the_bound_of_lateness_still_resume(tmp_path):
    path = tmp_path / "runs.csv"
    path.write_text("instance,method,budget,seed,makespan,weighted_tardiness,lower_bound,seconds\na,plus,,1,9,0,8,1\n")
    assert [(run.makespan, run.tardiness_bound) for run in read_outcomes(path)] == [(9, None)]
