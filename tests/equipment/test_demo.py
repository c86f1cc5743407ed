from decimal import Decimal

from labcal.equipment import demo as equipment_demo
from labcal.equipment.valuation.values import StandardValues
from labcal.lab.demo import Demo


def test_the_demo_standards_can_be_used_from_two_years_ago_to_half_a_year_ahead(lab, technician, manager):
    demo = Demo(technician, manager, manager, manager, lab.today())
    equipment_demo.build(demo)
    places = {
        "reference_weight": (),
        "resistor": (),
        "gauge_blocks": (Decimal(50), "mm"),
        "reference_thermometer": (Decimal("37.2"), "°C"),
        "calibrator": (Decimal(5), "V", {"frequency": (Decimal(50), "Hz")}),
    }
    for days in range(-183, 731, 83):
        values = StandardValues(demo.days_ago(days))
        for key, place in places.items():
            found = values.value(demo.records[key], *place)
            assert (key, found.blockers, found.warnings) == (key, (), ())

    weight = StandardValues(demo.today).value(demo.records["reference_weight"])
    assert weight.fields == {"value": "10000.005", "unit": "g", "expanded": "0.045", "k": "2"}
    assert [row.fields["half_width"] for row in weight.rows] == ["0.015"]
    assert demo.records["overdue_standard"].status == "overdue"
    assert [key for key in places if demo.records[key].concern] == []
