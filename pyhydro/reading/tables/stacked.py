"""Tells a second table from a remark, or a repeated heading, inside the first."""

import re
from collections.abc import Container, Iterator, Sequence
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
from pyhydro.reading.tables.splitting import TYPED, Kind, Row, cell_at, is_comment, kind_of
from pyhydro.reading.tables.table import loosely
from pyhydro.records.time import dates
from pyhydro.records.units import find_unit

_OF_A_STATION = (
    r"(?:station|site|gauge|gage|river|riviere|pegel|poste|estacion|estacao|stazione|messstelle)\b"
    r"\W*(?:(?:no|nr|number|id|code|name)\b\W*)?"
)
#: A title with a station's number, or with one word for its name.
_STATION_TITLE = re.compile(rf"{_OF_A_STATION}(?:(\S*\d[^\s,;]*)|(\w+)$)")
#: What changes from one page or year of a printout to the next.
_RUNNING = re.compile(
    r"\b(?:page|sheet|part|seite|year|annee|jahr|ano)\W*\d+(?:\W+(?:of|sur|von)?\W*\d+)?"
    r"|\d+[-/.:]\d+(?:[-/.:]\d+)+|\b(?:1[6-9]|20)\d\d\b|\b(?:continued|cont|suite)\b"
)
#: Headings that mean the same.
_SYNONYMS = {"discharge": "flow", "streamflow": "flow", "q": "flow", "stage": "level"}
#: A title that only names a variable has at most so many words.
_SHORT_TITLE = 5
#: So many characters of a line tell what it says.
_LONGEST_TITLE = 200


class NumberedRow(NamedTuple):
    """A line of the file, split into cells."""

    number: int
    row: Row

    @property
    def text(self) -> str:
        """The start of its cells, with one blank between them and no mark of a comment."""
        return as_shown(" ".join(" ".join(self.row).lstrip("#%/ ").split())[:_LONGEST_TITLE])


class Break(NamedTuple):
    """The lines of text between two rows of numbers."""

    lines: list[NumberedRow]
    #: The one that names columns, if any does.
    heading: NumberedRow | None
    #: An empty line stands before it.
    is_set_apart: bool

    @property
    def titles(self) -> list[NumberedRow]:
        """Its lines over any heading."""
        return [
            line for line in self.lines if not self.heading or line.number < self.heading.number
        ]

    @property
    def may_start_a_table(self) -> bool:
        """Whether it is laid out as the top of a table is, and not as a remark."""
        return self.heading is not None or self.is_set_apart


def _meanings(row: Row) -> list[str]:
    return [_SYNONYMS.get(word, word) for cell in row if (word := loosely(cell.lstrip("%/")))]


def _uncommented(row: Row) -> Row:
    first = row[0].lstrip("#%/ ") if is_comment(row[0]) else row[0]
    return [first, *row[1:]] if first or not row[0] else row[1:]


def other_heading(pause: Break, headings: Sequence[Row]) -> NumberedRow | None:
    """Return the line at which a break has other names or units than the table's `headings`."""
    known = [_meanings(row) for row in headings]
    if pause.heading and _meanings(pause.heading.row) not in known:
        return pause.heading
    for line in pause.lines:
        gives_unit = not is_comment(line.row[0]) and any(map(is_unit, line.row[1:]))
        if gives_unit and _meanings(line.row) not in known:
            return pause.heading or line
    return None


def _names_columns(row: Row, typed: list[int], heading: Row) -> bool:
    """Return whether a row inside a table is a heading, and not a remark."""
    if heading and _meanings(row) == _meanings(heading):
        return True
    bare = _uncommented(row)
    key = cell_at(bare, typed[0])
    values = [cell_at(bare, j) for j in typed[1:]] or [key]
    short = [cell for cell in values if kind_of(cell) is Kind.TEXT and len(cell.split()) < 4]
    if heading and typed[1:] and loosely(key) == loosely(cell_at(_uncommented(heading), typed[0])):
        return bool(short) if not key else any(values)
    if is_comment(row[0]) or kind_of(key) is not Kind.TEXT or not any(values):
        return False
    if typed[1:] and role_by_name(key) in (*TIME_ROLES, Role.STATION):
        return True
    if typed[1:] and hints_at_time(key) and len(key.split()) < 3:
        return True
    names_variable = any(is_flow(c) or is_level(c) or find_unit(c, known=True) for c in short)
    return names_variable and len(key.split()) < (2 if typed[1:] else 3)


def breaks(lines: Sequence[NumberedRow], typed: list[int], heading: Row) -> Iterator[Break]:
    """Yield each run of headings, remarks and comments among the rows of a table."""
    run: list[NumberedRow] = []
    found = None
    last_row = 0
    for line in lines:
        row = line.row
        is_plain = cell_at(row, typed[0])[:1].isdigit() and not is_comment(row[0])
        has_value = is_plain or any(kind_of(cell_at(row, j)) in TYPED for j in typed[1:])
        if not is_plain and _names_columns(row, typed, heading):
            run.append(line)
            found = found or line
        elif not has_value or is_comment(row[0]):
            run.append(line)
        else:
            if run:
                yield Break(run, found, run[0].number > last_row + 1)
            run = []
            found = None
            last_row = line.number


def _station_in(title: str) -> str | None:
    match = _STATION_TITLE.match(dates.plain_text(title))
    return match and (match[1] or match[2])


def _identity(title: str) -> str:
    """Return the station that a title gives; or else its words, less its page and its dates."""
    if station := _station_in(title):
        return station
    words = re.findall(r"[^\W_]+", _RUNNING.sub(" ", dates.plain_text(title)))
    return " ".join(word for word in words if word.isdigit() or not dates.month_number(word))


def _is_a_name(title: str) -> bool:
    """Return whether a text is written as a name is, or names a variable, and is no sentence."""
    words = [
        word
        for word in re.findall(r"[^\W\d_]+", title)
        if dates.plain_text(word) in _identity(title).split()
    ]
    if sum(word[0].isupper() for word in words) >= min(2, max(len(words), 1)):
        return True
    last = words[-1] if 0 < len(words) <= _SHORT_TITLE else ""
    return (
        is_flow(last) or is_level(last) or (bool(last) and find_unit(title, known=True) is not None)
    )


def _new_titles(pause: Break, known: Container[str]) -> list[str]:
    """Return the lines of a break that say something which the table's own titles do not."""
    texts = (line.text for line in pause.titles)
    return [text for text in texts if (identity := _identity(text)) and identity not in known]


def titled_blocks(
    above: Sequence[NumberedRow], inside: Sequence[Break], by_names: bool
) -> dict[int, str]:
    """Return the title of each block by its first line, if the titles name different things.

    `above` has the lines over the first heading. A block starts at a title with another station's
    number; or, `by_names`, at one that is written as a name and laid out as a title.
    """
    if not inside:
        return {}
    first = {_identity(line.text): line.text for line in above if _identity(line.text)}
    has_station = any(map(_station_in, first.values()))
    written: dict[str, str] = {}
    blocks = {}
    for pause in inside:
        new = _new_titles(pause, first)
        is_titled = pause.may_start_a_table
        stations = [
            text
            for text in new
            if _station_in(text)
            and (is_titled or (has_station and any(map(str.isdigit, _identity(text)))))
        ]
        names = [text for text in new if _is_a_name(text)] if by_names and is_titled else []
        if title := next(iter(stations + names), None):
            blocks[pause.lines[0].number] = written.setdefault(_identity(title), title)
        elif blocks and not new and any(_identity(line.text) for line in pause.titles):
            # The first block's own titles come again.
            blocks[pause.lines[0].number] = ""
    if not blocks:
        return {}
    repeated = {
        _identity(line.text)
        for pause in inside
        if blocks.get(pause.lines[0].number)
        for line in pause.titles
    }
    own = [text for identity, text in first.items() if identity not in repeated]
    title = next(filter(_station_in, own), None) or next(iter(own), "the first block")
    return {line: text or title for line, text in ({0: title} | blocks).items()}


def possible_titles(above: Sequence[NumberedRow], inside: Sequence[Break]) -> list[NumberedRow]:
    """Return the new lines of text that are laid out as the title of another table."""
    known = {"", *(_identity(line.text) for line in above if inside)}
    return [
        line
        for pause in inside
        if pause.may_start_a_table
        for line in pause.titles
        if not is_comment(line.row[0]) and _identity(line.text) not in known
    ]
