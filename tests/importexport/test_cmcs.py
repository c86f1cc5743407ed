from datetime import date

from budgets.cmc.models import Cmc
from tests.cmc.factories import approved_cmc, approved_revision
from tests.importexport.factories import errors, exported, imported

SCOPE = """Measurand,Instrument,From,To,Unit,a [µΩ],b [ppm],Form
Resistance,Resistor,1,10,mΩ,0.50,,
Resistance,Resistor,1,10,MΩ,,20,
Resistance,Resistor,1,10,Ω,5,2.0,rss
"""


def test_claims_come_in_as_drafts_in_the_form_that_their_cells_allow(technician):
    assert imported("cmcs", SCOPE, technician) == (3, 0, 0)
    assert list(Cmc.objects.values_list("stage", "form", "absolute", "absolute_unit", "relative", "relative_unit")) == [
        ("draft", "constant", "0.50", "µΩ", "", ""),
        ("draft", "relative", "", "", "20", "ppm"),
        ("draft", "rss", "5", "µΩ", "2.0", "ppm"),
    ]
    assert imported("cmcs", SCOPE, technician) == (0, 0, 3)


def test_two_terms_need_their_form(technician):
    assert "linear" in errors("cmcs", SCOPE.replace("rss", ""), technician)["H4"]


def test_ends_in_two_units_are_refused(technician):
    assert "Use one unit" in errors("cmcs", "Measurand,From,To,a\nVoltage,1 mV,10 V,1 µV\n", technician)["C2"]


def test_a_change_to_an_approved_claim_starts_a_draft_revision_once(technician, manager):
    cmc = approved_cmc(technician, manager)
    sheet = f"Code,Status,a [mV]\n{cmc.code},approved,2\n"
    assert imported("cmcs", sheet, technician) == (0, 1, 0)
    assert imported("cmcs", sheet, technician) == (0, 0, 1)
    assert list(Cmc.objects.values_list("revision", "stage", "absolute")) == [(2, "draft", "2"), (1, "approved", "1")]


def test_a_list_with_all_revisions_imports_back_with_no_change(technician, manager):
    approved_revision(approved_cmc(technician, manager), technician, manager, date(2020, 1, 1), absolute="3")
    assert imported("cmcs", exported("cmcs"), technician) == (0, 0, 1)
