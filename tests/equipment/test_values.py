"""A standard as a budget input. Expected values are published, or worked by hand in the comments."""

from datetime import date
from decimal import Decimal

import numpy as np
import pytest
from django.core.exceptions import ValidationError

from labcal.equipment.valuation.values import StandardValues
from labcal.gum import calculate
from labcal.messages import texts
from tests.equipment.factories import (
    days_ago,
    make_calibrator,
    make_certificate,
    make_reference_weight,
    make_standard,
    take_out_of_service,
)

pytestmark = pytest.mark.usefixtures("lab")


def value(standard, nominal=None, unit=None, *, on=None, **parameters):
    place = None if nominal is None else Decimal(str(nominal))
    return StandardValues(on or days_ago(0)).value(standard, place, unit, parameters)


def rows(found):
    return {row.suffix: row.fields for row in found.rows}


def corrections(table, expanded="0.02"):
    return [
        {"nominal": nominal, "correction": correction, "expanded": expanded} for nominal, correction in table.items()
    ]


def thermometer(table, **fields):
    return make_standard(
        corrections(table), **{"unit": "°C", "interpolation": "linear", "drift_method": "none", **fields}
    )


def test_the_reference_weight_gives_the_result_of_ea_4_02_s2():
    found = value(make_reference_weight(), 10, "kg")
    inputs = [
        {"name": "m_S", **found.fields},
        {"name": "dm_D", **rows(found)["drift"]},
        {"name": "dm", "unit": "g", "readings": [0.010, 0.030, 0.020], "pooled_sd": "25 mg"},
        *({"name": name, "unit": "g", "half_width": "10 mg"} for name in ("dm_C", "dB")),
    ]
    (output,) = calculate("budget", {"model": "m_X = m_S + dm_D + dm + dm_C + dB", "inputs": inputs})["outputs"]
    assert (output["reported"]["y"], output["reported"]["U"]) == ("10000.025", "0.059")


def test_the_calibrator_gives_the_rows_of_ea_4_02_s9_and_no_drift():
    found = value(make_calibrator(), 100, "V")
    assert found.fields == {"value": "100.000", "unit": "V", "expanded": "0.002", "k": "2"}
    assert rows(found) == {"spec": {"value": "0", "unit": "V", "distribution": "rectangular", "half_width": "0.011"}}
    assert found.warnings == ()


@pytest.mark.parametrize(
    ("point", "units"),
    [
        ({"nominal": "10 kg", "value": "10.000005 kg", "expanded": "45 mg"}, {}),
        ({"nominal": "10", "value": "10.000005", "expanded": "0.000045"}, {"unit": "kg"}),
        ({"nominal": "10", "correction": "5", "expanded": "45"}, {"unit": "mg", "nominal_unit": "kg"}),
        ({"nominal": "10 000", "error": "−5 mg", "expanded": "±4,5"}, {"uncertainty_unit": "cg"}),
        ({"nominal": "10kg", "correction": "0.5 ppm", "expanded": "4.5E-2"}, {}),
        ({"value": "10000.005", "expanded": "4.5 ppm"}, {}),
    ],
)
def test_every_way_of_stating_a_point_gives_the_same_value(point, units):
    make_certificate(weight := make_standard(), [point], **units)
    found = value(weight, 10, "kg")
    assert Decimal(found.value) == Decimal("10000.005")
    assert float(found.expanded) == pytest.approx(0.045, rel=1e-6)


def test_a_certificate_in_kelvin_is_shifted_but_its_uncertainty_is_not():
    standard = make_standard(unit="°C")
    make_certificate(standard, [{"nominal": "373.15", "value": "373.162", "expanded": "0.020"}], unit="K")
    found = value(standard, 100, "°C")
    assert (Decimal(found.value), found.expanded) == (Decimal("100.012"), "0.020")


def test_a_nominal_on_another_temperature_scale_is_refused():
    with pytest.raises(ValidationError, match="never shifted"):
        value(thermometer({0: 0, 100: 0.1, 250: 0.2}), 212, "°F")


def test_a_set_gives_only_its_own_pieces():
    gauge_blocks = make_standard(corrections({10: "20 nm", 50: "-40 nm"}, "30 nm"), unit="mm", name="Blocks")
    assert Decimal(value(gauge_blocks, 0.05, "m").value) == Decimal("49.99996")
    with pytest.raises(ValidationError, match=r"Blocks.*no point at 30 mm.*10 mm; 50 mm"):
        value(gauge_blocks, 30)
    with pytest.raises(ValidationError, match="needs a nominal"):
        value(gauge_blocks)


def test_the_key_is_equal_for_one_point_however_it_is_asked_for():
    weight, calibrator = make_reference_weight(), make_calibrator()
    assert value(weight).key == value(weight, 10, "kg").key == value(weight, 10000.000000000002).key
    assert value(calibrator, 5, frequency=(1, "kHz")).key == value(calibrator, 5000, "mV", Frequency=(1000, "Hz")).key
    assert (
        len({value(calibrator, 5).key, value(calibrator, 6).key, value(calibrator, 5, frequency=(1, "kHz")).key}) == 3
    )


def test_a_one_point_standard_serves_another_quantity_but_not_another_size():
    weight = make_reference_weight()
    assert value(weight, 3, "V").value == "10000.005"
    with pytest.raises(ValidationError, match="no point at 5000 g"):
        value(weight, 5, "kg")
    unmarked = make_standard([{"value": "10000.005", "expanded": "45 mg"}], drift_method="none")
    assert "is used at 5000 g" in value(unmarked, 5, "kg").warnings[0].text


def test_a_reading_gets_the_interpolated_correction_and_the_gap_to_a_parabola():
    # The corrections are 1e-5·t², so the line through 0 and 100 gives 0.025 at 25, where the truth is 0.00625.
    found = value(thermometer({0: 0, 100: 0.1, 200: 0.4}), 25)
    assert Decimal(found.value) == Decimal("25.025")
    assert rows(found)["interp"]["half_width"] == "0.01875"


def test_uncertainty_is_interpolated_and_not_averaged_down():
    points = [{"nominal": 0, "value": 0, "expanded": 2, "dof": 8}, {"nominal": 10, "value": 10, "expanded": 12, "k": 3}]
    found = value(make_standard(points, interpolation="linear", interpolation_half_width="1 % * x"), 5)
    # u goes from 1 to 4.
    assert (float(found.expanded) / float(found.k), found.dof) == (2.5, "8")
    assert rows(found)["interp"]["half_width"] == "0.05"


def test_two_points_warn_that_the_bend_is_unknown_and_a_certified_point_needs_no_interpolation():
    standard = thermometer({0: 0.02, 100: 0.1})
    assert rows(value(standard, 40))["interp"]["half_width"] == "0.04"
    assert "Two points" in value(standard, 40).warnings[0].text
    assert (value(standard, 100).rows, value(standard, 100).warnings) == ((), ())


@pytest.mark.parametrize("rule", ["linear", "fit"])
@pytest.mark.parametrize("reading", [-0.001, 200.001])
def test_nothing_is_extrapolated(rule, reading):
    with pytest.raises(ValidationError, match=r"Test standard.*covers 0 °C to 200 °C"):
        value(thermometer({0: 0, 100: 0.1, 200: 0.21}, interpolation=rule), reading)


def test_a_fitted_curve_gives_the_thermometer_of_gum_h3():
    readings = [21.521, 22.012, 22.512, 23.003, 23.507, 23.999, 24.513, 25.002, 25.503, 26.010, 26.511]
    found = [-0.171, -0.169, -0.166, -0.159, -0.164, -0.165, -0.156, -0.157, -0.159, -0.161, -0.160]
    at_mean = value(thermometer(dict(zip(readings, found, strict=True)), interpolation="fit"), 24.0085)
    # GUM H.3.5: at 24.0085 °C the correction is −0.1625(11) °C.
    assert float(at_mean.value) - 24.0085 == pytest.approx(-0.1625, abs=5e-5)
    assert float(rows(at_mean)["fit"]["standard"]) == pytest.approx(0.0011, abs=5e-5)
    assert rows(at_mean)["fit"]["dof"] == 9


def test_a_curve_that_misses_the_certificate_warns():
    standard = thermometer({0: 0, 100: 0.5, 200: 0}, interpolation="fit")
    assert "misses the certificate" in value(standard, 50).warnings[0].text


def test_points_may_be_set_in_another_quantity():
    points = [{"nominal": t, "value": emf, "expanded": 2} for t, emf in ((900, 8449), (1000, 9587), (1100, 10757))]
    couple = make_standard(points, unit="µV", nominal_unit="°C", interpolation="linear")
    assert (Decimal(value(couple, 950, "°C").value), value(couple, 950).unit) == (9018, "µV")


def test_parameters_choose_the_point_and_an_unknown_frequency_never_gets_the_dc_value():
    points = [
        {"nominal": 1, "value": "1.0001", "expanded": "1 mV"},
        {"nominal": 1, "value": "1.0002", "expanded": "1 mV", "parameters": "Frequency = 1 kHz"},
    ]
    source = make_standard(points, unit="V")
    assert value(source, 1, temperature=(23, "°C")).value == "1.0001"
    assert value(source, 1, frequency=(1000, "Hz")).value == "1.0002"
    with pytest.raises(ValidationError, match="no point at 1 V, frequency 50 Hz"):
        value(source, 1, frequency=(50, "Hz"))
    with pytest.raises(ValidationError, match="named frequency, but f was given"):
        value(source, 1, f=(1, "kHz"))


def test_a_parameters_case_and_spacing_do_not_count():
    points = [
        {"nominal": 1, "value": "1.0001", "expanded": "1 mV"},
        {"nominal": 1, "value": "1.0002", "expanded": "1 mV", "parameters": "power factor = 0.5"},
    ]
    assert value(make_standard(points, unit="V"), 1, PowerFactor=("0.5", "")).value == "1.0002"


def test_a_parameter_that_all_points_share_is_assumed_with_a_warning():
    point = {"value": "100.01", "expanded": "0.01", "parameters": {"frequency": "1 kHz"}}
    assert "holds at frequency 1 kHz" in value(make_standard([point], unit="pF", drift_method="none")).warnings[0].text


def test_ranges_go_by_magnitude_polarity_and_parameter():
    calibrator = make_calibrator()
    negative = value(calibrator, -50)
    assert (negative.fields, rows(negative)["spec"]["half_width"]) == ({"value": "-50", "unit": "V"}, "0.006")
    assert rows(value(calibrator, 100, frequency=(10, "kHz")))["spec"]["half_width"] == "0.052"
    assert value(calibrator, 100, frequency=(50, "Hz")).expanded is None
    for nominal, parameters in ((1001, {}), (5, {"frequency": (20, "kHz")}), (-5, {"frequency": (1, "kHz")})):
        with pytest.raises(ValidationError, match="No point or range covers"):
            value(calibrator, nominal, **parameters)
    with pytest.raises(ValidationError, match="needs a nominal"):
        value(calibrator)


def test_the_narrowest_range_is_taken_and_of_equals_the_worst():
    ranges = [
        {"low": 0, "high": 100, "specification": "9 mV"},
        {"low": 0, "high": 10, "specification": "1 mV"},
        {"low": 10, "high": 20, "specification": "3 mV", "k": "2.58"},
    ]
    source = make_standard([], ranges=ranges, unit="V")
    assert rows(value(source, 5))["spec"]["half_width"] == "0.001"
    assert rows(value(source, 10))["spec"] == {"value": "0", "unit": "V", "expanded": "0.003", "k": "2.58"}


def yearly(values, **fields):
    standard = make_standard(**fields)
    for year, found in enumerate(values, 2016):
        points = found if isinstance(found, list) else [{"value": found, "expanded": "0.01"}]
        make_certificate(standard, points, calibrated_on=date(year, 1, 1))
    return standard


def test_a_line_corrects_for_drift_and_ignores_later_certificates():
    values = [100.00, 100.11, 100.19, 100.32]
    found = value(yearly([*values, 105], drift_method="line"), on=date(2019, 7, 1))
    years = np.array([0, 366, 731, 1096]) / 365.25
    (slope, offset), covariance = np.polyfit(years, values, 1, cov=True)
    scatter, elapsed = np.sum((values - slope * years - offset) ** 2) / 2, 181 / 365.25
    drift = rows(found)["drift"]
    assert (found.value, drift["dof"]) == ("100.32", 2)
    assert float(drift["value"]) == pytest.approx(slope * elapsed)
    assert float(drift["standard"]) == pytest.approx(np.sqrt(covariance[0, 0] * elapsed**2 + scatter))


def test_stated_drift_may_be_relative():
    standard = yearly([1000], drift_method="stated", drift_rate="-2 ppm", drift_half_width="1 mg")
    drift = rows(value(standard, on=date(2020, 1, 1)))["drift"]
    assert (drift["value"], drift["half_width"]) == ("-0.008", "0.004")


def test_an_interpolated_point_drifts_as_the_certificates_say_at_that_place():
    tables = [corrections({0: 0, 100: 0}), corrections({10: 5, 20: 5}), corrections({0: 0.02, 100: 0.06, 200: 0})]
    standard = yearly(tables, interpolation="linear")
    assert rows(value(standard, 50, on=date(2018, 6, 1)))["drift"]["half_width"] == "0.04"


@pytest.mark.parametrize(
    ("values", "fields", "said", "half_width"),
    [
        ([1], {}, "No drift is included", None),
        ([1], {"drift_half_width": "0.5"}, "as stated instead", 0.5 * 366 / 365.25),
        ([1, 1.2], {"drift_method": "line"}, "largest change in 2 certificates instead", 0.2),
    ],
)
def test_too_short_a_history_is_never_passed_over_in_silence(values, fields, said, half_width):
    found = value(yearly(values, **fields), on=date(2017, 1, 1))
    assert said in found.warnings[0].text
    assert [float(row.fields["half_width"]) for row in found.rows] == pytest.approx([half_width] if half_width else [])


def test_an_adjustment_restarts_the_history():
    standard = yearly([1, 1.5])
    make_certificate(
        standard, [{"value": "1.00", "expanded": 0.01}], calibrated_on=date(2017, 1, 1), restarts_drift=True
    )
    make_certificate(standard, [{"value": "1.02", "expanded": 0.01}], calibrated_on=date(2018, 1, 1))
    assert value(standard, on=date(2017, 1, 1)).value == "1.00"
    assert rows(value(standard, on=date(2018, 2, 1)))["drift"]["half_width"] == "0.02"


def test_the_due_date_is_the_last_good_day_and_there_is_no_value_before_the_first_certificate():
    standard = yearly([1], name="Old weight")
    assert value(standard, on=date(2017, 1, 1)).blockers == ()
    assert "Old weight is overdue on 2017-01-02" in value(standard, on=date(2017, 1, 2)).blockers[0].text
    with pytest.raises(ValidationError, match="Old weight has no certificate on 2015-12-31"):
        value(standard, on=date(2015, 12, 31))


def test_a_standard_is_out_of_service_only_on_those_dates():
    weight = make_reference_weight(retired_on=days_ago(2))
    take_out_of_service(weight, days_ago(20), days_ago(10))
    blocked = [days for days in (21, 20, 11, 10, 3, 2) if value(weight, on=days_ago(days)).blockers]
    assert blocked == [20, 11, 2]
    assert "Reference weight is out of service" in value(weight, on=days_ago(15)).blockers[0].text


def test_many_points_cost_no_more_queries_than_one(django_assert_num_queries):
    calibrator, values = make_calibrator(), StandardValues(days_ago(0))
    with django_assert_num_queries(5):
        for volts in range(1, 50):
            values.value(calibrator, Decimal(volts))


def test_corrections_entered_as_values_draw_a_warning():
    points = [{"nominal": nominal, "value": "0.02", "expanded": "0.01"} for nominal in (0, 100)]
    assert "values or corrections" in value(make_standard(points, unit="°C"), 0).warnings[0].text


@pytest.mark.parametrize(("found", "outside"), [("100.011", False), ("100.012", True)])
def test_a_calibrator_found_outside_its_specification_warns_at_every_setting(found, outside):
    calibrator = make_calibrator()
    make_certificate(calibrator, [{"nominal": 100, "value": found, "expanded": "0.002"}], calibrated_on=days_ago(1))
    assert ("outside its specification at 100 V" in " ".join(texts(value(calibrator, 5).warnings))) == outside
    assert ("outside its specification" in calibrator.concern) == outside


def test_a_value_with_no_nominal_is_not_taken_for_other_points():
    calibrator = make_calibrator()
    make_certificate(calibrator, [{"value": "100.001", "expanded": "0.002"}], calibrated_on=days_ago(1))
    assert value(calibrator, 5).value == "5"
    grown = yearly([10, corrections({10: 0, 20: 0})])
    assert (value(grown, 20, on=date(2017, 6, 1)).rows, grown.concern) == ((), "")
