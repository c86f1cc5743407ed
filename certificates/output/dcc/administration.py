"""The DCC's administrative data: who calibrated what and when, and the certificate's statements."""

import datetime
import re
from collections.abc import Iterator

from certificates.output import statements
from certificates.output.dcc.elements import Element, Writer
from certificates.output.wording import ROLES, numbered_sections, render_note
from certificates.snapshot import Amendment, Party, Snapshot

_UNKNOWN_COUNTRY = "ZZ"
_NOT_GIVEN = "–"  # where the schema demands text that the lab did not record


def administrative_data(snapshot: Snapshot, writer: Writer) -> Element:
    """Return `administrativeData`. Call it after the results are written, since it declares their non-SI units."""
    lab = snapshot.lab
    return writer.dcc(
        "administrativeData",
        software("dccSoftware", snapshot, writer),
        _core(snapshot, writer),
        writer.dcc("items", _item(snapshot, writer)),
        writer.dcc(
            "calibrationLaboratory",
            writer.dcc(
                "calibrationLaboratoryCode", lab.accreditation_number if statements.is_accredited(snapshot) else ""
            ),
            _contact("contact", lab, writer),
        ),
        writer.dcc("respPersons", *_people(snapshot, writer)),
        _contact("customer", snapshot.customer, writer),
        writer.dcc("statements", *_statements(snapshot, writer)),
    )


def software(tag: str, snapshot: Snapshot, writer: Writer) -> Element:
    """Return the element that names the calculation service and its version."""
    # The Schematron rules want a letter and then numbers only.
    release = ".".join(re.findall("[0-9]{1,3}", snapshot.service_version)[:3]) or "0"
    return writer.dcc(
        tag,
        writer.dcc("software", writer.text("name", "labcal calculation service"), writer.dcc("release", f"v{release}")),
    )


def _date(tag: str, day: datetime.date | None, writer: Writer) -> Element:
    return writer.dcc(tag, day.isoformat() if day else "")


def _country(party: Party) -> str:
    """Return the party's two-letter country code, or "" if it has none."""
    return party.country.upper() if re.fullmatch("[A-Za-z]{2}", party.country) else ""


def _core(snapshot: Snapshot, writer: Writer) -> Element:
    return writer.dcc(
        "coreData",
        writer.dcc("countryCodeISO3166_1", _country(snapshot.lab) or _UNKNOWN_COUNTRY),
        writer.dcc("usedLangCodeISO639_1", snapshot.language),
        writer.dcc("mandatoryLangCodeISO639_1", snapshot.language),
        writer.dcc("uniqueIdentifier", snapshot.number),
        writer.dcc(
            "identifications", writer.identification("customer", snapshot.order_number, "order_number", "basic_orderNo")
        ),
        _date("receiptDate", snapshot.received_on, writer),
        _date("beginPerformanceDate", snapshot.calibrated_from, writer),
        _date("endPerformanceDate", snapshot.calibrated_to or snapshot.calibrated_from, writer),
        writer.dcc("performanceLocation", "other" if snapshot.place else "laboratory"),
        _date("issueDate", snapshot.issued_on, writer),
        *(_replaced_report(snapshot.amendment, writer) if snapshot.amendment else ()),
    )


def _replaced_report(amendment: Amendment, writer: Writer) -> Iterator[Element]:
    replaced = writer.dcc("replacedUniqueIdentifier", amendment.replaces)
    yield writer.dcc("reportAmendedSubstituted", writer.dcc("typeOfChange", "substituted"), replaced)
    if amendment.replaces_sha256:
        yield writer.dcc(
            "previousReport",
            writer.text("referral", writer.language.translate("title")),
            writer.dcc("referralID", amendment.replaces),
            writer.dcc("procedure", "SHA256"),
            writer.dcc("value", amendment.replaces_sha256),
        )


def _item(snapshot: Snapshot, writer: Writer) -> Element:
    item = snapshot.item
    identifications = writer.dcc(
        "identifications",
        writer.identification("manufacturer", item.serial_number, "serial_number", "basic_serialNo"),
        writer.identification("customer", item.asset_number, "asset_number"),
    )
    if identifications is None:
        identifications = writer.dcc(
            "identifications", writer.identification("calibrationLaboratory", snapshot.number, "number")
        )
    return writer.dcc(
        "item",
        writer.text("name", item.description.strip() or _NOT_GIVEN),
        writer.text("description", item.details),
        writer.dcc("manufacturer", writer.text("name", item.manufacturer)),
        writer.dcc("model", item.model),
        identifications,
    )


def _contact(tag: str, party: Party, writer: Writer) -> Element:
    # The address is kept as lines, and splitting it into street and town would be a guess.
    address = party.address.strip()
    if not address and not _country(party):
        address = _NOT_GIVEN
    lines = writer.text("further", party.contact, address)
    return writer.dcc(
        tag,
        writer.text("name", party.name.strip() or _NOT_GIVEN),
        writer.dcc("eMail", party.email),
        writer.dcc("phone", party.phone),
        writer.dcc("location", writer.dcc("countryCode", _country(party)), lines),
    )


def _people(snapshot: Snapshot, writer: Writer) -> Iterator[Element]:
    for key, person in (("authorised_by", snapshot.authorised_by), ("calibrated_by", snapshot.calibrated_by)):
        yield writer.dcc(
            "respPerson",
            writer.dcc("person", writer.text("name", person.name.strip() or _NOT_GIVEN)),
            writer.text("description", writer.language.translate(key)),
            writer.dcc("role", writer.language.term(person.role, ROLES)),
            writer.dcc("mainSigner", "true" if key == "authorised_by" else "false"),
        )


def _statements(snapshot: Snapshot, writer: Writer) -> Iterator[Element]:
    language, amendment = writer.language, snapshot.amendment

    def statement(key: str, *paragraphs: str, ref_type: str = "", extra: Element = None) -> Element:
        declaration = writer.text("declaration", *paragraphs)
        if declaration is None:
            return None
        return writer.dcc("statement", writer.name(key), declaration, extra, refType=ref_type)

    yield statement(
        "title",
        language.translate("demo_notice") if snapshot.demo else "",
        statements.accreditation_statement(snapshot, language),
        *statements.general_notes(snapshot, language),
        render_note(language, "reproduction"),
        render_note(language, "one_person") if snapshot.one_person else "",
    )
    yield statement("verify", snapshot.verification_url)
    if amendment:
        yield statement(
            "amendment",
            language.translate("replaces", number=amendment.replaces),
            f"{language.words['changes']}: {amendment.changes}",
            statements.changed_results_note(snapshot, language),
            f"{language.words['reason']}: {amendment.reason}",
        )
    yield statement("traceability", render_note(language, "traceability"), ref_type="basic_metrologicallyTraceableToSI")
    yield statement(
        "uncertainty", *statements.coverage_notes(snapshot, language).values(), render_note(language, "evaluation")
    )
    for key in ("place", "condition_on_receipt", "deviations", "adjustment", "external_information", "remarks"):
        yield statement(key, getattr(snapshot, key))
    if snapshot.customer_information:
        yield statement(
            "customer_information", snapshot.customer_information, render_note(language, "customer_information")
        )
    if (rule := snapshot.decision_rule) and (
        counts := statements.verdict_counts(list(numbered_sections(snapshot, language)), language)
    ):
        lines = [line for stage, verdicts in counts.items() for line in (stage, *verdicts)]
        yield statement("conformity", render_note(language, "conformity"), *lines, ref_type="basic_conformity")
        yield statement(
            "decision_rule",
            statements.rule_name(rule, language),
            statements.rule_in_words(rule, language),
            rule.description,
            ref_type="basic_decisionRule",
        )
    if snapshot.due_on:
        agreed = language.translate("due_agreed", date=language.date(snapshot.due_on))
        yield statement("due_on", agreed, ref_type="basic_recalibration", extra=_date("date", snapshot.due_on, writer))
    for dsi_unit, printed in writer.other_units.items():
        yield writer.dcc("statement", writer.dcc("nonSIDefinition", printed), writer.dcc("nonSIUnit", dsi_unit))
