"""Reading Digital Calibration Certificates, versions 2.4 to 3.3. Nothing here imports Django."""

from labcal.dcc.certificate import read_dcc
from labcal.dcc.columns import main_quantity
from labcal.dcc.model import Certificate, DccQuantity, Result, Series
from labcal.dcc.pdf_attachment import certificate_xml
from labcal.dcc.tree import DccError

__all__ = ["Certificate", "DccError", "DccQuantity", "Result", "Series", "certificate_xml", "main_quantity", "read_dcc"]
