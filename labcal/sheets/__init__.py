"""Reading and writing spreadsheets as people save them. Nothing here imports Django."""

from labcal.sheets.errors import Question, SheetError
from labcal.sheets.headings import Column
from labcal.sheets.reader import read_table
from labcal.sheets.table import SheetRow, Table

__all__ = ["Column", "Question", "SheetError", "SheetRow", "Table", "read_table"]
