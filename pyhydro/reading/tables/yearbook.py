"""A yearbook's pages: for each year a title, and a block with a row for each day and a column for
each month."""

import itertools
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pyhydro.base.errors import DataError
from pyhydro.reading.reading import Reading
from pyhydro.reading.tables.splitting import Row
from pyhydro.reading.tables.table import Table
from pyhydro.reading.text import Text
from pyhydro.records.time import dates

_YEAR = r"(?<![\d.])(?:1[6-9]|20)\d\d(?:[-/]\d\d(?:\d\d)?)?(?![\d/-]|\.\d)"
_NAMED_YEAR = re.compile(rf"\b(?:year|annee|an|ann?o|jahr|jaar|rok|tahun)\W*({_YEAR})")
_STATION = re.compile(r"(?i)\bstation\b[^:]{0,12}:\s*(.+)")
_HEAD_LINES = 100
#: A heading of months has at least so many that are in a language which we know.
_KNOWN_MONTHS = 6


class _Block(NamedTuple):
    heading_line: int
    heading: Row
    title: str
    #: By line, from the day on.
    rows: dict[int, Row]


def _names_months(words: Sequence[str]) -> bool:
    return (
        len(words) >= 12 and len(set(map(dates.month_number, words[:16])) - {None}) >= _KNOWN_MONTHS
    )


def may_be_one(text: Text) -> bool:
    lines = text.lines(range(1, min(len(text), _HEAD_LINES) + 1))
    return any(_names_months(re.findall(r"[^\W\d]+", line[:400])) for line in lines)


def _from_first_cell(row: Row) -> Row:
    return tuple(itertools.dropwhile(lambda cell: not cell, row))


def _blocks(rows: Sequence[Row]) -> Iterator[_Block]:
    """A block ends at the first row that is not its next day."""
    title: list[str] = []
    block = None
    for line, whole in enumerate(rows, 1):
        row = _from_first_cell(whole)
        if _names_months(row):
            yield from [block] if block else []
            block = _Block(line, row, "\n".join(title), {})
            title = []
        elif block and row and row[0].isdecimal() and float(row[0]) == len(block.rows) + 1 <= 31:
            block.rows[line] = row
        else:
            title.append(" ".join(filter(None, row)))
    yield from [block] if block else []


def _year_of(title: str, alone: bool) -> str | None:
    """A lone block's year must be called one, since its title may have any number."""
    found = set(_NAMED_YEAR.findall(dates.plain_text(title)))
    if not found and not alone:
        found = set(
            re.findall(
                _YEAR, "\n".join(line for line in title.split("\n") if len(line.split()) < 12)
            )
        )
    return found.pop() if len(found) == 1 else None


def _months_of(block: _Block) -> Row:
    has_corner = dates.month_number(block.heading[0]) is None
    return block.heading[has_corner:][:12]


def joined(rows: Sequence[Row], reading: Reading, separator: str) -> Table | None:
    """One table, with the year beside each day. None, where the text is no such yearbook."""
    blocks = list(_blocks(rows))
    if not blocks or any(len(block.rows) != 31 for block in blocks):
        return None
    months = _months_of(blocks[0])
    years = [_year_of(block.title, len(blocks) == 1) for block in blocks]
    if years == [None]:
        return None
    body: dict[int, Row] = {}
    station = ""
    for block, year in zip(blocks, years, strict=True):
        if year is None or _months_of(block) != months:
            lacks = "no single year in its title" if year is None else "other months than the first"
            raise DataError(f"the block of days under line {block.heading_line} has {lacks}")
        station = next(iter(_STATION.findall(block.title)), station)
        body |= {line: [station, year, *row[:13]] for line, row in block.rows.items()}
    others = [line for line, row in enumerate(rows, 1) if any(row) and line not in body]
    reading.skipped(others, "as the titles, headings and summaries of the blocks")
    table = Table.of(
        ["station", "year", "day", *months], list(body.values()), list(body), separator
    )
    table.heading_line = blocks[0].heading_line
    table.year_from_titles = True
    return table
