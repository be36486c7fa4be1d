"""The one reader of laboratory tables: CSV, TSV, xlsx, and columns given in a study or in Python."""

from fractile._tables.cells import (
    MAX_CELL_LENGTH,
    MAX_CELLS,
    MAX_COLUMNS,
    MAX_FILE_BYTES,
    MAX_ROWS,
    MAX_UNZIPPED_BYTES,
)
from fractile._tables.reader import read_table, table_from_columns

__all__ = [
    "MAX_CELLS",
    "MAX_CELL_LENGTH",
    "MAX_COLUMNS",
    "MAX_FILE_BYTES",
    "MAX_ROWS",
    "MAX_UNZIPPED_BYTES",
    "read_table",
    "table_from_columns",
]
