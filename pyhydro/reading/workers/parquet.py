"""Turns each column of a parquet file into text, with the edges of its cells."""

import io
import os
from typing import Any


def _with_its_index(frame: Any) -> Any:
    """Row numbers are not stored values. An index of times that has no name is the date."""
    import pandas as pd

    index = frame.index
    if index.names == [None]:
        timed = index.dtype.kind == "M" or isinstance(index, pd.PeriodIndex)
        if not timed and index.dtype.kind in "iu" and index.min() < 1000:
            return frame
        frame = frame.rename_axis("date" if timed else "")
    return frame.reset_index(allow_duplicates=True)


def _as_text(column: Any) -> Any:
    import pandas as pd
    import pyarrow as pa

    if column.dtype.kind == "M":
        column = column.dt.as_unit("s")
    if column.dtype.kind not in "iufM" or isinstance(column.dtype, pd.PeriodDtype):
        column = column.astype(object).map(str, na_action="ignore")
    cells = pa.array(column, from_pandas=True).cast(pa.string()).fill_null("")
    return cells.combine_chunks() if isinstance(cells, pa.ChunkedArray) else cells


def _excess(
    metadata: Any, most_rows: int, most_columns: int, most_cells: int, most_bytes: int
) -> str | None:
    """Return the limit that the table is past, as its footer shows without any decoding."""
    groups = map(metadata.row_group, range(metadata.num_row_groups))
    if metadata.num_rows > most_rows:
        return f"{most_rows:,} rows"
    if metadata.num_columns > most_columns or metadata.num_columns * metadata.num_rows > most_cells:
        return f"{most_columns:,} columns and {most_cells:,} cells"
    if sum(group.total_byte_size for group in groups) > most_bytes:
        return f"{most_bytes // 10**6:,} MB once unpacked"
    return None


def convert(data: bytes, advice: str, **limits: int) -> tuple[dict[str, Any], list[Any]]:
    """Return the names and the count of rows; and for each column, its edges and its text."""
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    os.environ["ARROW_DEFAULT_MEMORY_POOL"] = "system"
    import numpy as np
    import pyarrow as pa
    from pyarrow import parquet

    try:
        if limit := _excess(parquet.read_metadata(io.BytesIO(data)), **limits):
            return {"error": f"the table is past the limit of {limit}; {advice}"}, []
        import pandas as pd

        frame = pd.read_parquet(io.BytesIO(data), engine="pyarrow", use_threads=False)
    except (pa.ArrowException, OSError, ValueError) as error:
        return {"error": f"the file is not a readable parquet file ({error!s:.200})"}, []
    frame = _with_its_index(frame)
    parts = []
    for _, column in frame.items() if len(frame) else ():
        cells = _as_text(column)
        _, offsets, text = cells.buffers()
        edges = np.frombuffer(offsets, np.int32, len(cells) + 1)
        parts += [edges.data, memoryview(text)[: edges[-1]]]
    return {"names": [str(name) for name in frame.columns], "rows": len(frame)}, parts
