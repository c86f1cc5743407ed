"""Reads a whole certificate: who calibrated what and when, and the results."""

import re
from datetime import date

from labcal.dcc.model import Certificate, Identification, Item, Result, Statement
from labcal.dcc.quantities import QuantityReader, conformity_of, holds_as_found, status_of
from labcal.dcc.tree import (
    Element,
    find_all,
    find_first,
    local_name,
    parse,
    proper_name,
    ref_types,
    text_of,
    translated_text,
)
from labcal.messages import warning

KNOWN_VERSIONS = re.compile(r"(?:2\.4|3\.[0-3])(?:\..*)?")
_SERIAL = re.compile(r"seri[ae]|série|\bs/?n\b|fabrik|werknummer", re.IGNORECASE)


def read_dcc(data: bytes) -> Certificate:
    """Return what the certificate says, with a warning for each part of it that cannot be read.

    Raises DccError if the file is not a certificate.
    """
    root, reader = parse(data), QuantityReader()
    administration, core = find_first(root, "administrativeData"), find_first(root, "administrativeData/coreData")
    lab = find_first(administration, "calibrationLaboratory")
    measurements = list(find_all(root, "measurementResults/measurementResult"))
    statements = list(find_all(administration, "statements/statement"))
    recalibration = next((element for element in statements if "basic_recalibration" in ref_types(element)), None)
    remarks = [remark for element in measurements for remark in find_all(element, "measurementMetaData/metaData")]
    certificate = Certificate(
        schema_version=root.get("schemaVersion", "").strip(),
        certificate_number=text_of(find_first(core, "uniqueIdentifier")),
        identifications=_read_identifications(core),
        previous_certificate=text_of(find_first(core, "previousReport/referralID"))
        or text_of(find_first(core, "reportAmendedSubstituted/replacedUniqueIdentifier")),
        lab_name=proper_name(lab, "contact/name"),
        lab_code=text_of(find_first(lab, "calibrationLaboratoryCode")),
        customer_name=proper_name(administration, "customer/name"),
        responsible_persons=[
            proper_name(element, "person/name") for element in find_all(administration, "respPersons/*")
        ],
        calibration_date=_read_date(find_first(core, "endPerformanceDate"), reader),
        begin_date=_read_date(find_first(core, "beginPerformanceDate"), reader),
        receipt_date=_read_date(find_first(core, "receiptDate"), reader),
        issue_date=_read_date(find_first(core, "issueDate"), reader),
        recalibration_date=_read_date(find_first(recalibration, "date"), reader),
        items=[_read_item(element) for element in find_all(administration, "items//item")],
        equipment=[_read_item(element) for element in find_all(root, ".//measuringEquipment")],
        methods=[_read_statement(element, reader) for element in find_all(root, ".//usedMethod")],
        statements=[_read_statement(element, reader) for element in statements + remarks],
        conditions=[],
        results=[],
        as_found_results=[],
        warnings=reader.warnings,
    )
    for measurement in measurements:
        _add_results(certificate, measurement, reader)
    _warn_of_missing_parts(certificate, root, reader)
    certificate.warnings = sorted(dict.fromkeys(reader.warnings), key=lambda entry: entry.line or 0)
    return certificate


def _add_results(certificate: Certificate, measurement: Element, reader: QuantityReader) -> None:
    for condition in find_all(measurement, ".//influenceCondition"):
        if holds_as_found(condition):
            certificate.as_found_results.append(_read_result(condition, measurement, reader))
        elif condition.getparent().getparent() is measurement:
            certificate.conditions.append(_read_result(condition, measurement, reader))
    for element in find_all(measurement, "results/result"):
        result = _read_result(element, measurement, reader)
        result.status = status_of(measurement)
        certificate.results.append(result)


def _read_result(element: Element, measurement: Element, reader: QuantityReader) -> Result:
    data = find_first(element, "data")
    result = Result(
        name=translated_text(element, "name"),
        ref_type=element.get("refType"),
        measurement=translated_text(measurement, "name"),
        item_ids=(element.get("refId") or measurement.get("refId") or "").split(),
        status=text_of(find_first(element, "status")) or None,
        quantities=reader.read_columns(data),
        texts=[
            text
            for part in (*find_all(element, "description"), *find_all(data, "text"))
            if (text := translated_text(part, "."))
        ],
    )
    tables = list(find_all(data, "list"))
    # The list grows as nested tables are found.
    for table in tables:
        tables += [part for part in find_all(table, "list") if part.tag == table.tag]
        verdicts, quantities = reader.read_metadata(table)
        result.conformity_as_written += verdicts
        result.related += quantities
    if local_name(element) == "result":
        _warn_of_unread_data(data, result.name, reader)
    return result


def _warn_of_unread_data(data: Element | None, name: str, reader: QuantityReader) -> None:
    by_tag = {
        "formula": warning("dcc-formula-not-read", "A formula in the result “{result}” is not read.", result=name),
        "byteData": warning("dcc-file-not-read", "An attached file in the result “{result}” is not read.", result=name),
        "xml": warning("dcc-xml-not-read", "Embedded XML in the result “{result}” is not read.", result=name),
    }
    for child in find_all(data, "*"):
        if local_name(child) in by_tag:
            reader.warn(child, by_tag[local_name(child)])


def _read_statement(element: Element, reader: QuantityReader) -> Statement:
    parts = ("name", "convention", "declaration/name", "declaration", "description")
    return Statement(
        ref_type=element.get("refType"),
        text=": ".join(dict.fromkeys(filter(None, (translated_text(element, part) for part in parts)))),
        norms=[text_of(norm) for norm in find_all(element, "norm")],
        conformity_as_written=conformity_of(element),
        quantities=reader.read_columns(find_first(element, "data")),
    )


def _read_item(element: Element) -> Item:
    identifications = _read_identifications(element)
    with_elements = zip(identifications, find_all(element, "identifications/identification"), strict=True)
    serials = [entry for entry, source in with_elements if _SERIAL.search(f"{source.get('refType', '')} {entry.name}")]
    if not serials:
        serials = [entry for entry in identifications if entry.issuer == "manufacturer" and not entry.name]
    return Item(
        id=element.get("id"),
        name=translated_text(element, "name"),
        manufacturer=proper_name(element, "manufacturer/name") or proper_name(element.getparent(), "manufacturer/name"),
        model=text_of(find_first(element, "model")),
        serial_number=serials[0].value if serials else "",
        identifications=identifications,
    )


def _read_identifications(element: Element | None) -> list[Identification]:
    return [
        # Before version 3, the name was a description.
        Identification(
            text_of(find_first(child, "issuer")),
            translated_text(child, "name") or translated_text(child, "description"),
            text_of(find_first(child, "value")),
        )
        for child in find_all(element, "identifications/identification")
    ]


def _read_date(element: Element | None, reader: QuantityReader) -> date | None:
    if element is None:
        return None
    text = text_of(element)
    try:
        # A time or a time zone may follow.
        return date.fromisoformat(re.sub(r"(?<=^.{10})[TZ +-].*", "", text))
    except ValueError:
        reader.warn(
            element,
            warning(
                "dcc-date-invalid", "<{tag}> is “{text}”, which is not a date.", tag=local_name(element), text=text[:40]
            ),
        )
        return None


def _warn_of_missing_parts(certificate: Certificate, root: Element, reader: QuantityReader) -> None:
    if not certificate.schema_version:
        reader.warn(
            root,
            warning(
                "dcc-version-missing",
                "The schema version is not stated. Versions 2.4 to 3.3 are known, so check what was read.",
            ),
        )
    elif not KNOWN_VERSIONS.fullmatch(certificate.schema_version):
        reader.warn(
            root,
            warning(
                "dcc-version-unknown",
                "The schema version is {version}. Versions 2.4 to 3.3 are known, so check what was read.",
                version=certificate.schema_version,
            ),
        )
    if not certificate.certificate_number:
        reader.warn(root, warning("dcc-number-missing", "The certificate number could not be found."))
    if not certificate.lab_name:
        reader.warn(root, warning("dcc-laboratory-missing", "The laboratory's name could not be found."))
    if not certificate.calibration_date:
        reader.warn(root, warning("dcc-date-missing", "The calibration date could not be found."))
    if not certificate.results:
        reader.warn(root, warning("dcc-results-missing", "The results could not be found."))
