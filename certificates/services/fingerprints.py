"""Detects whether a certificate would still say what somebody saw. A standard, a CMC or an address may change.

Submission stores a fingerprint and a summary. In format 2 neither depends on the wording of a message. The first
release stored format 1, which has no `format` key, and whose fingerprint cannot be made again.
"""

import hashlib
import json
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from certificates.evaluation import Evaluation
from certificates.evaluation.calibration import format_points
from certificates.models import Calibration
from certificates.services.snapshots import draft_snapshot
from labcal.messages import Level, Message, texts

SUMMARY_FORMAT = 2
MAX_CHANGES_NAMED = 8
_SET_AT_APPROVAL = {"number", "verification_url", "issued_on", "authorised_by", "one_person"}
_FIGURES = {"y": "the result", "U": "U", "k": "k", "verdict": "the verdict", "cmc_record": "the CMC"}


def fingerprint(evaluation: Evaluation) -> str:
    """Return a digest of all that the certificate would say, and of the messages that the approver is shown."""
    return _digest(_content(evaluation))


def summary(evaluation: Evaluation) -> dict[str, Any]:
    """Return just enough to say later what has changed: a digest of each part, and each point's figures."""
    content = _content(evaluation)
    parts = {name: _digest(part) for name, part in content.items()}
    return {"format": SUMMARY_FORMAT, "parts": parts, "points": _figures(evaluation)}


def is_as_seen(evaluation: Evaluation, seen: str) -> bool:
    """Return whether a submitted calibration is still as it was when it had the fingerprint `seen`."""
    calibration = evaluation.calibration
    if seen == fingerprint(evaluation):
        return True
    if seen == calibration.submitted_fingerprint and "format" not in json.loads(calibration.submitted_summary):
        return not changes_since_submission(evaluation)
    return False


def changes_since_submission(evaluation: Evaluation) -> list[str]:
    """Return a sentence for each figure that has changed, and one that names the parts that have."""
    calibration = evaluation.calibration
    if calibration.status != Calibration.Status.SUBMITTED or not evaluation.is_complete:
        return []
    stored = json.loads(calibration.submitted_summary)
    changes = [
        f"At point {number}, {label} was {old[name] or 'none'} and is now {new[name] or 'none'}."
        for number, (old, new) in enumerate(zip(stored["points"], _figures(evaluation), strict=True), start=1)
        for name, label in _FIGURES.items()
        if old[name] != new[name]
    ]
    if len(changes) > MAX_CHANGES_NAMED:
        changes[MAX_CHANGES_NAMED:] = [f"{len(changes) - MAX_CHANGES_NAMED} more figures have changed."]
    if "format" in stored:
        parts = [name for name, part in _content(evaluation).items() if stored["parts"].get(name) != _digest(part)]
    else:
        parts = _changed_parts_in_format_1(evaluation, stored)
    if parts:
        labels = ["budgets" if name == "sections" else name.replace("_", " ") for name in parts]
        changes.append(f"There are changes in: {', '.join(labels)}.")
    return changes


def _digest(content: Any) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()


def _figures(evaluation: Evaluation) -> list[dict[str, Any]]:
    points = [point for section in evaluation.snapshot_sections for point in section.points]
    return [{name: getattr(point, name) for name in _FIGURES} for point in points]


def _snapshot_content(evaluation: Evaluation) -> dict[str, Any]:
    """Return the snapshot as a new dictionary, without what approval adds."""
    return draft_snapshot(evaluation).model_dump(mode="json", exclude=_SET_AT_APPROVAL)


def _results(content: dict[str, Any]) -> Iterator[dict[str, Any]]:
    for section in content["sections"]:
        for calculation in section["calculations"]:
            yield calculation["result"]


def _content(evaluation: Evaluation) -> dict[str, Any]:
    content = _snapshot_content(evaluation)
    for result in _results(content):
        for stored_warning in result["warnings"]:
            del stored_warning["message"]
        for output in result["outputs"]:
            del output["coverage"]["reason"]
    return content | {"warnings": [_without_text(message) for message in evaluation.messages]}


def _without_text(message: Message) -> list[Any]:
    # A blocker's parameters may quote an error's text. They are not needed: nothing that has a blocker is approved.
    params = {} if message.level is Level.BLOCKER else dict(message.params)
    return [message.level, message.code, params]


def _changed_parts_in_format_1(evaluation: Evaluation, stored: dict[str, Any]) -> list[str]:
    """Return the parts that have changed for another reason than the upgrade itself."""
    content = _snapshot_content(evaluation) | {"warnings": _texts_in_format_1(evaluation)}
    del content["service_version"]
    for result in _results(content):
        for stored_warning in result["warnings"]:
            del stored_warning["level"], stored_warning["params"]
    digests = stored["parts"]
    parts = [name for name, part in content.items() if name in digests and digests[name] != _digest(part)]
    # The sections hold unrounded numbers, and the upgrade can change the last digit of a converted one. So another
    # digest counts only if a reported figure has changed too, or a standard has been edited.
    if "sections" in parts and stored["points"] == _figures(evaluation) and not _has_edited_standard(evaluation):
        parts.remove("sections")
    return parts


def _has_edited_standard(evaluation: Evaluation) -> bool:
    submitted_at = evaluation.calibration.submitted_at
    standards = {use.standard for row in evaluation.results for use in row.uses}
    return any(submitted_at is None or standard.updated_at > submitted_at for standard in standards)


def _texts_in_format_1(evaluation: Evaluation) -> list[str]:
    """Return the messages as the first release listed them. It joined the points whose warnings had the same text."""
    rows, points = evaluation.results, defaultdict(list)
    for number, row in enumerate(rows, start=1):
        for text in dict.fromkeys(texts(row.messages)):
            points[text].append(number)
    of_points = [f"{format_points(numbers)}: {text}" if len(rows) > 1 else text for text, numbers in points.items()]
    return [*of_points, *texts(evaluation.general_messages)]
