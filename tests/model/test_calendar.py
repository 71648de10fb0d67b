from hypothesis import given
from hypothesis import strategies as st

from solver.model.calendar import WorkingTime
from solver.model.timescale import WEEK, TimeScale

HOUR = 3600
spans = st.builds(
    lambda begin, hours: (begin * HOUR, (begin + hours) * HOUR), st.integers(-200, 400), st.integers(1, 24)
)


@given(st.lists(spans, min_size=1, max_size=6), st.lists(spans, max_size=3), st.integers(0, 300), st.integers(1, 12))
def test_working_time_agrees_with_counting_hour_by_hour(shifts, downtime, start, hours):
    def works(tick):
        in_shift = any((tick - begin) % WEEK < end - begin for begin, end in shifts)
        return in_shift and not any(begin <= tick < end for begin, end in downtime)

    worked = [tick for tick in range(start * HOUR, 20 * WEEK, HOUR) if works(tick)][:hours]
    time = WorkingTime(shifts, downtime)
    assert time.next_start(start * HOUR) == worked[0]
    assert time.finish(start * HOUR, hours * HOUR) == worked[-1] + HOUR
    assert time.worked(start * HOUR, worked[-1] + HOUR) == hours * HOUR


def test_a_shift_across_the_seam_of_the_week_is_one_stretch():
    assert list(WorkingTime([(-HOUR, HOUR)]).spans(HOUR, WEEK + 2 * HOUR)) == [(WEEK - HOUR, WEEK + HOUR)]


@given(st.sampled_from([None, "seconds", "minutes", "hours", "days"]), st.integers(0, 10**9))
def test_a_written_time_reads_back_as_the_same_tick(unit, ticks):
    scale = TimeScale(unit)
    assert scale.ticks(float(scale.moment_text(ticks))) == ticks
