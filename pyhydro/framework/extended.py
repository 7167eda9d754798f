"""From a face's options to a sample that a longer record has extended."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from pyhydro.base.errors import DataError, unlocated
from pyhydro.base.wording import named
from pyhydro.framework.files import OnDisk
from pyhydro.framework.options.option import Chosen
from pyhydro.framework.options.reading import ReadingOptions
from pyhydro.framework.options.sampling import ExtensionOptions

if TYPE_CHECKING:
    from pyhydro.records.record import Record


def _long_record(short: Record, chosen: Chosen) -> Record:
    """The options of reading are the short record's, so they hold only for its own file."""
    asked = chosen.of(ExtensionOptions)
    path = asked.extend_from or (short.source and Path(short.source))
    if not path:
        raise DataError(f"give the file of the longer record with {named('extend_from')}")
    own_file = short.source is not None and path.exists() and path.samefile(short.source)
    options = chosen.of(ReadingOptions) if own_file else ReadingOptions()
    options = replace(
        options,
        column=asked.extend_column or options.column,
        station=asked.extend_station or options.station,
    )
    try:
        return OnDisk([path], Chosen(vars(options))).record()
    except DataError as error:
        cause = unlocated(error).partition("; settle it")[0]
        advice = ""
        if error.option in ("column", "station"):
            advice = f"; choose with {named(f'extend_{error.option}')}"
        elif error.option:
            advice = "; make a clean file of it with pyhydro read"
        raise DataError(f"the longer record, {path}: {cause}{advice}") from None


def extended(record: Record, chosen: Chosen, sample_of: Callable[[Record], Record]) -> Record:
    """The sample of the record. The longer one is sampled in the same way."""
    if chosen.of(ExtensionOptions) == ExtensionOptions():
        return sample_of(record)
    from pyhydro.framework.extension import extend

    return extend(sample_of(record), sample_of(_long_record(record, chosen)))
