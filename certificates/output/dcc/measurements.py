"""One section of the certificate as a measurement: its method, standards, conditions and results."""

from collections.abc import Iterator

from certificates.output import statements
from certificates.output.dcc.administration import software
from certificates.output.dcc.elements import Element, Writer, xml_number
from certificates.output.dcc.tables import tables
from certificates.output.wording import CONDITIONS, NumberedSection, condition_value, point_numbers
from certificates.snapshot import Condition, Snapshot, StandardUsed
from labcal.languages.language import strip_markup

_STATUS = {"as-found": "beforeAdjustment", "as-left": "afterAdjustment"}
_CONDITION_TYPES = {"temperature": "basic_temperature", "humidity": "basic_humidityRelative"}


def measurement(snapshot: Snapshot, numbered: NumberedSection, writer: Writer) -> Element:
    """Return the `measurementResult` of one section."""
    language = writer.language
    title = numbered.title.strip() or language.translate("results")
    method = writer.text("name", snapshot.method.strip() or language.translate("method"))
    return writer.dcc(
        "measurementResult",
        writer.text("name", title),
        writer.dcc(
            "usedMethods", writer.dcc("usedMethod", method, writer.text("description", snapshot.method_description))
        ),
        software("usedSoftware", snapshot, writer),
        writer.dcc("measuringEquipments", *(_standard(standard, writer) for standard in snapshot.standards)),
        writer.dcc("influenceConditions", *_conditions(snapshot, numbered, writer)),
        writer.dcc(
            "results",
            writer.dcc(
                "result",
                writer.text("name", title),
                writer.text("description", *_remarks(snapshot, numbered, writer)),
                writer.dcc("data", *tables(snapshot, numbered, writer)),
            ),
        ),
    )


def _standard(standard: StandardUsed, writer: Writer) -> Element:
    language = writer.language
    facts = {"calibrated_by": standard.calibrated_by, "calibrated_on": language.date(standard.calibrated_on)}
    lines = [f"{language.words[key]}: {text}" for key, text in facts.items() if text]
    if standard.corrected:
        lines.append(strip_markup(statements.corrected_standard_note(standard, language)))
    return writer.dcc(
        "measuringEquipment",
        writer.text("name", standard.name.strip() or language.translate("standard")),
        writer.text("description", *lines),
        writer.dcc(
            "identifications",
            writer.identification("calibrationLaboratory", standard.identifier, "identifier"),
            writer.identification("other", standard.certificate_number, "number"),
        ),
        refType="basic_measurementStandard",
    )


def _conditions(snapshot: Snapshot, numbered: NumberedSection, writer: Writer) -> Iterator[Element]:
    language = writer.language
    for condition in snapshot.conditions:
        yield writer.dcc(
            "influenceCondition",
            writer.text("name", language.term(condition.name, CONDITIONS).strip() or language.translate("conditions")),
            writer.text("description", condition_value(condition, language)),
            writer.dcc("data", *_condition_quantities(condition, writer)),
            refType=_CONDITION_TYPES.get(condition.name.lower(), ""),
        )
    if not snapshot.conditions:
        unknown = writer.dcc("data", writer.text("text", language.translate("not_recorded")))
        yield writer.dcc("influenceCondition", writer.name("conditions"), unknown)
    if numbered.stage:
        state = writer.dcc("data", writer.text("text", language.translate(numbered.stage)))
        yield writer.dcc(
            "influenceCondition",
            writer.name("adjustment"),
            writer.dcc("status", _STATUS[numbered.stage]),
            state,
            refType="basic_adjustment",
        )


def _condition_quantities(condition: Condition, writer: Writer) -> Iterator[Element]:
    span = (
        {"math_minimum": condition.value, "math_maximum": condition.maximum}
        if condition.maximum
        else {"": condition.value}
    )
    for ref_type, value in span.items():
        real = writer.si("real", writer.si("value", xml_number(value)), writer.si("unit", writer.unit(condition.unit)))
        yield writer.dcc("quantity", real, refType=ref_type)


def _remarks(snapshot: Snapshot, numbered: NumberedSection, writer: Writer) -> Iterator[str]:
    """Yield, as paragraphs, what the lists of numbers cannot hold."""
    language = writer.language
    yield numbered.section.remark
    yield from statements.table_notes(numbered, language, mark_scope=statements.is_accredited(snapshot))
    if undetermined := [number for number, point in numbered.points.items() if point.verdict == "undetermined"]:
        yield f"{language.words['undetermined']} (noPass): {strip_markup(point_numbers(undetermined, language))}"
    for number, point in numbered.points.items():
        if point.proving:
            runs = [
                strip_markup(
                    language.translate("excluded", value=language.number(run.value), reason=run.excluded_because)
                )
                if run.excluded_because
                else language.number(run.value)
                for run in point.proving.runs
            ]
            where = strip_markup(point_numbers([number], language))
            yield f"{language.words['run_values']}, {where}: {'; '.join(runs)}"
