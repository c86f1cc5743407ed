import math
import re
from datetime import date, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree

from labcal.plots import Axis, Chart, ErrorPoint, contribution_bars, error_plot, histogram


def elements(svg, tag="*"):
    return list(etree.fromstring(str(svg)).iter(f"{{*}}{tag}"))


def texts(svg):
    return ["".join(each.itertext()) for each in elements(svg, "text")]


def test_ticks_around_a_large_value_with_a_small_uncertainty_have_no_float_noise():
    svg = Chart("R").points([1], ["10000.053"], errors=["0.005"]).svg()
    assert {"10000.048", "10000.050", "10000.058"} <= set(texts(svg))


def test_a_point_is_drawn_at_the_height_of_its_grid_line():
    svg = Chart("R", x=Axis(ticks=False)).points([1, 2, 3], [0, 4, 10]).svg()
    label = next(each for each in elements(svg, "text") if each.text == "4")
    assert float(elements(svg, "circle")[1].get("cy")) == pytest.approx(float(label.get("y")) - 4, abs=0.01)


def test_a_log_axis_spaces_decades_evenly():
    svg = Chart("CMC", x=Axis(log=True)).points([0.001, 1, 1000], [1, 1, 2]).svg()
    first, middle, last = (float(each.get("cx")) for each in elements(svg, "circle"))
    assert middle - first == pytest.approx(last - middle, abs=0.02)
    assert {"0.001", "1", "1000"} <= set(texts(svg))


@pytest.mark.parametrize(
    ("days", "form"), [(0, r"\d{4}-\d\d-\d\d"), (20, r"\d{4}-\d\d-\d\d"), (300, r"\d{4}-\d\d"), (3000, r"\d{4}")]
)
def test_a_date_axis_has_days_months_or_years_as_the_span_needs(days, form):
    start = date(2020, 1, 15)
    labels = texts(Chart("Drift", y=Axis(ticks=False)).line([start, start + timedelta(days)], [1, 2]).svg())
    assert len(labels) >= 2
    assert all(re.fullmatch(form, label) for label in labels)


def test_ticks_take_the_decimal_comma_and_a_true_minus():
    assert "−0,2" in texts(Chart("E", decimal_mark=",").line([1, 2], [-0.5, 0.5]).svg())


def test_a_missing_value_breaks_a_line():
    svg = Chart("E").line([1, 2, 3, 4, 5], [1, 2, math.nan, 4, 5], colour="#123456").svg()
    assert svg.count('stroke="#123456"') == 2


def test_text_stays_text_and_nothing_is_styled_inline():
    words = '<script>"&\x00'
    chart = Chart(words, x=Axis(words, categories=[words]), y=Axis(words))
    for svg in (
        chart.points([0], [1], name=words, titles=[words]).svg(),
        contribution_bars([{"name": words, "share": 1}]),
    ):
        assert not elements(svg, "script")
        assert elements(svg)[0].get("role") == "img"
        assert "<script>" in elements(svg)[0].get("aria-label")
        assert not any("style" in each.attrib for each in elements(svg))


@settings(max_examples=80, deadline=None, derandomize=True)
@given(st.lists(st.floats(-1e30, 1e30).filter(lambda value: not 0 < abs(value) < 1e-30), max_size=4), st.booleans())
def test_any_values_are_drawn_inside_the_picture(values, log):
    svg = Chart("Any", x=Axis(log=log), y=Axis(log=log)).points(values, values).svg()
    assert len(elements(svg, "circle")) == len(values)
    assert all(
        0 <= float(each.get("cx")) <= 640 and 0 <= float(each.get("cy")) <= 280 for each in elements(svg, "circle")
    )


def test_contributions_are_sorted_and_the_smallest_drawn_as_one():
    shares = {"a": 0.1, "δm_D": 0.6, "c": 0.25, "d": 0.05, "constant": 0}
    svg = contribution_bars([{"name": name, "share": share} for name, share in shares.items()], max_rows=3)
    assert texts(svg) == ["δmD", "60.0 %", "c", "25.0 %", "+\u00a02", "15.0 %"]


def test_verdicts_differ_in_shape_and_are_named():
    svg = error_plot([ErrorPoint("1", 0.1, 0.05, -1, 1, "pass"), ErrorPoint("2", 2, (1.9, 2.3), None, 1, "fail")])
    assert {"Tolerance", "Pass", "Fail"} <= set(texts(svg))
    assert len(elements(svg, "circle")) == 2  # the passing point and its swatch


def test_the_histogram_names_both_intervals():
    simulated = {"trials": 10, "low": 0.5, "high": 2.5, "histogram": {"edges": [0, 1, 2, 3], "counts": [2, 6, 2]}}
    assert {"Monte Carlo interval", "GUM interval"} <= set(texts(histogram(simulated, gum_interval=(0.4, 2.6))))
