"""The files that a record was read from, which no output may replace."""

from collections.abc import Iterable

from pyhydro.records.record import Record, origin_of


def sources_of(data: Iterable[object]) -> list[str]:
    """Return the files that any records among the data were read from, each named once."""
    sources: list[str | None] = []
    for record in data:
        if isinstance(record, Record):
            sources += record.source, origin_of(record).long_source
    return list(dict.fromkeys(filter(None, sources)))
