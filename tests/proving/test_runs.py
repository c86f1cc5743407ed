import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import IntegrityError, transaction

from certificates.proving.models import Proving, RunLimit
from certificates.proving.planning import plan
from certificates.proving.repeatability import RunSeries
from certificates.proving.services.limits import save_limit, usual_limit
from certificates.proving.services.pasting import pasted_runs
from certificates.proving.services.provings import delete_proving, save_proving, set_aside, submit_proving
from certificates.proving.services.runs import add_runs, count_again, leave_out
from certificates.services.calibrations import delete_calibration
from labcal.lab.core.errors import USER_ERRORS, Conflict, error_text
from labcal.messages import texts
from tests.proving.factories import RUNS, findings, standing

FIVE_WITHIN = RunLimit(name="Regulator", fewest_runs=5, range_percent="0.05")


def test_five_runs_give_the_mean_the_range_and_u():
    series = RunSeries(RUNS.split(), None)
    assert (series.mean_text, series.range_text, series.limit_text) == ("3500.00", "0.0114", "0.05")
    # t = 2.776 and d₂ = 2.326 are the tabled values for five runs.
    assert series.result["U_percent"] == pytest.approx(2.776 * (0.4 / 35) / (2.326 * 5**0.5), rel=1e-3)
    assert series.headline == "Repeatable: you may stop."


@pytest.mark.parametrize(
    ("runs", "limit", "repeatable", "needed"),
    [
        ("", None, False, 2),
        ("1000", None, False, 2),
        ("999.9 1000 1000.1", None, True, 3),
        ("999.85 1000 1000.15", None, False, 4),
        ("999.75 1000.25", None, False, 5),
        ("999.65 1000.35", None, False, 7),
        ("998.9 1001.1", None, False, 20),
        ("998.85 1001.15", None, False, 21),
        ("900 1100", None, False, None),
        ("1000 1000 1000", FIVE_WITHIN, False, 5),
        ("999.75 1000 1000 1000 1000.25", FIVE_WITHIN, True, 5),
        ("999.7 1000.3", FIVE_WITHIN, False, None),
        # For four runs, 3.182 · 0.07 % / (2.059 · 2) = 0.054 %; for five, 0.037 %.
        ("999.65 1000.35", RunLimit(fewest_runs=2, target_percent="0.05"), False, 5),
    ],
)
def test_the_runs_needed_are_the_fewest_whose_limit_holds_the_range(runs, limit, repeatable, needed):
    series = RunSeries(runs.split(), limit)
    assert (series.repeatable, series.runs_needed) == (repeatable, needed)


def test_a_range_just_over_its_limit_is_not_shown_as_equal_to_it():
    series = RunSeries(["999.74999", "1000", "1000", "1000", "1000.25"], None)
    assert (series.range_text, series.limit_text, series.repeatable) == ("0.0501", "0.05", False)


def test_planning_gives_u_for_three_runs_within_three_hundredths_of_a_per_cent():
    planned = plan(0.03, None)
    (cell,) = [cell for line in planned.lines if line.n == 3 for cell in line.cells if cell.range_percent == 0.03]
    assert (round(cell.U_percent, 3), cell.acceptable, planned.runs_needed) == (0.044, False, 4)


def test_runs_are_kept_as_typed_and_pulses_are_divided_by_the_volume_in_its_own_unit(bench):
    proving = bench.start("3500.10")
    counted = [{"pulses": "3501", "volume": "1000.20", "volume_unit": "L"}, {"pulses": "7000,4", "volume": "2.000"}]
    add_runs(proving=proving, runs=counted, by=bench.technician)
    assert [(run.k_factor, run.pulses, run.volume, run.factor) for run in proving.runs.all()] == [
        ("3500.10", "", "", "3500.10"),
        ("", "3501", "1000.20", "3500.29994"),
        ("", "7000.4", "2.000", "3500.2"),
    ]


@pytest.mark.parametrize(
    "run",
    [
        {},
        {"k_factor": "0"},
        {"k_factor": "abc"},
        {"k_factor": "3,500"},
        {"k_factor": "1e300"},
        {"pulses": "3500"},
        {"pulses": "3500", "volume": "0"},
        {"pulses": "3500", "volume": "1", "volume_unit": "kg"},
        {"k_factor": "3500", "pulses": "3500", "volume": "1"},
    ],
)
def test_one_bad_run_refuses_all_that_came_with_it(bench, run):
    proving = bench.start()
    with pytest.raises(ValidationError, match="Run 2 of these 2"):
        add_runs(proving=proving, runs=[{"k_factor": "3500"}, run], by=bench.technician)
    assert not proving.runs.exists()


@pytest.mark.parametrize(
    "text",
    ["3500.1\n3499.90", "3500,1\r\n3499,90\r\n", "3500.1\t3499.90", "3500,1; 3499,90", "3500.1, 3499.90",
     "3500.1 3499.90", "K [pulses/m³]\n3500.1\n\n3499.90"],
)  # fmt: skip
def test_k_factors_are_pasted_as_a_row_or_a_column(text):
    assert pasted_runs(text, "pulses/m³", as_pulses=False) == [{"k_factor": "3500.1"}, {"k_factor": "3499.90"}]


@pytest.mark.parametrize("text", ["35001\t10000,0 L", "Volume [L];Pulses\n10000,0;35001"])
def test_pasted_pulses_bring_the_unit_of_their_volume(text):
    runs = pasted_runs(text, "pulses/m³", as_pulses=True, volume_unit="m³")
    assert runs == [{"pulses": "35001", "volume": "10000.0", "volume_unit": "L"}]


@pytest.mark.parametrize("text", ["1\t3500.1\n2\t3499.9", "K [pulses/L]\n3.5001", "3500.1\n35OO.2", "l500.1\n3500.2"])
def test_a_paste_that_could_be_misread_is_refused(text):
    with pytest.raises(USER_ERRORS):
        pasted_runs(text, "pulses/m³", as_pulses=False)


def test_a_run_is_left_out_only_with_a_reason_and_stays_on_record(bench):
    proving = bench.start(f"{RUNS} 3510")
    spoilt = proving.runs.last()
    with pytest.raises(ValidationError):
        leave_out(run=spoilt, reason=" ", by=bench.technician)
    assert not standing(proving).series.repeatable
    leave_out(run=spoilt, reason="Air in the line", by=bench.technician)
    printed = standing(proving).result.reported
    assert (printed.y, printed.proving.runs[-1].excluded_because) == ("3500.00", "Air in the line")
    assert texts(findings(proving).warnings) == [
        "Diesel at 100 m³/h: Run 6 (3510 pulses/m³) is left out: Air in the line"
    ]
    count_again(run=spoilt, reason="There was no air", by=bench.technician)
    assert standing(proving).series.n == 6


def test_nothing_deletes_or_rewrites_a_run(bench):
    proving = bench.start(RUNS)
    run = proving.runs.first()
    run.k_factor = "3500.0"
    for change in (run.save, run.delete):
        with pytest.raises(IntegrityError), transaction.atomic():
            change()
    with pytest.raises(Conflict):
        delete_proving(proving=proving, by=bench.technician)
    with pytest.raises(Conflict):
        delete_calibration(calibration=proving.calibration, by=bench.technician)
    proving.unit = "pulses/L"
    with pytest.raises(ValidationError, match="The runs are recorded in"):
        save_proving(proving=proving, by=bench.technician)


def test_a_proving_with_no_runs_is_deleted_with_its_job(bench):
    delete_proving(proving=bench.start(), by=bench.technician)
    assert not Proving.objects.exists()
    assert not bench.meter.calibrations.exists()


def test_a_flow_rate_that_is_not_repeatable_blocks_its_certificate_until_it_is_set_aside(bench):
    first = bench.start(RUNS)
    second = bench.start("3500 3502", flow_rate="200", together_with=first)
    with pytest.raises(ValidationError) as refusal:
        submit_proving(proving=first, by=bench.technician)
    assert "Diesel at 200 m³/h: Not repeatable yet: 6 runs in all" in error_text(refusal.value)
    set_aside(proving=second, reason="The valve leaked", by=bench.technician)
    assert "is set aside: The valve leaked" in findings(first).warnings[0].text
    assert len(bench.approve(first).snapshot.sections[0].points) == 1
    assert second.runs.count() == 2


def test_only_a_manager_sets_a_limit_and_its_figures_are_fixed_once_used(bench):
    with pytest.raises(PermissionDenied):
        save_limit(record=RunLimit(name="Loose", range_percent="5"), by=bench.technician)
    for name in ("Old", "New"):
        limit = save_limit(record=RunLimit(name=name, range_percent="0.050", is_default=True), by=bench.manager)
    assert usual_limit() == limit
    assert standing(bench.start(RUNS, limit=limit)).result.reported.proving.limit_percent == "0.050"
    limit.range_percent = "0.1"
    with pytest.raises(ValidationError, match="Add a new limit"):
        save_limit(record=limit, by=bench.manager)
