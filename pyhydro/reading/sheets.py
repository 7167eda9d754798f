"""A workbook that has a sheet for each year, as one record."""

import re
from dataclasses import replace

from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt, Remedy
from pyhydro.base.errors import DataError
from pyhydro.base.messages import listed
from pyhydro.base.wording import named
from pyhydro.reading.log import Fork
from pyhydro.reading.one_record import read_one
from pyhydro.reading.reading import Reading
from pyhydro.reading.source import Source
from pyhydro.records.record import Record, origin_of, span_of, with_doubts_of_reading
from pyhydro.records.time import is_dated

_YEAR = re.compile(r"(.*?)(?<!\d)((?:1[6-9]|20)\d\d)(\D*)")


def _of_year(source: Source, reading: Reading, stem: str, sheet: str, year: int) -> Record:
    """Return a sheet's record. If its table has no years, it takes that of its name."""
    own = reading.apart(sheet=sheet, every=False)
    try:
        record = read_one(source, own, stem)
    except DataError as error:
        if error.option != "year":
            raise
        layout = reading.options.layout._replace(year=year)
        own = reading.apart(sheet=sheet, every=False, layout=layout)
        record = read_one(source, own, stem)
    reading.use(*own.log.used_options)
    return record


def joined_years(source: Source, reading: Reading, stem: str) -> Record | None:
    """None, unless the names differ only in a year, and each sheet has its own dates."""
    import pandas as pd

    sheets = source.workbook(reading).candidates()
    dated = [match for sheet in sheets if (match := _YEAR.fullmatch(sheet))]
    if (
        len(sheets) < 2
        or len(dated) < len(sheets)
        or len({(match[1], match[3]) for match in dated}) > 1
    ):
        return None
    parts = []
    used = reading.apart()
    for match in dated:
        try:
            parts.append(_of_year(source, used, stem, match[0], int(match[2])))
        except DataError as error:
            if error.option is None:
                return None
            is_choice = error.option in ("station", "column") and len(error.choices) > 1
            if not (reading.options.every and is_choice):
                raise
            # Each sheet offers this choice, and every series is wanted.
            reading.log.forks.append(Fork(error.option, error.choices))
            first = {error.option: error.choices[0]}
            narrowed = Reading(reading.options.narrowed(first), reading.log)
            if (joined := joined_years(source, narrowed, stem)) is None:
                reading.log.forks.pop()
            return joined
    series = pd.concat([part.series for part in parts])
    alike = len({(part.unit, part.name) for part in parts}) == 1
    if not (
        alike and all(is_dated(part.series.index) for part in parts) and series.index.is_unique
    ):
        return None
    reading.use(*used.log.used_options)
    notes = [f"The sheets of {len(sheets)} years were joined: {listed(sheets)}."]
    for sheet, part in zip(sheets, parts, strict=True):
        notes += [f"{sheet}: {note}" for note in part.notes[1:]]
    doubts = dict.fromkeys(doubt for part in parts for doubt in origin_of(part).read)
    origin = replace(origin_of(parts[0]), read=tuple(doubts))
    return replace(parts[0], series=series, notes=notes, _origin=origin)


def doubting_one_year(record: Record, source: Source, reading: Reading, stem: str) -> Record:
    """The record of one sheet, with a warning if the others carry it on."""
    try:
        whole = joined_years(source, reading.apart(), stem)
    except DataError:
        return record
    if whole is None:
        return record
    text = (
        f"Only the sheet {reading.options.sheet!r} was read, of a record from {span_of(whole)}; "
        f"without {named('sheet')} the sheets of all its years are joined."
    )
    return with_doubts_of_reading(record, [Doubt(Code.STATED_LAYOUT, text, Remedy("sheet"))])
