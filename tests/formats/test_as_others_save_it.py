"""The same shop, as other programs save it."""

import pytest

import solver
from solver.formats.sources.opening import open_source
from tests.formats.made_up_files import work_in
from tests.formats.workbook_making import ods


def test_a_whole_number_with_a_point_names_the_same_job_and_operation(read_text):
    shop = read_text(
        {
            "Operations": "Job,Operation,Machine,Time\n7.0,10.0,Saw,2\n8.0,10.0,Saw,3\n8.0,20.0,Mill,1\n",
            "Jobs": "Job,Quantity\n7,2\n8,10\n",
            "Links": "Job,Operation,After job,After operation\n8,20,7,10\n",
        }
    )
    assert (work_in(shop), shop.links[0].operation, shop.warnings) == ("4; 30 10", "20.0", ())


def test_an_update_knows_a_whole_number_with_a_point(garrhc, tmp_path):
    (export := tmp_path / "orders.csv").write_text("Job,Operation,Machine,Time\n7,10,Saw,2\n7,20,Mill,3\n")
    garrhc("convert", export, project := tmp_path / "plan.garrhc")
    before = solver.read(project)
    export.write_text("Job,Operation,Machine,Time\n7.0,10.0,Saw,2.0\n7.0,20.0,Mill,3.0\n")
    assert (garrhc("update", project, export)[0], solver.read(project)) == (0, before)


@pytest.mark.parametrize("name", ["4.50001E+11", "NaN"])
def test_a_job_that_has_lost_its_name_is_a_warning(read_text, name):
    (warning,) = read_text(f"Job,Machine,Time\n{name},Saw,2\n{name},Mill,3\n").warnings
    assert name in warning


def test_fields_may_be_filled_up_with_zero_bytes(read_text):
    assert read_text("Job,Machine,Time\nA,Saw\0\0,2\n") == read_text("Job,Machine,Time\nA,Saw,2\n")


@pytest.mark.parametrize(
    ("value", "shown", "read"),
    [
        (12, "WO-0012", "WO-0012"),
        (12, "WO27-0012", "WO27-0012"),
        (12, "0012", "0012"),
        (1.125, "1,1 h", "1.1250 h"),
        (1200, "1,200 min", "1200 min"),
        (30, "30 kg", "30"),
        (30, "EUR 30", "30"),
        (0.5, "0.50", "0.5"),
        (-3, "-3", "-3"),
        (1e6, "1.00E+06", "1000000"),
    ],
)
def test_an_open_document_has_units_and_prefixes_in_its_formats(value, shown, read):
    cell = f'<t:table-cell o:value-type="float" o:value="{value}"><x:p>{shown}</x:p></t:table-cell>'
    assert open_source(ods(f"<t:table-row>{cell}</t:table-row>"), "a.ods")[0].rows == [[read]]
