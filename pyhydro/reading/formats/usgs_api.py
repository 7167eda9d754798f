"""The USGS Water Data API, as GeoJSON or CSV; and the saved tables of dataretrieval."""

import re
from contextlib import suppress
from typing import Any

from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt
from pyhydro.base.errors import DataError
from pyhydro.base.messages import printable
from pyhydro.reading.documents import table_of_records
from pyhydro.reading.formats._usgs_tables import holds_bare_peaks, is_known, read_service
from pyhydro.reading.reading import Reading
from pyhydro.reading.source import Source
from pyhydro.reading.tables.table import Table
from pyhydro.records.record import Record
from pyhydro.records.usgs.frames import may_be_bare_peaks

NAME = "USGS Water Data"
_HEADINGS = (
    *(
        ("value", when, key)
        for when in ("time", "water_year")
        for key in ("monitoring_location_id", "time_series_id", "approval_status")
    ),
    ("peak_va", "peak_cd", "datetime"),
)
_BARE_PEAKS = "water_year", "value", "qualifier"
#: The service's account of an error has fewer characters.
_LONGEST_ERROR = 2000


def _is_geojson(source: Source) -> bool:
    """Return whether a file is a collection of features, whose type may come after them."""
    opening = source.opening
    if not opening.startswith("{") or '"features"' not in opening:
        return False
    return '"FeatureCollection"' in opening or b'"FeatureCollection"' in source.data


def _is_error(source: Source) -> bool:
    """Return whether a file is the service's reply to a request that it refused."""
    opening = source.opening
    is_one_object = opening.startswith("{") and len(re.findall(r"^\{", opening, re.MULTILINE)) == 1
    is_short = len(opening) < _LONGEST_ERROR
    has_keys = '"code"' in opening and '"description"' in opening
    return is_one_object and is_short and has_keys and '"timeSeries"' not in opening


def _under(source: Source, heading: tuple[str, ...], reading: Reading) -> Table:
    table = source.table_under(heading, reading)
    table.names = [name.strip().lower() for name in table.names]
    return table


def _heading(source: Source) -> tuple[str, ...] | None:
    if source.opening.startswith(("{", "[")):
        return None
    if source.is_headed(*_BARE_PEAKS):
        with suppress(DataError):
            if holds_bare_peaks(_under(source, _BARE_PEAKS, Reading())):
                return _BARE_PEAKS
    return next((names for names in _HEADINGS if source.is_headed(*names)), None)


def recognises(source: Source) -> bool:
    return _is_geojson(source) or _is_error(source) or _heading(source) is not None


def _of_features(whole: Any, reading: Reading) -> Table:
    if isinstance(whole, dict) and "features" not in whole and "description" in whole:
        description = printable(" ".join(str(whole["description"]).split()))
        raise DataError(
            f"the file has no data, but the service's error: {description!r:.400}; correct the "
            "request, and download it again"
        )
    try:
        records = [feature["properties"] for feature in whole["features"]]
        more = any(link["rel"] == "next" for link in whole.get("links", ()))
    except (LookupError, TypeError) as error:
        raise DataError(f"the GeoJSON lacks a part of its features ({error!s:.100})") from None
    if not records:
        raise DataError("the file has no values: the service found none for what was asked")
    table = table_of_records(records)
    if not (is_known(table.names) or may_be_bare_peaks(table.names)):
        raise DataError("the GeoJSON is not of the USGS's peaks or values; save the data as CSV")
    if more:
        text = (
            f"The download stopped after {len(records):,} rows, and links to more; raise its limit."
        )
        reading.warn(Doubt(Code.CUT_DOWNLOAD, text))
    return table


def _table(source: Source, reading: Reading) -> Table:
    if heading := _heading(source):
        return _under(source, heading, reading)
    return _of_features(source.json(reading), reading)


def read(source: Source, reading: Reading) -> Record:
    return read_service(source.once(NAME, reading, lambda own: _table(source, own)), reading)
