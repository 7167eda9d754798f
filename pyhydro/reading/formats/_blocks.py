"""Files in which each series is a run of comments, and then rows parted by blanks."""

import numpy as np

from pyhydro.reading import limits
from pyhydro.reading.reading import Reading
from pyhydro.reading.tables.table import NoRows, Table
from pyhydro.reading.text import Text


def blocks(text: Text) -> list[tuple[str, int, int]]:
    """Each series' comments, its first line, and the line after its last."""
    runs: list[list[int]] = []
    for number in text.starting("#"):
        if not runs or runs[-1][-1] != number - 1:
            runs.append([])
        runs[-1].append(number)
    ends = [run[0] for run in runs[1:]] + [len(text) + 1]
    found = zip(runs, ends, strict=True)
    return [
        ("\n".join(text.lines(run)), run[-1] + 1, end) for run, end in found if end > run[-1] + 1
    ]


def rows(
    text: Text, spans: list[tuple[int, int]], reading: Reading, first_columns: int | None = None
) -> Table:
    """The rows of some blocks. Their columns are numbered from 0.

    Where only the first columns are wanted, anything may follow them.
    """
    if not spans:
        raise NoRows
    width = first_columns or max(len(text.line(spans[0][0]).split()), 2)
    spare = limits.COLUMNS - width if first_columns else 0
    names = [str(j) for j in range(width)]
    lines = [Table.between(text, *span, names, " ", reading, spare=spare).lines for span in spans]
    return Table.in_text(text, names, np.concatenate(lines), " ")
