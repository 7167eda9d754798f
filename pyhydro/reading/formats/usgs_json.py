"""The JSON of the USGS's Water Services, which has the parts of WaterML 1.1."""

from collections.abc import Iterator
from typing import Any

from pyhydro.base.errors import DataError
from pyhydro.reading.documents import as_cell
from pyhydro.reading.formats._services import Observation, Served, read_series
from pyhydro.reading.reading import Reading
from pyhydro.reading.source import Source
from pyhydro.records.record import Record

NAME = "USGS Water Services JSON"
HOLDS = "series"


def recognises(source: Source) -> bool:
    return source.opening.startswith("{") and '"timeSeries"' in source.opening


def _blocks(series: Any) -> Iterator[Served]:
    site = series["sourceInfo"]["siteCode"][0]
    variable = series["variable"]
    options = variable.get("options", {}).get("option", [])
    statistics = [each.get("optionCode") for each in options if each.get("name") == "Statistic"]
    for block in series["values"]:
        points = [
            Observation(*(as_cell(each.get(key)) for key in ("dateTime", "value", "qualifiers")))
            for each in block["value"]
        ]
        yield Served(
            station=as_cell(site["value"]),
            title=as_cell(series["sourceInfo"].get("siteName")),
            variable=as_cell(variable["variableCode"][0]["value"]),
            unit=as_cell(variable.get("unit", {}).get("unitCode")),
            points=points,
            statistic=as_cell(statistics),
            agency=as_cell(site.get("agencyCode")),
            no_data=as_cell(variable.get("noDataValue")),
        )


def _every_series(whole: Any) -> list[Served]:
    try:
        return [
            each for series in whole.get("value", whole)["timeSeries"] for each in _blocks(series)
        ]
    except (LookupError, TypeError, AttributeError) as error:
        raise DataError(f"the JSON lacks a part of the service's series ({error!s:.100})") from None


def read(source: Source, reading: Reading) -> Record:
    found = source.once(NAME, reading, lambda own: _every_series(source.json(own)))
    return read_series(found, reading)
