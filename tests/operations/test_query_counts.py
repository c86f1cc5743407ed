"""Pages that draw on several apps. Each app pins its own lists."""

from certificates.services.approval import send_back_calibration, submit_calibration
from tests.certificates.factories import approved, weight_budget, weight_calibration
from tests.equipment.factories import days_ago, make_instrument, make_reference_weight
from tests.queries import queries_of


def test_more_records_cost_no_more_queries(technician, manager, pages, api):
    standard = make_reference_weight()
    revision = weight_budget(technician, manager, standard)
    page = standard.get_absolute_url()
    visits = {
        "technician": (pages(technician), ["/"]),
        "manager": (pages(manager), ["/", "/search/?q=weight", "/audit/", "/jobs/", page, f"{page}dependants/"]),
        "API": (api(manager), ["/api/v1/audit/", "/api/v1/jobs/", f"/api/v1{page}dependants/"]),
    }

    def add_one_of_each():
        instrument = make_instrument(due_on=days_ago(1))
        _, submitted, sent_back, done = (
            weight_calibration(technician, revision, instrument=instrument) for _ in "1234"
        )
        for calibration in (submitted, sent_back):
            submit_calibration(calibration=calibration, by=technician)
        send_back_calibration(calibration=sent_back, reason="Repeat it.", by=manager)
        approved(done, manager)

    requests = [(who, client, path) for who, (client, paths) in visits.items() for path in paths]
    counts = []
    for _ in range(2):
        add_one_of_each()
        counts.append({(who, path): len(queries_of(client, path)) for who, client, path in requests})
    assert counts[0] == counts[1]
