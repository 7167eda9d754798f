"""Tells a second table from a remark, or a repeated heading, inside the first."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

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

_OF_A_STATION = re.compile(
    r"(?:station|site|gauge|gage|river|riviere|pegel|poste|estacion|estacao|stazione|messstelle)\b"
)
#: What changes from one page or year of a printout to the next.
_RUNNING = re.compile(
    r"\b(?:page|p|seite|year|annee|jahr|ano)\W*\d+(?:\W+(?:of|sur|von)?\W*\d+)?"
    r"|\d+[-/.:]\d+(?:[-/.:]\d+)+|\bcontinued\b|\bcont\b|\bsuite\b"
)
_YEAR = re.compile(r"\b(?:1[6-9]|20)\d\d\b")


class NumberedRow(NamedTuple):
    """A line of the file, split into cells."""

    number: int
    row: Row

    @property
    def text(self) -> str:
        """Its cells, with one blank between them and no mark of a comment."""
        return as_shown(" ".join(" ".join(self.row).lstrip("#%/ ").split()))


class Break(NamedTuple):
    """The lines of text between two rows of numbers."""

    lines: list[NumberedRow]
    #: The one that names columns, if any does.
    heading: NumberedRow | None


def same_heading(first: Row, second: Row) -> bool:
    """Return whether two rows have the same cells, but for their case and their spacing."""
    return [loosely(cell) for cell in first if cell] == [loosely(cell) for cell in second if cell]


def _names_columns(row: Row, typed: list[int], heading: Row) -> bool:
    """Return whether a row inside a table is a heading, and not a remark."""
    key = cell_at(row, typed[0])
    if kind_of(key) is not Kind.TEXT or is_comment(row[0]):
        return False
    if same_heading(row, heading):
        return True
    values = [cell_at(row, j) for j in typed[1:]] or [key]
    if not any(values):
        return False
    named = role_by_name(key) in (*TIME_ROLES, Role.STATION)
    if len(typed) > 1 and (named or loosely(key) == loosely(cell_at(heading, typed[0]))):
        return True
    if len(typed) > 1 and hints_at_time(key) and len(key.split()) < 3:
        return True
    short = [cell for cell in values if kind_of(cell) is Kind.TEXT and len(cell.split()) < 3]
    is_brief = len(key.split()) < 3
    return is_brief and any(is_flow(c) or is_level(c) or find_unit(c, known=True) for c in short)


def breaks(lines: Sequence[NumberedRow], typed: list[int], heading: Row) -> Iterator[Break]:
    """Yield each run of headings, remarks and comments among the rows of a table."""
    run: list[NumberedRow] = []
    found = None
    for line in lines:
        row = line.row
        is_plain = cell_at(row, typed[0])[:1].isdigit() and not is_comment(row[0])
        if not is_plain and _names_columns(row, typed, heading):
            run.append(line)
            found = found or line
        elif not is_plain and (
            is_comment(row[0]) or not any(kind_of(cell_at(row, j)) in TYPED for j in typed[1:])
        ):
            run.append(line)
        elif run:
            yield Break(run, found)
            run = []
            found = None


def _identity(title: str) -> str:
    """Return a title without its page, its dates and its months."""
    text = _RUNNING.sub(" ", dates.plain_text(title))
    without_years = _YEAR.sub(" ", text)
    # A station's number may look like a year.
    if not _OF_A_STATION.match(text) or len(re.findall(r"\w+", without_years)) > 1:
        text = without_years
    words = re.findall(r"[^\W_]+", text)
    return " ".join(word for word in words if word.isdigit() or not dates.month_number(word))


def _titles(lines: Sequence[NumberedRow], of_stations: bool) -> dict[str, str]:
    """Return, by its identity, each line that names a station; or else each that is no comment."""
    if of_stations:
        chosen = [line for line in lines if _OF_A_STATION.match(dates.plain_text(line.text))]
    else:
        chosen = [line for line in lines if not is_comment(line.row[0])]
    return {identity: line.text for line in chosen if (identity := _identity(line.text))}


def titled_blocks(above: Sequence[NumberedRow], inside: Sequence[Break]) -> dict[int, str]:
    """Return the title of each block by its first line, if the titles name different things.

    `above` has the lines over the first heading. A title either names a station, as one of those
    does, or stands over a repeated heading.
    """
    of_stations = bool(_titles(above, True))
    first = _titles(above, of_stations)
    later = {}
    for each in inside if first else ():
        text = [
            line for line in each.lines if not each.heading or line.number < each.heading.number
        ]
        titles = _titles(text, of_stations)
        first_words = {identity.split()[0] for identity in first}
        is_like_first = of_stations and any(own.split()[0] in first_words for own in titles)
        if titles and (each.heading or is_like_first):
            later[each.lines[0].number] = titles
    if all(titles.keys() <= first.keys() for titles in later.values()):
        return {}
    common = set(first).intersection(*later.values())
    written: dict[str, str] = {}
    blocks = {}
    for line, titles in ({0: first} | later).items():
        own = next((identity for identity in titles if identity not in common), next(iter(titles)))
        blocks[line] = written.setdefault(own, titles[own])
    return blocks
