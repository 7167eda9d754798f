"""The choices that settle an ambiguous file, and the log of what reading it left out."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from pyhydro.base.arguments import Array, choice, real, whole
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt, Note
from pyhydro.base.errors import DataError
from pyhydro.base.messages import counted, figure, listed
from pyhydro.base.wording import ambiguous, named
from pyhydro.records.time.dates import plain_text
from pyhydro.records.units import spell_unit

#: Why rows are skipped in a file of several stations. Where all are read, none is lost.
OTHER_STATIONS = "of other stations"
DUPLICATES = ("first", "last", "max", "min", "mean")


def _as_it_is(value: Any) -> Any:
    return value


def _several(given: Any) -> tuple[Any, ...]:
    items = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    return tuple(item for item in items if item is not None)


def _marks(given: Any) -> tuple[str, ...]:
    return tuple(str(mark).strip() for mark in _several(given))


def _scale(given: Any) -> float:
    if not (factor := real(given, "value_scale")):
        raise DataError(f"{named('value_scale')} must not be zero")
    return factor


_CHECKS: dict[str, Callable[[Any], Any]] = {
    "decimal": lambda mark: mark and choice(mark, "decimal mark", (".", ",")),
    "missing": _marks,
    "zero": _marks,
    "station": lambda name: " ".join(str(name).split()),
    "duplicates": lambda rule: rule and choice(rule, "rule for duplicates", DUPLICATES),
    "year_start": lambda month: whole(month, "file_year_start", 1, 12),
    "year_label": lambda end: choice(end, "label of a year", ("start", "end")),
    "unit": lambda unit: spell_unit(str(unit)) or str(unit).strip() or None,
    "scale": _scale,
}


class Layout(NamedTuple):
    """What the user says of where a table has its heading and its time."""

    time: tuple[str, ...] = ()
    time_format: str | None = None
    header: int | None = None
    year: int | None = None

    @classmethod
    def of(cls, time: Any, time_format: Any, header: Any, year: Any) -> "Layout":
        if time_format is not None and "%" not in str(time_format):
            raise DataError(
                f"{named('time_format')} takes the codes of strftime, as in %d/%m/%Y %H:%M; not "
                f"{time_format!r:.60}"
            )
        return cls(
            _marks(time),
            time_format and str(time_format),
            None if header is None else whole(0 if header is False else header, "header", 0),
            None if year is None else whole(year, "year", 1, 9999),
        )

    @property
    def is_stated(self) -> bool:
        return self != Layout()


@dataclass
class Reading:
    column: str | int | None = None
    sheet: str | int | None = None
    dayfirst: bool | None = None
    decimal: str | None = None
    missing: tuple[str, ...] = ()
    station: str | None = None
    duplicates: str | None = None
    wide: bool = False
    encoding: str | None = None
    layout: Layout = field(default_factory=Layout)
    #: The first month of the years that the table labels, and which calendar year names each.
    year_start: int | None = None
    year_label: str | None = None
    unit: str | None = None
    scale: float | None = None
    zero: tuple[str, ...] = ()
    #: The start of the sample's year. It is the table's too, if the table shows as much.
    likely_year_start: int | None = None
    #: Every station of the file is being read, so none is left out.
    every: bool = False
    notes: list[str] = field(default_factory=list)
    #: Notes that also raise a FitWarning.
    warnings: list[Doubt] = field(default_factory=list)
    #: The layout that was found, as labels and words.
    found: dict[str, str] = field(default_factory=dict)

    @classmethod
    def of(cls, **given: Any) -> "Reading":
        """From the arguments of `read`."""
        stated = {name: value for name, value in given.items() if value is not None}
        layout = Layout.of(*(stated.pop(name, None) for name in Layout._fields))
        return cls(
            layout=layout,
            **{name: _CHECKS.get(name, _as_it_is)(value) for name, value in stated.items()},
        )

    def fresh(self) -> "Reading":
        """With the same choices, for one attempt, which uses them up and keeps its own log."""
        own: dict[str, Any] = {
            "notes": list(self.notes),
            "warnings": list(self.warnings),
            "found": {},
        }
        return Reading(**vars(self) | own)

    def from_parts(self, values: Array, parts: int, unit: str | None) -> Array:
        """For a format that writes tenths. A stated scale takes the place of its own."""
        if parts > 1 and self.scale is not None and math.isclose(self.scale * parts, 1):
            self.scale = None
        if parts == 1 or self.scale is not None:
            return values
        self.notes.append(f"The file's tenths were converted to {unit}.")
        return values / parts

    def warn(self, doubt: Doubt) -> None:
        self.notes.append(doubt)
        self.warnings.append(doubt)

    def tell(self, doubt: Doubt, serious: bool) -> None:
        """What is not serious is only a note."""
        if serious:
            self.warn(doubt)
        else:
            self.notes.append(str(doubt))

    def skipped(self, numbers: Any, what: str) -> None:
        if not len(lines := np.asarray(numbers)):
            return
        breaks = np.flatnonzero(np.diff(lines) != 1)
        starts = lines[np.r_[0, breaks[:7] + 1]]
        ends = lines[np.r_[breaks, -1][:8]]
        runs = listed(a if a == b else f"{a}-{b}" for a, b in zip(starts, ends, strict=True))
        hidden = len(breaks) - 7
        more = f" and {hidden:,} more" if hidden > 0 else ""
        noun = "lines" if len(lines) > 1 else "line"
        text = f"{counted(len(lines), 'row')} skipped, {what}: {noun} {runs}{more}."
        self.notes.append(
            Note("other_stations" if what == OTHER_STATIONS else "skipped_rows", text)
        )

    def flagged(self, values: Any, marked: Any, meaning: str, serious: bool = False) -> None:
        """Values that the agency doubts, and that are kept. It is serious if they are many of the
        largest: one of the ten highest will do."""
        if (marked := marked & ~np.isnan(values)).any():
            largest = values[marked].max()
            text = (
                f"{counted(int(marked.sum()), 'value')} {meaning}, and kept; the largest is "
                f"{figure(largest)}."
            )
            high = len(values) > 100 and np.count_nonzero(values >= largest) <= 10
            self.tell(Doubt(Code.FLAGGED_VALUES, text), bool(serious or high))

    def rejected(self, values: Any, marked: Any, meaning: str) -> None:
        """Values that the agency advises against. They become missing."""
        if (marked := marked & ~np.isnan(values)).any():
            text = (
                f"{counted(int(marked.sum()), 'value')} {meaning}, and left out; the largest is "
                f"{figure(values[marked].max())}."
            )
            self.warn(Doubt(Code.REJECTED_VALUES, text))
            values[marked] = np.nan

    def doubt_cut(self, count: int, limits: Iterable[object]) -> None:
        """For a service that gives only so many readings at a time."""
        if count in limits:
            text = f"The download stopped at its limit of {count:,} readings, so more may exist."
            self.warn(Doubt(Code.CUT_DOWNLOAD, text))

    def matching(self, stations: Mapping[str, str]) -> list[str]:
        """Of stations with their names, those that were asked for: by number, in which leading
        zeros may be left out; by name, in any case; or else by a part of the name."""
        if self.station is None or self.station in stations:
            return list(stations) if self.station is None else [self.station]
        wanted = plain_text(self.station).strip()
        forms = {
            key: [plain_text(t) for t in (key, name, f"{key} {name}")]
            for key, name in stations.items()
        }
        whole = [
            key
            for key, texts in forms.items()
            if wanted.lstrip("0") in (t.lstrip("0") for t in texts if t)
        ]
        partly = len(wanted) > 2 and not wanted.isdigit()
        return whole or [key for key, texts in forms.items() if partly and wanted in texts[2]]

    def choose_station(self, found: Iterable[str] | Mapping[str, str]) -> str:
        """The station asked for, or the only one."""
        if isinstance(found, Mapping) and (asked := self.station) is not None and asked in found:
            self.station = None
            return asked
        stations = dict(found) if isinstance(found, Mapping) else dict.fromkeys(found, "")
        matches = self.matching(stations)
        shown = listed(f"{key} {stations[key]}".strip() for key in matches or stations)
        if len(matches) > 1:
            raise ambiguous(f"the file has several stations ({shown})", "station", matches)
        if not matches:
            raise DataError(f"station {self.station!r} is not in the file, which has {shown}")
        self.station = None
        return matches[0]

    def only_column(self, *names: str) -> None:
        """In a format with one column of values, which may be asked for by any of these names."""
        if self.column is not None:
            self.choose_column(names)

    def asks_for(self, *names: str) -> bool:
        """Whether the column asked for is one of these, in which case that is settled."""
        if asked := str(self.column).lower() in (name.lower() for name in names):
            self.column = None
        return asked

    def choose_column(self, names: Iterable[str], usual: Iterable[str] = ()) -> str:
        """In a format that names its own variables: the one asked for, or the first usual one."""
        names = list(names)
        if self.column is not None:
            found = [name for name in names if name.lower() == str(self.column).lower()]
            if not found:
                raise DataError(
                    f"there is no column {self.column!r}; the file has {listed(names, 40)}"
                )
        elif not (found := [name for name in usual if name in names]) and len(found := names) != 1:
            if not names:
                raise DataError("the file has no column of values")
            raise ambiguous(
                f"the file has several variables ({listed(names, 40)})", "column", names
            )
        self.column = None
        return found[0]
