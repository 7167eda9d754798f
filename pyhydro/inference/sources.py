"""The files that a record was read from, which no output may replace."""

from collections.abc import Iterable
from dataclasses import dataclass

from pyhydro.records.origin import Origin
from pyhydro.records.record import Record, origin_of


@dataclass(frozen=True)
class ExtendedOrigin(Origin):
    """The origin of a record that was extended from a longer one."""

    #: The file of that longer record.
    long_source: str | None = None


def sources_of(data: Iterable[object]) -> list[str]:
    """Return the files that any records among the data were read from, each named once."""
    sources: list[str | None] = []
    for record in data:
        if isinstance(record, Record):
            origin = origin_of(record)
            sources.append(record.source)
            sources.append(origin.long_source if isinstance(origin, ExtendedOrigin) else None)
    return list(dict.fromkeys(filter(None, sources)))
