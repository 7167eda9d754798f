"""Tells a second table from a remark, or a repeated heading, inside the first."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import zip_longest
from typing import NamedTuple

from pyhydro.reading.tables.detect_heading import is_unit
from pyhydro.reading.tables.headings import (
    TIME_ROLES,
    Role,
    hints_at_time,
    is_flow,
    is_level,
    role_by_name,
)
from pyhydro.reading.tables.numbers import as_shown
from pyhydro.reading.tables.splitting import (
    TYPED,
    Kind,
    Row,
    cell_at,
    is_comment,
    kind_of,
    uncommented,
)
from pyhydro.reading.tables.table import loosely
from pyhydro.records.units import find_unit

#: Five digits or more, a code such as 05BH004, or four that are no year and have a name after them.
STATION_NUMBER = r"(?:\d{5,}[A-Za-z]?|\d+[A-Za-z]+\d{3,}|(?!1[5-9]|2[01])\d{4}(?= [^\W\d]{3}))\b"
_STATION_NUMBER = re.compile(STATION_NUMBER)
#: Headings that mean the same.
_SYNONYMS = {"discharge": "flow", "streamflow": "flow", "q": "flow", "stage": "level"}
#: So many characters of a line tell what it says.
LONGEST_TITLE = 200
#: The heading of a column of values has at most so many words, and that of the times so many.
_WORDS_OF_VALUES = 3
_WORDS_OF_TIMES = 2


class NumberedRow(NamedTuple):
    """A line of the file, split into cells."""

    number: int
    row: Row

    @property
    def text(self) -> str:
        """The start of its cells, with one blank between them and no mark of a comment."""
        return as_shown(" ".join(" ".join(self.row).lstrip("#%/ ").split())[:LONGEST_TITLE])


@dataclass(frozen=True)
class Top:
    """The lines over a table's first row."""

    #: The first has the names, and any other may have their units.
    headings: list[Row]
    titles: list[NumberedRow]

    @property
    def names(self) -> Row:
        """The row that names the columns, which is empty if the table has none."""
        return self.headings[0] if self.headings else ()

    @cached_property
    def labels(self) -> set[str]:
        """The first cells of the titles that are pairs, such as "Area, 125"."""
        rows = (line.row for line in self.titles)
        pairs = (row for row in rows if any(row[1:]) and not is_comment(row[0]))
        labels = {loosely(row[0]) for row in pairs if kind_of(row[0]) is Kind.TEXT}
        return labels - {loosely(cell) for row in self.headings for cell in row}

    @cached_property
    def meanings(self) -> list[list[str]]:
        """What each heading and each title says, in the form of `_meanings`."""
        return [_meanings(row) for row in (*self.headings, *(line.row for line in self.titles))]


class Break(NamedTuple):
    """The lines of text between two rows of numbers."""

    lines: list[NumberedRow]
    #: The one that names columns, if any does.
    heading: NumberedRow | None
    #: Those that are no part of a heading.
    titles: list[NumberedRow]
    #: An empty line stands before it.
    is_set_apart: bool
    #: The first row under it.
    next_row: Row

    @property
    def may_start_a_table(self) -> bool:
        """Whether it is laid out as the top of a table is, and not as a remark."""
        return self.heading is not None or self.is_set_apart


def _meanings(row: Row) -> list[str]:
    """Return a row's headings in a form that is the same for "Discharge" and for "flow"."""
    return [_SYNONYMS.get(word, word) for cell in row if (word := loosely(cell.lstrip("%/")))]


def _gives_units(row: Row) -> bool:
    """Return whether a row has a unit after its first cell."""
    return not is_comment(row[0]) and any(map(is_unit, row[1:]))


def other_heading(pause: Break, top: Top) -> NumberedRow | None:
    """Return the line at which a break has other names or units than the table's top."""
    if pause.heading and _meanings(pause.heading.row) not in top.meanings:
        return pause.heading
    for line in pause.lines:
        if _gives_units(line.row) and _meanings(line.row) not in top.meanings:
            return pause.heading or line
    return None


def _names_columns(row: Row, typed: list[int], heading: Row) -> bool:
    """Return whether a row inside a table is a heading, and not a remark."""
    if heading and _meanings(row) == _meanings(heading):
        return True
    bare = uncommented(row)
    key = cell_at(bare, typed[0])
    values = [cell_at(bare, j) for j in typed[1:]] or [key]
    short = [
        cell
        for cell in values
        if kind_of(cell) is Kind.TEXT and len(cell.split()) <= _WORDS_OF_VALUES
    ]
    if heading and typed[1:] and loosely(key) == loosely(cell_at(uncommented(heading), typed[0])):
        return bool(short) if not key else any(values)
    if is_comment(row[0]) or kind_of(key) is not Kind.TEXT or not any(values):
        return False
    if typed[1:] and role_by_name(key) in (*TIME_ROLES, Role.STATION):
        return True
    if typed[1:] and hints_at_time(key) and len(key.split()) <= _WORDS_OF_TIMES:
        return True
    names_variable = any(is_flow(c) or is_level(c) or find_unit(c, known=True) for c in short)
    return names_variable and len(key.split()) <= (1 if typed[1:] else _WORDS_OF_TIMES)


def _break(run: list[NumberedRow], last_line: int, row: Row, typed: list[int], top: Top) -> Break:
    """Return the break of a run of lines, which follows the line `last_line` and precedes `row`."""
    unlabelled = (line for line in run if loosely(line.row[0]) not in top.labels)
    heading = next(
        (line for line in unlabelled if _names_columns(line.row, typed, top.names)), None
    )
    repeats = [i for i, line in enumerate(run) if line.row == top.names]
    # Under all but the last of several headings, a block has no rows.
    own = run[repeats[-2] :] if repeats[1:] else run
    others = (line for line in own if line != heading and line.row not in top.headings)
    titles = [line for line in others if not _gives_units(line.row)]
    return Break(run, heading, titles, run[0].number > last_line + 1, row)


def _is_numbered_title(row: Row, last: Row, typed: list[int]) -> bool:
    """Return whether a line starts with a station's number, unlike any key, and has no value."""
    key = cell_at(row, typed[0])
    if not _STATION_NUMBER.match(key) or not typed[1:] or kind_of(key) is Kind.DATE:
        return False
    has_value = any(kind_of(cell_at(row, j)) in TYPED for j in typed[1:])
    return not has_value and _STATION_NUMBER.match(cell_at(last, typed[0])) is None


def _kinds(row: Row) -> list[Kind]:
    return [kind_of(cell) for cell in row if cell]


def _repeats_the_top(row: Row, following: Row, last: Row, top: Top) -> bool:
    """Return whether a line stands over a heading, and is like the first title and not the rows."""
    if not (top.titles and top.headings and following == top.names):
        return False
    title = top.titles[-1].row
    # A row whose value is missing keeps its separator.
    is_as_wide = len(row) == len(title) or not row[0].isdecimal()
    return is_as_wide and _kinds(title) == _kinds(row) != _kinds(last)


def breaks(lines: Sequence[NumberedRow], typed: list[int], top: Top) -> Iterator[Break]:
    """Yield each run of headings, remarks and comments among the rows of a table."""
    run: list[NumberedRow] = []
    last_line = 0
    last: Row = ()
    for line, following in zip_longest(lines, (line.row for line in lines[1:])):
        row = line.row
        is_plain = cell_at(row, typed[0])[:1].isdigit() and not is_comment(row[0])
        is_text = not is_plain and (
            is_comment(row[0])
            or loosely(row[0]) in top.labels
            or not any(kind_of(cell_at(row, j)) in TYPED for j in typed[1:])
            or _names_columns(row, typed, top.names)
        )
        is_title = bool(last) and (
            _is_numbered_title(row, last, typed) or _repeats_the_top(row, following, last, top)
        )
        # A heading of years starts with a digit, as the rows do.
        if is_text or is_title or row == top.names:
            run.append(line)
            continue
        if run:
            yield _break(run, last_line, row, typed, top)
        run = []
        last_line = line.number
        last = row
