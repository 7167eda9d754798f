"""England's Environment Agency: the readings of its hydrology service, as JSON or CSV."""

import re
from typing import Any

from pyhydro.base.errors import DataError
from pyhydro.reading.reading import Reading
from pyhydro.reading.series import make_series
from pyhydro.reading.source import Source
from pyhydro.reading.tables import dating, numbers
from pyhydro.reading.tables.table import Table
from pyhydro.records.origin import Origin
from pyhydro.records.record import Record
from pyhydro.records.units import spell_unit

NAME = "Environment Agency"
_NAMES = ("measure", "date", "dateTime", "value", "quality", "completeness")
_MEASURE = re.compile(r"(.*?)-(flow|level|rainfall|gw)\b.*?-(\d+|\d+_min)-(\w+)(?:-\w+)?")
#: The readings in a download: by default, and at most.
_LIMITS = 100_000, 2_000_000
_CSV = r"measure,(dateTime,date|date,dateTime|date|dateTime),value\b"


def _is_json(source: Source) -> bool:
    return source.head.lstrip().startswith("{") and all(
        f'"{key}"' in source.head for key in ("items", "measure")
    )


def recognises(source: Source) -> bool:
    return _is_json(source) or source.has(_CSV)


def _from_json(source: Source, reading: Reading) -> Table:
    """An item stands for a line."""

    def cell(value: Any) -> str:
        return (
            "" if value is None else str(value.get("@id", "") if isinstance(value, dict) else value)
        )

    whole = source.json(reading)
    try:
        rows = [[cell(item.get(name)) for name in _NAMES] for item in whole["items"]]
        limit = whole.get("meta", {}).get("limit")
    except (KeyError, TypeError, AttributeError) as error:
        raise DataError(f"the JSON is not a list of readings ({error!s:.100})") from None
    reading.doubt_cut(len(rows), [limit, *_LIMITS])
    return Table.of(_NAMES, rows, range(1, len(rows) + 1))


def _from_csv(source: Source, reading: Reading) -> Table:
    table = source.table_under(("measure", "value"), reading)
    reading.doubt_cut(len(table.lines), _LIMITS)
    return table


def read(source: Source, reading: Reading) -> Record:
    table = (_from_json if _is_json(source) else _from_csv)(source, reading)
    measures = {address.rpartition("/")[2]: address for address in table["measure"].distinct}
    measure = reading.choose_station(list(measures))
    table.keep(table.marked("measure", measures[measure]), reading, "of other measures")
    reading.only_column("value")
    match = _MEASURE.fullmatch(measure)
    daily = (
        "date" in table
        and all(table["date"].sample)
        and (match[3] == "86400" if match else len(table["date"].distinct) == len(table.lines))
    )
    stamps = dating.parse_dates(
        table["date" if daily or "dateTime" not in table else "dateTime"], reading
    )
    values = numbers.parse_numbers(table["value"], reading)
    reading.rejected(values, table.marked("quality", "Missing"), "marked missing")
    for quality in ("Suspect", "Estimated", "Unchecked"):
        reading.flagged(values, table.marked("quality", quality), f"marked {quality.lower()}")
    reading.flagged(values, table.marked("completeness", "Incomplete"), "from incomplete periods")
    if match and match[2] == "level":
        reading.note("The values are levels, not flows.")
    unit = (spell_unit(match[4]) or match[4]) if match else None
    series = make_series(stamps, values, table.lines, reading)
    origin = Origin(daily_peaks="-max-" in measure)
    return Record(series, unit, f"{NAME} {measure}", _origin=origin)
