"""Finds where the rows of a table start and end, among the rows of a file."""

import re
from collections import Counter
from collections.abc import Sequence

from pyhydro.base.errors import DataError
from pyhydro.reading.options import Layout
from pyhydro.reading.tables.headings import (
    TIME_ROLES,
    Role,
    are_twins,
    hints_at_time,
    is_summary,
    role_by_name,
)
from pyhydro.reading.tables.reshaping import years_across
from pyhydro.reading.tables.splitting import (
    TYPED,
    Kind,
    Row,
    are_years_of_a_record,
    cell_at,
    counts_up,
    counts_years,
    kind_of,
    spread_sample,
)
from pyhydro.records.coordinates import coordinates_among
from pyhydro.records.time import dates

# A value with a mark before it is a bad value, and not a title.
_MARKED = re.compile(r"[-<>]?\d\S*$|-?inf|[^\W\d]{1,3} ?\d+[.,]\d+$|[e~*≈] ?\d+$|#[A-Z/0]+[!?]$")
#: With so many, seven rows show which of them hold numbers.
_MANY_COLUMNS = 200
#: So many rows at each end of a table show where it starts and stops.
_JUDGED_ROWS = 1000
#: A label on so many rows with a time is a station's or a variable's, and no summary's.
_REPEATED_LABEL = 3


def typed_columns(rows: Sequence[Row]) -> list[int]:
    """Return the columns of numbers or dates. The first is the key: the one most rows have."""
    width = max(map(len, rows), default=1)
    sample = spread_sample(rows) if width < _MANY_COLUMNS else rows[:: len(rows) // 7 + 1]
    kinds = [[kind_of(cell) for cell in row] for row in sample]
    counts = Counter((j, kind) for row in kinds for j, kind in enumerate(row))
    typed = {j: sum(counts[j, kind] for kind in TYPED) for j, _ in counts}
    if not any(typed.values()):
        raise DataError("the file has no numbers: it is empty, or its values are not numeric")
    most = max(typed.values())
    usual = sorted(j for j, n in typed.items() if n >= 0.4 * most)
    key = next((j for j in usual if counts[j, Kind.DATE] > counts[j, Kind.NUMBER]), usual[0])
    return [key, *sorted(j for j, n in typed.items() if j != key and n >= 0.2 * most)]


def _bounds(rows: Sequence[Row], typed: list[int]) -> tuple[int, int]:
    """Return the first and last rows that have a key."""
    key, *others = typed
    keyed = [kind_of(cell_at(row, key)) for row in rows[:_JUDGED_ROWS]]
    usual = Counter([kind for kind in keyed if kind in TYPED][-200:]).most_common(1)
    ends = (*rows[:_JUDGED_ROWS], *rows[_JUDGED_ROWS:][-_JUDGED_ROWS:]) if key else ()
    labels = Counter(c for row in ends if kind_of(cell_at(row, key)) in TYPED for c in row[:key])

    def belongs(row: Row) -> bool:
        cell = cell_at(row, key)
        if kind_of(cell) in TYPED:
            labelled = any(labels[c] < _REPEATED_LABEL and is_summary(c) for c in row[:key])
            return not labelled and (kind_of(cell) is usual[0][0] or (bool(others) and valued(row)))
        if not others:
            return bool(cell) and (kind_of(cell) is Kind.MISSING or bool(_MARKED.match(cell)))
        if kind_of(cell) is Kind.MISSING and len(others) > 1:
            return valued(row) and any(dates.is_date(cell_at(row, j)) for j in others)
        return cell[:1].isdigit() and valued(row)

    def valued(row: Row) -> bool:
        return any(kind_of(cell_at(row, j)) is Kind.NUMBER for j in others)

    def heads(row: Row) -> bool:
        return all(kind_of(cell_at(row, j)) is Kind.TEXT for j in typed)

    inside = [i for i, row in enumerate(rows[:_JUDGED_ROWS]) if belongs(row)] if usual else []
    if not inside:
        raise DataError("no table was found in the file's first 1,000 lines")
    # A year or a date may stand in the title, on a line that has no value.
    first_valued = next((i for i in inside if valued(rows[i])), inside[0])
    header = max((i for i in range(first_valued) if heads(rows[i])), default=-1)
    first = next(i for i in inside if i > header)
    return first, next(i for i in range(len(rows) - 1, -1, -1) if belongs(rows[i]))


def _is_keyed_by_names(rows: Sequence[Row], key: int, heading: Row) -> bool:
    """Return whether these rows go by their names or numbers, and not by a time or a count."""
    role = role_by_name(cell_at(heading, key))
    cells = [cell for row in rows[:400] if kind_of(cell := cell_at(row, key)) in TYPED]
    if role in TIME_ROLES or any(kind_of(cell) is Kind.DATE for cell in cells):
        return False
    if not all(map(str.isdecimal, cells)):
        # After a column of words, these are measurements, which a row may well lack.
        return key > 0 and kind_of(cell_at(rows[0], 0)) is Kind.TEXT
    if are_years_of_a_record(cells, heading):
        return False
    if role == Role.STATION or coordinates_among(heading):
        return True
    is_timed = all(
        re.fullmatch(r"(?:1[5-9]|2[01])\d\d(?:[01]\d){,1}(?:\d\d){,4}", c) for c in cells
    )
    return not (is_timed or counts_up(cells) or hints_at_time(cell_at(heading, key)))


def _with_named_rows(
    rows: Sequence[Row], first: int, last: int, typed: list[int], layout: Layout
) -> tuple[int, int]:
    """Return the bounds of the body, with the named rows before and after its numbered ones."""
    key, *others = typed

    def is_named(row: Row) -> bool:
        cell = cell_at(row, key)
        filled = sum(kind_of(cell_at(row, j)) in TYPED for j in others)
        worded = sum(kind_of(cell_at(row, j)) is Kind.TEXT for j in others)
        is_label = (cell and role_by_name(cell)) or any(map(is_summary, row[: key + 1]))
        return not is_label and filled >= max(len(others) / 2, worded + 1)

    top = first
    while top and is_named(rows[top - 1]):
        top -= 1
    end = last
    for i in range(last + 1, len(rows)):
        if is_named(rows[i]):
            end = i
        elif any(rows[i][1:]) and rows[i] not in rows[max(top - 2, 0) : top]:
            # A line of one cell may only be a subtitle, as of the ungauged sites.
            break
    if (top, end) == (first, last):
        return first, last
    above = (row for row in rows[max(top - 2, 0) : top] if kind_of(cell_at(row, key)) is Kind.TEXT)
    heading = next((row for row in above if sum(map(bool, row)) > len(others)), ())
    if not heading and top < first and layout.header is None:
        # Headings may be numbers too, such as years or durations, but hardly fractions.
        is_whole = all(cell_at(rows[top], j).isdecimal() for j in others)
        top += is_whole and cell_at(rows[top], key) != cell_at(rows[top + 1], key)
    heading = layout.names or heading
    stated = bool(layout.station_column)
    has_years = any(counts_up([cell_at(row, j) for row in rows[first:][:12]]) for j in others)
    is_plain = stated or len(others) > 1 or has_years
    is_plain = is_plain or role_by_name(cell_at(heading, key)) == Role.STATION
    numbered = rows[first : last + 1]
    is_dated = role_by_name(cell_at(heading, key)) in TIME_ROLES
    if is_plain and ((stated and not is_dated) or _is_keyed_by_names(numbered, key, heading)):
        return top, end
    return first, last


def _under_years(rows: Sequence[Row], stated: Row) -> tuple[int, int] | None:
    """Return the bounds of a body that has a column for each year, if the heading shows one."""
    first = 0 if stated else next((i for i, row in enumerate(rows[:50], 1) if years_across(row)), 0)
    heading = rows[first - 1] if first else stated
    years = list(years_across(heading))
    if not years or not years[0] or any(role_by_name(cell) in TIME_ROLES for cell in heading):
        return None

    def has_floods(row: Row) -> bool:
        is_labelled = any(map(is_summary, row[: years[0]]))
        return not is_labelled and any(kind_of(cell_at(row, j)) is Kind.NUMBER for j in years)

    inside = [i for i in range(first, len(rows)) if has_floods(rows[i])]
    return (first, inside[-1]) if inside else None


def _second_table(rows: Sequence[Row], first: int, last: int, typed: list[int]) -> int:
    """Return the last row before a new heading whose rows do not carry on from those above."""
    key = typed[0]
    before = None
    for i in range(first, last):
        cell = cell_at(rows[i], key)
        if cell[:1].isdigit():
            before = i
        elif (
            before is not None and len(typed) > 1 and rows[i] not in rows[max(first - 3, 0) : first]
        ):
            old = cell_at(rows[before], key)
            new = cell_at(rows[i + 1], key)
            if kind_of(new) not in TYPED or sum(kind_of(c) is Kind.TEXT for c in rows[i]) < 1:
                continue
            leap = old.isdecimal() and new.isdecimal() and len(old) != len(new) and len(old) > 3
            if leap or (kind_of(old) is Kind.DATE and kind_of(new) is Kind.NUMBER):
                return before
    return last


def holds_values(row: Row, typed: list[int]) -> bool:
    """Return whether a row has a number where the table has its values."""
    return any(kind_of(cell_at(row, j)) is Kind.NUMBER for j in typed[1:] or typed)


def body_bounds(
    rows: Sequence[Row], typed: list[int], stated: Row, layout: Layout
) -> tuple[int, int]:
    """Return the first and last rows of the body, which may lie under a `stated` heading."""
    if across := _under_years(rows, stated):
        return across
    known = layout._replace(names=layout.names or tuple(stated))
    first, last = _with_named_rows(rows, *_bounds(rows, typed), typed, known)
    last = _second_table(rows, first, last, typed)
    heading = known.names or (rows[first - 1] if first else ())
    # Of tables side by side, the first may be the shortest.
    below = rows[last + 1] if last + 1 < len(rows) else ()
    filled = (j for j in typed[1:] if cell_at(below, j) and not cell_at(below, typed[0]))
    body = rows[first : last + 1][:_JUDGED_ROWS]
    twins = [
        j
        for j in filled
        if are_twins(heading, typed[0], j) or counts_years([cell_at(row, j) for row in body])
    ]
    while last + 1 < len(rows) and any(kind_of(cell_at(rows[last + 1], j)) in TYPED for j in twins):
        last += 1
    return first, last
