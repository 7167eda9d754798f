"""What a file may cost. Past any of these, it is refused."""

#: The file, or all that it unpacks to. A century of 15-minute data takes 100 to 200 MB.
BYTES = 1_000_000_000
#: Past PACKED_FREELY bytes, how many times its own size an archive may unpack to.
PACKING = 200
PACKED_FREELY = 50_000_000
DEPTH = 4
MEMBERS = 10_000
LINES = 50_000_000
LINE_BYTES = 1_000_000
COLUMNS = 20_000
#: Text that the compiled reader cannot take is read cell by cell, at 30 times its size in memory.
IRREGULAR_BYTES = 60_000_000
IRREGULAR_CELLS = 3_000_000
#: JSON and XML: their size, their values or elements, and how deeply those are nested.
DOCUMENT_BYTES = 240_000_000
DOCUMENT_NODES = 20_000_000
DOCUMENT_DEPTH = 64
#: A workbook's cells, from A1 to the furthest one; and their text.
SHEET_CELLS = 20_000_000
SHEET_BYTES = 200_000_000
#: The seconds that a library may spend on a workbook, NetCDF or parquet file, and more for each MB.
SECONDS = 30
SECONDS_PER_MB = 2


def megabytes(limit: int) -> str:
    return f"the limit of {limit // 10**6:,} MB"
