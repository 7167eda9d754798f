"""A file of rain: a series, annual maxima for each duration, or a bucket's tips."""

import copy
from collections.abc import Sequence

import numpy as np

from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt, Remedy, code_of
from pyhydro.base.errors import DataError, locate
from pyhydro.base.messages import listed
from pyhydro.base.wording import ambiguous, option
from pyhydro.reading.account import NoValues
from pyhydro.reading.entrance import table_of
from pyhydro.reading.opened import Entry, Opened
from pyhydro.reading.options import FileOptions
from pyhydro.reading.reading import Reading
from pyhydro.reading.source import Source
from pyhydro.reading.tables import dating, labels, lookup, numbers
from pyhydro.reading.tables.ordinary import row_times
from pyhydro.reading.tables.plan import plan_of
from pyhydro.reading.tables.unused import log_unused_columns
from pyhydro.records.durations import minutes_in
from pyhydro.records.origin import Origin
from pyhydro.records.record import Record, annotated, description_of, with_doubts_of_reading


def _refuse_odd_headings(entries: Sequence[Entry], title: str) -> None:
    """Refuse a heading that may be a duration and cannot be read as one."""
    headings = [entry.choices["column"] for entry in entries]
    others = [heading for heading in headings if minutes_in(heading) is None]
    if any(isinstance(heading, int) for heading in headings):
        cause = "some columns have no heading, or the same one"
    elif odd := [heading for heading in others if any(map(str.isdigit, str(heading)))]:
        cause = f"no duration is known in {listed(map(repr, odd))}"
    elif len(headings) - len(others) < 2:
        cause = f"no duration is known in {listed(map(repr, others))}"
    else:
        return
    advice = "a table of maxima has a heading for each column, as in year,15min,1h, or - to omit it"
    raise locate(ambiguous(f"{cause}; {advice}", "names"), title)


def _maxima_by_duration(entries: Sequence[Entry], title: str) -> dict[str, Record]:
    """Return the record of each duration. Each has the notes on the columns that are not read."""
    _refuse_odd_headings(entries, title)
    records = {}
    empty = []
    others = []
    for heading, outcome, _ in entries:
        if isinstance(outcome, NoValues):
            empty.append(heading)
        elif minutes_in(heading) is None:
            others.append(heading)
        elif isinstance(outcome, DataError):
            raise outcome
        else:
            records[heading] = outcome
    notes = [f"Columns that have no value were left out: {listed(empty)}."] if empty else []
    text = (
        f"No duration is known in {listed(map(repr, others))}, whose numbers were left out; if it "
        f"is one, give the headings with {option('names')}."
    )
    doubts = [Doubt(Code.UNREAD_COLUMN, text, Remedy("names"))] if others else []
    return {
        heading: with_doubts_of_reading(annotated(record, notes=[*record.notes, *notes]), doubts)
        for heading, record in records.items()
    }


def rain_in(file: Opened, options: FileOptions) -> Record | dict[str, Record]:
    """Return the file's one series, or else its annual maxima by duration."""
    first = file.each(options, 1)[0]
    is_series = isinstance(first.outcome, Record) and first.outcome.kind == "series"
    if not first.choices and isinstance(first.outcome, Record):
        if not description_of(first.outcome).dated:
            raise DataError(
                f"{file.title}: the values have no times, and IDF curves need a dated series of "
                f"rain; give the time of the first row with {option('start')} and the step with "
                f"{option('step')}, or name a column of times with {option('time')}"
            )
        return first.outcome
    if list(first.choices) != ["column"] or (is_series and minutes_in(first.name) is None):
        return file.one(options)
    entries = file.each(options)
    errors = [entry.outcome for entry in entries if isinstance(entry.outcome, DataError)]
    if len(errors) == len(entries):
        raise errors[0]
    return _maxima_by_duration(entries, file.title)


def _tips(sheet: Source, reading: Reading) -> Record:
    import pandas as pd

    plan = plan_of(table_of(sheet, reading), reading)
    table = copy.copy(plan.table)
    roles = plan.roles.copy()
    labels.keep_station(table, roles, reading)
    counts = np.ones(len(table.lines))
    read = []
    if roles.values or reading.column is not None:
        read.append(lookup.choose_value(table, roles, reading))
        counts = numbers.parse_numbers(table.columns[read[0]], reading, None, table.separator)
    times = row_times(table, roles, reading)
    if times is None or times.dtype.kind != "M":
        raise DataError("the file has no times of tips")
    log_unused_columns(table, roles, read, reading)
    reading.log.used_rows.append(table.lines)
    scale = reading.scale or 1
    reading.use("scale", "unit")
    series = pd.Series(counts * scale, dating.real_days(times, table.lines))
    return Record(series, reading.options.unit, _origin=Origin(clock=reading.log.clock))


def tips_in(file: Opened, options: FileOptions) -> Record:
    """Return the count of tips on each row, which is one if the row has none.

    Rows of one time all count, unlike those of a series.
    """
    record, log = file.interpret(options, _tips)
    notes = [note for note in log.notes if note not in log.warnings]
    record = annotated(record, name=file.title, notes=notes, source=file.title)
    return with_doubts_of_reading(record, log.warnings)


def rain_or_tips_in(file: Opened, options: FileOptions) -> Record | dict[str, Record]:
    """Return a file of tips as a series, or row by row if it makes none or its times repeat."""
    try:
        rain = rain_in(file, options)
    except DataError:
        return tips_in(file, options)
    if isinstance(rain, Record) and Code.DUPLICATE_ROWS in map(code_of, rain.notes):
        return tips_in(file, options)
    return rain
