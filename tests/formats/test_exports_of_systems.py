"""Tables as ERP systems and planners write them, read with no question."""

from datetime import date

import pytest

import solver
from solver.formats.importing.choices import ImportChoices
from solver.formats.importing.pipeline import import_sheets
from solver.formats.reading import load_text
from solver.model.rows import Link
from tests.shops import MONDAY

# Each table with the minutes of the work that is left, in order.
EXPORTS = {
    "SAP list": (
        "Order;Operation/Activity;Work center;Operation Quantity (MEINH);Base Quantity;Standard Value 1;Unit;"
        "Standard Value 2;Unit;System Status\n7;0010;S1;50;10;1;H;2;MIN;CNF REL\n7;0020;M1;50;10;0,5;H;2;MIN;REL PRT",
        [40],
    ),
    "Business Central": (
        "Status,Prod. Order No.,Operation No.,No.,Input Quantity,Lot Size,Setup Time,Setup Time Unit of Meas. Code,"
        "Run Time,Run Time Unit of Meas. Code,Routing Status\nReleased,1,10,110,20,10,1,HOURS,5,MINUTES,Planned",
        [70],
    ),
    "Epicor standards": (
        "JobNum,OprSeq,ResourceID,ResourceGrpID,RunQty,ProdStandard,StdFormat,OpComplete\n"
        "1,10,,SAW,30,60,PH,False\n1,20,M1,MILL,30,2,MP,False\n1,30,,OVEN,30,2,HR,False\n1,5,,CUT,30,1,HP,True",
        [30, 60, 120],
    ),
    "Odoo order with its work orders": (
        "Reference,Quantity,Work Orders/Work Order,Work Orders/Work Center,Work Orders/Expected Duration\n"
        "MO/1,4,Cut,Saw,60\n,,Pack,Bench,15",
        [60, 15],
    ),
    "ERPNext": (
        "ID,Qty To Manufacture,Operation (Operations),Workstation (Operations),Time (Operations),"
        "Batch Size (Operations)\nWO-1,10,Cut,Saw,45,2\n,,Pack,Bench,5,2",
        [45, 5],
    ),
    "JobBOSS methods": (
        "Job,Sequence,Work_Center,Make_Quantity,Run,Run_Method,Est_Setup_Hrs,Status\n"
        "1,1,SAW,20,3,Min/Part,0.5,O\n1,2,MILL,20,10,Parts/Hr,0,O\n1,0,PICK,20,1,FixedHrs,0,C",
        [90, 120],
    ),
    "a routing with arrows": ("Job,Routing\nA,Saw:3 > Mill:5", [3, 5]),
    "a list of machines and one of times": ("Job,Route,Times\nA,Saw>Mill,3>5", [3, 5]),
    "a column per step": ("Job,Op 1,Op 2\nA,Saw (3),Mill (5)", [3, 5]),
    "two tables on one sheet": (
        "Machines,,\nJob,O1,O2\nA,1,2\nB,2,1\n\nTimes,,\nJob,O1,O2\nA,30,50\nB,7,9",
        [30, 50, 7, 9],
    ),
    "Std is no unit": ("Job,Machine,Std Time\nA,Saw,3", [3]),
    "pieces done": ("Job,Machine,Qty,Qty Done,Setup,Time\nA,Saw,10,4,30,2", [12]),
}


def imported(text, **choices):
    choices = ImportChoices(**choices)
    return import_sheets(load_text(text.encode(), "shop.csv", choices), "shop.csv", choices)


@pytest.mark.parametrize(("text", "minutes"), EXPORTS.values(), ids=EXPORTS)
def test_an_export_needs_no_question(read_text, text, minutes):
    shop = read_text(text, unit="minutes")
    planned = [(job, step) for ref, job, step in shop.operations() if ref not in shop.precedence.left_out]
    assert [shop.length(job, step, step.options[0].machine) / 60 for job, step in planned] == minutes
    assert not shop.warnings


def test_predecessors_become_after_within_a_job_and_links_across_jobs(read_text):
    shop = read_text(
        "Job,Task ID,Machine,Time,Predecessors\nA,1,Saw,1,\nA,2,Mill,1,\nA,3,Bench,1,1;2\nB,4,Pack,1,3\nB,5,Van,1,4"
    )
    assert [step.after for step in shop.jobs[0].operations] == [None, (), ("1", "2")]
    assert shop.links == (Link("B", "1", "A", "3"),)


def test_a_subassembly_is_a_job_that_its_parent_waits_for(read_text):
    shop = read_text(
        "JobNum,AssemblySeq,RelatedOperation,OprSeq,ResourceID,EstProdHours\n7,0,0,10,A,1\n7,0,0,20,B,1\n7,1,20,10,C,1"
    )
    assert shop.links == (Link("7", "20", "7/1"),)


def test_a_parent_order_waits_for_its_parts_and_a_missing_one_is_warned_of(read_text):
    shop = read_text("Job,Parent Order,Machine,Time\nChair,,Bench,1\nSeat,Chair,Saw,1\nLeg,Table,Saw,1")
    assert shop.links == (Link("Chair", "", "Seat"),)
    assert "Table" in shop.warnings[0]


def test_equal_numbers_are_asked_about_and_may_run_side_by_side(read_text):
    text = "Job,Seq,Task,Machine,Time\nA,1,Cut,Saw,1\nA,2,Turn,Lathe,1\nA,2,Mill,Mill,1\nA,3,Pack,Bench,1"
    assert [question.choice for question in imported(text).questions] == ["repeats"]
    steps = read_text(text, repeats="parallel").jobs[0].operations
    assert [step.after for step in steps] == [None, None, ("Cut",), ("Turn", "Mill")]


def test_a_crew_and_a_tool_are_held_or_asked_about(read_text):
    shop = read_text("Job,Machine,Time,Employee,Fixture\nA,Saw,1,Setter,F1\nB,Mill,1,Setter,F1")
    step = shop.jobs[1].operations[0]
    assert (shop.operators_for(step), step.tools, shop.each_tool) == (("Setter",), ("F1",), ("F1",))
    (question,) = imported("Job,Machine,Time,Crew\nA,Saw,1,2\nB,Mill,1,1").questions
    assert [answer.option for answer in question.answers] == [
        f"--column Crew={role}" for role in ("people", "operator", "ignore")
    ]


def test_a_role_that_was_given_twice_is_warned_of_and_a_mend_moves_it(read_text):
    text = "Job,Machine,Aika,Spare time\nA,Saw,1,5"
    assert "Spare time" in read_text(text, columns={"Aika": "time", "Spare time": "time"}).warnings[0]
    mend = imported(text, columns={"Aika": "time"}).warnings[0].mends[0]
    assert mend.answer.settles["columns"] == {"Spare time": "time", "Aika": "ignore"}


@pytest.mark.parametrize("key", ["Kpl", "kpl", "Machines!Kpl", "Machines!B", "Machines!#2"])
def test_each_way_of_naming_another_tables_column(read_text, key):
    tables = {"Operations": "Job,Machine,Time\nA,Saw,1", "Machines": "Machine,Kpl\nSaw,2"}
    assert read_text(tables, columns={key: "count"}).machines[0].count == 2


def test_held_work_and_unknown_statuses_are_named(read_text):
    shop = read_text("Job,Machine,Time,Order Status\nA,Saw,1,On hold\nB,Saw,1,Yellow")
    assert any("on hold" in notice and notice.endswith(": A.") for notice in shop.notices)
    assert "Yellow" in shop.warnings[0]


def test_a_date_with_a_zone_in_stray_quotes(read_text):
    text = 'Job,Machine,Time,Due\nA,Saw,1,"""2027-03-04T00:00:00.000Z"""\nB,Saw,1,0001-01-01'
    assert [job.due for job in read_text(text, unit="hours", start=MONDAY).jobs] == [date(2027, 3, 4), None]


def test_unused_shifts_can_be_given_to_all_machines():
    text = "Job,Machine,Time\nA,Saw,1\n\n[Shifts]\nCalendar,Days,From,To\nDay,Mon-Fri,08:00,16:00"
    read = imported(text, unit="hours", start=MONDAY)
    (mend,) = read.warnings[0].mends
    assert (mend.label, mend.change(read.shop).machines[0].calendar) == ("Give all machines this calendar", "Day")


def test_all_open_questions_are_named_at_once(read_text):
    with pytest.raises(solver.ShopError) as caught:
        read_text("Job,Cell,Qty,Duration,Due\nA,Saw,5,2,03/04/2027")
    options = ("--column Cell=machine", "--time-per", "--date-order", "--start", "--unit")
    assert all(option in str(caught.value) for option in options)
