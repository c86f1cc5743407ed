import pytest

from certificates.output import check_note, default_notes, language_names, statements
from certificates.output.relative import relative_uncertainties
from certificates.output.wording import language_of
from certificates.snapshot import DecisionRule, ReportedSection, Snapshot
from labcal.languages.language import PLACEHOLDER, get_language, strip_markup
from tests.output import samples


def test_there_are_six_languages():
    assert list(language_names()) == ["en", "da", "de", "hu", "nb", "sv"]


@pytest.mark.parametrize("code", language_names())
def test_a_language_has_every_text_with_the_same_figures(code):
    def figures(words):
        return [
            {key: set(PLACEHOLDER.findall(text)) for key, text in texts.items()} for texts in (words.words, words.notes)
        ]

    assert figures(get_language(code)) == figures(get_language("en"))


@pytest.mark.parametrize(
    ("code", "uncertainty", "factor"),
    [
        ("da", "ekspanderet usikkerhed", "dækningsfaktor"),
        ("nb", "utvidet usikkerhet", "dekningsfaktor"),
        ("sv", "utvidgad mätosäkerhet", "täckningsfaktor"),
        ("hu", "kiterjesztett bizonytalanság", "kiterjesztési tényező"),
        ("de", "erweiterte messunsicherheit", "erweiterungsfaktor"),
    ],
)
def test_a_language_uses_its_metrology_terms_and_the_decimal_comma(code, uncertainty, factor):
    words = get_language(code)
    assert (words.translate("expanded_uncertainty").lower(), words.translate("coverage_factor").lower()) == (
        uncertainty,
        factor,
    )
    assert words.number("0.50") == "0,50"


def test_a_reworded_note_is_filled_in_and_stays_text():
    snapshot = samples.weight(notes={"coverage_normal": "<b>{k}</b> gives {p}."})
    [note] = statements.coverage_notes(snapshot, language_of(snapshot)).values()
    assert strip_markup(note).split() == ["<b>k", "=", "2.00</b>", "gives", "approximately", "95", "%."]
    assert "<b>" not in note


@pytest.mark.parametrize(("text", "message"), [("{k} only", "must contain {p}"), ("{k} {p} {x}", "no figure {x}")])
def test_a_rewording_may_not_lose_or_invent_a_figure(text, message):
    check_note(key="coverage_normal", text=default_notes("da")["coverage_normal"])
    with pytest.raises(ValueError, match=message):
        check_note(key="coverage_normal", text=text)


@pytest.mark.parametrize(
    ("parameters", "expected"),
    [
        ({"rule": "simple"}, "does not move the limits"),
        ({"rule": "guarded", "guard": 0.83}, "w = 0.83 U"),
        ({"rule": "guarded", "guard": 0}, "w = 0 U"),
        ({"rule": "guarded", "guard": "rss"}, "w = T − √(T² − U²)"),
        ({"rule": "guarded", "guard": "dobbert"}, "1.04 − exp(0.38"),
        ({"rule": "three-state", "minimum_tur": 4}, "T/U is below 4"),
        ({"rule": "probability", "minimum": 0.975}, "at least 97.5 %"),
    ],
)
def test_a_rule_is_spelt_out_from_its_parameters(parameters, expected):
    sentence = statements.rule_in_words(DecisionRule(name="Agreed", parameters=parameters), get_language())
    assert expected in " ".join(strip_markup(sentence).split())


@pytest.mark.parametrize(
    ("unit", "value_unit", "reference", "expected"),
    [
        ("mV", "V", "10", (["10"], "µV/V")),
        ("V", None, "-3", (["3.4"], "%")),
        ("V", None, "0", ([None], "%")),
        ("K", "°C", "20", ([None], "%")),
        ("%", "V", "10", ([None], "%")),
    ],
)
def test_relative_uncertainty_converts_units_and_is_left_out_where_it_means_nothing(
    unit, value_unit, reference, expected
):
    document = {
        "model": "y = x",
        "outputs": [{"name": "y", "unit": unit}],
        "inputs": [{"name": "x", "unit": unit, "standard": 0.05}],
    }
    section = samples.section([samples.point(document, reference=reference)], unit=unit, value_unit=value_unit)
    assert relative_uncertainties(ReportedSection(**section)) == expected


@pytest.mark.parametrize("sample", samples.ALL)
def test_a_snapshot_comes_back_from_json_the_same(sample):
    assert Snapshot.model_validate_json(sample().model_dump_json()) == sample()


@pytest.mark.parametrize(("guard", "limit"), [("rss", "0.197"), (0.83, "0.174"), (1, "0.169")])
def test_acceptance_limits_are_rounded_inwards_to_the_last_place_of_y(guard, limit):
    # With U = 0.031: √(0.2² − U²) = 0.19758, and 0.2 − 0.83 U = 0.17427.
    document = samples.comparison("20", 0.1, "K", expanded=0.031, resolution=0.001)
    point, _ = samples.point(
        document, tolerance=("-0.2", "0.2"), rule={"parameters": {"rule": "guarded", "guard": guard}}
    )
    assert (point.acceptance.lower, point.acceptance.upper) == (f"-{limit}", limit)


def test_a_snapshot_cannot_print_another_uncertainty_than_was_calculated():
    fields = samples.weight().model_dump(mode="json")
    fields["sections"][0]["points"][0]["U"] = "0.050"
    with pytest.raises(ValueError, match=r"U = 0\.050, but its calculation gave 0\.059"):
        Snapshot.model_validate(fields)
