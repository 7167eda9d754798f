"""WaterML 1.0 and 1.1, of CUAHSI, and WaterML 2.0, of the OGC."""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from pyhydro.base.errors import DataError
from pyhydro.base.messages import listed
from pyhydro.reading.documents import parse_xml
from pyhydro.reading.formats._services import Observation, Served, read_series
from pyhydro.reading.reading import Reading
from pyhydro.reading.source import Source
from pyhydro.records.record import Record

NAME = "WaterML"
HOLDS = "series"
#: Less than, greater than, not detected, and present but not quantified.
_CENSOR_CODES = "lt", "gt", "nd", "pnq"
_USGS_ID = re.compile(
    r"\w+\.USGS\.(?P<station>\d+)\.(?P<variable>\d{5})\.\d+\.(?P<statistic>\d{5})"
)


def recognises(source: Source) -> bool:
    marked = re.search(r"timeSeriesResponse|/waterml/2|MeasurementTimeseries", source.opening)
    return source.opening.startswith("<") and marked is not None


def _text(element: Element, *paths: str) -> str:
    """Of the first of these that has any."""
    return next(filter(None, (element.findtext(path, "").strip() for path in paths)), "")


def _attribute(element: Element, path: str, *names: str) -> str:
    found = element.find(path)
    return "" if found is None else next(filter(None, map(found.get, names)), "")


def _codes_of(value: Element) -> str:
    """Return the qualifiers of a value of WaterML 1, with a word for its code of censoring."""
    codes = value.get("qualifiers", "")
    return f"{codes},censored" if value.get("censorCode") in _CENSOR_CODES else codes


def _first_version(series: Element) -> Iterator[Served]:
    """Each method of measuring has its own block of values."""
    for block in series.iterfind("values"):
        points = [
            Observation(each.get("dateTime", ""), (each.text or "").strip(), _codes_of(each))
            for each in block.iterfind("value")
        ]
        yield Served(
            station=_text(series, "sourceInfo/siteCode"),
            title=_text(series, "sourceInfo/siteName"),
            variable=_text(series, "variable/variableCode", "variable/variableName") or "value",
            unit=_text(series, "variable/unit/unitCode", "variable/unit/unitAbbreviation")
            or _attribute(series, "variable/units", "unitsAbbreviation"),
            points=points,
            statistic=_attribute(series, ".//option[@name='Statistic']", "optionCode"),
            agency=_attribute(series, "sourceInfo/siteCode", "agencyCode"),
            no_data=_text(series, "variable/noDataValue", "variable/NoDataValue"),
        )


def _terms(metadata: Element, tag: str) -> list[str]:
    """Return the last word of the link in each element with this tag."""
    return [re.split("[/#]", each.get("href", ""))[-1] for each in metadata.iter(tag)]


def _points(series: Element) -> Iterator[Observation]:
    """Yield the points of WaterML 2. One without a quality or qualifier has the series' default."""
    default = next(series.iter("defaultPointMetadata"), Element("none"))
    default_terms = {tag: _terms(default, tag) for tag in ("qualifier", "quality")}
    for point in series.iter("MeasurementTVP"):
        time = _text(point, "time")
        value = _text(point, "value")
        if value and not time:
            raise DataError(f"the value {value!r:.40} has no time of its own, which is needed")
        if time:
            codes = [
                term for tag, usual in default_terms.items() for term in _terms(point, tag) or usual
            ]
            if _terms(point, "censoredReason"):
                codes.append("censored")
            yield Observation(time, value, ",".join(codes))


def _unit(series: Element) -> str:
    stated = [*series.iter("uom"), *series.iterfind(".//value[@uom]")]
    units = {each.get("title") or each.get("code") or each.get("uom", "") for each in stated} - {""}
    if len(units) > 1:
        raise DataError(
            f"the values are in several units ({listed(sorted(units))}); convert them to one"
        )
    return next(iter(units), "")


def _second_version(observation: Element) -> Iterator[Served]:
    title = _attribute(observation, "featureOfInterest", "title") or _text(
        observation, "featureOfInterest//name"
    )
    number = _attribute(observation, "featureOfInterest", "href").rpartition("/")[2]
    variable = _attribute(observation, "observedProperty", "title", "href").rpartition("/")[2]
    for series in observation.iter("MeasurementTimeseries"):
        found = Served(
            number or title, title, variable or "value", _unit(series), [*_points(series)]
        )
        if known := _USGS_ID.fullmatch(series.get("id", "")):
            found = found._replace(
                agency="USGS",
                station=known["station"],
                variable=known["variable"],
                statistic=known["statistic"],
                no_data="-999999",
            )
        yield found


def _every_series(source: Source, reading: Reading) -> list[Served]:
    root = parse_xml(source.data, reading)
    if first := list(root.iter("timeSeries")):
        return [each for series in first for each in _first_version(series)]
    observations = list(root.iter("OM_Observation")) or [root]
    return [each for observation in observations for each in _second_version(observation)]


def read(source: Source, reading: Reading) -> Record:
    return read_series(source.once(NAME, reading, lambda own: _every_series(source, own)), reading)
