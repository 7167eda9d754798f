"""Tells a second table from a remark, or a repeated heading, inside the first."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pyhydro.reading.tables.detect_heading import is_unit
from pyhydro.reading.tables.headings import (
    TIME_ROLES,
    Role,
    hints_at_time,
    is_flow,
    is_level,
    role_by_name,
    words_of,
)
from pyhydro.reading.tables.numbers import as_shown
from pyhydro.reading.tables.splitting import (
    TYPED,
    YEAR_IN_TEXT,
    Kind,
    Row,
    cell_at,
    is_comment,
    kind_of,
    uncommented,
)
from pyhydro.reading.tables.table import loosely
from pyhydro.records.time import dates
from pyhydro.records.units import find_unit

_OF_A_STATION = (
    r"(?:station|site|gauge|gage|river|riviere|pegel|poste|estacion|estacao|stazione|messstelle)\b"
    r"\W*(?:(?:no|nr|number|id|code|name)\b\W*)?"
)
#: A title with a station's number, or with one word for its name.
_STATION_TITLE = re.compile(rf"{_OF_A_STATION}(?:(\S*\d[^\s,;]*)|(\w+)$)")
#: What changes from one page of a printout to the next.
_RUNNING = re.compile(
    r"\b(?:page|sheet|part|seite)\W*\d+(?:\W+(?:of|sur|von)?\W*\d+)?|\b(?:continued|cont|suite)\b"
    r"|\b\d\d?:\d\d(?::\d\d)?\b"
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
    #: The first row under it.
    next_row: Row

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
    """Return a row's headings in a form that is the same for "Discharge" and for "flow"."""
    return [_SYNONYMS.get(word, word) for cell in row if (word := loosely(cell.lstrip("%/")))]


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
    bare = uncommented(row)
    key = cell_at(bare, typed[0])
    values = [cell_at(bare, j) for j in typed[1:]] or [key]
    short = [cell for cell in values if kind_of(cell) is Kind.TEXT and len(cell.split()) < 4]
    if heading and typed[1:] and loosely(key) == loosely(cell_at(uncommented(heading), typed[0])):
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
                yield Break(run, found, run[0].number > last_row + 1, row)
            run = []
            found = None
            last_row = line.number


class _Title(NamedTuple):
    """A line over a block of rows, and what it says that may tell one block from another."""

    line: NumberedRow
    words: frozenset[str]
    #: The number of the station that it gives, if it gives one.
    station: str | None


def _title(line: NumberedRow, first_row: Row) -> _Title:
    """Return a line's words, less its page, any date, and the year and month of its own rows."""
    text = _RUNNING.sub(" ", dates.plain_text(line.text))
    station = _STATION_TITLE.match(text.strip())
    if station is None:
        text = " ".join(word for word in text.split() if not _is_full_date(word.strip("(),")))
    years = [int(year) for year in YEAR_IN_TEXT.findall(" ".join(first_row)[:_LONGEST_TITLE])[:2]]
    words = re.findall(r"[^\W_]+", text)
    own_years = [
        w for w in words if YEAR_IN_TEXT.fullmatch(w) and any(abs(int(w) - y) < 2 for y in years)
    ]
    if own_years:
        words = [word for word in words if word not in own_years and not dates.month_number(word)]
    return _Title(line, frozenset(words), station and (station[1] or station[2]))


def _is_full_date(word: str) -> bool:
    return dates.is_date(word) and YEAR_IN_TEXT.search(word) is not None


def _new_titles(pause: Break, first: Sequence[_Title]) -> list[_Title]:
    """Return the lines of a break that say something which the table's own titles do not."""
    titles = (_title(line, pause.next_row) for line in pause.titles)
    stations = {title.station for title in first}
    return [
        title
        for title in titles
        if (title.station is not None and title.station not in stations)
        or (title.words and not any(title.words <= known.words for known in first))
    ]


def _names_variable(title: _Title) -> bool:
    """Return whether a short title ends in a flow, a level or a unit."""
    words = re.findall(r"[^\W\d_]+", words_of(title.line.text))
    if not 0 < len(words) <= _SHORT_TITLE:
        return False
    has_unit = find_unit(title.line.text, known=True) is not None and "(" in title.line.text
    return is_flow(words[-1]) or is_level(words[-1]) or has_unit


def _is_written_as_name(title: _Title) -> bool:
    """Return whether a title has two words with capitals, or is one such word."""
    every = re.findall(r"[^\W\d_]+", title.line.text)
    words = [word for word in every if dates.plain_text(word) in title.words]
    return sum(word[0].isupper() for word in words) >= min(2, max(len(words), 1))


def _starts_a_block(title: _Title, pause: Break, first: Sequence[_Title], by_names: bool) -> bool:
    """Return whether a new line of text is plainly the title of another series, and no remark."""
    stations = {each.station for each in first} - {None}
    if title.station is not None and title.station not in stations:
        if any(map(str.isdigit, title.station)):
            return bool(stations) or pause.may_start_a_table
        return bool(stations) and pause.heading is not None
    if not (by_names and pause.may_start_a_table):
        return False
    is_like_first = any(
        _is_written_as_name(each)
        and (len(each.words) == 1) == (len(title.words) == 1)
        and (pause.heading is not None or each.words & title.words)
        for each in first
    )
    return _names_variable(title) or (is_like_first and _is_written_as_name(title))


class Blocks(NamedTuple):
    """How the titles among a table's rows part them."""

    #: By its first line, the title of each block. There are none if the rows are one record.
    titles: dict[int, str]
    #: New lines that are laid out as titles, and were not taken for any.
    doubtful: list[NumberedRow]


def titled_blocks(
    above: Sequence[NumberedRow], first_row: Row, inside: Sequence[Break], by_names: bool
) -> Blocks:
    """Return the blocks of a table, whose first has the lines `above` for its titles.

    A block starts at a title with another station's number; or, `by_names`, at one that names a
    variable, or is written and laid out as the first block's name is.
    """
    if not inside:
        return Blocks({}, [])
    first = [title for line in above if (title := _title(line, first_row)).words]
    written: dict[tuple[object, ...], str] = {}
    blocks = {}
    doubtful = []
    repeated = set()
    for pause in inside:
        new = _new_titles(pause, first)
        starts = [title for title in new if _starts_a_block(title, pause, first, by_names)]
        said = {_title(line, pause.next_row).words for line in pause.titles} - {frozenset()}
        if starts:
            title = min(starts, key=lambda each: each.station is None)
            identity = title.station, title.words
            blocks[pause.lines[0].number] = written.setdefault(identity, title.line.text)
            repeated |= said
        elif new and pause.may_start_a_table:
            # The comments of joined downloads differ in many ways, but seldom in their station.
            doubtful += [
                title.line for title in new if title.station or not is_comment(title.line.row[0])
            ]
        elif blocks and not new and any(each.words in said - repeated for each in first):
            # The first block's own title comes again.
            blocks[pause.lines[0].number] = ""
    if not blocks:
        return Blocks({}, doubtful)
    own = [title for title in first if title.words not in repeated or title.station]
    own.sort(key=lambda title: title.station is None)
    name = own[0].line.text if own else "the first block"
    return Blocks({line: text or name for line, text in ({0: name} | blocks).items()}, doubtful)
