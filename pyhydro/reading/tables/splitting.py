"""Splits lines of text into cells, by whichever separator gives the cleanest table."""

import csv
import re
from collections import Counter
from collections.abc import Sequence
from enum import Enum, auto
from functools import lru_cache
from typing import TypeVar

import numpy as np

from pyhydro.base.errors import DataError
from pyhydro.base.messages import counted
from pyhydro.reading.reading import Reading
from pyhydro.reading.tables import numbers
from pyhydro.reading.tables.headings import TIME_ROLES, hints_at_time, role_by_name
from pyhydro.records.coordinates import coordinates_among
from pyhydro.records.time import dates

Row = Sequence[str]
_T = TypeVar("_T")
_WIDE_GAPS = "  "
_GAPS = " "
_NONE = ""
_REMARKED = re.compile(r"( *\d[^#,;\t|\"]*?) +#(?: |[a-z]|[A-Z][a-z])")
#: A time in several parts, of which the first is a year or a date.
_TIMED = re.compile(r"(?:\d{4}|\d{8}|\d{1,4}[-/.]\d\d?[-/.]\d{1,4})(?: +[\d.]{1,8}){1,5}")
_WITHOUT_COLON = re.compile(r"(\d{1,4}[-/.]\d\d?[-/.]\d{1,4}) ([01]\d|2[0-4])\.?([0-5]\d)?")
_SECONDS_AND_COMMA = re.compile(r"\d:\d\d:(\d\d),(\d+)$")
#: No one fraction of a second is on more than this share of the rows.
_COMMONEST_FRACTION = 0.2
#: Every date or time has two numbers, a long one, or a number and the name of a month.
_MAY_BE_TIME = re.compile(r"\d\D+\d|\d{8}|[^\W\d]{3}")
#: A year among other text, as in a title or a date.
#: So many years in a row are no chance.
_FEWEST_YEARS = 5
YEAR_IN_TEXT = re.compile(r"(?<!\d)(?:1[6-9]|20)\d\d")
_TOKEN = {
    _WIDE_GAPS: re.compile(r"[^ \t]+(?: [^ \t]+)*"),
    _GAPS: re.compile(
        r"\"[^\"]*\"|\d\d?\.? [^\W\d]{3,}\.? \d{4}\b|[^\W\d]{3,}\.? \d\d?, \d{4}\b|[^ \t]+"
    ),
}


class Kind(Enum):
    MISSING = auto()
    NUMBER = auto()
    DATE = auto()
    TIME = auto()
    TEXT = auto()


#: The kinds of cell that a row of data has.
TYPED = (Kind.NUMBER, Kind.DATE)


def cell_at(row: Row, j: int) -> str:
    """Return a row's cell, which is empty past the row's end."""
    return row[j] if j < len(row) else ""


def with_colon(cell: str) -> str:
    """Return a date and a time such as 0900, 09 or 09.00, with that time written as 09:00."""
    match = _WITHOUT_COLON.fullmatch(cell)
    return f"{match[1]} {match[2]}:{match[3] or '00'}" if match else cell


@lru_cache(maxsize=4096)
def kind_of(cell: str) -> Kind:
    if cell.lower() in numbers.MISSING:
        return Kind.MISSING
    if len(cell) > 64:
        return Kind.TEXT
    if numbers.is_number(cell):
        return Kind.NUMBER
    if not _MAY_BE_TIME.search(cell):
        return Kind.TEXT
    return Kind.DATE if dates.is_date(cell) else Kind.TIME if dates.is_time(cell) else Kind.TEXT


def is_comment(text: str) -> bool:
    return text.startswith(("#", "%", "//")) and not (
        text.lower() in numbers.MISSING or re.fullmatch(r"#[A-Z/0]+[!?]", text)
    )


def uncommented(row: Row) -> Row:
    """Return a row's cells without the mark of a comment, which may be a cell by itself."""
    first = row[0].lstrip("#%/ ")
    return row[1:] if not first and is_comment(row[0]) else [first, *row[1:]]


def spread_sample(items: Sequence[_T], size: int = 400) -> Sequence[_T]:
    """The first items, and others from all along."""
    if len(items) <= size:
        return items
    return [*items[: size // 8], *items[size // 8 :: len(items) // size | 1]]


def split_line(line: str, separator: str) -> Row:
    if separator in _TOKEN:
        return [token.strip('"') for token in _TOKEN[separator].findall(line)]
    if separator == _NONE:
        return [line.strip().strip('"').strip()]
    cells = line.split(separator)
    if '"' in line:
        try:
            cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
        except csv.Error as error:
            raise DataError(f"a line cannot be split into cells: {error}") from error
    return tuple(map(str.strip, cells))


def _is_clean(row: Row) -> bool:
    """It has a number, and no cell that a wrong separator has left half split."""
    kinds = [kind_of(cell) for cell in row]
    mangled = (
        kind is Kind.TEXT and re.match(r'[-\d.,/:"]*\d"?[\s;,|]+"?[-.]?\d', cell)
        for cell, kind in zip(row, kinds, strict=True)
    )
    return (Kind.NUMBER in kinds or Kind.DATE in kinds) and not any(mangled)


def counts_years(cells: Sequence[str]) -> bool:
    """Return whether the cells that are filled are a run of years, which no floods are."""
    filled = [cell for cell in cells if cell]
    return (
        len(filled) >= _FEWEST_YEARS
        and all(map(YEAR_IN_TEXT.fullmatch, filled))
        and counts_up(filled)
    )


def are_years_of_a_record(cells: Sequence[str], headings: Sequence[str]) -> bool:
    """Return whether a long run of years, each once, is not the numbers of a table of sites."""
    is_long = len(set(cells)) == len(cells) >= 2 * _FEWEST_YEARS
    return is_long and counts_years(cells) and coordinates_among(headings) is None


def counts_up(cells: Sequence[str]) -> bool:
    """Whether the cells are whole numbers that mostly step by one, as years and row numbers do."""
    if len(cells) < 2 or not all(re.fullmatch(r"\d{1,9}(\.0+)?", cell) for cell in cells):
        return False
    values = [int(float(cell)) for cell in cells]
    steps = [b - a for a, b in zip(values, values[1:], strict=False)]  # noqa: RUF007
    if max(steps.count(1), steps.count(-1)) > 0.6 * len(steps):
        return True
    yearly = min(values) >= 1500 and max(values) <= 2200
    dense = max(values) - min(values) < 1.5 * len(set(values)) and len(set(values)) > 0.8 * len(
        values
    )
    return yearly and (dense or min(steps) >= 0 or max(steps) <= 0)


def _keeps_times_whole(heading: Row, rows: Sequence[Row], separator: str) -> bool:
    """Return whether some column has a time such as "1998-01-01 0900" on nearly every row."""
    for j in range(min(len(rows[0]), 4)):
        times = [cell for row in rows if len(row) > 1 and _TIMED.fullmatch(cell := cell_at(row, j))]
        if len(times) <= 0.9 * len(rows):
            continue
        if separator != ",":
            return True
        # The comma may yet be a decimal mark, but no number starts with a zero and goes on.
        if any(re.search(r" 0\d[\d.]*$", cell) for cell in times):
            return True
        words = cell_at(heading, j).split()
        is_timed = bool(words) and (
            hints_at_time(words[-1]) or role_by_name(words[-1]) in TIME_ROLES
        )
        if len(heading) == len(rows[0]) and is_timed:
            return True
    return False


def _separator_of_times(sample: Sequence[str]) -> str | None:
    """Return a separator that wins over blanks, which would cut the times in two."""
    rows = [line[:1000] for line in sample if _TIMED.search(line[:1000])]
    if len(rows) < len(sample) / 2 or not rows:
        return None
    at = next(i for i, line in enumerate(sample) if line[:1000] == rows[0])
    heading = sample[at - 1][:1000] if at else ""
    for separator in (each for each in "\t;|," if each in rows[0]):
        split = [split_line(line, separator) for line in rows]
        if _keeps_times_whole(split_line(heading, separator), split, separator):
            return separator
    return None


def _follows_seconds(sample: Sequence[str]) -> bool:
    """Return whether the comma in "00:30:00,2" is before a value, and no fraction of a second."""
    matches = [_SECONDS_AND_COMMA.search(line) for line in sample]
    timed = [match for match in matches if match]
    if not timed:
        return False
    if first := matches.index(timed[0]):
        return len(split_line(sample[first - 1], ",")) > 1
    seconds = {match[1] for match in timed}
    after = Counter(match[2] for match in timed)
    # A fraction has one length, and any of its values is as likely as the next.
    has_one_length = len({len(digits) for digits in after}) == 1
    is_even = max(after.values()) <= max(_COMMONEST_FRACTION * len(timed), 2)
    is_padded = all(len(digits) > 1 and digits.startswith("0") for digits in after)
    return not (has_one_length and (is_padded or (len(seconds) > 1 and is_even)))


def _choose(lines: Sequence[str], reading: Reading) -> str:
    sample = [s for line in spread_sample(lines) if (s := line.strip(" ")) and not is_comment(s)]
    numeric = [line[:1000] for line in sample if re.search(r"\d", line)]
    scores = {}
    for separator in ("\t", ";", "|", ",", _WIDE_GAPS, _GAPS, _NONE):
        parted = (line for line in numeric if separator[:1] in line or separator in _TOKEN)
        rows = [row for line in parted if _is_clean(row := split_line(line, separator))]
        scores[separator] = sum(len(row) > 1 or separator == _NONE for row in rows)
    if agreed := _separator_of_times(sample):
        return agreed
    most = max(scores.values())
    best = next(s for s, score in scores.items() if score >= (most if s in _TOKEN else 0.8 * most))
    if best not in (",", _GAPS) or scores[_NONE] < scores[best]:
        return best
    if best == "," and _follows_seconds(sample):
        return best
    # "12,5" and "1 250" are each one number, unless a header or a run of years says two.
    body = [line for line in sample if kind_of(line.strip()) is Kind.NUMBER]
    header = sample[sample.index(body[0]) - 1] if body and sample[0] != body[0] else ""
    firsts = [
        split_line(line, best)[0] for line in lines[:400] if kind_of(line.strip()) is Kind.NUMBER
    ]
    if counts_up(firsts) or (best == "," and len(split_line(header, best)) > 1):
        return best
    if body:
        reading.note(f"Each line was read as one number, such as {body[0]!r}.")
    return _NONE


def _align(lines: Sequence[str], rows: list[Row], separator: str) -> None:
    """Where a row has too few or too many cells, their places on the line give their columns."""
    sample = spread_sample(range(len(rows)))
    widths = Counter(len(rows[i]) for i in sample if _is_clean(rows[i]))
    if not widths:
        return
    width = max(
        w for w, count in widths.items() if count >= 0.1 * widths.total() or len(widths) < 3
    )
    full = [i for i in sample if len(rows[i]) == width and _is_clean(rows[i])]
    spans = [[match.span() for match in _TOKEN[separator].finditer(lines[i])] for i in full]
    starts = np.array(spans)[:, :, 0].min(axis=0)
    ends = np.array(spans)[:, :, 1].max(axis=0)
    for i, row in enumerate(rows):
        if len(row) in (0, width) or (len(row) > width and _is_clean(row)) or is_comment(row[0]):
            continue
        wordy = not _is_clean(row)
        options = (split_line(lines[i], gaps) for gaps in _TOKEN)
        if wordy and (fitting := next((r for r in options if len(r) == width), None)):
            rows[i] = fitting
            continue
        cells: list[list[str]] = [[] for _ in range(width)]
        j = 0
        for match in _TOKEN[separator].finditer(lines[i]):
            start, end = match.span()
            nearest = int((np.minimum(end, ends) - np.maximum(start, starts)).argmax())
            j = max(j, nearest) if not (wordy and match[0][0] in "([") else j
            cells[j].append(match[0])
        rows[i] = [" ".join(words) for words in cells]


def _join_quoted(lines: list[str], separator: str) -> None:
    """A quoted cell may hold line ends. Its row moves up to its first line."""
    opens = re.compile(rf'(?:^|{re.escape(separator)})"(?:[^"]|"")*$')
    for i in [i for i, line in enumerate(lines) if line.count('"') % 2]:
        if lines[i].count('"') % 2 and opens.search(lines[i]):
            rest = range(i + 1, min(i + 20, len(lines)))
            last = next((j for j in rest if lines[j].count('"') % 2), i)
            if not any(
                _is_clean(split_line(line, separator)[:1]) for line in lines[i + 1 : last + 1]
            ):
                lines[i : last + 1] = [" ".join(lines[i : last + 1])] + [""] * (last - i)


def _drop_remarks(lines: list[str], reading: Reading) -> None:
    """Those after a # that ends a row of cells parted by blanks."""
    found = {
        i: match[1]
        for i, line in enumerate(lines)
        if " #" in line and (match := _REMARKED.match(line))
    }
    for i, cells in found.items():
        lines[i] = cells
    if found:
        reading.note(f"A remark after # was dropped from {counted(len(found), 'line')}.")


def split_lines(
    lines: list[str], reading: Reading, separator: str | None = None
) -> tuple[list[Row], str]:
    """A row for each line, and the separator, which is found if it is not given."""
    _drop_remarks(lines, reading)
    if declared := re.fullmatch(r'"?sep=(.)"?', lines[0].strip(" "), re.IGNORECASE):
        separator = declared[1]
        lines[0] = "# " + lines[0]
    elif separator is None:
        separator = _choose(lines, reading)
    if separator not in (*_TOKEN, _NONE):
        _join_quoted(lines, separator)
    rows = [split_line(line, separator) for line in lines]
    if separator in _TOKEN:
        _align(lines, rows, separator)
    return rows, separator
