"""The spreadsheet layouts of this app's records, in the order in which a new lab imports them."""

from labcal.equipment.importexport import instruments, standards

__all__ = ["instruments", "standards"]
