from itertools import combinations

from certificates.traceability.chain import chain_of
from certificates.traceability.dependants import Dependants
from certificates.traceability.diagram import HEIGHT, WIDTH, diagram_of
from labcal.equipment.models import StandardCertificate
from tests.equipment.factories import days_ago, make_certificate
from tests.traceability.factories import kilogram, recomputed


def test_the_chain_goes_on_through_own_certificates_and_follows_a_shared_branch_once(bench, django_assert_num_queries):
    outside = kilogram()
    middle = bench.adopt(bench.weigh(outside)).standard
    left, right = (bench.adopt(bench.weigh(middle, days=200)).standard for _ in range(2))
    certificate = bench.issue(bench.draft([bench.weighing(each) for each in (left, right, outside)], days=100))

    with django_assert_num_queries(3):
        links = chain_of(certificate)

    assert [(link.level, link.entry.standard, link.is_repeated) for link in links] == [
        (1, left, False),
        (2, middle, False),
        (3, outside, False),
        (1, right, False),
        (2, middle, True),
        (1, outside, False),
    ]
    for first, second in combinations(diagram_of(certificate, links).boxes, 2):
        assert abs(first.x - second.x) > WIDTH or abs(first.y - second.y) > HEIGHT


def test_dependants_are_those_in_the_span_and_all_that_rest_on_them_each_once(bench):
    weight = kilogram()
    early, own = bench.weigh(weight, days=301), bench.weigh(weight, days=300)
    working, unrelated = bench.adopt(own).standard, bench.adopt(early).standard
    both = bench.issue(bench.draft([bench.weighing(weight), bench.weighing(working)], days=250))
    later = bench.weigh(working, days=100)
    bench.weigh(unrelated, days=100)
    bench.weigh(weight, days=249)
    make_certificate(working, [{"nominal": "1000", "value": "1000", "expanded": "1"}], calibrated_on=days_ago(50))
    bench.weigh(working, days=20)

    found = Dependants(weight, days_ago(300), days_ago(250)).all()

    assert [(each.certificate, each.is_direct, each.through) for each in found] == [
        (own, True, []),
        (both, True, [working]),
        (later, False, [working]),
    ]


def test_pages_neither_skip_nor_repeat_within_a_day(bench, django_assert_num_queries):
    weight = kilogram()
    working = bench.adopt(own := bench.weigh(weight)).standard
    expected = [own, *(bench.weigh(each, days=200) for each in (weight, working) * 3)]
    seen, after = [], None
    for _ in range(4):
        page, after = Dependants(weight).page(2, after)
        seen += [each.certificate for each in page]
    assert (seen, after) == (expected, None)
    assert [each.certificate for each in Dependants(weight).all(chunk=1)] == expected
    with django_assert_num_queries(5):
        Dependants(weight).page(50)


def test_a_cycle_hangs_nothing(bench):
    weight = kilogram()
    coming = bench.weigh(weight).pk + 2
    point = {"nominal": "1000", "value": "1000", "expanded": "30 mg"}
    looped = make_certificate(weight, [point], calibrated_on=days_ago(250), own_certificate_id=coming)
    own = bench.weigh(weight, days=200)
    last = bench.weigh(bench.adopt(own).standard, days=100)
    assert StandardCertificate.objects.get(own_certificate_id=last.pk) == looped

    assert [link.is_repeated for link in chain_of(last)] == [False, True]
    assert [each.certificate for each in Dependants(weight, days_ago(250)).all()] == [own, last]
    recall = bench.recall(weight, [{"value": "1000.1"}], since=days_ago(250), until=days_ago(0))
    assert recomputed(recall, last, "new_y") == ["1000.100"]
