"""The models of customers, instruments and standards."""

from labcal.equipment.models.certificates import CertificatePoint, StandardCertificate
from labcal.equipment.models.checks import IntermediateCheck
from labcal.equipment.models.instruments import Customer, Instrument, InstrumentType
from labcal.equipment.models.outages import Outage
from labcal.equipment.models.standards import Standard, StandardRange

__all__ = [
    "CertificatePoint",
    "Customer",
    "Instrument",
    "InstrumentType",
    "IntermediateCheck",
    "Outage",
    "Standard",
    "StandardCertificate",
    "StandardRange",
]
