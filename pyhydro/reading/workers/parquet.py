"""Turns each column of a parquet file into text, with the edges of its cells."""

import io
import os
from typing import Any

#: The rows of text that are measured at a time.
_SMALLEST_BATCH = 128
_LARGEST_BATCH = 65_536
#: A table of fewer cells is read whole in a moment, and needs no head.
_LONG_CELLS = 1_000_000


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


def _with_offsets(times: Any) -> Any:
    """Return the times of a zone as text. Arrow's own way takes eight times as long."""
    import pandas as pd
    import pyarrow as pa
    from pyarrow import compute

    clock = times.dt.tz_localize(None)
    codes, offsets = pd.factorize((clock - times.dt.tz_convert(None)).to_numpy())
    minutes = [int(pd.Timedelta(offset).total_seconds() / 60) for offset in offsets]
    endings = [f"{'-' if m < 0 else '+'}{abs(m) // 60:02}{abs(m) % 60:02}" for m in minutes]
    if str(times.dt.tz) == "UTC":
        endings = ["Z"]
    each = pa.array(endings, pa.string()).take(pa.array(codes, mask=codes < 0))
    text = pa.array(clock, from_pandas=True).cast(pa.string())
    return compute.binary_join_element_wise(text, each, "")


def _as_text(column: Any) -> Any:
    import pandas as pd
    import pyarrow as pa

    if column.dtype.kind == "M":
        column = column.dt.as_unit("s")
    if isinstance(column.dtype, pd.DatetimeTZDtype):
        cells = _with_offsets(column)
    elif isinstance(column.dtype, pd.CategoricalDtype):
        codes = column.cat.codes.to_numpy()
        labels = pa.array([str(label) for label in column.cat.categories], pa.string())
        cells = labels.take(pa.array(codes, mask=codes < 0))
    else:
        is_plain = column.dtype.kind in "iufM" or isinstance(column.dtype, pd.StringDtype)
        if not is_plain or isinstance(column.dtype, pd.PeriodDtype):
            column = column.astype(object).map(str, na_action="ignore")
        cells = pa.array(column, from_pandas=True).cast(pa.string())
    cells = cells.fill_null("")
    return cells.combine_chunks() if isinstance(cells, pa.ChunkedArray) else cells


def _text_bytes(cells: Any) -> int:
    """Return the size of a column, once each code of a dictionary is replaced by its text."""
    import pyarrow as pa

    is_coded = pa.types.is_dictionary(cells.type)
    return int((cells.dictionary_decode() if is_coded else cells).nbytes)


def _has_more_text(file: Any, most_bytes: int) -> bool:
    """Return whether its text takes more bytes than these.

    The footer counts a repeated text only once, so the columns are decoded a little at a time.
    """
    metadata = file.metadata
    texts = [j for j, column in enumerate(file.schema) if "BYTE_ARRAY" in column.physical_type]
    groups = map(metadata.row_group, range(metadata.num_row_groups))
    chunks = [group.column(j) for group in groups for j in texts]
    # No cell is larger than its chunk.
    if sum(chunk.total_uncompressed_size * chunk.num_values for chunk in chunks) <= most_bytes:
        return False
    longest_row = len(texts) * max(chunk.total_uncompressed_size for chunk in chunks)
    rows = min(max(most_bytes // (4 * longest_row), _SMALLEST_BATCH), _LARGEST_BATCH)
    names = [file.schema.column(j).path for j in texts]
    size = 0
    for batch in file.iter_batches(rows, columns=names, use_threads=False):
        size += sum(map(_text_bytes, batch.columns))
        if size > most_bytes:
            return True
    return False


def _head(file: Any, rows: int) -> list[Any]:
    """Return a parquet file of the first rows, fewer if it is wide; or nothing if it is short."""
    import pyarrow as pa
    from pyarrow import parquet

    width = file.metadata.num_columns
    if width * file.metadata.num_rows < _LONG_CELLS:
        return []
    first = next(file.iter_batches(min(rows, 4 * rows // width + 10), use_threads=False))
    head = io.BytesIO()
    parquet.write_table(pa.Table.from_batches([first]), head)
    return [head.getvalue()]


def _excess(
    file: Any, most_rows: int, most_columns: int, most_cells: int, most_bytes: int
) -> str | None:
    """Return the limit that the table is past, if any, without holding the whole of it."""
    metadata = file.metadata
    groups = map(metadata.row_group, range(metadata.num_row_groups))
    if metadata.num_rows > most_rows:
        return f"{most_rows:,} rows"
    if metadata.num_columns > most_columns or metadata.num_columns * metadata.num_rows > most_cells:
        return f"{most_columns:,} columns and {most_cells:,} cells"
    stored = sum(group.total_byte_size for group in groups)
    if stored > most_bytes or _has_more_text(file, most_bytes):
        return f"{most_bytes // 10**6:,} MB once unpacked"
    return None


def convert(
    data: bytes, advice: str, head_rows: int | None, **limits: int
) -> tuple[dict[str, Any], list[Any]]:
    """Return the names and the count of rows; and for each column, its edges and its text.

    With `head_rows`, return only a parquet file of so many.
    """
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    os.environ["ARROW_DEFAULT_MEMORY_POOL"] = "system"
    import numpy as np
    import pyarrow as pa
    from pyarrow import parquet

    try:
        file = parquet.ParquetFile(io.BytesIO(data))
        if limit := _excess(file, **limits):
            return {
                "error": f"the table is past the limit of {limit}; {advice}",
                "past_limit": True,
            }, []
        if head_rows:
            return {}, _head(file, head_rows)
        import pandas as pd

        frame = pd.read_parquet(io.BytesIO(data), engine="pyarrow", use_threads=False)
    except MemoryError:
        return {"error": f"the table is past the limit on memory; {advice}"}, []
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
