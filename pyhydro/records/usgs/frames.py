"""The tables of the USGS Water Data API, and those that the package dataretrieval makes of it and
of the older services. A file of one becomes a DataFrame too, so that both give the same record."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Protocol

import numpy as np

from pyhydro.base.arguments import Array, Integers
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt
from pyhydro.base.errors import DataError
from pyhydro.base.messages import counted, listed
from pyhydro.base.missing import CODES
from pyhydro.base.wording import either
from pyhydro.records import forms, time
from pyhydro.records.origin import Origin, Site
from pyhydro.records.units import spell_unit
from pyhydro.records.usgs.peaks import CodedPeaks, RecordParts, when_of
from pyhydro.records.usgs.qualifiers import Qualifiers, apply_qualifiers

if TYPE_CHECKING:
    import pandas as pd

#: The codes of parameters, with their units; and of statistics.
UNITS = {"00060": "ft3/s", "30208": "m3/s", "00065": "ft"}
FLOWS = "00060", "30208"
MAXIMUM = "00001"
MEAN = "00003"
#: The columns of the older service's peaks that hold values, with their parameters.
PEAK_COLUMNS = {"peak_va": "00060", "gage_ht": "00065", "ag_gage_ht": "00065"}
_STATIONS = "monitoring_location_id", "site_no"
_OF_THE_API = frozenset({"monitoring_location_id", "time_series_id", "approval_status"})
_SERIES_COLUMN = re.compile(r"\d{5}(_.+)?")
_CODE_OF = {
    "MAXDAILYMEAN": "1",
    "ESTIMATED": "2",
    "DAMFAILURE": "3",
    "LESSTHAN": "4",
    "UNKNOWNREGULATION": "5",
    "REGULATED": "6",
    "HISTORIC": "7",
    "GREATERTHAN": "8",
    "EVENT": "9",
    "YEARUNKNOWN": "A",
    "DAYUNKNOWN": "Bd",
    "MONTHUNKNOWN": "Bm",
    "URBAN": "C",
    "OTHERAGENCY": "F",
    "OPPORTUNISTIC": "O",
    "REVISED": "R",
}
_STAGE_CODE_OF = {
    "BACKWATER": "1",
    "NOTMAXGH": "2",
    "DIFFDATUM": "3",
    "BLWMIN": "4",
    "DATUMCHANGE": "6",
    "DEBRIS": "7",
    "TIDE": "8",
}
#: It marks a year's highest stage, where that did not come with the peak flow.
_HIGHEST_STAGE = "GHNOTASSCPKQ"
#: Only peaks have these qualifiers.
_OF_PEAKS = frozenset({"HISTORIC", "YEARUNKNOWN", "MONTHUNKNOWN", "DAYUNKNOWN", _HIGHEST_STAGE})
#: The columns that a table of peaks without its station may have, with a saved frame's index.
_PEAK_PROPERTIES = frozenset(
    {"water_year", "value", "qualifier", "time", "year", "month", "day", "time_of_day"}
    | {"parameter_code", "unit_of_measure", "peak_since", "last_modified", "id", "peak_id"}
    | {"geometry", "x", "y", "", "Unnamed: 0"}
)


class Chooser(Protocol):
    """What settles a table that has more than one record."""

    def choose_station(self, found: Iterable[str] | Mapping[str, str]) -> str: ...

    def choose_column(self, names: Iterable[str], usual: Iterable[str] = ()) -> str: ...

    def combine(self, keys: Any, values: Array, lines: Any) -> pd.Series: ...


class _WithoutOptions:
    def choose_station(self, found: Iterable[str] | Mapping[str, str]) -> str:
        first, *others = found
        if others:
            raise DataError(
                f"the table has several stations ({listed(found)}); keep the rows of one"
            )
        return first

    def choose_column(self, names: Iterable[str], usual: Iterable[str] = ()) -> str:
        names = list(names)
        found = [name for name in usual if name in names][:1] or names
        if len(found) != 1:
            raise DataError(f"the table has several series ({listed(names)}); keep only one")
        return found[0]

    def combine(self, keys: Any, values: Array, lines: Any) -> pd.Series:
        import pandas as pd

        name = "date" if keys.dtype.kind == "M" else "year"
        groups = pd.Series(values, pd.Index(keys, name=name)).groupby(level=0)
        if (conflicts := groups.max() > groups.min()).any():
            raise DataError(
                f"the {name} {conflicts.idxmax()} has different values; keep one of its rows"
            )
        return groups.first()


def may_be_bare_peaks(names: Iterable[object]) -> bool:
    """Return whether these are the headings of the API's peaks, saved without their station."""
    return {"water_year", "value", "qualifier"} <= set(names) <= _PEAK_PROPERTIES


def are_coded_peaks(years: Sequence[object], qualifiers: Iterable[object]) -> bool:
    """Return whether such a table has about a row a year, and some of the API's own words."""
    words = {word for cell in qualifiers for word in re.findall(r"\w+", _text(cell))}
    is_coded = not words.isdisjoint({*_CODE_OF, *_STAGE_CODE_OF, _HIGHEST_STAGE})
    return is_coded and len(years) <= 2 * len(set(years))


def is_of_the_api(names: Iterable[object]) -> bool:
    """Return whether some of these headings are the API's alone."""
    known = set(names)
    timed = not known.isdisjoint({"time", "water_year"})
    return "value" in known and timed and not known.isdisjoint(_OF_THE_API)


def is_of_older_peaks(names: Iterable[object]) -> bool:
    known = set(names)
    return known >= {"peak_va", "peak_cd"} and not known.isdisjoint({"datetime", "peak_dt"})


def _is_of_older_series(names: list[object]) -> bool:
    flagged = (name for name in names if isinstance(name, str) and f"{name}_cd" in names)
    return "datetime" in names and any(map(_SERIES_COLUMN.fullmatch, flagged))


def table_in(data: Any) -> pd.DataFrame | None:
    """With its index as columns, if the data are such a table. The package's functions give it in
    a pair, with its metadata."""
    if isinstance(data, tuple) and len(data) == 2 and not hasattr(data[1], "__len__"):
        data = data[0]
    if not forms.is_frame(data):
        return None
    levels = [name for name in data.index.names if name is not None and name not in data.columns]
    names = [*levels, *data.columns]
    is_known = is_of_the_api(names) or is_of_older_peaks(names) or _is_of_older_series(names)
    if not (is_known or may_be_bare_peaks(names)):
        return None
    table: pd.DataFrame = data.reset_index(levels) if levels else data
    if not (is_known or are_coded_peaks(table["water_year"].tolist(), table["qualifier"])):
        return None
    return table.set_axis(range(1, len(table) + 1))


def _text(cell: Any) -> str:
    """Whatever pandas has made of a code, or of a list of words."""
    if isinstance(cell, list | tuple | np.ndarray):
        return ",".join(map(_text, cell))
    if cell is None or type(cell).__name__ in ("NAType", "NaTType") or cell != cell:
        return ""
    return str(cell).strip().removesuffix(".0")


def _texts(rows: pd.DataFrame, name: str, digits: int = 0) -> pd.Series:
    """Empty where the column is absent. A number gets back its leading zeros."""
    import pandas as pd

    cells = map(_text, rows[name]) if name in rows else [""] * len(rows)
    return pd.Series([c.zfill(digits) if c.isdecimal() else c for c in cells], rows.index, object)


def _numbers(rows: pd.DataFrame, name: str) -> Array:
    import pandas as pd

    values = pd.to_numeric(rows[name], errors="coerce").to_numpy(float, na_value=np.nan)
    if (unread := rows[name][np.isnan(values)].map(_text).astype(bool)).any():
        row = unread.idxmax()
        raise DataError(f"row {row}: the {name} {rows[name][row]!r:.40} is not a number")
    return np.where(np.isin(values, CODES), np.nan, values)


def _times(rows: pd.DataFrame, name: str) -> Any:
    import pandas as pd

    return time.time_index(pd.Index(rows[name], name="date")).to_numpy().astype("M8[s]")


def by_station(table: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """By number, without the agency that the API puts before it."""
    column = next((name for name in _STATIONS if name in table), _STATIONS[0])
    numbers = _texts(table, column, 8).str.removeprefix("USGS-")
    return {str(number): rows for number, rows in table.groupby(numbers.to_numpy(), sort=False)}


def _unit(rows: pd.DataFrame, parameter: str) -> str | None:
    written = {spell_unit(text) or text for text in _texts(rows, "unit_of_measure")} - {""}
    if len(written) > 1:
        raise DataError(
            f"the values are in several units ({listed(sorted(written))}); convert them to one"
        )
    return next(iter(written), UNITS.get(parameter))


def _words(rows: pd.DataFrame) -> list[list[str]]:
    return [re.findall(r"\w+", text.upper()) for text in _texts(rows, "qualifier")]


def _remarks_on(words: Iterable[list[str]], rows: pd.DataFrame, are_flows: bool) -> Iterable[str]:
    if "qualifier" not in rows:
        text = (
            "The table has no column of qualifiers, so historic, censored and regulated peaks "
            "count as ordinary ones; ask the service for every property."
        )
        yield Doubt(Code.CODED_PEAKS, text)
    understood = (
        _CODE_OF if are_flows else {"DAYUNKNOWN", "MONTHUNKNOWN", _HIGHEST_STAGE, *_STAGE_CODE_OF}
    )
    if unknown := sorted({word for own in words for word in own if word not in understood}):
        yield f"Qualifiers that were not acted on: {listed(unknown, 20)}."


def _with_remarks(found: RecordParts, remarks: Iterable[str]) -> RecordParts:
    notes = [*found.notes, *remarks]
    doubts = tuple(note for note in notes if isinstance(note, Doubt))
    return found._replace(notes=notes, origin=replace(found.origin, read=doubts))


def _days_of_peaks(rows: pd.DataFrame, codes: list[str]) -> Any:
    """The service writes the first day for one that is not known."""
    if "time" not in rows:
        return np.full(len(rows), np.datetime64("NaT", "D"))
    try:
        days = np.array([text[:10] or "NaT" for text in _texts(rows, "time")], "M8[D]")
    except ValueError as error:
        advice = either("convert them with pandas.to_datetime", "correct them in the file")
        raise DataError(
            f"the times of the peaks must be dates such as 1991-04-22 ({error!s:.80}); {advice}"
        ) from None
    unknown = np.array(["B" in text for text in codes])
    if "day" in rows:
        unknown |= np.isnan(_numbers(rows, "day"))
    return np.where(unknown, np.datetime64("NaT", "D"), days)


def _holds_peaks(rows: pd.DataFrame) -> bool:
    """Return whether a table of the API has annual peaks, though it may lack their water years."""
    import pandas as pd

    if "water_year" in rows:
        return True
    if "statistic_id" in rows:
        return False
    distinct = _texts(rows, "qualifier").unique()
    words = {word for text in distinct for word in re.findall(r"\w+", text.upper())}
    if words & _OF_PEAKS:
        return True
    # Where no peak has a code, they lose nothing as dated values.
    if "qualifier" in rows and not words:
        return False
    times = pd.DatetimeIndex(np.unique(_times(rows, "time")))
    return len(times) > 2 and not time.is_subannual(times)


def _water_years(table: pd.DataFrame) -> Integers:
    """Return the water year of each peak, from its own column or else from its date."""
    if "water_year" not in table:
        days = [text[:10] for text in _texts(table, "time")]
        return when_of(days, table.index)[0]
    years = _numbers(table, "water_year")
    if np.isnan(years).any():
        raise DataError(f"row {table.index[np.isnan(years)][0]} has no water year")
    return years.astype(int)


def _highest_stages(stages: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    """Return the rows with only the highest stage of each year that has two, and a note."""
    is_highest = np.array([_HIGHEST_STAGE in own for own in _words(stages)], dtype=bool)
    is_highest &= ~np.isnan(_numbers(stages, "value"))
    years = stages["water_year"]
    is_lower = years.isin(years[is_highest]) & ~is_highest
    if not is_lower.any():
        return stages, []
    note = (
        f"In {listed(years[is_lower].unique(), 30)}, the year's highest stage was taken, and not "
        "the lower one at the peak flow."
    )
    return stages[~is_lower], [note]


def _codes(words: Iterable[list[str]], code_of: Mapping[str, str]) -> list[str]:
    """Return each peak's qualifiers as the codes of the older service."""
    return [",".join(code_of[word] for word in own if word in code_of) for own in words]


def _api_peaks(table: pd.DataFrame, site: Site, chooser: Chooser) -> RecordParts:
    """A year that has only the other parameter is one without a value."""
    import pandas as pd

    table = table.assign(water_year=_water_years(table)).sort_values("water_year", kind="stable")
    parameters = _texts(table, "parameter_code", 5)
    parameter = chooser.choose_column(parameters.unique(), FLOWS)
    are_flows = parameter in (*FLOWS, "")
    own, notes = _highest_stages(table[parameters == parameter])
    others = table[~table["water_year"].isin(own["water_year"])].drop_duplicates("water_year")
    rows = pd.concat([own, others.assign(value=np.nan)]).sort_values("water_year", kind="stable")
    words = _words(rows)
    stage_codes = _codes(words, _STAGE_CODE_OF)
    if not are_flows:
        flows = table[parameters.isin(FLOWS)]
        of_year = dict(zip(flows["water_year"], _words(flows), strict=True))
        words = [of_year.get(year, w) for year, w in zip(rows["water_year"], words, strict=True)]
    codes = _codes(words, _CODE_OF)
    peaks = CodedPeaks(
        rows["water_year"].to_numpy(),
        _days_of_peaks(rows, codes),
        _numbers(rows, "value"),
        rows.index.to_numpy(),
        codes,
        are_flows,
        stage_codes,
    )
    found = peaks.parts(_unit(own, parameter), site.title, site, chooser.combine)
    return _with_remarks(found, [*notes, *_remarks_on(_words(own), own, are_flows)])


def _older_peaks(rows: pd.DataFrame, site: Site, chooser: Chooser) -> RecordParts:
    column = chooser.choose_column([name for name in PEAK_COLUMNS if name in rows], ["peak_va"])
    lines = rows.index.to_numpy()
    dated_by = "peak_dt" if "peak_dt" in rows else "datetime"
    peaks = CodedPeaks(
        *when_of(_texts(rows, dated_by).tolist(), lines),
        _numbers(rows, column),
        lines,
        _texts(rows, "peak_cd").tolist(),
        are_flows=column == "peak_va",
        stage_codes=_texts(rows, f"{column}_cd").tolist(),
    )
    found = peaks.parts(UNITS[PEAK_COLUMNS[column]], site.title, site, chooser.combine)
    lost = (
        "This table of dataretrieval has lost any peak whose month or day is unknown, as those of "
        "historic floods often are; check it against the agency's own list."
    )
    return found if dated_by == "peak_dt" else _with_remarks(found, [lost])


def _series(
    times: Any, values: Array, qualifiers: pd.Series, are_flows: bool, chooser: Chooser
) -> tuple[pd.Series, list[str]]:
    places, texts = qualifiers.factorize()
    notes = apply_qualifiers(times, values, Qualifiers(list(map(str, texts)), places), are_flows)
    if missing := int(np.isnan(values).sum()):
        notes.insert(0, f"{counted(missing, 'missing value')}.")
    if (times.astype("M8[D]") != times).any():
        notes.append("The times are as the service gave them, which is usually in UTC.")
    return chooser.combine(times, values, qualifiers.index.to_numpy()), notes


def _usual(flows: list[str], means: list[str]) -> list[str]:
    """The flows, and of those the means; if that leaves one series."""
    found = [label for label in flows if label in means] or flows
    return found if len(found) == 1 else []


def _api_series(table: pd.DataFrame, site: Site, chooser: Chooser) -> RecordParts:
    """A series is named by its parameter, its statistic and its identifier, as far as needed."""
    parameters = _texts(table, "parameter_code", 5)
    statistics = _texts(table, "statistic_id", 5)
    labels = parameters.replace("", "value")
    for finer in (statistics, _texts(table, "time_series_id")):
        several = finer.groupby(labels).transform("nunique") > 1
        labels = labels.where(~several, labels + "_" + finer)
    flows = labels[parameters.isin(FLOWS)].unique().tolist()
    means = labels[statistics == MEAN].unique().tolist()
    own = labels == chooser.choose_column(labels.unique(), _usual(flows, means))
    rows = table[own]
    qualifiers = _texts(rows, "qualifier") + "," + _texts(rows, "approval_status")
    are_flows = parameters[own].iloc[0] in (*FLOWS, "")
    series, notes = _series(
        _times(rows, "time"), _numbers(rows, "value"), qualifiers, are_flows, chooser
    )
    origin = Origin(site=site, daily_peaks=statistics[own].iloc[0] == MAXIMUM)
    unit = _unit(rows, parameters[own].iloc[0])
    return _with_remarks(RecordParts(series, unit, site.title, [], origin), notes)


def _older_series(rows: pd.DataFrame, site: Site, chooser: Chooser) -> RecordParts:
    names = [
        name for name in rows.columns if f"{name}_cd" in rows and _SERIES_COLUMN.fullmatch(name)
    ]
    flows = [name for name in names if name[:5] in FLOWS]
    name = chooser.choose_column(names, _usual(flows, [n for n in names if n.endswith("_Mean")]))
    series, notes = _series(
        _times(rows, "datetime"),
        _numbers(rows, name),
        _texts(rows, f"{name}_cd"),
        name in flows,
        chooser,
    )
    origin = Origin(site=site, daily_peaks=name.endswith("_Maximum"))
    return _with_remarks(RecordParts(series, UNITS.get(name[:5]), site.title, [], origin), notes)


def parts_in(stations: Mapping[str, pd.DataFrame], chooser: Chooser | None = None) -> RecordParts:
    """Of a table that `by_station` has parted. Its index numbers its rows."""
    if not stations:
        raise DataError("the table has no rows: the service found none for what was asked")
    chooser = chooser or _WithoutOptions()
    number = chooser.choose_station(dict.fromkeys(stations, ""))
    rows = stations[number]
    if is_of_the_api(rows.columns) or may_be_bare_peaks(rows.columns):
        return (_api_peaks if _holds_peaks(rows) else _api_series)(rows, Site(number), chooser)
    return (_older_peaks if "peak_va" in rows else _older_series)(rows, Site(number), chooser)
