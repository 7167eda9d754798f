"""Names the stations of a table that have a title or a label, and no row or no value."""

from collections.abc import Sequence
from itertools import pairwise

from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt
from pyhydro.base.messages import listed
from pyhydro.reading.reading import Reading
from pyhydro.reading.tables.reshaping import years_across
from pyhydro.reading.tables.splitting import Kind, Row, cell_at, kind_of
from pyhydro.reading.tables.stacked import NumberedRow, Top
from pyhydro.reading.tables.title_text import titles_among
from pyhydro.reading.tables.titles import foremost


def _titles_without_rows(
    runs: Sequence[Sequence[NumberedRow]], below: Sequence[NumberedRow], heading: Row
) -> list[str]:
    """Return the titles of the blocks that have a heading and no rows.

    Rows follow each of the `runs` of text, and none the lines `below` the table.
    """
    empty = []
    over_rows: list[NumberedRow] = []
    for run in (*runs, below):
        ends = [i for i, line in enumerate(run) if line.row == heading]
        ends = [-1, *(ends if run is below else ends[:-1])]
        # A heading that is only written twice has no title of its own.
        followed = [end for end in ends[1:] if end + 1 == len(run) or run[end + 1].row != heading]
        empty += [run[start + 1 : end] for start, end in pairwise(ends) if end in followed]
        over_rows += [] if run is below else run[ends[-1] + 1 :]
    filled = {title.station or title for title in titles_among(over_rows if empty else [], ())}
    names = []
    for lines in empty:
        titles = titles_among(lines, ())
        named = [each for each in titles if each.station or (each.is_name and not each.is_footnote)]
        if not named:
            continue
        key = foremost(named)
        if (key.station or key) not in filled:
            names.append(key.line.text)
    return names


def doubt_empty_blocks(
    runs: Sequence[Sequence[NumberedRow]], below: Sequence[NumberedRow], top: Top, reading: Reading
) -> None:
    """Name the blocks that have a title and a heading, and no rows."""
    if top.headings and (titles := _titles_without_rows(runs, below, top.names)):
        text = f"There are no rows under {listed(map(repr, titles))}, which is left out."
        reading.warn(Doubt(Code.UNREAD_STATION, text))


def doubt_empty_rows(
    lines: Sequence[NumberedRow],
    body: Sequence[NumberedRow],
    names: Sequence[str],
    reading: Reading,
) -> None:
    """Name the rows of a table with a column for each year that have a label and no value."""
    years = years_across(names)
    numbers = {line.number for line in body}
    filled = {line.number for line in lines}
    last_adjoining = max(numbers, default=0)
    while last_adjoining + 1 in filled:
        last_adjoining += 1
    unfilled = [
        line
        for line in lines
        if line.number not in numbers and line.number <= last_adjoining
        if all(kind_of(cell_at(line.row, j)) is Kind.MISSING for j in years)
    ]
    if labels := [title.line.text for title in titles_among(unfilled, ()) if not title.is_footnote]:
        text = f"There is no value in the row of {listed(map(repr, labels))}, which is left out."
        reading.warn(Doubt(Code.UNREAD_STATION, text))
