"""Lays out the diagram of a traceability chain.

It is a tree that grows to the right, so no line crosses a box or another line.
"""

from dataclasses import dataclass

from django.urls import reverse

from certificates.models import Certificate
from certificates.traceability.chain import Link
from labcal.equipment.models import StandardCertificate
from labcal.plots.svg import replace_control_characters, shorten

WIDTH, HEIGHT, PADDING = 226, 78, 11
COLUMN, ROW = WIDTH + 32, HEIGHT + 10
TEXT_WIDTH = WIDTH - 2 * PADDING - 14


@dataclass(frozen=True)
class Line:
    text: str
    url: str = ""

    @property
    def short(self) -> str:
        return shorten(replace_control_characters(self.text), TEXT_WIDTH)


@dataclass(frozen=True)
class Box:
    x: int
    y: int
    css_class: str
    lines: tuple[Line, ...]
    arrow: str = ""

    @property
    def label(self) -> str:
        """Return the box's label for screen readers, which cannot show its column."""
        return f"Standard at level {self.x // COLUMN}" if self.x else "This certificate"


@dataclass(frozen=True)
class Diagram:
    boxes: list[Box]
    box_width = WIDTH
    box_height = HEIGHT

    @property
    def width(self) -> int:
        return max(box.x for box in self.boxes) + WIDTH + 2

    @property
    def height(self) -> int:
        return self.boxes[-1].y + HEIGHT + 2


def diagram_of(certificate: Certificate, links: list[Link]) -> Diagram:
    """Return the diagram of the certificate's chain, with a box for it and for each link."""
    item = certificate.snapshot.item
    texts = (item.description, item.serial_number, f"This certificate, {certificate}", str(certificate.calibrated_on))
    boxes = [Box(0, 0, "start", tuple(Line(text) for text in texts if text))]
    tops, y = {0: 0}, 0
    for position, link in enumerate(links):
        if position and link.level <= links[position - 1].level:
            y += ROW
        tops[link.level], x = y, link.level * COLUMN
        goes_on = position + 1 < len(links) and links[position + 1].level > link.level
        arrow = (
            f"M{x - COLUMN + WIDTH} {tops[link.level - 1] + HEIGHT // 2}h15V{y + HEIGHT // 2}H{x - 1}m-6 -4l6 4l-6 4"
        )
        boxes.append(Box(x, y, _css_class(link, goes_on), _lines(link, goes_on), arrow))
    return Diagram(boxes)


def _css_class(link: Link, goes_on: bool) -> str:
    if link.entry.status != StandardCertificate.Status.VALID:
        return "void"
    if link.is_own:
        return "own" if goes_on or link.is_repeated else "void"
    return "outside"


def _lines(link: Link, goes_on: bool) -> tuple[Line, ...]:
    entry = link.entry
    state = "" if entry.status == StandardCertificate.Status.VALID else f", since {entry.status}"
    issuer = Line(entry.issuer)
    if link.is_own:
        onward = ""
        if not goes_on:
            onward = ", see above" if link.is_repeated else ", on no standard"
        issuer = Line(f"Calibrated here{onward}", reverse("certificates:certificate", args=[entry.own_certificate_id]))
    return (
        Line(str(entry.standard), entry.standard.get_absolute_url()),
        Line(f"Certificate {entry.number}", entry.get_absolute_url()),
        issuer,
        Line(f"{entry.calibrated_on}{state}"),
    )
