"""Takes the titled blocks of a table as its stations, or doubts that they are one record."""

from collections.abc import Mapping

import numpy as np

from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt
from pyhydro.base.messages import listed
from pyhydro.base.wording import option
from pyhydro.reading.reading import Reading
from pyhydro.reading.tables.column import Column, count_distinct_rows
from pyhydro.reading.tables.headings import TIME_ROLES, Role
from pyhydro.reading.tables.roles import Roles
from pyhydro.reading.tables.table import Blocks, Table

#: So many columns of values show whether two rows of one time differ.
_MOST_COMPARED = 12


def _title_of_each_row(table: Table, titles: Mapping[int, str]) -> Column:
    column = Column.of(titles.values(), list(titles))
    return column.repeated(np.searchsorted(column.lines, table.lines, "right") - 1, table.lines)


def _times_clash(table: Table, roles: Roles) -> bool:
    """Return whether the possible blocks share times, and differ in most of those."""
    blocks = table.blocks
    times = [table.columns[j] for role, j in roles.places.items() if role in TIME_ROLES]
    if not times or blocks.possible == blocks.plain:
        return False
    rows = len(table.lines)
    within = [_title_of_each_row(table, blocks.plain)] if blocks.plain else []
    values = [table.columns[j] for j in roles.values[:_MOST_COMPARED]]
    repeats = rows - count_distinct_rows(*within, *times)
    copies = rows - count_distinct_rows(*within, *times, *values)
    within_blocks = rows - count_distinct_rows(_title_of_each_row(table, blocks.possible), *times)
    clashes_between_blocks = repeats - copies - within_blocks
    return clashes_between_blocks > repeats / 2


def _doubt_titles(titles: Mapping[int, str], reading: Reading) -> None:
    """Doubt rows that were read as one record across these titles, given by their lines."""
    if titles:
        places = listed(f"{title[:60]!r} (line {line})" for line, title in sorted(titles.items()))
        text = (
            f"The rows under {places} were read together with those above; check that they are of "
            "the same station and in the same unit."
        )
        reading.warn(Doubt(Code.MIXED_STATIONS, text))


def doubt_every_title(blocks: Blocks, reading: Reading) -> None:
    """Doubt each later title of a table whose blocks are not taken as stations."""
    later = {line: title for line, title in blocks.plain.items() if line}
    _doubt_titles({**later, **blocks.doubtful}, reading)


def with_titles_as_stations(table: Table, roles: Roles, reading: Reading) -> Table:
    """Return the table with a column of its blocks' titles, where those tell stations apart."""
    blocks = table.blocks
    if Role.STATION in roles.places:
        doubt_every_title(blocks, reading)
        return table
    titles = blocks.plain
    if reading.options.duplicates is None and _times_clash(table, roles):
        titles = blocks.possible
    starts = titles.keys() - blocks.plain.keys()
    _doubt_titles({n: text for n, text in blocks.doubtful.items() if n not in starts}, reading)
    if not titles:
        return table
    reading.note(
        "The rows are in blocks under different titles, which were taken as stations; if "
        f"titles that are names stand over parts of one record, give {option('names')}."
    )
    roles.places[Role.STATION] = len(table.names)
    table.titles = _title_of_each_row(table, titles)
    return table.with_column("title", table.titles)
