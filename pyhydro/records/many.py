"""The records of many stations, with the doubts about those that had to be left out."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt, Remedy
from pyhydro.base.errors import DataError
from pyhydro.base.messages import listed
from pyhydro.records.record import Record
from pyhydro.records.site_table import SiteTable

#: A doubt gives the reasons of so many stations, and counts the rest.
_MOST_EXPLAINED = 20


class StationRecords(dict[str, Record]):
    """A dict of records by name, which remembers what its file had besides."""

    def __init__(
        self,
        records: Mapping[str, Record] | Iterable[tuple[str, Record]] = (),
        left_out: Iterable[Doubt] = (),
        site_table: SiteTable | None = None,
    ) -> None:
        super().__init__(records)
        self.left_out = list(left_out)
        #: The file as a table of sites, if it is one.
        self.site_table = site_table


def left_out_of(data: Any) -> list[Doubt]:
    """Return the doubts about the stations that reading left out of these data."""
    return data.left_out if isinstance(data, StationRecords) else []


def unread_station(name: str, error: DataError) -> Doubt:
    """Return the doubt about a station that is left out for this error."""
    remedy = None
    if error.option is not None:
        remedy = Remedy(error.option, error.choices[0] if len(error.choices) == 1 else None)
    return Doubt(Code.UNREAD_STATION, f"{name} is left out: {error}", remedy)


def stations_left_out(reasons: Mapping[Any, str], whole: str) -> Iterator[Doubt]:
    """Yield one doubt that names every station which a region or a network cannot use, if any."""
    if not reasons:
        return
    by_reason: dict[str, list[Any]] = {}
    for name, reason in reasons.items():
        by_reason.setdefault(reason, []).append(name)
    parts = [f"{listed(names, len(names))} ({reason})" for reason, names in by_reason.items()]
    rest = [name for names in list(by_reason.values())[_MOST_EXPLAINED:] for name in names]
    shown = [*parts[:_MOST_EXPLAINED], *([f"and {listed(rest, len(rest))}"] if rest else [])]
    yield Doubt(Code.STATION_LEFT_OUT, f"left out of the {whole}: {'; '.join(shown)}")
