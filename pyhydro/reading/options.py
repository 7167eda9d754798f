"""The choices that settle an ambiguous file, and the log of what reading it left out."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from pyhydro.base.arguments import choice
from pyhydro.base.doubt import Doubt, Note
from pyhydro.base.errors import DataError
from pyhydro.base.messages import counted, figure, listed
from pyhydro.base.wording import ambiguous
from pyhydro.records.time.dates import plain_text

#: Why rows are skipped in a file of several stations. Where all are read, none is lost.
OTHER_STATIONS = "of other stations"
DUPLICATES = ("first", "last", "max", "min", "mean")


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
    notes: list[str] = field(default_factory=list)
    #: Notes that also raise a FitWarning.
    warnings: list[Doubt] = field(default_factory=list)

    @classmethod
    def of(
        cls,
        column: Any,
        sheet: Any,
        dayfirst: Any,
        decimal: Any,
        missing: Any,
        station: Any,
        duplicates: Any,
        wide: bool,
        encoding: Any,
    ) -> "Reading":
        marks = (
            missing if isinstance(missing, Iterable) and not isinstance(missing, str) else [missing]
        )
        return cls(
            column,
            sheet,
            dayfirst,
            decimal and choice(decimal, "decimal mark", (".", ",")),
            tuple(str(mark).strip() for mark in marks if mark is not None),
            None if station is None else str(station),
            duplicates and choice(duplicates, "rule for duplicates", DUPLICATES),
            wide,
            encoding,
        )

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
            self.tell(Doubt("flagged_values", text), bool(serious or high))

    def rejected(self, values: Any, marked: Any, meaning: str) -> None:
        """Values that the agency advises against. They become missing."""
        if (marked := marked & ~np.isnan(values)).any():
            text = (
                f"{counted(int(marked.sum()), 'value')} {meaning}, and left out; the largest is "
                f"{figure(values[marked].max())}."
            )
            self.warn(Doubt("rejected_values", text))
            values[marked] = np.nan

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
