import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from certificates.evaluation.layout import load_layouts
from certificates.plan import PlanPoint
from certificates.services import sheets
from certificates.services.sections import new_section
from labcal.sheets import SheetError
from tests.certificates.factories import make_calibration, weight_calibration


def load(job, content):
    (layout,) = load_layouts(job.get_sections())
    sheets.import_sheet(plan=job, key=layout.section.key, table=sheets.open_sheet(layout, content), by=job.technician)
    return [(point.nominal, point.readings) for point in job.get_sections()[0].points]


def test_a_sheet_as_excel_saves_it_in_denmark_fills_the_readings_in_their_unit(technician, weight_budget):
    job = weight_calibration(technician, weight_budget, readings={})
    content = "Vejning\r\n\r\nδm 1 [mg];δm 2 [mg];δm 3 [mg];δm 4 [mg]\r\n10,0;30,0;20,0;−5,5\r\n".encode("utf-16")
    assert load(job, content) == [("", {"δm": ["0.0100", "0.0300", "0.0200", "-0.0055"]})]


def test_rows_go_to_the_points_with_their_nominal_values_in_any_order(meter_job):
    job = meter_job({"1": None, "10": None})
    assert load(job, "Nominal [mV],V_iX\n10000,10.02\n5000,5.01\n1000,1.00") == [
        ("1.000", {"V_iX": ["1.00"]}),
        ("10.000", {"V_iX": ["10.02"]}),
        ("5.000", {"V_iX": ["5.01"]}),
    ]


@pytest.mark.parametrize(
    ("content", "words"),
    [("V_iX\n1.0\nlow", "Row 3"), ("V_iX [mA]\n1.0", "dimensions differ"), ("V_iX,V_S\n1.0,1.0", "matches no input")],
)
def test_a_sheet_with_a_fault_changes_nothing(meter_job, content, words):
    job = meter_job({"1": "1.5"})
    with pytest.raises(SheetError, match=words):
        load(job, content)
    job.refresh_from_db()
    assert job.sections[0]["points"][0]["readings"] == {"V_iX": ["1.5"]}


def test_a_downloaded_section_uploads_into_another_job_the_same(meter_job, technician, pages):
    client, first, second = pages(technician), meter_job({"1.0": "1.020", "-2": "-2.000"}), meter_job({"": None})
    sheet = client.get(f"{first.get_absolute_url()}sections/{first.sections[0]['key']}/sheet/").getvalue()
    upload = {"file": SimpleUploadedFile("readings.xlsx", sheet)}
    assert (
        client.post(f"{second.get_absolute_url()}sections/{second.sections[0]['key']}/upload/", upload).status_code
        == 302
    )
    second.refresh_from_db()
    assert sheets.as_sheet(*load_layouts(second.get_sections()), readings=True)[1] == [
        ["", "1.0", "", "", "1.020"],
        ["", "-2", "", "", "-2.000"],
    ]


def test_in_a_pasted_block_an_ambiguous_number_follows_the_rest_and_gaps_stay():
    assert sheets.block_of_cells("10,005\t\t10,01\r\n\r\n9,998\tn/a\t\r\n") == [
        ["10.005", "", "10.01"],
        ["", "", ""],
        ["9.998", "n/a", ""],
    ]


def test_of_two_points_with_one_nominal_value_a_row_goes_to_that_with_its_name(technician, meter_budget):
    points = [PlanPoint(label=label, nominal="2") for label in ("A", "B")]
    job = make_calibration(technician, [new_section(meter_budget, points=points)])
    assert load(job, "Point,Nominal,V_iX\nB,2,2.2\nA,2,2.1") == [("2", {"V_iX": ["2.1"]}), ("2", {"V_iX": ["2.2"]})]
